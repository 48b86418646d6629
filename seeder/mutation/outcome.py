"""What became of each fault."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Literal

from seeder.faults.model import Fault, Screening, Witness
from seeder.runners.interface import Failure
from seeder.runners.target import Target

#: Missed faults are searched in groups of this size. One stays undecided only when its whole group is done.
_SEARCHED_TOGETHER = 500


@dataclass(frozen=True)
class Outcome:
    id: str
    #: `no-witness` is proved harmless.
    #: `invalid` does not compile, and is in no report. `unsearched` is missed, and awaits the witness search.
    status: Literal["found", "missed", "no-witness", "invalid", "unsearched"]
    found_by: Failure | None = None
    witness: Witness | None = None
    #: Why the harness could not run it.
    error: str | None = None
    #: It is missed, and has neither a witness nor a proof that it is harmless.
    undecided: bool = False
    #: See `FaultRun`.
    basis: str = ""


def run_suites(target: Target, faults: Sequence[Fault]) -> Iterator[Outcome]:
    for fault, run in zip(faults, target.first_detections(faults), strict=True):
        if run is None:
            yield Outcome(fault.id, "invalid")
        elif run.detections:
            yield Outcome(fault.id, "found", run.detections[0], basis=run.basis)
        else:
            yield Outcome(fault.id, "unsearched", error=run.error, basis=run.basis)


def search_witnesses(
    target: Target, missed: Sequence[tuple[Fault, Outcome]], early: Callable[[Outcome], None] = lambda _: None
) -> Iterator[Outcome]:
    """Screen the missed faults. `early` gets some of the outcomes before their turn."""
    before = dict(missed)
    for first in range(0, len(missed), _SEARCHED_TOGETHER):
        part = [fault for fault, _ in missed[first : first + _SEARCHED_TOGETHER]]
        screenings = target.screen(part, None, lambda fault, screening: early(_screened(before[fault], screening)))
        yield from map(_screened, map(before.__getitem__, part), screenings)


def _screened(missed: Outcome, screening: Screening) -> Outcome:
    """Only a proof clears a fault. Even one that stops every run stays missed."""
    if screening.status in ("no-witness", "invalid"):
        return replace(missed, status="invalid" if screening.status == "invalid" else "no-witness", error=None)
    return replace(missed, status="missed", witness=screening.witness, undecided=screening.status == "unscreened")
