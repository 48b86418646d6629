"""Running `seeder` as a user does, and measuring the whole process."""

import json
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parent.parent
STATION = ROOT / "examples" / "station"


@dataclass(frozen=True)
class Measured:
    result: dict[str, Any]
    seconds: float
    mebibytes: float
    processor_seconds: float


def start(arguments: Iterable[object], cache: Path, root: Path = ROOT, **streams: Any) -> subprocess.Popen[bytes]:
    """With the code in `root`, and with this folder for compiled code."""
    environment = {**os.environ, "PYTHONPATH": str(root), "SEEDER_CACHE": str(cache)}
    return subprocess.Popen([sys.executable, "-P", "-m", "seeder", *map(str, arguments)], env=environment, **streams)


def seeder(*arguments: object, root: Path = ROOT, cache: Path | None = None) -> Measured:
    """Without a `cache`, nothing has been compiled before."""
    with tempfile.TemporaryFile() as out, tempfile.TemporaryDirectory() as empty:
        started = time.perf_counter()
        process = start([*arguments, "--json"], cache or Path(empty), root, stdout=out, stderr=subprocess.DEVNULL)
        _, status, usage = os.wait4(process.pid, 0)
        seconds = time.perf_counter() - started
        process.returncode = os.waitstatus_to_exitcode(status)
        out.seek(0)
        result = json.load(out)
    if "error" in result:
        raise SystemExit(result["error"])
    return Measured(result, seconds, usage.ru_maxrss / 1024, usage.ru_utime + usage.ru_stime)


def verdict(holds: bool) -> str:
    return "met" if holds else "MISSED"
