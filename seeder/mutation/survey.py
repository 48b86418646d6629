"""Running every fault, here or on a cluster, and the summary of it."""

from collections.abc import Callable, Sequence
from contextlib import AbstractContextManager, ExitStack
from dataclasses import dataclass, replace
from fractions import Fraction
from pathlib import Path
from typing import Any

from seeder import mills
from seeder.faults.model import Fault
from seeder.languages.interface import Progress, VerdictScope
from seeder.mutation.journal import open_journal, work_key
from seeder.mutation.memory import OutcomeMemory
from seeder.mutation.odds import chance_of_passing
from seeder.mutation.outcome import Outcome, run_suites, search_witnesses
from seeder.runners.interface import Coverage, TestOutcome
from seeder.runners.target import Target

Stage = Callable[[str, int], AbstractContextManager[Progress]]


@dataclass(frozen=True)
class Survey:
    #: Those that compile, in the order of the text.
    faults: Sequence[tuple[Fault, Outcome]]
    tests: Sequence[TestOutcome]
    coverage: Coverage
    scope: VerdictScope
    witness_budget: int
    #: Outcomes taken over from a run that was stopped.
    resumed: int
    #: Outcomes of an earlier run that still hold.
    remembered: int = 0

    def with_status(self, status: str) -> list[Fault]:
        return [fault for fault, outcome in self.faults if outcome.status == status]

    @property
    def undecided(self) -> list[Fault]:
        """The missed faults that have neither a witness nor a proof."""
        return [fault for fault, outcome in self.faults if outcome.undecided]

    @property
    def score(self) -> Fraction | None:
        """The share found, of the faults that are found or missed."""
        found, missed = len(self.with_status("found")), len(self.with_status("missed"))
        return Fraction(found, found + missed) if found + missed else None

    @property
    def failing(self) -> list[TestOutcome]:
        return [test for test in self.tests if test.status in ("failed", "error")]

    def chance_at(self, required: Fraction) -> float | None:
        chance = chance_of_passing(self.with_status("found"), self.with_status("missed"), mills.plan(required).seeded)
        return 0.0 if chance is not None and self.failing else chance


def survey(
    target: Target,
    faults: Sequence[Fault],
    witness_budget: int,
    folder: Path,
    stage: Stage,
    scheduler: str | None = None,
    is_fresh: bool = False,
) -> Survey:
    """One that `is_fresh` takes nothing over from an earlier run."""
    tests = target.test_outcomes()
    with ExitStack() as stack:
        cluster = None
        if scheduler is not None:
            from seeder.mutation.cluster import connect

            cluster = stack.enter_context(connect(scheduler, target))
        journal = stack.enter_context(open_journal(folder, work_key(target, witness_budget), is_fresh))
        known, memory = journal.known, OutcomeMemory(folder, target, witness_budget, is_fresh)
        resumed = sum(fault.id in known for fault in faults)
        recalled = {fault.id: each for fault in faults if fault.id not in known and (each := memory.recalled(fault.id))}
        known |= recalled
        stack.callback(lambda: memory.keep(known, {fault.id for fault in target.candidates()}))

        def work_through(label: str, work: Any, items: Sequence[Any], is_early: bool = False) -> None:
            done: set[str] = set()

            def add(outcome: Outcome) -> None:
                if outcome.id not in done:
                    done.add(outcome.id)
                    journal.add(outcome)
                    advance(1)

            if items:
                with stage(label, len(items)) as advance:
                    for outcome in cluster.run(work, items) if cluster else work(target, items, *[add] * is_early):
                        add(outcome)

        work_through("Running the suites on each fault", run_suites, [f for f in faults if f.id not in known])
        unsearched = [known[fault.id] for fault in faults if known[fault.id].status == "unsearched"]
        known |= {outcome.id: earlier for outcome in unsearched if (earlier := memory.screened(outcome))}
        missed = [(fault, known[fault.id]) for fault in faults if known[fault.id].status == "unsearched"]
        if witness_budget:
            work_through("Looking for a witness or a proof for each missed fault", search_witnesses, missed, True)
    outcomes = ((fault, known[fault.id]) for fault in faults)
    valid = [(fault, _final(outcome)) for fault, outcome in outcomes if outcome.status != "invalid"]
    valid.sort(key=lambda pair: (pair[0].file, pair[0].edits[0].start))
    remembered = sum(fault.id in recalled for fault, _ in valid)
    return Survey(valid, tests, target.coverage(), target.scope(), witness_budget, resumed, remembered)


def _final(outcome: Outcome) -> Outcome:
    return replace(outcome, status="missed", undecided=True) if outcome.status == "unsearched" else outcome
