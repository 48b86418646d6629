"""The code and the values that the search never got to, as behind a checksum, and the inputs that lead there."""

from collections import deque
from collections.abc import Callable, Iterator
from contextlib import suppress

from seeder.screening.sequences.episodes import Episode, SearchStep, joined
from seeder.screening.sequences.prng import Prng
from seeder.screening.solver.logic import smt, terms
from seeder.screening.solver.logic.term import Term
from seeder.screening.solver.states import KnownStates, Reached
from seeder.screening.solver.symbolic.model import ScanModel
from seeder.screening.solver.unrolling import DEPTHS, InputChoices, Unrolling

#: The solver's steps in all, and from one state.
_ALL_STEPS, _STEPS = 25_000_000, 4_000_000
#: Known states to start from, unless one of them leads on.
_STARTS = 6
#: A way that was found is also taken so many times in a row, since a program may count it.
_REPEATS = 5
_TOURS, _TOUR_LENGTH = 150, 8


class Frontier:
    def __init__(
        self, model: ScanModel, drive: InputChoices, states: KnownStates, reaches: Callable[[int], bool], effort: float
    ) -> None:
        """`reaches` tells the sites that the search ran. `effort` is the share of the usual steps."""
        self._model, self._drive, self._states = model, drive, states
        #: The new states, and the last steps of the way to each.
        self.found: list[Reached] = []
        self.ways: list[Episode] = []
        self._goals = list(dict.fromkeys(self._missed(reaches)))
        marks = states.landmarks
        starts = deque([states.cold, *marks[:: -1 - len(marks) // _STARTS]])
        left = int(effort * _ALL_STEPS)
        while starts and self._goals and left > 0:
            budget, known = smt.Budget(min(left, _STEPS)), len(self.found)
            left -= budget.steps
            with suppress(smt.OutOfSteps):
                self._go_on(starts.popleft(), budget)
            left += budget.steps
            starts.extendleft(self.found[known:])

    def _missed(self, reaches: Callable[[int], bool]) -> Iterator[Term]:
        model, scan = self._model, self._model.original
        sites = model.harness.tested.program.symbols.sites.all
        for site, paths in scan.sites.items():
            if sites[site].scope.source.role == "source" and not reaches(site):
                yield terms.any_of(paths)
        for cell, value in scan.written.items():
            kept = model.kept(cell)
            if cell.is_users and cell.type and not cell.is_real and not kept.is_constant and not model.is_input(cell):
                unseen = (kept.options or ({0, 1} if (kept.low, kept.high) == (0, 1) else set())) - {
                    *self._states.column(kept)
                }
                yield from (terms.equal(value, terms.constant(each, cell.width)) for each in sorted(unseen))

    def _go_on(self, start: Reached, budget: smt.Budget) -> None:
        unrolling = Unrolling(self._model, self._model.original, self._drive, self._states, start)

        def row(scan: int) -> list[Term]:
            return [
                terms.both(unrolling.value(scan, g, budget), unrolling.is_running(scan + 1, budget))
                for g in self._goals
            ]

        with smt.Session(budget, exact_integers=True) as session:
            for depth in DEPTHS:
                while found := unrolling.reach(session, [row(scan) for scan in range(depth)]):
                    way, met = found
                    self._goals = [goal for index, goal in enumerate(self._goals) if index not in met]
                    self.ways.append(way)
                    self.found += filter(None, [self._states.after(start.episode + way)])

    def episodes(self, waits: list[int]) -> list[Episode]:
        """The ways, alone, repeated and in a row, with waits that let the timers run out."""
        if not self.ways:
            return []
        rest = (SearchStep((), 2 * max(waits, default=1) + 2),)
        episodes = [state.episode + rest for state in self.found]
        episodes += (way * _REPEATS + rest for way in self.ways)
        prng = Prng("tours")
        pauses = [(), (), *((SearchStep((), max(1, scans)),) for wait in waits for scans in (wait // 2, wait + 2))]
        for _ in range(_TOURS):
            tour = prng.pick(self.found).episode if self.found else ()
            for _ in range(1 + prng.below(_TOUR_LENGTH)):
                tour += prng.pick(pauses) + prng.pick(self.ways) * prng.pick((1, 1, 1, 2, 3))
            episodes.append(joined(tour + rest))
        return episodes
