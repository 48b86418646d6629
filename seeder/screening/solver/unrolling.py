"""Some scans from a known state, as terms over their inputs: bounded model checking."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from functools import partial
from itertools import islice

from plc_sim.model import types
from plc_sim.testing.signals import Reading
from seeder.screening.search import domains
from seeder.screening.sequences.episodes import Episode, SearchStep
from seeder.screening.solver.logic import smt, terms, walks
from seeder.screening.solver.logic.arithmetic import signed
from seeder.screening.solver.logic.grids import Grid
from seeder.screening.solver.logic.term import Range, Term, range_of
from seeder.screening.solver.logic.terms import FALSE, TRUE
from seeder.screening.solver.logic.walks import Substitution
from seeder.screening.solver.states import KnownStates, Reached
from seeder.screening.solver.symbolic.model import Input, Scan, ScanModel

#: The solver is asked about so many scans, and then about more.
DEPTHS = (2, 6, 14)
#: Building one term counts as so many of the solver's steps. The bounds of a real are fractions, which take longer.
_BUILDING_COST, _REAL_COST = 30, 300
_PLANT_REALS = Grid(Fraction(-(10**9)), Fraction(10**9), Fraction(1, 2**149))


class InputChoices:
    """How the solver may set the inputs: to values that a test can write, and with an HMI's settings left alone."""

    def __init__(self, model: ScanModel) -> None:
        self.inputs = model.inputs[: len(model.inputs) - model.harness.presets]
        self._set = {each.is_set for each in self.inputs}
        self._ranges = {u: _writable(each, u, model) for each in self.inputs for u in walks.unknowns_in([each.value])}

    def at(self, scan: int, unknown: Term) -> Term:
        if unknown in self._ranges:
            return terms.unknown(f"{unknown.name} in scan {scan}", unknown.width, self._ranges[unknown])
        return TRUE if unknown in self._set else terms.constant(0, unknown.width)


def _writable(given: Input, unknown: Term, model: ScanModel) -> Range:
    type_, known = given.signal.type, range_of(unknown)
    if isinstance(type_, types.Real):
        return replace(known, grid=_PLANT_REALS)
    if isinstance(type_, types.Enum) and unknown.width > 1:
        bits = frozenset(value & (1 << unknown.width) - 1 for _, value in type_.members.values())
        values = [signed(each, unknown.width) for each in bits]
        return Range(min(values), max(values), bits) if bits else known
    if isinstance(type_, types.Temporal):
        domain = domains.domain_of(given.signal, domains.Constants([], {}, []), model.harness.entry.cycle)
        return Range(domain.low, domain.high) if domain.high <= known.high else known
    return known


class Unrolling:
    def __init__(self, model: ScanModel, scan: Scan, drive: InputChoices, states: KnownStates, start: Reached) -> None:
        self._model, self._scan, self._drive, self._states, self._start = model, scan, drive, states, start
        self._views: list[Substitution] = []
        self._running = [TRUE]

    def value(self, scan: int, term: Term, budget: smt.Budget) -> Term:
        """In a scan, which counts from 0."""
        while len(self._views) <= scan:
            self._views.append(Substitution(partial(self._replaced, len(self._views))))
        before = [len(view.done) for view in self._views]
        value = self._views[scan](term)
        built = (
            each
            for view, known in zip(self._views, before, strict=True)
            for each in islice(reversed(view.done.values()), len(view.done) - known)
        )
        budget.spend(1 + sum(_REAL_COST if each.grid else _BUILDING_COST for each in built))
        return value

    def is_running(self, scans: int, budget: smt.Budget) -> Term:
        """That the program has not stopped in so many scans."""
        while len(self._running) <= scans:
            stopped = self.value(len(self._running) - 1, self._scan.stopped, budget)
            self._running.append(terms.both(self._running[-1], terms.negated(stopped)))
        return self._running[scans]

    def _replaced(self, scan: int, unknown: Term) -> Term:
        cell = self._model.cells.named.get(unknown.name)
        if cell is None:
            return self._drive.at(scan, unknown)
        if scan:
            return self._views[scan - 1](self._model.after(self._scan, cell))
        return terms.constant(self._states.value(self._start, cell), cell.width)

    def reach(self, session: smt.Session, goals: Sequence[Sequence[Term]]) -> tuple[Episode, list[int]] | None:
        """Steps after which one of the goals is met, with the positions of those that are.

        `goals` has a row for each scan.
        """
        flat = [goal for row in goals for goal in row]
        if all(goal is FALSE for goal in flat):
            return None
        example = session.example([], [goal for goal in flat if goal is not FALSE])
        if example is None:
            return None
        last = next(scan for scan, row in enumerate(goals) if any(example[goal] for goal in row))
        steps = (SearchStep(tuple(self._changes(scan, example, session.budget)), 1) for scan in range(last + 1))
        return tuple(steps), [index for index, goal in enumerate(goals[last]) if example[goal]]

    def _changes(self, scan: int, example: smt.Example, budget: smt.Budget) -> Iterator[tuple[int, Reading]]:
        for index, given in enumerate(self._drive.inputs):
            if (bits := example[self.value(scan, given.value, budget)]) is not None:
                signal = given.signal
                reading = signal.read(bytearray((bits << (signal.shift or 0)).to_bytes(signal.size + 2, "little")), 0)
                with suppress(UnicodeError):
                    if not isinstance(reading, str) or len(signal.encode(reading)) <= signal.size:
                        yield index, reading
