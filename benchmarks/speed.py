"""Scans a second, faults a second and a whole trial, each beside matiec in the same run.

python benchmarks/speed.py MATIEC_FOLDER
"""

import os
import statistics
import sys
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import ladders
import matiec
from product import STATION, seeder, verdict

WORKLOADS = Path(__file__).parent / "workloads"
REPEATS = 5
REBUILDS = 12
MOTORS = 20


def workloads() -> dict[str, tuple[str, int]]:
    station = (STATION / "station.st").read_text().replace("PROGRAM main", "FUNCTION_BLOCK Station")
    station = station.replace("END_PROGRAM", "END_FUNCTION_BLOCK") + (WORKLOADS / "station_driver.st").read_text()
    return {
        "station": (station, 10_000_000),
        "numeric": ((WORKLOADS / "numeric.st").read_text(), 5_000_000),
        "strings": ((WORKLOADS / "strings.st").read_text(), 2_000_000),
        "ladder": (ladders.as_st(MOTORS), 2_000_000),
    }


def scans_a_second(peer: Path, folder: Path) -> None:
    print("| Workload | matiec, gcc -O2 | Native | Ratio (target 2) | Interpreter | Ratio (target 1/200) |")
    print("| --- | --- | --- | --- | --- | --- |")
    for name, (code, scans) in workloads().items():
        executable = matiec.build(peer, code, "bench", "checksum", folder / name, "-O2")
        rates: dict[str, list[float]] = {"matiec": [], "native": [], "python": []}
        source = folder / ("code.L5X" if name == "ladder" else "code.st")
        source.write_text(ladders.l5x(MOTORS, is_driven=False) if name == "ladder" else code)
        for _ in range(REPEATS):
            rates["matiec"].append(scans / matiec.run(executable, scans)[0])
            for engine, count in (("native", scans), ("python", scans // 200)):
                # The test passes only if our checksum over all scans is the peer's.
                steps = f"[{{run: {count}}}, {{expect: {{checksum: {matiec.run(executable, count)[1]}}}}}]"
                (folder / "suite.yaml").write_text(f"cycle: 100ms\ntests: [{{name: tested, steps: {steps}}}]")
                done = seeder("test", source, "--suite", folder / "suite.yaml", "--engine", engine).result
                if not done["totals"]["passed"]:
                    raise SystemExit(f"{name}: {done['tests'][0]['failures'][0]['message']}")
                rates[engine].append(done["scans"] / done["run_seconds"])
        theirs, native, python = (statistics.median(each) for each in rates.values())
        print(
            f"| {name} | {theirs:,.0f} | {native:,.0f} | {native / theirs:.2f}, {verdict(native >= 2 * theirs)} "
            f"| {python:,.0f} | 1/{theirs / python:.0f}, {verdict(200 * python >= theirs)} |"
        )


def faults_a_second(peer: Path, folder: Path) -> None:
    code = (STATION / "station.st").read_text()
    arguments = [STATION / "station.st", "--suite", STATION / "acceptance.yaml"]

    def rebuild(number: int) -> float:
        started = time.perf_counter()
        seeded = code.replace("> 29000", f"> {29001 + number}")
        matiec.run(matiec.build(peer, seeded, "main", "duty", folder / f"fault{number}", "-O0"), 300)
        return time.perf_counter() - started

    cores = len(os.sched_getaffinity(0))
    theirs, ours, single, trials = [], [], [], []
    for repeat in range(REPEATS):
        started = time.perf_counter()
        with ThreadPoolExecutor(cores) as pool:
            list(pool.map(rebuild, range(REBUILDS)))
        theirs.append(REBUILDS / (time.perf_counter() - started))
        mutated = seeder("mutate", *arguments, "--witness-budget", 0, "--fresh", "--out", folder / "mutate")
        ours.append(len(mutated.result["faults"]) / mutated.seconds)
        single.append(rebuild(0))
        budget = ["--witness-budget", 1_000_000]
        trials.append(
            seeder("trial", *arguments, *budget, "--confidence", "0.96", "--out", folder / f"trial{repeat}").seconds
        )
    rebuilds, faults, one, trial = map(statistics.median, (theirs, ours, single, trials))
    print(
        f"\nmutate, {len(mutated.result['faults'])} faults on {cores} cores: {faults:.0f} a second, against "
        f"{rebuilds:.2f} by rebuilding: {faults / rebuilds:.0f} times (target 200), {verdict(faults >= 200 * rebuilds)}"
    )
    print(
        f"trial: {trial:.2f} s, against {one:.2f} s for one rebuild: {trial / one:.1f} rebuilds (target 10), "
        f"{verdict(trial <= 10 * one)}; {trial * rebuilds:.1f} if the rebuilds use all cores"
    )


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        scans_a_second(Path(sys.argv[1]), Path(scratch))
        faults_a_second(Path(sys.argv[1]), Path(scratch))
