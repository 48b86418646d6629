"""What can be set and seen from outside an entry: its inputs and outputs, found from the program alone."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from itertools import islice

from plc_sim.ir import build, nodes as ir, walk
from plc_sim.link.entries import Entry
from plc_sim.link.program import Program
from plc_sim.lowering.context import Place
from plc_sim.lowering.instrumentation import digests, recording
from plc_sim.lowering.instrumentation.digests import OPAQUE
from plc_sim.model import types
from plc_sim.model.scopes import Scope
from plc_sim.syntax import tree
from plc_sim.testing.boundary.cells import VariableNode
from plc_sim.testing.boundary.edge import Edge, edge_of
from plc_sim.testing.boundary.hmi import hmi_of
from plc_sim.testing.boundary.influence import Influences, influences_in
from plc_sim.testing.boundary.leaves import MOST_ELEMENTS, leaves
from plc_sim.testing.signals import Signal

_MOST_INPUTS = 2000
_MOST_KEPT = 2000


@dataclass(frozen=True)
class EntryIo:
    #: Scalars and strings.
    inputs: list[Signal]
    #: Of any type.
    outputs: list[Signal]
    #: It has outputs, and no input is out of reach, as a pointer is.
    is_complete: bool
    #: One scan shows all: it is a function, or its whole state is among the inputs.
    is_stateless: bool
    #: The inputs and outputs that libraries make up.
    edge: Edge
    #: So many of the inputs, at the end of their list, have a value of the program's own that only an HMI can change.
    presets: int
    influences: Influences


def reached_scopes(program: Program, entry: Entry) -> set[Scope]:
    """The functions, bodies and methods that a scan or a cold start of the entry can call."""
    routines = set(reached_routines(program, entry))
    return {each.scope for each in program.procedures if each.signature and each.signature.routine in routines}


def reached_routines(program: Program, entry: Entry) -> list[ir.Routine]:
    routines = walk.reachable([entry.scan])
    while True:
        program.lower_starts()
        starts = [program.starts[variable] for routine in routines for variable in routine.statics]
        more = walk.reachable([*routines, *starts])
        if len(more) == len(routines):
            return routines
        routines = more


def io_of(program: Program, entry: Entry, alone: bool = False) -> EntryIo:
    """Inputs are the entry's own, located ones, and global variables that it reads and never writes.

    Outputs are its own, located ones, and the global variables that it writes. A program that declares no inputs, or
    no outputs, has its plain variables taken for them in the same way. A method shares its instance with other code,
    and so does a body that is driven `alone`, without its methods: all that it names there is an input, and all that it
    writes an output. With `alone`, every global variable that it names is an input, since other code may set it.
    What crosses the edge to a library comes on top of all that, and so does what only an HMI can have a use for.
    """
    key = entry.scope, "surface", alone
    return program.symbols.once(key, lambda: _surface(program, entry, alone), entry.scope, entry.scope.unit.name)


def _surface(program: Program, entry: Entry, alone: bool) -> EntryIo:
    symbols = program.symbols
    scopes, sites = reached_scopes(program, entry), symbols.sites
    routines = reached_routines(program, entry)
    used = {variable for routine in routines for variable in routine.statics}

    def in_reach(numbers: set[int | None]) -> bool:
        return any(n is not None and sites.all[n].kind != "start" and sites.all[n].scope in scopes for n in numbers)

    def is_written(variable: types.Variable) -> bool:
        return in_reach(sites.writes[variable])

    def unwritten(signal: Signal) -> Iterator[Signal]:
        is_whole = not is_written(signal.variables[-1])
        for leaf in leaves(signal, "VAR_INPUT", MOST_ELEMENTS):
            if (is_whole and not isinstance(signal.type, types.Block)) or (
                not is_written(leaf.variables[-1]) and in_reach(sites.uses[leaf.variables[-1]])
            ):
                yield leaf

    memory = Signal("", types.BOOL, 0, symbols.code_page)
    inputs: list[Signal] = []
    outputs: list[Signal] = []
    plain: list[Signal] = []
    is_shared = alone and any(part.scope.block and part.scope.block.members for part in entry.parts)
    is_shared |= any(part.member for part in entry.parts)
    takes_instance = False
    own = set()
    for part in entry.parts:
        prefix = part.name if len(entry.parts) > 1 else ""
        holder = Signal(prefix, types.BOOL, part.instance.offset if part.instance else 0, symbols.code_page)
        own |= {part.instance, *part.stand_ins.values()}
        # A method's parameter may hide a variable of its instance, which the method still reaches through THIS.
        hidden = [replace(holder, path=part.name).member(variable) for variable in part.hidden()]
        for signal in (*map(holder.member, part.variables().values()), *hidden):
            variable = signal.variables[-1]
            is_instance = variable.section in ("VAR_INPUT", "VAR_IN_OUT") and isinstance(variable.type, types.Block)
            takes_instance |= is_instance
            if is_instance or (is_shared and variable.storage == "member"):
                for state in _state(signal, lambda member: in_reach(sites.uses[member])):
                    inputs += leaves(state, most=MOST_ELEMENTS)
                    outputs += [state] if is_written(state.variables[-1]) else []
                continue
            if variable.section in ("VAR_INPUT", "VAR_IN_OUT"):
                inputs += leaves(signal, "VAR_INPUT", MOST_ELEMENTS)
            if variable.section in ("VAR_OUTPUT", "VAR_IN_OUT"):
                outputs.append(signal)
            is_value = not (variable.is_constant or variable.is_internal or isinstance(variable.type, types.Block))
            if variable.section == "VAR" and is_value:
                plain.append(signal)
            _add_located(signal, inputs, outputs)
    for variable in symbols.memory.variables:
        if (
            variable in used
            and variable not in own
            and not variable.is_constant
            and variable.scope.source.role != "library"
            and not recording.is_hidden(variable)
        ):
            signal = memory.member(variable)
            _add_located(signal, inputs, outputs)
            if variable.section == "VAR_GLOBAL" and variable.area not in ("I", "Q"):
                if variable.scope.source.role == "source":
                    inputs += leaves(signal, "VAR_INPUT", MOST_ELEMENTS) if alone else unwritten(signal)
                outputs += [signal] if is_written(variable) else []
    if not any(leaf.variables[0].section != "VAR_GLOBAL" for leaf in inputs):
        inputs += (leaf for signal in plain for leaf in unwritten(signal))
    if all(signal.variables[0].section == "VAR_GLOBAL" and not signal.variables[-1].area for signal in outputs):
        outputs += (signal for signal in plain if is_written(signal.variables[-1]))
    edge = edge_of(program, entry, routines)
    inputs += edge.inputs
    outputs += edge.outputs
    statics = [variable for variable in symbols.memory.variables if variable in used or variable in own]
    influences = influences_in(program, entry, scopes, statics)
    # An HMI can read and write %M by its address, whatever the program does with it.
    shown = {signal.address for signal in outputs}
    outputs += (signal for signal in _markers(influences.written) if signal.address not in shown)
    markers = [leaf for signal in _markers(influences.read) for leaf in leaves(signal, "VAR_INPUT", MOST_ELEMENTS)]
    hmi = hmi_of(entry, influences, outputs, lambda variable: in_reach(sites.uses[variable]))
    outputs += hmi.displays
    by_place: dict[tuple[int, int | None], Signal] = {}
    for signal in (*inputs, *sorted(hmi.settings, key=_has_start), *markers):
        by_place.setdefault((signal.address, signal.shift), signal)
    distinct, wired = list(by_place.values()), {id(signal) for signal in inputs}
    drivable = [signal for signal in distinct if not isinstance(signal.type, OPAQUE) and not signal.read_only]
    is_complete = bool(outputs) and hmi.is_complete and not takes_instance and len(drivable) <= _MOST_INPUTS
    is_complete &= not any(isinstance(signal.type, OPAQUE) for signal in distinct)
    is_complete &= not (is_shared and _copies_an_instance(program, scopes))
    is_function = all(part.instance is None for part in entry.parts) and not used - own
    inputs = drivable[:_MOST_INPUTS]
    plain_inputs = wired | {id(signal) for signal in hmi.settings if not _has_start(signal)}
    presets = sum(id(signal) not in plain_inputs for signal in inputs)
    return EntryIo(inputs, outputs, is_complete, is_shared or is_function, edge, presets, influences)


def _markers(cells: Iterable[VariableNode]) -> list[Signal]:
    """The variables at %M that these cells are in."""
    roots = dict.fromkeys(cell.root for cell in cells if cell.root.variable.area == "M" and cell.root.is_visible)
    return [signal for root in roots for signal in root.signals()]


def _has_start(signal: Signal) -> bool:
    return any(variable.declaration and variable.declaration.initial for variable in signal.variables)


def _copies_an_instance(program: Program, scopes: set[Scope]) -> bool:
    """That moves variables which the code never names, and which are thus neither set nor watched."""
    sites = program.symbols.sites

    contents = (
        site.node.expression for site in sites.all if site.scope in scopes and isinstance(site.node, tree.Simple)
    )
    assigned = (sites.type_of.get(each.target) for each in contents if isinstance(each, tree.Assignment))
    return any(isinstance(types.innermost(type_), types.Block) for type_ in assigned if type_)


def global_values(program: Program) -> Iterator[Signal]:
    """The values in the user's global variables that are given a start value. Of an instance, its inputs."""
    memory = Signal("", types.BOOL, 0, program.symbols.code_page)
    for variable in program.symbols.memory.variables:
        signal = memory.member(variable)
        is_users = variable.scope.source.role == "source" and not variable.is_constant
        if is_users and variable.section == "VAR_GLOBAL" and _has_start(signal):
            yield from (
                each for each in leaves(signal, "VAR_INPUT", MOST_ELEMENTS) if not isinstance(each.type, OPAQUE)
            )


