"""All output. Results go to standard output; progress and messages go to standard error.

Text is never read as markup and never wrapped, so a test's name or a path comes out as it went in. Rich is loaded
only for a terminal, which keeps scripts quick.
"""

import errno
import json
import math
import os
import re
import sys
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from functools import cache
from typing import TYPE_CHECKING, Literal, TextIO

if TYPE_CHECKING:
    from rich.console import Console

Style = Literal["good", "bad", "warn", "strong", "dim"]
#: A piece of a line: plain text, or text with a style.
Part = str | tuple[str, Style]

_RICH_STYLES: Mapping[Style, str] = {
    "good": "bold green",
    "bad": "bold red",
    "warn": "bold yellow",
    "strong": "bold",
    "dim": "dim",
}
# An escape sequence in a test's name could repaint the verdict, and a mark of direction could reverse it.
_CONTROL = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069]")
_LABEL_WIDTH = 14


def out(*parts: Part) -> None:
    """Print one line of the result."""
    _line(sys.stdout, parts)


def note(*parts: Part) -> None:
    """Print one line that is no part of the result."""
    _line(sys.stderr, parts)


def labelled(label: str, *lines: str, style: Style = "strong") -> None:
    """Print lines of the result in a column, with the label beside the first, or above it if it is too long."""
    if lines and len(label) > _LABEL_WIDTH - 2:
        out((label, style))
        label = ""
    for index, line in enumerate(lines):
        head = label if index == 0 else ""
        # A line break in a ledger's text must not start what looks like a labelled line.
        out((head, style), " " * (_LABEL_WIDTH - len(head)), line.replace("\n", "\n" + " " * _LABEL_WIDTH))


def labelled_first(label: str, lines: Sequence[str], most: int | None) -> None:
    """Print the first lines of a list that the report has in full."""
    more = [f"and {len(lines) - most} more in the report"] if most and len(lines) > most else []
    labelled(label, *lines[:most], *more)


def print_json(value: Mapping[str, object]) -> None:
    """Print the result as one object, in ASCII so that no console encoding can spoil it."""
    _write(sys.stdout, json.dumps(value, indent=2, allow_nan=False) + "\n")


@contextmanager
def progress(label: str, total: int | None = None) -> Iterator[Callable[[int], None]]:
    """Show a bar on a terminal, and one line elsewhere. Call what it yields with the number of items just done."""
    if not _is_terminal(sys.stderr):
        note(f"{label}...")
        yield lambda _count: None
        return

    from rich.progress import BarColumn, MofNCompleteColumn, Progress, TextColumn, TimeElapsedColumn

    title, left = (TextColumn(field, markup=False) for field in ("{task.description}", "{task.fields[left]}"))
    columns = title, BarColumn(), MofNCompleteColumn(), TimeElapsedColumn(), left
    with Progress(*columns, console=_rich(sys.stderr), transient=True, redirect_stdout=False) as bar:
        number = bar.add_task(_printable(label, sys.stderr), total=total, left="")
        (task,) = bar.tasks

        def advance(count: int) -> None:
            bar.update(number, advance=count, left=time_left(task.elapsed or 0, task.completed + count, total))

        yield advance


def time_left(seconds: float, done: float, total: int | None) -> str:
    """From the pace since the start, since results come in bursts. Empty until that pace means something."""
    if not total or done * 100 < total or seconds < 1:
        return ""
    left = seconds * max(0, total - done) / done
    if left < 90:
        return f"about {math.ceil(left)} s left"
    return f"about {round(left / 60)} min left" if left < 2 * 3600 else f"about {left / 3600:.1f} h left"


def _line(stream: TextIO, parts: tuple[Part, ...]) -> None:
    pieces = [(part, "") if isinstance(part, str) else (part[0], _RICH_STYLES[part[1]]) for part in parts]
    pieces = [(_printable(text, stream), style) for text, style in pieces]
    if _is_terminal(stream) and not os.environ.get("NO_COLOR"):
        from rich.text import Text

        _rich(stream).print(Text.assemble(*pieces), soft_wrap=True)
    else:
        _write(stream, "".join(text for text, _ in pieces) + "\n")


def _printable(text: str, stream: TextIO) -> str:
    encoding = stream.encoding or "utf-8"
    text = _CONTROL.sub(
        lambda match: ascii(match[0])[1:-1] if match[0] > "\xff" else f"\\x{ord(match[0]):02x}",
        text.replace("\r\n", "\n"),
    )
    return text.encode(encoding, "backslashreplace").decode(encoding)


def _write(stream: TextIO, text: str) -> None:
    try:
        stream.write(text)
        stream.flush()
    except OSError as error:
        # Windows reports a closed pipe as an invalid argument.
        if not (isinstance(error, BrokenPipeError) or (sys.platform == "win32" and error.errno == errno.EINVAL)):
            raise
        # The reader has seen enough, as `head` does. The work must still end with its own exit code.
        os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())


def _is_terminal(stream: TextIO) -> bool:
    return stream.isatty() and os.environ.get("TERM") != "dumb"


@cache
def _rich(stream: TextIO) -> "Console":
    from rich.console import Console

    return Console(file=stream, markup=False, highlight=False, emoji=False)
