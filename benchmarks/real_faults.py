"""The calibration with real own faults: fixes of struckig are undone, where the code that they wrote is still there.

    python benchmarks/real_faults.py CHECKOUTS

CHECKOUTS holds a clone, with its history, called `struckig`. docs/reference/sources.md gives its commit.
"""

import argparse
import random
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from fractions import Fraction
from pathlib import Path

from calibration import CONFIDENCES, DRAWS, OWN_COUNTS, judged, rate
from foreign_suites import project_arguments
from histories import Fix, Hunk, fixes, tokens

from plc_sim.text.source import Edit, Source
from seeder import mills
from seeder.faults.draw import Seed, draw
from seeder.faults.keyed_random import KeyedRandom
from seeder.faults.model import Fault, Screening
from seeder.languages.interface import TargetOptions
from seeder.languages.plc.project import PlcProject
from seeder.runners import open_target
from seeder.runners.soft_plc.runner import SoftPlcRunner
from seeder.runners.target import Target

#: Suites from strong to weak: one in so many of the project's own tests. Each is a part of the one before.
SHARES = (1, 4, 20)
#: Seeds that are drawn, screened and run once. Each simulated trial takes its own from among them.
POOL = 300
#: Words on each side of a hunk that must be there too. More are tried if it has several places.
_CONTEXTS = (0, 6, 12, 30, 100, 300)


def undone_fixes(checkout: Path, sources: Sequence[Source]) -> Iterator[tuple[Fix, dict[Source, list[Edit]] | None]]:
    """Each fix, and the edits that undo all of it; None if later commits have rewritten a part."""
    latest = {source: tokens(source.text) for source in sources}
    texts = {source: _joined([token.text for token in own]) for source, own in latest.items()}

    def place(hunk: Hunk) -> tuple[Source, Edit] | None:
        then = tokens(hunk.source.text)
        first, last = (sum(token.start < edge for token in then) for edge in (hunk.undo.start, hunk.undo.end))
        for size in _CONTEXTS[first == last :]:
            for before, after in ((size, size), (size, 0), (0, size)):
                lead = min(before, first)
                wanted = _joined([token.text for token in then[first - lead : last + after]])
                homes = [source for source, text in texts.items() for _ in range(text.count(wanted))]
                if len(homes) == 1:
                    (source,), own = homes, latest[homes[0]]
                    at = texts[source].count("\n", 0, texts[source].index(wanted)) + lead
                    if first == last:
                        end = source.whole_lines(own[at - 1].start, own[at - 1].start)[1]
                        return source, Edit(end, end, hunk.undo.text)
                    start, end = source.whole_lines(own[at].start, own[at + last - first - 1].end)
                    is_alone = len(tokens(source.text[start:end])) == last - first
                    return (source, Edit(start, end, hunk.undo.text)) if is_alone else None
        return None

    for fix in fixes(checkout):
        edits: dict[Source, list[Edit]] = {}
        for hunk in fix.hunks:
            if (found := place(hunk)) is None:
                yield fix, None
                break
            edits.setdefault(found[0], []).append(found[1])
        else:
            yield fix, edits


def _joined(words: list[str]) -> str:
    return "\n" + "".join(f"{word.upper()}\n" for word in words)


def real_faults(checkout: Path, runner: SoftPlcRunner) -> dict[str, PlcProject]:
    """By the commit that fixed each. Only those that still compile."""
    project, errors, found = runner.project, len(runner.runs.tested.errors()), {}
    for fix, edits in undone_fixes(checkout, [each for each in project.sources if each.role == "source"]):
        if edits is not None:
            edited = replace(project, sources=tuple(s.edited(edits[s]) if s in edits else s for s in project.sources))
            if len(edited.tested().errors()) <= errors:
                found[f"{fix.commit} {fix.subject[:80]}"] = edited
    return found


def drawn(target: Target) -> tuple[list[Seed], list[Fault]]:
    """The pool of seeds, and the candidates that were proved harmless on the way."""
    dropped: list[Fault] = []

    def screen(faults: Sequence[Fault]) -> Sequence[Screening]:
        results = target.screen(faults)
        dropped.extend(fault for fault, result in zip(faults, results, strict=True) if result.status == "no-witness")
        return results

    return list(
        draw(target.candidates(), POOL, KeyedRandom(b"struckig"), screen, spare=1.3, with_spares=False).seeds
    ), dropped


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("checkouts", type=Path)
    checkouts = parser.parse_args().checkouts
    source, _, suite = project_arguments(checkouts, "struckig")
    target = open_target([source], [suite], TargetOptions())
    assert isinstance(target.runner, SoftPlcRunner)
    runs, real = target.runner.runs, real_faults(checkouts / "struckig", target.runner)
    seeds, dropped = drawn(target)

    def found_among(faults: list[Fault]) -> list[Fault]:
        return [fault for fault, run in zip(faults, runs.on_faults(faults, False), strict=True) if run.detections]

    print(f"Of {POOL} seeds, {sum(seed.witness is None for seed in seeds)} are undecided.")
    print(f"Of {len(dropped)} candidates that were proved harmless, the tests find {len(found_among(dropped))}.")
    print("\n| Tests | Seeds found | Real faults found | P | Trials | False acceptances | Bound too low |")
    print("| --- " * 7 + "|")
    tests, rng, found, real_found = runs.baselines, random.Random(1), [seed.fault for seed in seeds], list(real)
    missed: list[str] = []
    for share in SHARES:
        runs.baselines = tests[::share]
        found = found_among(found)
        real_found = [name for name in real_found if runs.on_rebuilt(real[name].program(), runs.baselines).detections]
        pool, own = [seed.fault in found for seed in seeds], [name in real_found for name in real]
        for text in CONFIDENCES:
            cell, wanted = Counter[str](), mills.plan(Fraction(text)).seeded
            for _ in range(DRAWS):
                cell.update(judged(text, rng.sample(pool, wanted), rng.sample(own, rng.choice(OWN_COUNTS))))
            counts = f"{len(runs.baselines)} | {sum(pool)} of {len(pool)} | {sum(own)} of {len(own)}"
            print(f"| {counts} | {text} | {DRAWS:,} | {rate(cell, 'accepted')} | {rate(cell, 'low')} |", flush=True)
        missed = missed or [name for name in real if name not in real_found]
    print("\nThe real faults that all the tests miss:", *missed, sep="\n")


if __name__ == "__main__":
    main()
