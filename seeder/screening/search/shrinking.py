"""From an episode on which a fault shows to the few steps that show it."""

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass

from plc_sim.syntax.literals import format_duration
from plc_sim.testing import tracing
from plc_sim.testing.machine import Machine
from plc_sim.testing.scenarios.values import TOLERANCE
from plc_sim.testing.signals import Reading
from seeder.faults.model import Witness, WitnessStep
from seeder.screening.search import meter
from seeder.screening.search.harness import Ending, SearchHarness
from seeder.screening.sequences.episodes import Episode, after, cut, joined, scans_of
from seeder.screening.sequences.shrinking import (
    fewer_steps,
    half_the_changes,
    one_change_less,
    shorter_wait,
    shrinking,
    thinned,
    without_step,
)

_STEPS = fewer_steps, without_step
_PASSES = _STEPS, (half_the_changes, one_change_less), (shorter_wait,), _STEPS
#: Shrinking ends after so many tries, so many scans, or so much work.
_TRIES = 250
_SCANS = 3_000_000
_WORK = 400_000_000
#: An episode with more changes than this is first thinned out, with so many more tries.
_MANY_CHANGES, _THINNING_TRIES = 100, 600
#: The work of reading one output in Python.
_READING = 1000
#: Where the first difference is one of rounding, so many scans are compared one by one; after them, only last scans.
_WATCHED_SCANS = 10_000


