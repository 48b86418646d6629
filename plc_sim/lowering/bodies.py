"""The body of a routine: its local variables, what happens at its start, and its statements."""

from functools import partial

from plc_sim.ir import build, nodes as ir
from plc_sim.lowering import assignments, edges, initial, instruction_list, names, procedures, statements
from plc_sim.lowering.context import Context
from plc_sim.lowering.instrumentation import gates, recorded_calls
from plc_sim.lowering.values import places
from plc_sim.model import layout, types
from plc_sim.model.scopes import Procedure, Signature
from plc_sim.syntax import tree
from plc_sim.syntax.diagnostics import CompileError


def define(procedure: Procedure, declared: Signature) -> None:
    scope, declaration, routine = procedure.scope, procedure.declaration, declared.routine
    instance = ir.Load(ir.ADDRESS, ir.Local(declared.instance)) if declared.instance else None
    cx = Context(scope, routine, procedure, instance, diagnostics=list(declaration.errors))
    routine.is_trusted = cx.trusted
    if declaration.language:
        message = f"{procedure.name} is written in {declaration.language}, which is neither simulated nor seeded"
        cx.diagnostics.append(cx.error("not-st", message, declaration.name, "give a --stand-in in ST").diagnostic)
    try:
        if isinstance(procedure.owner, types.Block):
            procedure.owner.size  # noqa: B018 - gives the members their offsets
        _declare_locals(cx, procedure, declared)
    except CompileError as error:
        cx.diagnostics.append(error.diagnostic)
    is_suite = procedure.is_block_body and gates.is_suite(procedure.owner)
    if is_suite and cx.diagnostics:
        _blocked_suite(cx, declaration)
    elif not cx.diagnostics:
        routine.frame_size = cx.top = declared.frame
        _enter(cx, declared)
        cx.hooks.enter_routine(cx)
        recorded_calls.enter(cx, declared)
        if is_suite:
            _suite_body(cx, declaration)
        else:
            instruction_list.declare_results(cx, declaration.body, statements.lower)
            statements.lower(cx, declaration.body)
        initial.leave(cx)
    cx.finish()


def _declare_locals(cx: Context, procedure: Procedure, declared: Signature) -> None:
    scope = procedure.scope
    kinds = ("VAR_TEMP",) if procedure.is_block_body else ("VAR", "VAR_TEMP")
    for key, (section, _, _) in scope.declared.items():
        if procedure.is_block_body and scope.block is not None and key in scope.block.layout.broken:
            continue
        try:
            variable = layout.variable(scope, key)
            if section.kind in kinds and variable.storage == "member" and key not in scope.shared_temporaries:
                procedures.in_frame(declared, variable)
                declared.locals.append(variable)
        except CompileError as error:
            cx.diagnostics.append(error.diagnostic)


def _enter(cx: Context, declared: Signature) -> None:
    registers = declared.routine.parameters[declared.instance is not None :]
    for parameter, (register, scalar) in zip(declared.parameters, registers, strict=False):
        if parameter.storage == "frame" and parameter.slot is not None:
            cx.emit(ir.Store(ir.Local(parameter.slot), ir.Load(scalar, ir.Local(register))))
    outputs = [
        parameter for parameter in declared.parameters if parameter.section == "VAR_OUTPUT" and not parameter.is_bound
    ]
    for variable in (*outputs, *filter(None, [declared.result]), *declared.locals):
        initial.start(cx, variable)
    if cx.procedure is not None and (eno := cx.procedure.declaration.implicit_eno):
        cx.store(assignments.writable(cx, names.resolve(cx, eno.names[0]), eno), build.TRUE)
    if cx.procedure is not None and cx.procedure.is_block_body:
        for key in cx.scope.shared_temporaries:
            initial.start(cx, layout.variable(cx.scope, key), places.this(cx, cx.procedure.declaration))
        edges.detect(cx)
        cx.at_site("start", cx.procedure, _restart_temporaries)


def _restart_temporaries(cx: Context, procedure: Procedure) -> None:
    """Empty in the original. A mutant that moves a variable to VAR_TEMP leaves it in its place and resets it here."""
    for original, changed in cx.changed.items():
        if original.scope is procedure.scope and changed.section == "VAR_TEMP" and original.storage == "member":
            initial.start(cx, original, places.this(cx, procedure.declaration))


def _suite_body(cx: Context, suite: tree.Pou) -> None:
    methods = [_called_method(cx, statement) for statement in suite.body]
    if not all(methods):
        gates.gated(cx, suite.name, "", partial(cx.emit_contained, partial(statements.lower, cx, suite.body)))
        return
    for statement, method in zip(suite.body, methods, strict=True):
        gates.gated(cx, statement, method, partial(cx.emit_contained, partial(statements.lower, cx, [statement])))


def _blocked_suite(cx: Context, suite: tree.Pou) -> None:
    """A body that cannot be lowered at all still gets its gate, so that it stops no other suite."""
    gates.gated(cx, suite.name, "", lambda: cx.code.extend(cx.contained(0, [])))


def _called_method(cx: Context, statement: tree.Statement) -> str:
    call = statement.expression if isinstance(statement, tree.Simple) else None
    callee = call.callee if isinstance(call, tree.Call) else None
    if isinstance(callee, tree.MemberAccess) and isinstance(callee.base, tree.Dereference):
        callee = callee.name if getattr(callee.base.base, "key", "") == "THIS" else None
    if not isinstance(callee, tree.Name) or cx.scope.block is None:
        return ""
    method = types.member_procedure(cx.scope.block, callee.key)
    return callee.text if method is not None and method.scope.source.role == "test" else ""
