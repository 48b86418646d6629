"""The warning that each file of a seeded copy carries."""

#: The same in every file of every copy, seeded or not.
WARNING = "SEEDED COPY: FAULTS WERE PUT INTO THIS PROGRAM ON PURPOSE. NEVER LOAD IT ON A PLANT."


def carries_warning(content: bytes) -> bool:
    # Without the zero bytes, UTF-16 and UTF-32 spell it as ASCII does.
    return WARNING.encode() in content.replace(b"\0", b"")
