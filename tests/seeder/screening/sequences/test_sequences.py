"""What the two witness searches share."""

import random

import pytest

from seeder.screening.sequences import shrinking
from seeder.screening.sequences.bisection import halfway, thresholds
from seeder.screening.sequences.episodes import SearchStep


@pytest.mark.parametrize("case", range(20))
def test_bisection_finds_every_edge_of_a_staircase(case):
    edges = random.Random(case).sample(range(-999, 1000), 5)
    found = thresholds([-1000, 1000], lambda value: sum(value >= edge for edge in edges), halfway, lambda: True)
    assert list(found) == [(edge - 1, edge) for edge in sorted(edges, reverse=True)]


def test_bisection_sees_a_band_only_if_a_mark_lies_in_it():
    def found(*marks):
        return list(thresholds(marks, lambda value: 10 <= value <= 20, halfway, lambda: True))

    assert (found(0, 100), found(0, 15, 100)) == ([], [(20, 21), (9, 10)])


def test_shrinking_leaves_only_what_shows_the_fault():
    def shows(episode):
        """The fault shows once the input `start` has been set."""
        return episode if any(name == "start" for step in episode for name, _ in step.changes) else None

    episode = SearchStep((("a", 1),), 5), SearchStep((("start", 1), ("b", 2)), 9), SearchStep((("c", 3),), 40)
    ways = shrinking.fewer_steps, shrinking.one_change_less, shrinking.shorter_wait
    *_, last = shrinking.shrinking(episode, ways, shows, lambda: True)
    assert last == (SearchStep((("start", 1),), 1),)
    assert list(shrinking.shrinking(episode, ways, shows, lambda: False)) == []


@pytest.mark.parametrize("needed", [0, 1, 7, 200])
def test_thinning_leaves_exactly_the_inputs_that_are_needed(needed):
    wanted = set(random.Random(needed).sample(range(200), needed))
    episode = tuple(SearchStep(tuple((index, 1) for index in range(first, 200, 2)), 1) for first in (0, 1))

    def inputs(of):
        return {index for step in of for index, _ in step.changes}

    *_, last = episode, *shrinking.thinned(episode, lambda each: wanted <= inputs(each), lambda: True)
    assert inputs(last) == wanted
