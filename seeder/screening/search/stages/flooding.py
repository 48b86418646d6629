"""Short walks that change a large part of all settable values at once, for a program with hundreds of them.

Such a program does little until its gains, limits and indices have been given. With one of them at zero it often stops.
So each walk starts with all of them set, and a value that makes the original stop is not used again.
"""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Mapping, Sequence

from plc_sim.model import types
from plc_sim.testing.machine import Machine
from plc_sim.testing.signals import Reading
from seeder.screening.search import meter
from seeder.screening.search.domains import Domain
from seeder.screening.search.harness import SearchHarness
from seeder.screening.search.stages.stepping import Changes, State, Stepper
from seeder.screening.search.traces import Trace, traced
from seeder.screening.sequences.episodes import Episode
from seeder.screening.sequences.prng import Prng

#: A program with no more settable values than this is served by the other stages.
FEW_VALUES = 24
_VALUES_EACH, _MOST_BYTES, _DEEPEST = 12, 2**26, 60
#: Python's share of one changed value, in simple statements.
_CHANGE_WORK = 1500
#: A candidate's replay may take this share of the work.
_REPLAY_SHARE = 0.5


class Flood:
    def __init__(
        self, harness: SearchHarness, machine: Machine, domains: Mapping[int, Domain], waits: Sequence[int]
    ) -> None:
        """`domains` are those of the settable values, by their position."""
        self._harness, self._machine, self._waits = harness, machine, waits
        self._prng, self._stepper = Prng("flooding"), Stepper(harness, machine, ())
        start = bytearray(self._stepper.cold.memory)
        self._values = {index: self._some(domain, domain.signal.read(start)) for index, domain in domains.items()}
        self._switches = [index for index, domain in domains.items() if domain.signal.type is types.BOOL]
        self._numbers = [index for index, domain in domains.items() if domain.signal.type is not types.BOOL]
        self._reals = [index for index in self._numbers if isinstance(domains[index].signal.type, types.Real)]
        self._starts: list[State] = []
        self._seen = 0
        self._sequels: dict[State, list[Episode]] = defaultdict(list)
        #: The work of long waits, less that of other steps. A wait is tried only while that is not positive.
        self._waited = 0

    def _some(self, domain: Domain, initial: Reading) -> list[Reading]:
        """Reals are mostly small and never zero, so that few limits are reached and no division stops."""
        prng = self._prng
        if not domain.is_ordered:
            return [domain.any(prng, None) for _ in range(_VALUES_EACH)]
        wide = [initial, initial, *(domain.any(prng, None) for _ in range(_VALUES_EACH // 4))]
        if not isinstance(domain.signal.type, types.Real):
            return [*wide, *map(domain.nearest, (0, 1, 2, 3, 5, 10, prng.between(4, 100)))]
        sizes = (round((0.05 + prng.fraction()) * prng.pick((0.1, 1, 1, 1, 10)), 3) for _ in range(_VALUES_EACH))
        small = [domain.nearest(size if prng.below(4) else -size) for size in sizes]
        return [value for value in (*wide, *small) if value] or [initial]

    def traces(self, work: float) -> list[Trace]:
        with meter.limit(work):
            while True:
                is_cold = not self._starts or not self._prng.below(12)
                self._walk(self._stepper.cold if is_cold else self._prng.pick_late(self._starts))
        self._machine.take_probes()
        made = []
        with meter.limit(work * _REPLAY_SHARE):
            for start, sequels in reversed(self._sequels.items()):
                made.append(traced(self._harness, self._machine, start.path(), sequels))
        self._machine.take_probes()
        return sorted(made, key=lambda trace: len(trace.episode))

    def _walk(self, start: State) -> None:
        prng, state = self._prng, start
        rates = prng.pick((0.02, 0.1, 0.4)), prng.pick((0, 0.02, 0.1, 0.5))
        for _ in range(prng.pick((3, 6, 12))):
            changes = self._first_changes() if state is self._stepper.cold else self._changes(*rates)
            meter.charge(_CHANGE_WORK * len(changes))
            scans, before = self._scans(), meter.spent()
            after = self._stepper.step(state, changes, scans)
            self._waited += (meter.spent() - before) * (2 if scans > 3 else -1)
            if after is None:
                self._blame(state, changes, min(scans, 3))
                break
            has_room = len(self._starts) * len(after.memory) < _MOST_BYTES and len(after.lineage()) < _DEEPEST
            if after.ways & ~self._seen and has_room:
                self._seen |= after.ways
                self._starts.append(after)
            state = after
        if state is not start:
            self._sequels[start].append(state.path(start))

    def _first_changes(self) -> Changes:
        prng = self._prng
        reals = ((index, prng.pick(self._values[index])) for index in self._reals)
        return tuple((dict(self._changes(prng.pick((0.1, 0.5, 1)), prng.pick((0, 0.3, 1)))) | dict(reals)).items())

    def _changes(self, switching: float, changing: float) -> Changes:
        """Of these shares of the switches and of the numbers. The switches come first."""
        prng, leaning = self._prng, self._prng.pick((0.2, 0.5, 0.8))
        switches = {index: int(prng.fraction() < leaning) for index in self._sample(self._switches, switching)}
        numbers = {index: prng.pick(self._values[index]) for index in self._sample(self._numbers, changing)}
        return *switches.items(), *numbers.items()

    def _sample(self, indices: Sequence[int], share: float) -> list[int]:
        return [self._prng.pick(indices) for _ in range(int(len(indices) * share + self._prng.fraction()))]

    def _scans(self) -> int:
        if self._waits and self._waited <= 0 and not self._prng.below(10):
            return self._prng.pick(self._waits) + 2
        return self._prng.pick((1, 1, 2, 3))

    def _blame(self, state: State, changes: Changes, scans: int) -> None:
        """Gives up the number with which the step begins to stop the program."""

        def stops(count: int) -> bool:
            meter.charge(_CHANGE_WORK * count // 4)
            return self._stepper.step(state, changes[:count], scans) is None

        count = bisect_left(range(len(changes) + 1), True, key=stops)
        if 0 < count <= len(changes):
            index, value = changes[count - 1]
            self._values[index] = [each for each in self._values[index] if each != value] or self._values[index]
