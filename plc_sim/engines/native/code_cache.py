"""Machine code that has been compiled before, by a hash of all that decides it.

The process keeps what it has compiled lately. Code that holds no secret is also kept in the user's cache folder.
Whatever goes wrong there only means that the code is compiled again.
"""

import hashlib
import os
import stat
import sys
import threading
import time
from collections import OrderedDict
from contextlib import suppress
from pathlib import Path

#: Bytes. A folder that has grown past its limit is cut down to this share of it.
MOST_IN_MEMORY, MOST_ON_DISK, _KEPT_SHARE = 2**26, 2**29, 0.8
_SEAL_SIZE = hashlib.sha256().digest_size
#: Seconds. An entry's time says when it was last used, to within so long.
_FRESH = 3600


class RecentCode:
    def __init__(self) -> None:
        self._entries: OrderedDict[str, bytes] = OrderedDict()
        self._size, self._lock = 0, threading.Lock()

    def get(self, key: str) -> bytes | None:
        with self._lock:
            if key in self._entries:
                self._entries.move_to_end(key)
            return self._entries.get(key)

    def put(self, key: str, code: bytes) -> None:
        with self._lock:
            self._size += len(code) - len(self._entries.get(key, b""))
            self._entries[key] = code
            while self._size > MOST_IN_MEMORY:
                self._size -= len(self._entries.popitem(last=False)[1])


class CodeFolder:
    """An entry is a file that begins with a hash of its name and its code, and that appears whole or not at all."""

    def __init__(self, path: Path) -> None:
        self._path, self._has_grown = path, False

    def get(self, key: str) -> bytes | None:
        with suppress(OSError):
            file = self._path / key
            content = file.read_bytes()
            if content[:_SEAL_SIZE] == _seal(key, code := content[_SEAL_SIZE:]):
                with suppress(OSError):
                    if file.stat().st_mtime < time.time() - _FRESH:
                        os.utime(file)
                return code
        return None

    def put(self, key: str, code: bytes) -> None:
        self._has_grown = True
        part = self._path / f"{key}.{os.getpid()}.{threading.get_ident()}"
        try:
            part.write_bytes(_seal(key, code) + code)
            part.replace(self._path / key)
        except OSError:
            with suppress(OSError):
                part.unlink()

    def trim(self) -> None:
        """The entries that were used longest ago go first."""
        entries = []
        with suppress(OSError):
            for entry in os.scandir(self._path) if self._has_grown else ():
                with suppress(OSError):
                    entries.append((entry.stat().st_mtime, entry.stat().st_size, entry.path))
        total = sum(size for _, size, _ in entries)
        for _, size, path in sorted(entries) if total > MOST_ON_DISK else ():
            if total > _KEPT_SHARE * MOST_ON_DISK:
                total -= size
                with suppress(OSError):
                    os.unlink(path)


def _seal(key: str, code: bytes) -> bytes:
    return hashlib.sha256(key.encode() + code).digest()


def users_folder() -> CodeFolder | None:
    """None if the cache is turned off, cannot be made, or is open to other users, whose code we would then run."""
    chosen = os.environ.get("SEEDER_CACHE")
    if chosen == "off":
        return None
    with suppress(OSError, RuntimeError):
        home = Path(chosen) if chosen else _usual_home() / "seeder"
        # A relative path could lead into a project, and so to a stranger's machine code.
        if not home.is_absolute():
            return None
        home.mkdir(mode=0o700, parents=True, exist_ok=True)
        (path := home / "compiled-code").mkdir(mode=0o700, exist_ok=True)
        if _is_private(home) and _is_private(path):
            return CodeFolder(path)
    return None


def _usual_home() -> Path:
    if sys.platform == "darwin":
        return Path.home() / "Library" / "Caches"
    return Path(
        os.environ.get("LOCALAPPDATA" if sys.platform == "win32" else "XDG_CACHE_HOME") or Path.home() / ".cache"
    )


def _is_private(path: Path) -> bool:
    if sys.platform == "win32":
        return True
    found = path.stat()
    return found.st_uid == os.geteuid() and not found.st_mode & (stat.S_IWGRP | stat.S_IWOTH)