@dataclass(frozen=True)
class Side:
    """The original or the faulty program."""

    harness: SearchHarness
    machine: Machine
    mutant: int

    def run(self, episode: Episode) -> Ending:
        return self.harness.run(self.machine, episode, self.mutant)

    def run_on(self, memory: bytes, episode: Episode, done: int, scans: int) -> tuple[Ending, bytes]:
        """Up to so many `scans` of the episode, from the memory after `done` of them. Gives the new memory too."""
        part = cut(episode, scans)
        if done:
            ending = self.harness.resume(self.machine, memory, cut(episode, done), after(part, done), self.mutant)
        else:
            ending = self.run(part)
        meter.charge(self.machine.image.stack_address // 4)
        return ending, bytes(self.machine.memory[: self.machine.image.stack_address])


def witness_among(episodes: Iterable[Episode], original: Side, faulty: Side) -> Witness | None:
    """The outputs are not the same on any of these episodes, but may differ only by rounding.

    A sum in another order is no fault, and no plain expectation can tell it. Only a larger difference is a witness.
    """
    allowed = _WATCHED_SCANS * 20 // max(20, len(original.harness.leaves))
    for episode in episodes:
        pair = _Pair(original, faulty)
        if allowed > 0 and (witness := pair.witness(shortest := pair.first_difference(episode))):
            return _shrunk(shortest, pair, pair.differs) or _shrunk(shortest, pair, pair.shows) or witness
        if allowed > 0:
            scans = pair.first_large_difference(cut(episode, allowed))
            allowed -= scans_of(episode)
            episode = cut(episode, scans or 0)
        if episode and (witness := pair.witness(episode)):
            return _shrunk(episode, pair, pair.shows) or witness
    return None


def first_difference(episode: Episode, original: Side, faulty: Side) -> Episode:
    """Up to the first scan in which an output differs, by however little."""
    return _Pair(original, faulty).first_difference(episode)


def _is_large(right: Reading, wrong: Reading) -> bool:
    if isinstance(right, float) and isinstance(wrong, float):
        return not (math.isclose(right, wrong, rel_tol=TOLERANCE) or (math.isnan(right) and math.isnan(wrong)))
    return right != wrong


@dataclass
class _Pair:
    original: Side
    faulty: Side
    #: The work done so far.
    tries: int = 0
    scans: int = 0

    def has_time(self) -> bool:
        return self.tries < _TRIES and self.scans < _SCANS

    def _count(self, right: Ending, wrong: Ending) -> bool:
        """Whether the two runs can be compared."""
        self.tries += 1
        self.scans += right.scans
        return right.trap is None and (wrong.trap is None or wrong.trap.kind != "blocked")

    def differs(self, episode: Episode) -> bool:
        """In any scan, by however little."""
        return self._differ(self.original.run(episode), self.faulty.run(episode))

    def _differ(self, right: Ending, wrong: Ending) -> bool:
        return self._count(right, wrong) and (wrong.trap is not None or right.digest != wrong.digest)

    def first_difference(self, episode: Episode) -> Episode:
        """Up to the first scan that differs. A digest never agrees again, so bisection finds it exactly.

        Each try goes on from the last state in which the two agreed, so all of them together cost one run.
        """
        hidden, shown, memories = 0, max(1, scans_of(episode)), (b"", b"")
        while shown - hidden > 1:
            middle = (hidden + shown) // 2
            right, original = self.original.run_on(memories[0], episode, hidden, middle)
            wrong, faulty = self.faulty.run_on(memories[1], episode, hidden, middle)
            if wrong.trap is not None:
                shown = hidden + max(1, wrong.scans)
            elif self._differ(right, wrong):
                shown = middle
            else:
                hidden, memories = middle, (original, faulty)
        return cut(episode, shown)

    def shows(self, episode: Episode) -> bool:
        return self.witness(episode) is not None

    def first_large_difference(self, episode: Episode) -> int | None:
        right, wrong = (side.harness.watch(side.machine, episode, side.mutant) for side in (self.original, self.faulty))
        leaves = self.original.harness.leaves, self.faulty.harness.leaves
        for scan, samples in enumerate(zip(right, wrong, strict=False), 1):
            if samples[0] != samples[1] and any(map(_is_large, *map(tracing.readings, leaves, samples))):
                return scan
        return len(wrong) + 1 if len(wrong) < len(right) and self.shows(cut(episode, len(wrong) + 1)) else None

    def witness(self, episode: Episode) -> Witness | None:
        """If the faulty program stops, or an output differs by more than rounding after the last scan."""
        harness = self.original.harness
        meter.charge(2 * _READING * len(harness.leaves))
        right = self.original.run(episode)
        ours, theirs = (
            side.harness.leaves if episode else side.harness.readable for side in (self.original, self.faulty)
        )
        values = [leaf.read(self.original.machine.memory) for leaf in ours]
        wrong = self.faulty.run(episode)
        if not self._count(right, wrong):
            return None
        if wrong.trap is not None:
            episode = cut(episode, max(1, wrong.scans))
            shown = "", "", f"{wrong.trap.source.locate(wrong.trap.offset)}: {wrong.trap.message}"
        else:
            seen = ((other, other.read(self.faulty.machine.memory)) for other in theirs)
            sides = zip(ours, values, seen, strict=True)
            large = ((a.path, a.format(x), b.format(y)) for a, x, (b, y) in sides if _is_large(x, y))
            shown = next(large, ("", "", ""))
        steps = tuple(
            WitnessStep(
                {harness.signal(i).path: harness.signal(i).format(value) for i, value in sorted(changes)}, scans
            )
            for changes, scans in episode
        )
        return Witness(harness.entry.name, format_duration(harness.entry.cycle), steps, *shown) if shown[2] else None


def _shrunk(episode: Episode, pair: _Pair, shows: Callable[[Episode], bool]) -> Witness | None:
    """None if the episode is too long to shrink, or if what is left of it differs only by rounding."""
    pair.tries = pair.scans = 0
    if scans_of(episode) > _SCANS:
        return None
    if sum(len(step.changes) for step in episode) > _MANY_CHANGES:
        pair.tries = -_THINNING_TRIES
        with meter.limit(_WORK):
            for simpler in thinned(episode, shows, lambda: pair.tries < 0 and pair.has_time()):
                episode = simpler
        pair.tries = 0
    with meter.limit(_WORK):
        for simplifiers in _PASSES:
            for simpler in shrinking(episode, simplifiers, lambda each: each if shows(each) else None, pair.has_time):
                episode = simpler
    with meter.limit(_WORK):
        episode = joined(episode)
        return pair.witness(pair.first_difference(episode) if shows == pair.differs else _earliest(episode, shows))
    return None


def _earliest(episode: Episode, shows: Callable[[Episode], bool]) -> Episode:
    """Up to a scan that shows the fault, where the scan before it does not."""
    hidden, shown = 0, scans_of(episode)
    while shown - hidden > 1:
        middle = (hidden + shown) // 2
        hidden, shown = (hidden, middle) if shows(cut(episode, middle)) else (middle, shown)
    return cut(episode, shown)
