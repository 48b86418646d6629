"""Bytes to text, for every reader. Decoding loses nothing: `encode` gives the same bytes back."""

import codecs
import re
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from plc_sim.errors import PlcError

MAX_FILE_BYTES = 64 * 2**20
MAX_LINES = 4_000_000
#: For patterns, in place of `^`, which does not know a line that ends with CR alone.
LINE_START = r"(?<![^\r\n])"

#: Stands for the encoding of a file that is no text, such as a workbook. This name of Latin-1 keeps each byte.
BINARY = "L1"

#: So much of a file settles its code page.
_SAMPLE_BYTES = 2**22
# UTF-32 LE comes before UTF-16 LE, whose mark is its first half.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32-le"),
    (codecs.BOM_UTF32_BE, "utf-32-be"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16-le"),
    (codecs.BOM_UTF16_BE, "utf-16-be"),
)
_DECLARATION = re.compile(rb"""\s*<\?xml[^>]{0,100}?encoding\s*=\s*["']([\w.-]{1,40})["']""")
#: Under these names, Windows writes a code page that has more characters.
_ON_WINDOWS = {"gb2312": "gbk", "shift_jis": "cp932", "euc_kr": "cp949", "big5": "cp950"}


@dataclass(frozen=True)
class Decoded:
    text: str
    encoding: str
    mark: bytes = b""

    def encode(self, text: str) -> bytes:
        """Save `text` the way this file was saved."""
        return self.mark + text.encode(self.encoding, "surrogateescape")


def read_bytes(path: Path) -> bytes:
    try:
        if path.is_dir():
            raise PlcError(f"{path}: error: this is a folder; a file is needed here")
        with path.open("rb") as file:
            data = file.read(MAX_FILE_BYTES + 1)
    except FileNotFoundError:
        raise PlcError(f"{path}: error: no such file") from None
    except OSError as error:
        raise PlcError(f"{path}: error: cannot read the file: {error.strerror}") from None
    if len(data) > MAX_FILE_BYTES:
        raise PlcError(
            f"{path}: error: the file is larger than the limit of {MAX_FILE_BYTES // 2**20} MiB; split it up"
        )
    return data


def decode(data: bytes, name: str, code_page: str | None = None) -> Decoded:
    """A byte-order mark decides; then UTF-16 and UTF-8 by their shape; then `code_page`, XML's own, or a guess."""
    file = _decoded(data, name, code_page)
    if (nul := file.text.find("\0")) >= 0:
        raise PlcError(
            f"{name}:{line_number(file.text, nul)}: error: this line holds a NUL character, so this is not a text "
            "file; remove the character, or export the file as plain text"
        )
    if line_number(file.text, len(file.text) - 1) > MAX_LINES:
        raise PlcError(f"{name}: error: the file has more than the limit of {MAX_LINES:,} lines; split it up")
    return file


def line_number(text: str, offset: int) -> int:
    return 1 + text.count("\n", 0, offset) + text.count("\r", 0, offset) - text.count("\r\n", 0, offset + 1)


def _decoded(data: bytes, name: str, code_page: str | None) -> Decoded:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return Decoded(_strictly(data[len(mark) :], encoding, name), encoding, mark)
    if b"\0" in data:
        even, odd = data[0::2].count(0), data[1::2].count(0)
        if max(even, odd) < len(data) // 8 or min(even, odd) > len(data) // 16:
            return Decoded(data.decode("latin-1"), "latin-1")
        encoding = "utf-16-le" if odd > even else "utf-16-be"
        return Decoded(_strictly(data, encoding, name), encoding)
    try:
        return Decoded(data.decode("utf-8"), "utf-8")
    except UnicodeDecodeError as error:
        code_page = code_page or _declared_code_page(data)
        if code_page is None:
            _refuse_mixture(data, error.start, name)
        encoding = code_page or _windows_code_page(data[max(0, error.start - 1) :][:_SAMPLE_BYTES])
    try:
        file = Decoded(data.decode(encoding, "surrogateescape"), encoding)
        file.encode(file.text)
    except (LookupError, ValueError):
        raise PlcError(f"{name}: error: cannot read it as '{encoding}'; give --encoding, such as cp1252") from None
    return file


def _strictly(data: bytes, encoding: str, name: str) -> str:
    try:
        return data.decode(encoding)
    except UnicodeDecodeError as error:
        before = data[: error.start].decode(encoding, "replace")
        raise PlcError(
            f"{name}:{line_number(before, len(before))}: error: the file is marked as {encoding.upper()} but is not; "
            "save it again as UTF-8"
        ) from None


def declared_encoding(data: bytes) -> str | None:
    """The name in an XML file's first line, which may be wrong or unknown."""
    return found[1].decode() if (found := _DECLARATION.match(data)) else None


def _declared_code_page(data: bytes) -> str | None:
    """The one that an XML file names, if it fits. Many tools name Latin-1 whatever they write, so that says nothing."""
    with suppress(LookupError, ValueError):
        if declared := declared_encoding(data):
            name = codecs.lookup(declared).name
            name = _ON_WINDOWS.get(name, name)
            if name != "iso8859-1" and not name.startswith("utf"):
                text = data.decode(name)
                return name if "<?xml" in text and text.encode(name) == data else None
    return None


def _refuse_mixture(data: bytes, first_stray: int, name: str) -> None:
    """Text in a code page is seldom valid UTF-8. Where half of it is, either reading would garble the other half."""
    valid = data.decode("utf-8", "ignore")
    strays = len(data) - len(valid.encode("utf-8"))
    if len(valid) - len(valid.encode("ascii", "ignore")) >= strays:
        raise PlcError(
            f"{name}:{line_number(data.decode('latin-1'), first_stray)}: error: the file is in UTF-8, but the byte "
            f"16#{data[first_stray]:X} on this line is not; type that character again, or give --encoding"
        )


def _windows_code_page(data: bytes) -> str:
    """Cyrillic words are runs of high bytes; Western accents stand alone among ASCII letters.

    General detectors misjudge source code, which is nearly all ASCII.
    """
    cyrillic = sum(map(len, re.findall(rb"(?<![A-Za-z\xc0-\xff])[\xc0-\xff]{2,}+(?![A-Za-z])", data)))
    return "cp1251" if 2 * cyrillic > len(re.findall(rb"[\xc0-\xff]", data)) else "cp1252"
