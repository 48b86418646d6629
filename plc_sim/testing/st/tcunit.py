"""A TcUnit project. Its tasks run as they would on a controller, until all its suites have finished."""

from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from math import gcd

from plc_sim.errors import PlcError, did_you_mean
from plc_sim.ir import build, nodes as ir
from plc_sim.link.entries import Entry, EntryPart
from plc_sim.link.hooks import RuntimeTask
from plc_sim.link.program import Program
from plc_sim.lowering import procedures
from plc_sim.lowering.context import Context, blocked
from plc_sim.lowering.instrumentation import gates as instruments
from plc_sim.lowering.values import strings
from plc_sim.model import layout, types
from plc_sim.model.scopes import Scope
from plc_sim.syntax import tree
from plc_sim.syntax.diagnostics import CompileError, Diagnostic, render
from plc_sim.testing.scripted_program import ScriptedProgram
from plc_sim.testing.st.coded import USUAL_CYCLE, CodedTest
from plc_sim.testing.st.test_dependencies import CallGraph, coded_test, independent_parts
from plc_sim.text.source import Source
from plc_sim.vendors.projects import ProjectTask

#: A test must finish within this plant time, or within this many scans if they are longer.
_LONGEST = 3600 * 10**9
_MOST_SCANS = 100_000
_RUNS = ("RUN", "RUN_IN_SEQUENCE")


@dataclass(frozen=True)
class TcUnitSuite:
    #: The project file, or the one ST file.
    source: Source
    #: All its files, with that one.
    files: tuple[Source, ...]
    tasks: tuple[ProjectTask, ...] = ()
    #: Its names for the projects under test, with their own.
    aliases: Mapping[str, str] = field(default_factory=dict)

    def code(self) -> list[Source]:
        return list(self.files)


