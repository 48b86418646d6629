"""The code under test, paired with whoever runs its tests. Campaigns and `mutate` use nothing else of either."""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

from seeder.faults.model import Decided, Fault, Screening
from seeder.languages.interface import Change, CodePlace, Document, LineOrigin, Progress, VerdictScope
from seeder.runners.interface import Baseline, Coverage, Failure, FaultRun, Runner, TestOutcome

if TYPE_CHECKING:
    from seeder.languages.listing import Listing
    from seeder.languages.subject import SubjectProgram


@dataclass(frozen=True, eq=False)
class Target:
    """A program with its suites. `SubjectProgram` and `Runner` say what the methods do."""

    subject: SubjectProgram
    runner: Runner
    #: Makes the pair again from the files as they were read. A pickle holds only this, and needs no file to open.
    reopen: Callable[[], Target]

    def __reduce__(self) -> tuple[Callable[[], Target], tuple[()]]:
        return self.reopen, ()

    def scope(self) -> VerdictScope:
        return replace(self.subject.scope, settings={**self.subject.scope.settings, **self.runner.settings()})

    def candidates(self) -> Sequence[Fault]:
        return self.subject.candidates

    def screen(
        self, faults: Sequence[Fault], progress: Progress | None = None, decided: Decided | None = None
    ) -> Sequence[Screening]:
        self.runner.before_screening()
        return self.subject.screen(faults, progress, decided)

    def seeded_copy(self, faults: Sequence[Fault], warning: str | None = None) -> Mapping[str, bytes]:
        return self.subject.seeded_copy(faults, warning)

    def fit_together(self, faults: Sequence[Fault]) -> bool:
        return self.subject.fit_together(faults)

    def origin(self, faults: Sequence[Fault], place: CodePlace) -> LineOrigin:
        return self.subject.origin(faults, place)

    def hand_made(self, change: Change) -> Fault:
        self.runner.before_hand_made_fault()
        return self.subject.hand_made(change)

    def listing(self, file: str) -> Listing:
        return self.subject.project.listing(file)

    def pane_of(self, fault: Fault) -> str:
        return "" if fault.place else self.subject.project.source(fault.file).locate(fault.edits[0].end).pane

    def saved_lines(self, fault: Fault) -> Collection[int]:
        return self.subject.project.saved_lines(fault)

    def documents(self) -> Sequence[Document]:
        return self.runner.documents()

    def doubts(self) -> Sequence[str]:
        return self.runner.doubts()

    def confines_suites(self) -> bool:
        return self.runner.confines_suites

    def try_suites(self) -> None:
        self.runner.try_suites()

    def test_outcomes(self) -> Sequence[TestOutcome]:
        return self.runner.test_outcomes()

    def run_original(self) -> Baseline:
        return Baseline(tuple(self.runner.test_outcomes()), tuple(self.runner.failure_groups()))

    def run_faults(self, faults: Sequence[Fault], progress: Progress | None = None) -> Sequence[FaultRun]:
        return self.runner.run_faults(faults, progress)

    def first_detections(self, faults: Sequence[Fault]) -> Iterator[FaultRun | None]:
        return self.runner.first_detections(faults)

    def can_recall(self) -> bool:
        return self.runner.can_recall

    def recalled(self, basis: str, found_by: Failure | None) -> tuple[str, Failure | None] | None:
        return self.runner.recalled(basis, found_by)

    def coverage(self) -> Coverage:
        return self.runner.coverage()