def kept_values(program: Program, entry: Entry) -> list[Signal]:
    """The scalars that the entry keeps from one scan to the next, down through its instances."""
    memory = Signal("", types.BOOL, 0, program.symbols.code_page)
    used = {variable for routine in reached_routines(program, entry) for variable in routine.statics}
    used |= {part.instance for part in entry.parts if part.instance}
    roots = [each for each in program.symbols.memory.variables if each in used and not each.name.startswith("__")]

    def scalars(signal: Signal) -> Iterator[Signal]:
        if signal.read_only or recording.is_hidden(signal.variables[-1]):
            return
        if isinstance(signal.type, types.Array):
            for element in islice(signal.elements(), MOST_ELEMENTS):
                yield from scalars(element)
        elif isinstance(signal.type, types.Struct):
            for variable in signal.type.layout.variables.values():
                if variable.storage == "member" and variable.section != "VAR_IN_OUT":
                    yield from scalars(signal.member(variable))
        elif isinstance(signal.type, types.ScalarType) and not isinstance(signal.type, OPAQUE):
            yield signal

    return list(islice((leaf for root in roots for leaf in scalars(memory.member(root))), _MOST_KEPT))


def _state(signal: Signal, is_used: Callable[[types.Variable], bool]) -> Iterator[Signal]:
    """What is in use of a variable, down through the instances in it."""
    if not is_used(signal.variables[-1]) or signal.read_only:
        return
    if isinstance(signal.type, types.Block):
        for variable in signal.type.layout.variables.values():
            is_standard = signal.type.scope.source.role == "library" and variable.section != "VAR"
            yield from [signal.member(variable)] if is_standard else _state(signal.member(variable), is_used)
    elif isinstance(signal.type, types.Array) and isinstance(signal.type.element, types.Block):
        for element in islice(signal.elements(), MOST_ELEMENTS):
            yield from _state(element, is_used)
    else:
        yield signal


