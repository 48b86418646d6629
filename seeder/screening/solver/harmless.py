"""The proof that a fault changes no output and no stop, for all inputs and for ever.

The original and the fault run side by side. A cell is taken to be equal on both sides until that fails; it then gets
a twin for the fault's side. While all cells that matter are equal, the two sides are mostly the very same terms.
"""

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import suppress
from functools import cached_property
from itertools import chain, islice

from seeder.screening.solver.attempts import ProofAttempt
from seeder.screening.solver.conditions import conditions_on
from seeder.screening.solver.logic import smt, terms, walks
from seeder.screening.solver.logic.induction import Guesses, Induction, InductionStep, State
from seeder.screening.solver.logic.term import Range, Term
from seeder.screening.solver.logic.terms import FALSE
from seeder.screening.solver.logic.walks import Substitution
from seeder.screening.solver.parting import Differences
from seeder.screening.solver.states import TWIN, KnownStates
from seeder.screening.solver.symbolic.cells import SCANS, MemoryCell
from seeder.screening.solver.symbolic.model import Scan, ScanModel
from seeder.screening.solver.symbolic.ranges import lasting_ranges

#: Building one term again counts as so many of the solver's steps.
_REBUILDING_COST = 20

View = Callable[[Term], Term]


class Pair:
    """The original and one fault."""

    def __init__(self, model: ScanModel, faulty: Scan) -> None:
        self.model, self.original, self.faulty = model, model.original, faulty
        starts = self.original.start, faulty.start
        self.start_apart = [cell for cell in {**starts[0], **starts[1]} if len({s.get(cell, 0) for s in starts}) > 1]
        touched = dict.fromkeys([*self.original.written, *faulty.written, *self.start_apart])
        self.outputs = [cell for cell in touched if model.is_output(cell)]
        seen = [faulty.stopped, faulty.lost, *(model.after(faulty, cell) for cell in self.outputs)]
        #: The cells that can reach an output or a stop of the fault's side, and that may differ.
        self.live = [cell for cell in model.read_by([faulty], seen) if cell in touched]
        self._in_first_scan = model.from_start(faulty) if self.start_apart else self._copy(model.in_first_scan)

    def _copy(self, view: Substitution) -> Substitution:
        return Substitution(view, view.done)

    def is_harmless(self, attempts: Sequence[ProofAttempt], states: Callable[[], KnownStates]) -> bool:
        # A test can read an output before the first scan.
        if any(map(self.model.is_output, self.start_apart)):
            return False
        for attempt in attempts:
            with suppress(smt.OutOfSteps):
                if self._holds(attempt, states):
                    return True
        return False

    def _holds(self, attempt: ProofAttempt, states: Callable[[], KnownStates]) -> bool:
        budget, learned = smt.Budget(attempt.steps), list[State]()
        apart: list[MemoryCell] = []
        while True:
            twins = self._twins(apart, budget)
            shared = [cell for cell in self.live if cell not in twins]
            views = self.model.in_first_scan, self._in_first_scan, self.model.in_later_scan, self._beside(twins)
            first, later = (self._step(*sides, shared, attempt.is_sliced) for sides in (views[:2], views[2:]))
            failures = [each for each in (*first.failures, *later.failures) if each is not FALSE]
            if not failures:
                return True
            exact = self._costly(attempt.exact, views)
            if attempt.exact and not exact:
                return False
            guesses = Guesses()
            if attempt.conditions:
                conditions = (each for each in self._conditions(twins, later) if not each.is_constant)
                guesses = states().guesses(list(islice(dict.fromkeys(conditions), attempt.conditions)), learned)
            with smt.Session(budget, exact, corrections=attempt.corrections) as session:
                failed = Induction(guesses, learned).failures(session, first, later)
            if not failed or failed[0] == 0:
                return not failed
            apart += (shared[index - 1] for index in failed)

    def _costly(self, most: int, views: Sequence[View]) -> set[Term]:
        nearest = filter(smt.is_costly, walks.nearest(self.differences[0] if most else ()))
        return set(filter(smt.is_costly, (view(term) for term in islice(nearest, most) for view in views)))

    def _twins(self, apart: Sequence[MemoryCell], budget: smt.Budget) -> dict[MemoryCell, Term]:
        def twins(ranges: Mapping[MemoryCell, Range]) -> dict[MemoryCell, Term]:
            return {cell: terms.unknown(cell.name + TWIN, cell.width, ranges[cell]) for cell in apart}

        def view(ranges: Mapping[MemoryCell, Range]) -> View:
            budget.spend(_REBUILDING_COST * self.model.size // 4 * bool(apart))
            return self._beside(twins(ranges))

        step = {cell: self.model.after(self.faulty, cell) for cell in apart}
        return twins(lasting_ranges({cell: self._in_first_scan(value) for cell, value in step.items()}, step, view))

    def _beside(self, twins: Mapping[MemoryCell, Term]) -> View:
        if not twins:
            return self._copy(self.model.in_later_scan)
        return self.model.substitution(lambda cell: twins.get(cell) or self.model.kept(cell))

    def _step(self, right: View, wrong: View, shared: Sequence[MemoryCell], is_sliced: bool) -> InductionStep:
        """Its first failure is one that shows. Each of the others says that a shared cell is not equal after all."""
        model, differs = self.model, Differences(is_sliced)

        def sides(cell: MemoryCell) -> tuple[Term, Term]:
            return right(model.after(self.original, cell)), wrong(model.after(self.faulty, cell))

        def after(unknown: Term) -> Term:
            return sides(model.cells.named[unknown.name.removesuffix(TWIN)])[unknown.name.endswith(TWIN)]

        stopped = right(self.original.stopped)
        runs = terms.negated(stopped)
        seen = terms.both(runs, terms.any_of(looks_different(cell, *sides(cell), differs) for cell in self.outputs))
        ends = differs(stopped, wrong(self.faulty.stopped)), right(self.original.lost), wrong(self.faulty.lost)
        parted = (terms.both(runs, differs(*sides(cell))) for cell in shared)
        return InductionStep(Substitution(after), stopped, [terms.any_of([seen, *ends]), *parted])

    def _conditions(self, twins: Mapping[MemoryCell, Term], later: InductionStep) -> Iterator[Term]:
        model = self.model
        for cell, twin in twins.items():
            own = model.kept(cell)
            yield terms.equal(own, twin)
            if cell.size > 1 and not cell.is_real:
                yield terms.equal(*(terms.part(each, 0, cell.width // 2) for each in (own, twin)))
        cells = [*twins, *model.read_by([self.original, self.faulty], chain(*self.differences))]
        unknowns = [
            each for cell in cells for each in (model.kept(cell), twins.get(cell)) if each and each.operands == ()
        ]
        inputs = {model.kept(cell) for cell in cells if model.is_input(cell) and cell is not SCANS}
        ordered = sorted((each for each in unknowns if not each.is_constant), key=inputs.__contains__)
        yield from conditions_on({unknown: later.after(unknown) for unknown in ordered}, later.failures)

    @cached_property
    def differences(self) -> tuple[list[Term], list[Term]]:
        """The terms that only one side has: those that the fault itself makes, and then all."""
        sides = [
            list(
                walks.below(
                    [scan.stopped, scan.lost, *(self.model.after(scan, c) for c in (*self.live, *self.outputs))]
                )
            )
            for scan in (self.original, self.faulty)
        ]
        shared = set(sides[0]).intersection(sides[1])
        own = [term for side in sides for term in side if term not in shared]
        innermost = [term for term in own if shared.issuperset(term.operands)]
        return innermost, [*own, self.original.lost]


def looks_different(
    cell: MemoryCell, right: Term, wrong: Term, differs: Callable[[Term, Term], Term] = terms.differs
) -> Term:
    """No check can tell 0.0 from -0.0, or one NaN from another."""
    if right is wrong or not cell.is_real:
        return differs(right, wrong)
    is_number = terms.either(terms.make("feq", 1, right, right), terms.make("feq", 1, wrong, wrong))
    return terms.both(differs(right, wrong), terms.both(is_number, terms.negated(terms.make("feq", 1, right, wrong))))
