"""From the routines that tests call to an image: all the code that they reach, and the plan of the memory."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field

from plc_sim.errors import PlcError
from plc_sim.graphs import components
from plc_sim.ir import build, jumps, nodes as ir, walk
from plc_sim.ir.walk import (
    callees,
    reachable,
)
from plc_sim.link import variants
from plc_sim.link.idle_scans import IdleScans
from plc_sim.link.moments import WORD_OFFSET, Moments, add_moments
from plc_sim.link.patches import FaultPatch
from plc_sim.link.program import Program
from plc_sim.link.schemata import Probes, Probing, SchemaBuilder
from plc_sim.lowering import procedures
from plc_sim.model import layout, types
from plc_sim.text.source import Source


@dataclass
class Image:
    #: Each routine with its faults and probes in place. A callee comes before its callers, except within a recursion.
    bodies: dict[ir.Routine, list[ir.Stmt]]
    #: Takes the addresses of the script and of the digest.
    runner: ir.Routine
    recursive: set[ir.Routine]
    probes: Probes
    stack_address: int
    probe_address: int
    script_address: int
    #: The places that the machine's word CALLER stands for.
    callers: Mapping[int, tuple[Source, int]] = field(default_factory=dict)
    moments: Moments = field(default_factory=Moments)
    #: The routines that hold a fault.
    patched: set[ir.Routine] = field(default_factory=set)
    #: The copies that hold the faults of other routines.
    copies: dict[ir.Routine, variants.Variant] = field(default_factory=dict)

    @property
    def moment_address(self) -> int:
        return self.probe_address + WORD_OFFSET

    @property
    def host_address(self) -> int:
        """Eight bytes that only the engine uses."""
        return self.probe_address - 8


def blocks(routines: Iterable[ir.Routine]) -> list[ir.Trap]:
    """The stops that stand in for code that could not be compiled."""
    bodies = (routine.body for routine in routines)
    return [body[0].trap for body in bodies if body and isinstance(body[0], ir.Stop) and body[0].trap.kind == "blocked"]


def needed_starts(program: Program, roots: Sequence[ir.Routine]) -> list[ir.Routine]:
    """Constants come first and instances last, and a variable after those that its initial value names.

    One that cannot be set up is left out, unless the code names it.
    """
    roots = [*roots, *program.hooks.start_routines(program)]
    while True:
        program.lower_starts()
        known = len(program.starts)
        used = {variable for routine in reachable(roots) for variable in routine.statics}
        broken = {variable for variable, start in program.starts.items() if start.body and blocks(reachable([start]))}
        program.lower_starts()
        if known == len(program.starts):
            break
    ordered: dict[types.Variable, None] = {}
    seen = set()

    def visit(variable: types.Variable) -> None:
        if variable not in seen:
            seen.add(variable)
            for other in sorted(program.starts[variable].statics, key=lambda other: other.offset):
                visit(other)
            ordered[variable] = None

    for variable in sorted(program.starts, key=lambda v: (not v.is_constant, isinstance(v.type, types.Block))):
        if variable in used or variable not in broken:
            visit(variable)
    return program.hooks.start_order(program, list(ordered))


def link(
    program: Program,
    routines: Sequence[ir.Routine],
    mutants: Mapping[int, FaultPatch],
    probing: Probing = "none",
    has_moments: bool = False,
    kept_quick: Collection[ir.Routine] = (),
) -> Image:
    """The runner calls the cold start as number 0, and `routines` from 1 on.

    The faults of a routine that is `kept_quick` go into copies of it.
    """
    symbols = program.symbols
    runner, one_scan, skip = (
        procedures.signature(symbols.procedure_of(symbols.library_unit(name))).routine
        for name in ("__RUN", "__SCAN", "__SKIP")
    )
    patched = list(dict.fromkeys(callee for mutant in mutants.values() for callee in mutant.callees()))
    clear = ir.Fill(build.number(ir.FIRST_ADDRESS), build.FALSE, build.number(0))
    cold = _cold_start(clear, needed_starts(program, [*routines, *patched]))
    bodies: dict[ir.Routine, list[ir.Stmt]] = {}
    wait = build.convert(ir.ADDRESS, ir.Load(ir.U32, ir.Local(skip.parameters[0][0])))
    plain: dict[ir.Routine, list[ir.Stmt]] = {
        symbols.dispatch: [_dispatch(symbols.dispatch, [cold, *routines])],
        skip: [ir.Host(IdleScans(bodies, one_scan), wait, ir.Local(ir.Slot(0, in_memory=True)))],
    }
    schemata, own = SchemaBuilder(mutants, probing), set(reachable([runner]))
    switched, faults = dict(plain), dict[ir.Routine, set[int]]()
    calls: dict[ir.Routine, list[ir.Routine]] = {}
    pending = [runner]
    while pending:
        routine = pending.pop()
        if routine not in calls:
            if routine not in switched:
                plain[routine] = routine.defined().body
                body = jumps.structured(schemata.routine(routine.body, probed=routine not in own))
                switched[routine], faults[routine] = schemata.counted(routine, body), schemata.met
            calls[routine] = callees(switched[routine])
            pending += calls[routine]
    marked = add_moments(program, runner, cold, switched, plain) if has_moments else Moments()

    ordered, recursive, depth = _in_order(runner, switched, calls)
    made: dict[ir.Routine, variants.Variant] = {}
    for routine in ordered:
        if faults.get(routine) and routine in kept_quick and routine not in recursive and routine not in marked.outside:
            body, copies = variants.split(routine, {number: mutants[number] for number in sorted(faults.pop(routine))})
            switched[routine] = schemata.counted(routine, body)
            for copy, (variant, copied) in copies.items():
                made[copy], bodies[copy] = variant, copied
        bodies[routine] = switched[routine]

    stack = types.align(symbols.memory.end, 8)
    end = stack + depth
    if end > 2 * layout.MAX_MEMORY:
        raise PlcError(f"error: the program's local variables need more than {layout.MAX_MEMORY // 2**20} MiB")
    clear.size = build.number(end - ir.FIRST_ADDRESS)
    probes = types.align(end + 2 * (ir.MAX_STRING + 1) - WORD_OFFSET, 64)
    script = types.align(probes + schemata.probes.count, 64)
    faulty = {routine for routine, numbers in faults.items() if numbers}
    addresses = stack, probes, script
    return Image(bodies, runner, recursive, schemata.probes, *addresses, symbols.callers, marked, faulty, made)


def _cold_start(clear: ir.Fill, starts: Sequence[ir.Routine]) -> ir.Routine:
    reset = [ir.Store(build.number(word), build.zero(ir.I64), "machine") for word in (ir.CLOCK, ir.DIGEST)]
    reset += [ir.Store(build.number(ir.DEPTH), build.zero(ir.U32), "machine"), refuel()]
    body = [clear, *reset, *(code for start in starts for code in start.body)]
    return ir.Routine("cold start", body=body, frame_size=max((start.frame_size for start in starts), default=0))


def _dispatch(dispatch: ir.Routine, routines: Sequence[ir.Routine]) -> ir.Stmt:
    cases = [([(n, n)], list[ir.Stmt]([ir.Invoke(routine, [], None, 0)])) for n, routine in enumerate(routines)]
    return ir.Switch(ir.Load(ir.U32, ir.Local(dispatch.parameters[0][0])), cases, [])


def _in_order(
    runner: ir.Routine, bodies: dict[ir.Routine, list[ir.Stmt]], calls: Mapping[ir.Routine, list[ir.Routine]]
) -> tuple[list[ir.Routine], set[ir.Routine], int]:
    """The routines with callees first, those in a recursion, and the bytes of the stack. Recursions get their limit."""
    recursive = set()
    depth: dict[ir.Routine, int] = {}
    for group in components([runner], calls):
        outward = (s for routine in group for s in walk.statements(bodies[routine]) if isinstance(s, ir.Invoke))
        frame = types.align(max(routine.frame_size for routine in group), 8)
        deepest = max([frame, *(call.frame + depth.get(call.routine, 0) for call in outward)])
        if len(group) > 1 or group[0] in calls[group[0]]:
            recursive.update(group)
            deepest += frame * ir.MAX_RECURSION
            for routine in group:
                bodies[routine] = _limit_recursion(bodies[routine], set(group))
        depth |= dict.fromkeys(group, deepest)
    return list(depth), recursive, depth[runner]


def refuel() -> ir.Store:
    return ir.Store(build.number(ir.FUEL), ir.Const(ir.I64, ir.WATCHDOG), "machine")


def _limit_recursion(body: list[ir.Stmt], group: set[ir.Routine]) -> list[ir.Stmt]:
    """A call within a recursion uses fuel, as a loop of one pass, and counts towards the deepest allowed."""
    depth = build.machine_word(ir.U32, ir.DEPTH)

    def step(operator: str) -> ir.Stmt:
        return ir.Store(depth.address, build.binary(operator, depth, ir.Const(ir.U32, 1)), "machine")

    def guarded(statement: ir.Stmt) -> ir.Stmt:
        if not (isinstance(statement, ir.Invoke) and statement.routine in group):
            return walk.rebuilt(statement, lambda inner: _limit_recursion(inner, group))
        trap = next(routine.overflow for routine in (statement.routine, *group) if routine.overflow)
        too_deep = ir.when(build.compare(">=", depth, ir.Const(ir.U32, ir.MAX_RECURSION)), [ir.Stop(trap)])
        return ir.Loop(None, [too_deep, step("add"), statement, step("sub"), ir.Leave("break")], [], trap)

    return [guarded(statement) for statement in body]
