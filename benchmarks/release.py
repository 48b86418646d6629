"""This code beside an earlier release, on a real project and on the examples.

    python benchmarks/release.py RELEASE STRUCKIG [--only test|mutate|mixer|trial]

RELEASE is a checkout of commit f692ea1, and STRUCKIG one of stefanbesler/struckig at 0bc321d79d. Neither is changed.
Leave this code as it is during a run, since `mutate` remembers nothing of another version.
"""

import argparse
import shutil
import statistics
import tempfile
from collections import Counter
from pathlib import Path

from foreign_suites import PROJECTS
from product import ROOT, STATION, seeder, verdict

REPEATS, TRIALS, SAMPLE = 3, 50, 300
#: A method that the tests run often, and an edit of it that changes its code and no result.
EDITED, BEFORE, AFTER = "Position/PositionThirdOrderStep1.TcPOU", "time_all_vel", "IF jMax = {}.5 THEN RETURN; END_IF\n"


def row(what: str, theirs: str, ours: str, ratio: float, target: float) -> None:
    print(f"| {what} | {theirs} | {ours} | {ratio:.2f} | {target}, {verdict(ratio >= target)} |", flush=True)


def files_of(struckig: Path) -> tuple[Path, Path]:
    library, tests = PROJECTS["struckig"]
    return struckig / library, next(struckig.glob(tests))


def tests(release: Path, struckig: Path, scratch: Path) -> None:
    source, suite = files_of(shutil.copytree(struckig, scratch / "struckig", ignore=shutil.ignore_patterns(".git")))
    file = next(source.parent.glob(f"**/{EDITED}"))
    text = file.read_bytes().decode()
    body = text.index("<ST><![CDATA[", text.index(f'<Method Name="{BEFORE}"')) + len("<ST><![CDATA[")
    seconds: dict[str, list[float]] = {"release": [], "first": [], "second": [], "edited": []}
    for repeat in range(REPEATS):
        for kind, taken in seconds.items():
            file.write_bytes((text[:body] + AFTER.format(repeat + 1234) * (kind == "edited") + text[body:]).encode())
            root = release if kind == "release" else ROOT
            run = seeder("test", source, "--suite", suite, root=root, cache=scratch / f"cache{repeat}")
            assert run.result["totals"]["passed"] == 201
            taken.append(run.seconds)
    theirs, *ours = map(statistics.median, seconds.values())
    titles = "a first `test`", "a second `test`", "`test` after an edit of one method"
    for title, own, target in zip(titles, ours, (2, 8, 5), strict=True):
        row(f"struckig, {title}", f"{theirs:.1f} s", f"{own:.1f} s", theirs / own, target)


def mutate(release: Path, struckig: Path, scratch: Path) -> None:
    source, suite = files_of(struckig)
    command = "mutate", source, "--suite", suite, "--witness-budget", 0, "--out"
    runs = [seeder(*command, scratch / name, root=root) for name, root in (("theirs", release), ("ours", ROOT))]
    old, new = ({fault["id"]: fault["status"] for fault in run.result["faults"]} for run in runs)
    theirs, ours = len(old) / runs[0].seconds, len(new) / runs[1].seconds
    row("struckig, `mutate`, faults a second", f"{theirs:.0f}", f"{ours:.0f}", ours / theirs, 25)
    for name, run in zip(("the release", "now"), runs, strict=True):
        print(f"  {name}: {len(run.result['faults']):,} faults in {run.seconds:.0f} s and {run.mebibytes:.0f} MiB")
    shared = old.keys() & new.keys()
    print(f"  {sum(old[each] == new[each] for each in shared):,} of the {len(shared):,} that both have are equal")
    for title, more in (("the same again", ()), (f"`--sample {SAMPLE} --fresh`", ("--sample", SAMPLE, "--fresh"))):
        run = seeder(*command, scratch / "ours", *more)
        print(
            f"  {title}: {run.seconds:.0f} s, share found {run.result['score']:.3f}, {run.result['sample']}", flush=True
        )


def mixer(release: Path, _: Path, scratch: Path) -> None:
    folder = ROOT / "examples" / "mixer"
    command = "mutate", folder / "mixer.st", "--suite", folder / "acceptance.yaml", "--out"
    theirs, ours = (seeder(*command, scratch / str(n), root=root).seconds for n, root in enumerate((release, ROOT)))
    row("the mixer, `mutate` with screening", f"{theirs:.0f} s", f"{ours:.0f} s", theirs / ours, 3)
    print(f"  the same again: {seeder(*command, scratch / '1').seconds:.1f} s")


def trial(release: Path, _: Path, scratch: Path) -> None:
    """The README's, with a new draw each time. The release runs after every fifth."""
    command = "trial", STATION / "station.st", "--suite", STATION / "thorough.yaml", "--confidence", "0.96", "--out"
    ours, theirs = [], []
    for number in range(TRIALS):
        ours.append(seeder(*command, scratch / f"ours{number}"))
        theirs += [seeder(*command, scratch / f"theirs{number}", root=release)] if number % 5 == 0 else []
    old, new = (statistics.mean(run.processor_seconds for run in runs) for runs in (theirs, ours))
    verdicts, longest = Counter(run.result["verdict"] for run in ours), max(run.processor_seconds for run in ours)
    row("the README's trial, processor time", f"{old:.1f} s", f"{new:.1f} s", old / new, 0.5)
    print(f"  {dict(verdicts)}; the longest took {longest:.1f} s")


def main() -> None:
    parts = {"test": tests, "mutate": mutate, "mixer": mixer, "trial": trial}
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("release", type=Path)
    parser.add_argument("struckig", type=Path)
    parser.add_argument("--only", action="append", choices=parts)
    given = parser.parse_args()
    print("| Work | Release | Now | Times as fast | Target |\n" + "| --- " * 5 + "|")
    for name in given.only or parts:
        with tempfile.TemporaryDirectory() as scratch:
            parts[name](given.release.resolve(), given.struckig.resolve(), Path(scratch))


if __name__ == "__main__":
    main()