def bind_tcunit(tested: ScriptedProgram, suite: TcUnitSuite, entry_name: str | None, cycle: int | None) -> CodedTest:
    symbols = tested.program.symbols
    schedule = _schedule(tested, suite, entry_name, cycle)
    tested.refuse_errors([scope for scope, _ in schedule])
    entry = _entry(tested.program, schedule)
    graph = CallGraph(symbols.instruments)
    files = set(suite.files)
    gates = [gate for gate in symbols.instruments.gates if gate.scope.source in files]
    suites = list(_suites(symbols.memory.variables, files))
    lists = [scope for scope in symbols.scopes if scope.source in files and isinstance(scope.unit, tree.GlobalList)]
    holders = dict.fromkeys([*(scope for scope, _ in schedule), *lists])
    # No code names a global suite. It must still start, or say why it cannot.
    entry.scan.statics.update(each for each in symbols.memory.variables if any(_suites([each], files)))
    unbuilt: dict[int, ir.Trap] = {}
    for name, block, diagnostic in (each for scope in holders for each in _unbuilt(scope)):
        unbuilt[-1 - len(unbuilt)] = blocked(diagnostic).trap
        suites.append((-len(unbuilt), name, block))
    if not suites:
        hint = "declare an instance of each block that extends TcUnit.FB_TestSuite in the program that calls RUN"
        raise PlcError(f"{suite.source.name}: error: the project has no test suite; {hint}")
    parts, dependants = independent_parts(tested.program, graph, gates)
    if len(schedule) > 1 or not _only_runs_suites(entry.scope):
        parts = [frozenset(gate.number for gate in gates)]
    repeated = Counter(block.name.upper() for _, _, block in suites)
    named = {
        address: (block.name if repeated[block.name.upper()] == 1 else path, block) for address, path, block in suites
    }
    scans = max(_MOST_SCANS, _LONGEST // entry.cycle)
    if scans * entry.cycle >= 2**63:
        raise PlcError(f"{suite.source.name}: error: the cycle time is too long for the simulator's clock")
    test = coded_test(tested, graph, entry, suite.source.name, entry.scope.name, 1, scans)
    return replace(test, parts=tuple(parts), dependants=dependants, suites=named, unbuilt=unbuilt)


def _unbuilt(scope: Scope) -> Iterator[tuple[str, types.Block, Diagnostic]]:
    """The suites that a program or a global list declares, but that have no place in memory.

    Any other such variable of a program is refused, since its missing type may be a suite.
    """
    for key, entry in scope.declared.items():
        try:
            layout.variable(scope, key).type.size  # noqa: B018 - lays it out
        except CompileError as error:
            if block := _suite_type(scope, *entry):
                yield entry[2].text, block, error.diagnostic
            elif scope.block is not None:
                raise PlcError(render([error.diagnostic])) from None


def _suite_type(
    scope: Scope, section: tree.VarSection, declaration: tree.Declaration, name: tree.Name
) -> types.Block | None:
    """A test's block whose base is missing counts as a suite."""
    block = None
    try:
        type_ = layout.describe(scope, section, declaration, name).type
        type_ = type_.element if isinstance(type_, types.Array) else type_
        block = type_ if isinstance(type_, types.Block) and type_.scope.source.role == "test" else None
        return block if block and layout.lineage(block) and instruments.is_suite(block) else None
    except CompileError:
        return block


def _calls_run(scope: Scope) -> bool:
    units = [scope.unit, *getattr(scope.unit, "members", ())]
    return any(_called(each) in _RUNS for unit in units for each in tree.all_statements(getattr(unit, "body", [])))


def _called(statement: tree.Statement) -> str:
    call = statement.expression if isinstance(statement, tree.Simple) else None
    callee = call.callee if isinstance(call, tree.Call) else None
    if isinstance(callee, tree.MemberAccess) and getattr(callee.base, "key", "") == "TCUNIT":
        callee = callee.name
    return callee.key if isinstance(callee, tree.Name) else ""


def _schedule(
    tested: ScriptedProgram, suite: TcUnitSuite, wanted: str | None, cycle: int | None
) -> list[tuple[Scope, int]]:
    """The programs in the order of a scan, each with its interval."""
    programs = [scope for scope in tested.program.symbols.scopes if getattr(scope.unit, "kind", "") == "PROGRAM"]
    own = [scope for scope in programs if scope.source in suite.files]
    by_name = {scope.name.upper(): scope for scope in (*programs, *own)}
    tasks = [(name, task) for task in sorted(suite.tasks, key=lambda task: task.priority) for name in task.calls]
    chosen = [scope for scope in own if scope.name.upper() == (wanted or "").upper()]
    if not chosen and any(by_name.get(name.upper()) in own for name, _ in tasks):
        for name, task in tasks:
            if name.upper() not in by_name or task.cycle <= 0:
                problem = (
                    "has no cycle time" if task.cycle <= 0 else f"calls '{name}', which is no PROGRAM of the project"
                )
                raise PlcError(f"{suite.source.name}: error: the task {task.name} {problem}")
        tasks.sort(key=lambda call: (call[1].priority, tested.program.hooks.runs_last(by_name[call[0].upper()])))
        return [(by_name[name.upper()], task.cycle) for name, task in tasks]
    chosen = chosen or [scope for scope in own if _calls_run(scope)]
    if len(chosen) != 1:
        errors = [each for each in tested.errors() if each.source in suite.files and each.code == "syntax"]
        listed = ", ".join(scope.name for scope in chosen)
        hint = did_you_mean(wanted or "", (scope.name for scope in own)) or f"choose with --entry ({listed})"
        problem = f"several programs call TcUnit.RUN; {hint}" if chosen else "no PROGRAM calls TcUnit.RUN()"
        raise PlcError(render(errors) or f"{suite.source.name}: error: {problem}")
    cycles = (task.cycle for name, task in tasks if name.upper() == chosen[0].name.upper() and task.cycle > 0)
    return [(chosen[0], next(cycles, cycle or USUAL_CYCLE))]


def _entry(program: Program, schedule: list[tuple[Scope, int]]) -> Entry:
    main = next((scope for scope, _ in schedule if _calls_run(scope)), schedule[0][0])
    entry = Entry("", main, gcd(*(interval for _, interval in schedule)), [], ir.Routine(f"scan of {main.name}"))
    cx = Context(main, entry.scan, keeps_sites=False)
    clock = build.machine_word(ir.I64, ir.CLOCK)
    strings.call_library(cx, "__ENTER", [build.zero(ir.U32)])
    intervals = list(dict.fromkeys(interval for _, interval in schedule))
    program.hooks.start_scan(program, cx, [RuntimeTask(interval) for interval in intervals])
    for scope, interval in schedule:
        program.hooks.enter_task(cx, intervals.index(interval) + 1)
        assert scope.block is not None
        try:
            instance = layout.program_instance(scope.block)
        except CompileError as error:
            raise PlcError(render([error.diagnostic])) from None
        entry.parts.append(EntryPart(scope.name, scope, instance))
        entry.scan.statics.add(instance)
        body = procedures.signature(scope.symbols.procedure_of(scope)).routine
        is_due = build.is_zero(build.binary("mod", clock, ir.Const(ir.I64, interval)))
        cx.emit(ir.when(is_due, [ir.Invoke(body, [build.number(instance.offset)], None, 0)]))
    cx.emit(ir.Store(clock.address, build.binary("add", clock, ir.Const(ir.I64, entry.cycle)), "machine"))
    entry.scan.body = cx.code
    return entry


def calls_only_run(scope: Scope) -> bool:
    return [_called(statement) for statement in getattr(scope.unit, "body", ())] == ["RUN"]


def _only_runs_suites(scope: Scope) -> bool:
    """Anything else in the program, RUN_IN_SEQUENCE too, can tie one suite to another."""
    assert scope.block is not None
    return calls_only_run(scope) and all(
        instruments.is_suite(each.type)
        and each.declaration
        and not (each.declaration.initial or each.declaration.constructor)
        for each in scope.block.layout.own
    )


def _suites(variables: list[types.Variable], files: set[Source]) -> Iterator[tuple[int, str, types.Block]]:
    """The address, path and type of each instance."""

    def inside(type_: types.Type, address: int, path: str) -> Iterator[tuple[int, str, types.Block]]:
        if isinstance(type_, types.Block) and instruments.is_suite(type_) and type_.scope.source in files:
            yield address, path, type_
        if isinstance(type_, types.Struct) and type_.scope.source.role == "test":
            for member in (member for each in layout.lineage(type_) for member in each.layout.own):
                yield from inside(member.type, address + member.offset, f"{path}.{member.name}")
        elif isinstance(type_, types.Array) and instruments.is_suite(type_.element):
            for index in range(type_.count):
                position = type_.bounds[0][0] + index if len(type_.bounds) == 1 else f"#{index + 1}"
                yield from inside(type_.element, address + index * type_.element.size, f"{path}[{position}]")

    for variable in variables:
        yield from inside(variable.type, variable.offset, variable.name)
