"""A fault that changes only the last digits of a real shows where that real is exactly at a threshold."""

from collections.abc import Iterable, Iterator, Sequence
from functools import cache, partial
from itertools import islice

from plc_sim.model import types
from plc_sim.testing.signals import Reading
from seeder.screening.search.domains import Domain
from seeder.screening.search.shrinking import Side, first_difference
from seeder.screening.sequences.bisection import halfway, thresholds
from seeder.screening.sequences.episodes import Episode, SearchStep, cut, scans_of

_MOST_EPISODES, _MOST_INPUTS, _MOST_RUNS, _LONGEST = 60, 4, 150, 2000
#: Behind a filter, one scan moves a value only a little. So the input is first held for so many, to come near.
_APPROACH = 5


def at_thresholds(
    episodes: Iterable[Episode], original: Side, faulty: Side, domains: Sequence[Domain]
) -> Iterator[Episode]:
    """Episodes on which a switch or a number differs, made from `episodes` on which only roundings do.

    From the first scan that differs, an input is moved to each value at which such an output of the original turns.
    """
    for episode in islice(episodes, _MOST_EPISODES):
        shortest = first_difference(episode, original, faulty)
        latest = {index: value for step in shortest for index, value in step.changes if index < len(domains)}
        ordered = (index for index in latest if domains[index].is_ordered)
        for index in islice(ordered, _MOST_INPUTS if scans_of(shortest) <= _LONGEST else 0):
            turning = partial(_turning, original, index, domains[index])
            before = cut(shortest, scans_of(shortest) - 1)
            near = turning(shortest, latest[index], _APPROACH)
            starts = [(before, latest[index]), *((cut(each, scans_of(each) - 1), value) for each, value in near)]
            for ending, _ in (each for start, value in starts for each in turning(start, value, 1)):
                if _exact_outputs(original, ending) != _exact_outputs(faulty, ending):
                    yield ending


def _turning(
    original: Side, index: int, domain: Domain, start: Episode, now: Reading, scans: int
) -> Iterator[tuple[Episode, Reading]]:
    """The start with one more step, and the input's value in it, for the values on both sides of each threshold."""

    def ending_with(rank: int) -> Episode:
        return *start, SearchStep(((index, domain.at(rank)),), scans)

    outputs_at = cache(lambda rank: _exact_outputs(original, ending_with(rank)))
    marks = sorted({domain.low, domain.rank(now), domain.high})
    for ends in thresholds(marks, outputs_at, halfway, lambda: outputs_at.cache_info().currsize < _MOST_RUNS):
        yield from ((ending_with(rank), domain.at(rank)) for rank in ends)


def _exact_outputs(side: Side, episode: Episode) -> list[object]:
    side.run(episode)
    return [leaf.read(side.machine.memory) for leaf in side.harness.leaves if not isinstance(leaf.type, types.Real)]
