"""How the time and the memory of `check` and `trial` grow with a program's size, and memory with a test's length.

python benchmarks/scale.py
"""

import itertools
import re
import tempfile
from pathlib import Path

import ladders
from product import STATION, seeder, verdict

NAMES = "PumpState ScaleLevel Average8 Pump Idle Starting Running Resting Tripped main"
SUITE = "cycle: 100ms\nentry: {entry}\ntests: [{{name: t, steps: [{{run: {scans}}}, {{expect: {{{output}: 0}}}}]}}]"
#: None of its scans can be skipped.
BUSY = "PROGRAM plant VAR count : INT; noise : UDINT; END_VAR noise := noise * 1664525 + 1013904223; END_PROGRAM"


def many_stations(lines: int) -> str:
    """Copies of the pump station, each with POUs of its own, and all of them called."""
    station = (STATION / "station.st").read_text().replace("END_PROGRAM", "END_FUNCTION_BLOCK")
    station = station.replace("PROGRAM main", "FUNCTION_BLOCK main")
    numbers = range(lines // (station.count("\n") + 2))
    copies = "".join(re.sub(rf"\b({NAMES.replace(' ', '|')})\b", rf"\1_{n}", station) for n in numbers)
    instances = "".join(f"s{n} : main_{n};\n" for n in numbers)
    calls = "".join(f"s{n}(levelRaw := raw); count := count + s{n}.duty;\n" for n in numbers)
    return (
        f"{copies}PROGRAM plant VAR_INPUT raw : INT; END_VAR VAR count : INT;\n{instances}END_VAR\n{calls}END_PROGRAM"
    )


def many_rungs(rungs: int) -> str:
    return ladders.l5x(rungs // ladders.RUNGS_A_MOTOR, is_driven=True)


def measure(command: str, source: Path, entry: str, output: str, scans: int = 300) -> tuple[float, float]:
    """Processor seconds of the whole process, and its peak memory."""
    suite = source.with_name("suite.yaml")
    suite.write_text(SUITE.format(entry=entry, scans=scans, output=output))
    with tempfile.TemporaryDirectory() as out:
        trial = ("--suite", suite, "--confidence", "0.96", "--seed", 1, "--out", Path(out) / "trial")
        run = seeder(command, source, *{"check": (), "test": trial[:2], "trial": trial}[command])
    assert command != "trial" or run.result["seeded"] >= 12
    return run.processor_seconds, run.mebibytes


def main(folder: Path) -> None:
    print("| Program | Command | A tenth | Full size | Growth of time, memory (target 12) |")
    print("| --- | --- | --- | --- | --- |")
    programs = [
        ("100,000 lines", many_stations, 100_000, "code.st", "plant", "count"),
        ("30,000 rungs", many_rungs, 30_000, "code.L5X", "bench", "checksum"),
    ]
    for (title, make, size, name, *names), command in itertools.product(programs, ("check", "trial")):
        figures = []
        for part in (size // 10, size):
            (folder / name).write_text(make(part))
            figures.append(measure(command, folder / name, *names))
        growth = [after / before for before, after in zip(*figures, strict=True)]
        cells = " | ".join(f"{seconds:.1f} s, {memory:.0f} MiB" for seconds, memory in figures)
        print(f"| {title} | {command} | {cells} | {growth[0]:.1f}, {growth[1]:.1f}, {verdict(max(growth) <= 12)} |")
    (folder / "code.st").write_text(BUSY)
    short, long = (measure("test", folder / "code.st", "plant", "count", scans)[1] for scans in (10**6, 10**8))
    print(f"\nA test of 1 million scans peaks at {short:.1f} MiB, and one of 100 million at {long:.1f} MiB.")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        main(Path(scratch))
