"""How long commands take to end after Ctrl-C, which is sent at several moments of each.

    python benchmarks/interrupts.py STRUCKIG

STRUCKIG is a checkout of stefanbesler/struckig at 0bc321d79d.
"""

import os
import signal
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from product import ROOT, start, verdict
from release import files_of


def delay(arguments: list[object], moment: float) -> float | None:
    """None if the command has ended before."""
    with tempfile.TemporaryDirectory() as scratch:
        out = ["--out", Path(scratch) / "out"] * (arguments[0] != "test")
        quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
        process = start([*arguments, *out], Path(scratch), start_new_session=True, **quiet)
        time.sleep(moment)
        if process.poll() is not None:
            return None
        sent = time.perf_counter()
        os.killpg(process.pid, signal.SIGINT)
        if process.wait() != 130:
            print(f"  exit code {process.returncode} for {arguments[0]} after {moment} s")
        return time.perf_counter() - sent


def main(struckig: Path) -> None:
    source, suite = files_of(struckig)
    mixer = [ROOT / "examples/mixer/mixer.st", "--suite", ROOT / "examples/mixer/acceptance.yaml"]
    python = [ROOT / "examples/python/controller.py", "--suite", ROOT / "examples/python/test_controller.py"]
    commands = {
        "`test` on struckig": (["test", source, "--suite", suite], (1.5, 3, 4.5, 6)),
        "`mutate` on struckig": (["mutate", source, "--suite", suite], (10, 22, 34)),
        "`mutate` on the mixer": (["mutate", *mixer], (2, 5, 9, 18, 33)),
        "`trial` on the mixer": (["trial", *mixer, "--confidence", "0.99"], (1.5, 3, 6)),
        "`prove` on the mixer": (["prove", *mixer], (1.5, 3)),
        "`mutate` on Python": (["mutate", *python], (2, 5)),
    }
    print("| Command | Interrupts | Longest wait (target 2 s) |\n| --- | --- | --- |")
    for title, (arguments, moments) in commands.items():
        delays = [taken for moment in moments if (taken := delay(arguments, moment)) is not None]
        longest = f"{max(delays):.2f} s, {verdict(max(delays) <= 2)}" if delays else "it ended before"
        print(f"| {title} | {len(delays)} | {longest} |", flush=True)


if __name__ == "__main__":
    # A shell starts background jobs with Ctrl-C ignored, and a child would inherit that.
    signal.signal(signal.SIGINT, signal.default_int_handler)
    main(Path(sys.argv[1]).resolve())
