"""Trying every candidate fault against the suites."""

import json
import os
import sys
from dataclasses import asdict, dataclass, field, replace
from fractions import Fraction
from pathlib import Path
from typing import Unpack

from protocols.files import write_atomically
from seeder import mills, outputs, runners
from seeder.api import arguments
from seeder.api.arguments import OnePath, Paths, SeedingOptions, Share
from seeder.api.progress import Listener, Messages
from seeder.api.results import CommandResult, FaultResult, fault_result
from seeder.errors import InputError
from seeder.languages.interface import Unseeded
from seeder.mutation import sample as sampling
from seeder.mutation.sample import Sample
from seeder.mutation.survey import survey
from seeder.reports.mutation import page, stryker, summary
from seeder.runners.interface import Coverage, TestOutcome


@dataclass(frozen=True)
class TrialChance:
    """The chance that the suites pass a trial at this confidence. It is None where it cannot be told."""

    confidence: float
    chance: float | None


@dataclass(frozen=True)
class MutationResult(CommandResult):
    """The result of `mutate`."""

    faults: tuple[FaultResult, ...] = field(repr=False)
    found: int
    missed: int
    no_witness: int
    #: These are among the missed ones.
    undecided: int
    #: The share found, of the faults that are found or missed.
    score: float | None
    coverage: Coverage = field(repr=False)
    #: They fail on the original.
    failing_tests: tuple[TestOutcome, ...]
    unseeded: tuple[Unseeded, ...]
    notes: tuple[str, ...]
    #: Results that were taken over from a run that was stopped.
    resumed: int
    trial: TrialChance
    report: Path
    #: A fault is missed, or the score is below `fail_under` where that is given.
    inconclusive: bool
    #: The result in sentences.
    findings: tuple[str, ...]
    #: Results of an earlier run that still hold.
    remembered: int = 0
    #: None if all faults were tried.
    sample: Sample | None = None

    def to_json(self) -> dict[str, object]:
        """What `seeder mutate --json` prints."""
        return {
            "faults": list(map(_fault_json, self.faults)),
            **{name: getattr(self, name) for name in ("found", "missed", "no_witness", "undecided", "score")},
            "coverage": {name: value for name, value in vars(self.coverage).items() if name != "never_run"},
            "failing_tests": [{"suite": test.suite, "name": test.name} for test in self.failing_tests],
            "unseeded": list(map(asdict, self.unseeded)),
            "notes": list(self.notes),
            "resumed": self.resumed,
            "remembered": self.remembered,
            "sample": self.sample and asdict(self.sample),
            "trial": asdict(self.trial),
            "report": str(self.report),
        }


@arguments.as_input_errors()
def mutate(
    sources: Paths,
    suites: Paths | None = None,
    *,
    suite: Paths | None = None,
    out: OnePath | None = None,
    confidence: Share = "0.96",
    in_diff: OnePath | None = None,
    fail_under: float | None = None,
    scheduler: str | None = None,
    sample: int | None = None,
    fresh: bool = False,
    listener: Listener | None = None,
    **options: Unpack[SeedingOptions],
) -> MutationResult:
    """Try every candidate fault, as `seeder mutate` does. It writes its reports to `out`, by default `seeder.out`."""
    chosen, messages = arguments.target_options(options, SeedingOptions), Messages(listener)
    required = mills.parse_confidence(str(confidence))
    sources = arguments.needed_sources(sources)
    suites = arguments.needed_suites(arguments.paths_of(suites, suite), chosen.runner)
    out = outputs.scratch_folder(None if out is None else Path(out))
    if fail_under is not None and not (fail_under == 0 or 1 < fail_under <= 100):
        raise InputError(f"--fail-under takes per cent, such as 90, not {fail_under:g}")
    if sample is not None and sample < 1:
        raise InputError(f"--sample takes a number of faults, such as 300, not {sample}")

    target = runners.open_target(sources, suites, chosen)
    messages.warn_of_fallback(chosen.engine)
    messages.warn(*target.doubts())
    faults = target.candidates()
    if in_diff is not None:
        from seeder.mutation.diff import faults_in_diff

        diff = sys.stdin.buffer.read() if str(in_diff) == "-" else Path(in_diff).read_bytes()
        faults = faults_in_diff(target, faults, sources, diff, str(in_diff), chosen.encoding)
        if not faults:
            messages.warn("The diff changes no line of these sources that a fault can be seeded in.")
    elif not faults:
        raise InputError("there is no place for a fault in the code that is seeded")
    candidates = len(faults)
    is_sample = sample is not None and sample < candidates
    if sample is not None and is_sample:
        faults = sampling.drawn(faults, sample, target.subject.is_valid)
    done = survey(target, faults, chosen.witness_budget, out, messages.progress, scheduler, fresh)
    if done.resumed:
        messages.warn(f"Took over {done.resumed} results from the run that was stopped.")
    if done.remembered:
        messages.warn(f"Kept {done.remembered} earlier results whose code and tests are the same. --fresh redoes them.")

    found, missed = len(done.with_status("found")), len(done.with_status("missed"))
    sampled = Sample(len(done.faults), candidates, *sampling.interval(found, found + missed)) if is_sample else None
    is_whole = in_diff is None and not is_sample
    chance = done.chance_at(required) if is_whole else None
    findings = summary.findings(done, required if is_whole else None, chance, sampled)
    for name, content in (
        ("mutation.html", page.html_report(target, done, findings)),
        ("mutation.json", json.dumps(stryker.stryker_report(target, done)).encode()),
    ):
        write_atomically(out / name, content, out / f".{os.getpid()}.part")
    least = Fraction(1) if fail_under is None else Fraction(str(fail_under)) / 100
    inconclusive = done.score is not None and done.score < least
    return MutationResult(
        ok=not inconclusive and not done.failing,
        warnings=messages.warnings,
        faults=tuple(
            replace(
                fault_result(fault, each.status, each.undecided, [each.found_by], each.witness, each.error),
                pane=target.pane_of(fault),
            )
            for fault, each in done.faults
        ),
        found=found,
        missed=missed,
        no_witness=len(done.with_status("no-witness")),
        undecided=len(done.undecided),
        score=None if done.score is None else float(done.score),
        coverage=done.coverage,
        failing_tests=tuple(done.failing),
        unseeded=done.scope.unseeded,
        notes=tuple(summary.caveats(done)),
        resumed=done.resumed,
        trial=TrialChance(float(required), chance),
        report=out / "mutation.html",
        inconclusive=inconclusive,
        findings=tuple(findings),
        remembered=done.remembered,
        sample=sampled,
    )


def _fault_json(fault: FaultResult) -> dict[str, object]:
    fields = asdict(fault) | {"found_by": list(map(asdict, fault.found_by))}
    return {"class" if name == "fault_class" else name: value for name, value in fields.items() if name != "change"}
