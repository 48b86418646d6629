"""Working on several faults at once, so that Z3 uses all cores.

Terms and their caches are not safe for threads. So only one thread at a time has the turn, and gives it up only
while it is inside Z3. No answer depends on the order in which the threads go on.
"""

import threading
from collections import deque
from collections.abc import Callable, Sequence
from typing import TypeVar

from plc_sim.waiting import begun, cores, interruptibly, result_of, wind_down

T = TypeVar("T")
R = TypeVar("R")


class _Cancelled(Exception):
    pass


class _Team:
    def __init__(self) -> None:
        self.turn, self.is_cancelled = threading.Lock(), False
        #: Each ends a call that is under way.
        self.interrupts: dict[int, Callable[[], object]] = {}


class _Own(threading.local):
    team: _Team | None = None


_own = _Own()


def in_turns(
    work: Callable[[T], R], items: Sequence[T], jobs: int | None, cancel: Callable[[], object] = tuple
) -> list[R]:
    """`cancel` ends any other long call that the work makes."""
    team, pending = _Team(), deque(enumerate(items))
    results: dict[int, R] = {}

    def take_part() -> None:
        _own.team = team
        with team.turn:
            while pending and not team.is_cancelled:
                position, item = pending.popleft()
                results[position] = work(item)

    def cancel_all() -> None:
        team.is_cancelled = True
        for interrupt in (cancel, *team.interrupts.values()):
            interrupt()

    members = [begun(take_part) for _ in range(min(len(items), jobs or cores()))]
    try:
        for member in members:
            result_of(member)
    finally:
        wind_down(members, cancel_all)
    return [results[position] for position in range(len(items))]


def out_of_turn(call: Callable[[], R], interrupt: Callable[[], object] = tuple) -> R:
    """A call that touches no term, and that `interrupt` ends from another thread."""
    if (team := _own.team) is None:
        return interruptibly(call, interrupt)
    team.interrupts[threading.get_ident()] = interrupt
    team.turn.release()
    try:
        return call()
    finally:
        team.turn.acquire()
        del team.interrupts[threading.get_ident()]
        if team.is_cancelled:  # the call's own result or error means nothing then
            raise _Cancelled
