"""What a runner of tests must do, and the results that it gives."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Literal, Protocol

from seeder.faults.model import Fault
from seeder.languages.interface import Document, Progress, Suspect


@dataclass(frozen=True)
class Failure:
    """A check that did not hold, or a run that stopped."""

    suite: str
    test: str
    kind: Literal["check", "runtime-error", "watchdog"]
    #: One complete sentence with step, scan, time, expected and actual value.
    message: str
    #: The variable or condition that was checked; empty for a stop.
    subject: str = ""
    #: The line of the check in the suite, or of the stop in the source.
    file: str = ""
    line: int = 0


@dataclass(frozen=True)
class TestOutcome:
    """One test on the original. `skipped` did not run and proves nothing; `error` stopped at run time."""

    suite: str
    name: str
    requirement: str | None
    status: Literal["passed", "failed", "error", "skipped"]
    failures: tuple[Failure, ...] = ()
    #: Why it was skipped.
    note: str = ""
    #: Its expected values came from the program, and nobody has checked them against a requirement.
    unreviewed: bool = False
    #: It could not run to its end, as when it reaches code that cannot be simulated.
    stopped: bool = False
    #: A hash of this one test's content with its suite's head. Where it is empty, the suite's file stands for it.
    digest: str = ""


@dataclass(frozen=True)
class FailureGroup:
    """Failures on the original that probably share a cause: one provisional own fault."""

    failures: tuple[Failure, ...]
    #: The likeliest first.
    suspects: tuple[Suspect, ...] = ()


@dataclass(frozen=True)
class Baseline:
    """All suites on the original. Every failure of `tests` is in exactly one group."""

    tests: tuple[TestOutcome, ...]
    groups: tuple[FailureGroup, ...]


@dataclass(frozen=True)
class FaultRun:
    """The suites on the program with one fault alone."""

    #: For each suite that found it, the first check that passes on the original and fails here.
    #: A reviewed test goes before an unreviewed one.
    detections: tuple[Failure, ...]
    #: The harness could not run it. That never counts as found.
    error: str | None = None
    #: What the result rests on, in the runner's own words. Empty if a later run cannot use the result.
    basis: str = field(default="", compare=False)


INVALID = FaultRun((), "the fault does not compile")


@dataclass(frozen=True)
class Coverage:
    """How much of the seeded code the tests run on the original."""

    statements: int
    statements_run: int
    branches: int
    branches_taken: int
    #: For each file, the offsets in its listing of the statements that no test runs.
    never_run: Mapping[str, Sequence[int]]


class Runner(Protocol):
    """Whoever runs the suites on a subject program. A subclass may leave out the methods from `settings` on."""

    #: Whether a suite can touch nothing outside the simulator, so that a stranger's is safe to run.
    confines_suites: bool = False
    #: Whether results depend on nothing that it cannot see, so that a later run may use them.
    can_recall: bool = False

    def documents(self) -> Sequence[Document]:
        """Every file that decides a result. A suite's name here is the `suite` of its results."""

    def test_outcomes(self) -> Sequence[TestOutcome]:
        """Run every suite on the unchanged program."""

    def failure_groups(self) -> Sequence[FailureGroup]:
        """The failures on the unchanged program, by their likely cause."""

    def run_faults(self, faults: Sequence[Fault], progress: Progress | None = None) -> Sequence[FaultRun]:
        """Run every suite on each fault alone."""

    def first_detections(self, faults: Sequence[Fault]) -> Iterator[FaultRun | None]:
        """Run each fault, in order, up to the first check that finds it. None for a fault that does not compile."""

    def settings(self) -> Mapping[str, str]:
        """What this runner adds to the settings of a verdict, or changes in them."""
        return {}

    def recalled(self, basis: str, found_by: Failure | None) -> tuple[str, Failure | None] | None:
        """Those of an earlier result of `first_detections`, as they would be now. None if it may have changed."""
        return None

    def coverage(self) -> Coverage:
        return Coverage(0, 0, 0, 0, {})

    def doubts(self) -> Sequence[str]:
        """What had to be guessed in reading the files, and what their author may not have meant."""
        return ()

    def try_suites(self) -> None:
        """Refuse suites that cannot run, where it is cheap to run them. Nothing of their results reaches a draw."""
        return

    def before_screening(self) -> None:
        return

    def before_hand_made_fault(self) -> None:
        """Raise InputError if it would be unsafe to run one."""
        return