def _add_located(signal: Signal, inputs: list[Signal], outputs: list[Signal]) -> None:
    area = signal.variables[-1].area
    if area == "I":
        inputs += leaves(signal, "VAR_INPUT", MOST_ELEMENTS)
    elif area == "Q":
        outputs.append(signal)
    elif isinstance(signal.type, types.Struct):
        for variable in signal.type.layout.variables.values():
            if variable.section not in ("VAR_EXTERNAL", "VAR_GLOBAL"):
                _add_located(signal.member(variable), inputs, outputs)
    elif isinstance(signal.type, types.Array) and isinstance(signal.type.element, types.Struct):
        for element in islice(signal.elements(), MOST_ELEMENTS):
            _add_located(element, inputs, outputs)


def visible(signal: Signal) -> Iterator[Signal]:
    """An output's values. Addresses are left out: they say nothing of behaviour."""
    return (leaf for leaf in leaves(signal) if not isinstance(leaf.type, OPAQUE))


def digesting_scan(entry: Entry, outputs: list[Signal]) -> ir.Routine:
    """A scan that then adds the outputs' values to the machine's digest."""
    routine = ir.Routine(f"observed scan of {entry.name}")
    cx = entry.context(routine)
    cx.call(entry.scan, [])
    word = build.machine_word(ir.U64, ir.DIGEST)
    digest, mix = digests.start(cx, build.zero(ir.U64))
    for signal in outputs:
        part = None if signal.shift is None else (ir.U8, signal.shift)
        digests.observe(cx, Place(signal.type, build.number(signal.address), "any", part=part), mix)
    cx.emit(ir.Store(word.address, digests.followed_by(word, digest), "machine"))
    routine.body = cx.code
    return routine
