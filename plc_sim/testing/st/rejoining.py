"""Ending a long test early, where a fault has run for the last time and has left the original's state.

Many tests set something up once and then step it a million times. The rest of such a run can only be the original's.
"""

import struct
import threading
from collections.abc import Callable, Collection, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Protocol

from plc_sim.ir import nodes as ir, operations
from plc_sim.link import moments
from plc_sim.link.patches import FaultPatch
from plc_sim.testing.machine import Machine
from plc_sim.testing.st import log

#: Only so many of a test's first moments are looked at.
_MOST_MOMENTS = 100
_PAGE = 2**16
_WORD = struct.Struct("<q")
#: The machine's words that the rest of a run can depend on, but for the fuel.
_WORDS = (ir.CLOCK, ir.FUEL), (ir.DEPTH, ir.FIRST_ADDRESS)


class Runner(Protocol):
    """Runs one part of a test."""

    def __call__(self, machine: Machine, *, mutant: int) -> object: ...


@dataclass(frozen=True, eq=False)
class Beginning:
    """The sites that a test runs on the original up to each of its first moments, and those that it runs later."""

    early: Sequence[frozenset[int]]
    late: frozenset[int]

    def moments_of(self, sites: Collection[int]) -> list[int]:
        """Empty if one of the sites runs later too."""
        found = (moment for moment, run in enumerate(self.early) if not run.isdisjoint(sites))
        return list(found) if self.late.isdisjoint(sites) else []


#: Whether a fault leaves a test as it is. Takes the loop passes that the test needs on the original.
Shortcut = Callable[[Beginning, Runner, int], bool]


@dataclass(frozen=True)
class _State:
    call: int
    end: int
    words: list[bytes]
    pages: list[bytes]
    fuel: int


def beginning_of(machine: Machine, run: Runner) -> Beginning:
    """In a build with probes."""
    early: list[frozenset[int]] = []

    def take(*_: int) -> None:
        early.append(machine.image.probes.sites_among(machine.take_probes()))
        _set(machine, len(early) < _MOST_MOMENTS)

    with _watched(machine, take, 0):
        run(machine, mutant=0)
    late = machine.image.probes.sites_among(machine.take_probes())
    while early and early[-1] <= late:
        early.pop()
    return Beginning(early, late)


class Rejoining:
    """For the faults of one build."""

    def __init__(self) -> None:
        self._states: dict[Beginning, list[_State]] = {}
        self._lock = threading.Lock()

    def shortcut(self, machine: Machine, mutant: int, patch: FaultPatch) -> Shortcut:
        def rejoins(beginning: Beginning, run: Runner, passes: int) -> bool:
            wanted = beginning.moments_of(patch.patches)
            if not wanted or not machine.image.moments.enclose(patch):
                return False
            with self._lock:
                if beginning not in self._states:
                    self._states[beginning] = _original_states(machine, run, len(beginning.early))
            return _is_same_at(machine, run, mutant, {each: self._states[beginning][each] for each in wanted}, passes)

        return rejoins


def _original_states(machine: Machine, run: Runner, count: int) -> list[_State]:
    """A page that has not changed is shared with the state before."""
    states: list[_State] = []

    def keep(call: int, end: int) -> None:
        memory, earlier = machine.memory, dict(enumerate(states[-1].pages if states else ()))
        pages = []
        for number, start in enumerate(range(ir.FIRST_ADDRESS, end, _PAGE)):
            old, size = earlier.get(number, b""), min(_PAGE, end - start)
            pages.append(
                old if len(old) == size and memory.startswith(old, start) else bytes(memory[start : start + size])
            )
        states.append(_State(call, end, _words(machine), pages, _fuel(machine)))
        _set(machine, 1 if len(states) < count else moments.END_RUN)

    with _watched(machine, keep, 0):
        run(machine, mutant=0)
    return states


def _is_same_at(machine: Machine, run: Runner, mutant: int, states: dict[int, _State], passes: int) -> bool:
    """The run ends at the last of these moments, or at the first at which it differs."""
    left = list(states)

    def compare(call: int, end: int) -> None:
        state = states[left[0]]
        is_same = (
            (call, end, _words(machine)) == (state.call, state.end, state.words)
            and _fuel(machine) >= min(state.fuel, passes)
            and all(map(machine.memory.startswith, state.pages, range(ir.FIRST_ADDRESS, end, _PAGE)))
        )
        moment = left.pop(0) if is_same else 0
        _set(machine, left[0] - moment if is_same and left else moments.END_RUN)

    with _watched(machine, compare, left[0]):
        run(machine, mutant=mutant)
    return not left


@contextmanager
def _watched(machine: Machine, watcher: moments.Watcher, first: int) -> Iterator[None]:
    """From the moment `first` of the next run on."""
    log.make_room(machine)
    _set(machine, first + 1)
    try:
        with moments.watching(machine.memory, watcher):
            yield
    finally:
        _set(machine, 0)


def _set(machine: Machine, value: int) -> None:
    _WORD.pack_into(machine.memory, machine.image.moment_address, value)


def _words(machine: Machine) -> list[bytes]:
    return [*(bytes(machine.memory[start:end]) for start, end in _WORDS), *log.entries_so_far(machine)]


def _fuel(machine: Machine) -> int:
    return int(operations.unpack(ir.I64, machine.memory, ir.FUEL))
