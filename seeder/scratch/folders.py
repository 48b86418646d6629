"""Reading a user's folder for a scratch copy, and writing one."""

import os
import sys
from collections.abc import Iterator, Mapping
from pathlib import Path

from seeder.errors import InputError

_MOST_FILES, _MOST_BYTES = 20_000, 500 * 2**20
_GENERATED = {"__pycache__", "node_modules", "seeder.out"}


def files_in(folder: Path, most_files: int = _MOST_FILES, most_bytes: int = _MOST_BYTES) -> list[Path]:
    """Without hidden folders, caches, virtual environments and our own results."""
    found, size = [], 0
    for file in _walk(folder, frozenset()):
        found.append(file)
        size += file.stat().st_size
        if len(found) > most_files or size > most_bytes:
            raise InputError(
                f"{folder} is too large to copy for each run: over {most_files:,} files or {most_bytes >> 20} MiB; "
                "put the code and its tests in a folder of their own"
            )
    return found


def _walk(folder: Path, above: frozenset[Path]) -> Iterator[Path]:
    """Links are followed and never copied as links: a write through one would reach the user's files."""
    above |= {folder.resolve()}
    for path in sorted(folder.iterdir(), key=lambda path: path.name):  # paths sort in another order on Windows
        if path.is_file():
            yield path
        elif path.is_dir() and not _is_left_out(path) and path.resolve() not in above:
            yield from _walk(path, above)


def _is_left_out(folder: Path) -> bool:
    if folder.name.startswith(".") or folder.name in _GENERATED or not os.access(folder, os.R_OK):
        return True
    marks = (
        "pyvenv.cfg",
        "conda-meta",
        "ledger/0001-*.json",
        "mutation.html",
        "unfinished-*.jsonl",
        "remembered.jsonl",
    )
    return any(next(folder.glob(mark), None) for mark in marks)


def private_folder(name: str) -> Path:
    """Where only this user can read, and which outlasts a restart. It is never part of a campaign's folder."""
    usual = os.environ.get("LOCALAPPDATA" if sys.platform == "win32" else "XDG_STATE_HOME")
    home = Path(os.environ.get("SEEDER_STATE") or Path(usual or Path.home() / ".local" / "state") / "seeder")
    home.mkdir(mode=0o700, parents=True, exist_ok=True)
    (home / name).mkdir(mode=0o700, exist_ok=True)
    return home / name


def write_files(folder: Path, files: Mapping[str, bytes]) -> None:
    for name, content in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(content)
