"""The moments of a test written in ST: each time that a call into the program returns to the test.

At a moment the program has nothing in registers, so its whole state is in memory and can be compared. The word
`Image.moment_address` counts down at each one. When it reaches 0, the memory's watcher is called.
"""

from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from itertools import count

from plc_sim.ir import build, nodes as ir, walk
from plc_sim.link.patches import FaultPatch
from plc_sim.link.program import Program

#: The word's distance from the probes.
WORD_OFFSET = -16
#: Takes the number of the call, and the end of the memory in use. It can set the word again, or to END_RUN.
Watcher = Callable[[int, int], None]
END_RUN = 2**62
_watchers: dict[int, Watcher] = {}


@contextmanager
def watching(memory: bytearray, watcher: Watcher) -> Iterator[None]:
    _watchers[id(memory)] = watcher
    try:
        yield
    finally:
        del _watchers[id(memory)]


def _call_watcher(memory: bytearray, call: int, end: int) -> None:
    _watchers[id(memory)](call, end)


@dataclass
class Moments:
    #: The sites that run only inside the calls.
    sites: set[int] = field(default_factory=set)
    #: The routines that the program never calls.
    outside: set[ir.Routine] = field(default_factory=set)

    def enclose(self, patch: FaultPatch) -> bool:
        """Whether all that a fault changes is seen at the moments."""
        return self.sites.issuperset(patch.patches) and self.outside.isdisjoint(patch.callees())


def add_moments(
    program: Program,
    runner: ir.Routine,
    cold: ir.Routine,
    bodies: dict[ir.Routine, list[ir.Stmt]],
    plain: Mapping[ir.Routine, list[ir.Stmt]],
) -> Moments:
    """`bodies` get them. `plain` has those without faults, so that every build has the same moments."""
    sites = program.symbols.sites.all
    own = {routine: walk.sites_in(body) for routine, body in plain.items()}
    calls = {routine: walk.callees(body) for routine, body in plain.items()}
    reached = _closure([runner], calls)
    seeded = [routine for routine in reached if any(sites[each].scope.source.role == "source" for each in own[routine])]
    callers: dict[ir.Routine, list[ir.Routine]] = {routine: [] for routine in plain}
    for routine in reached:
        for callee in calls[routine]:
            callers[callee].append(routine)
    inside = _closure([cold, *seeded], calls)
    entered, outside = inside & _closure(seeded, callers), reached - inside
    trap = ir.Trap("blocked", "the run was ended", program.sources[0], 0)
    numbers = count()

    def marked(body: list[ir.Stmt]) -> list[ir.Stmt]:
        changed: list[ir.Stmt] = []
        for statement in body:
            changed.append(walk.rebuilt(statement, marked))
            if isinstance(statement, ir.Invoke) and statement.routine in entered:
                changed += _moment(statement, next(numbers), trap)
        return changed

    for routine in plain:
        if routine in outside and not entered.isdisjoint(calls[routine]):
            bodies[routine] = marked(bodies[routine])
    enclosed = {site for routine in inside for site in own[routine]}
    leading = outside & _closure(entered, callers)
    return Moments(enclosed.difference(*(own[routine] for routine in outside)), leading)


def _closure(roots: Collection[ir.Routine], edges: Mapping[ir.Routine, Sequence[ir.Routine]]) -> set[ir.Routine]:
    found, pending = set(roots), list(roots)
    while pending:
        new = set(edges[pending.pop()]) - found
        found |= new
        pending += new
    return found


def _moment(call: ir.Invoke, number: int, trap: ir.Trap) -> list[ir.Stmt]:
    """The call's outputs are still in its frame, and its result is put into the machine's scratch word."""
    probes = build.convert(ir.ADDRESS, build.machine_word(ir.U32, ir.PROBES))
    word = ir.Load(ir.I64, build.add(probes, WORD_OFFSET), "script")
    results: list[ir.Expr] = [build.zero(ir.I64)]
    if call.result and call.routine.result:
        results.append(ir.Load(call.routine.result.type, ir.Local(call.result)))
    end = ir.Local(ir.Slot(call.frame + call.routine.frame_size, in_memory=True))
    watched: list[ir.Stmt] = [
        *(ir.Store(build.number(ir.SCRATCH), result, "machine") for result in results),
        ir.Host(_call_watcher, build.number(number), end),
        ir.when(build.compare("=", word, ir.Const(ir.I64, END_RUN)), [ir.Stop(trap)]),
    ]
    less = ir.Store(word.address, build.binary("sub", word, ir.Const(ir.I64, 1)), "script")
    return [less, ir.when(build.is_zero(word), watched)]
