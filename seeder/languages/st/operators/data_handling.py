"""Faults in how values are kept and passed on inside a POU."""

from collections.abc import Iterator

from plc_sim.model import types
from plc_sim.syntax import tree
from seeder.languages.st.operators.columns import swapped_remarks
from seeder.languages.st.operators.mutation_point import Change, MutationPoint, is_assignable, is_input, is_output
from seeder.languages.st.operators.omissions import omit


def lost_reset(point: MutationPoint) -> Iterator[Change]:
    """`y := total; total := 0;` becomes `y := total;`"""
    assignment = point.assignment
    if (
        assignment
        and not point.writes_output()
        and (assignment.operator == "R=" or point.constant_of(assignment.value) == 0)
    ):
        yield from omit(point)


def lost_assignment(point: MutationPoint) -> Iterator[Change]:
    """`y := total; total := a;` becomes `y := total;`"""
    if point.assignment and not point.writes_output():
        yield from omit(point)


def set_for_reset(point: MutationPoint) -> Iterator[Change]:
    """`flag := TRUE;` becomes `flag := FALSE;`"""
    assignment = point.assignment
    if assignment is None:
        return
    if assignment.operator in ("S=", "R="):
        yield point.replace(
            assignment.sign, point.cased("R=" if assignment.operator == "S=" else "S=", assignment.sign).upper()
        )
    elif isinstance(assignment.value, tree.Literal) and point.type_of(assignment.target) is types.BOOL:
        yield point.negate(assignment.value)


def lost_latch(point: MutationPoint) -> Iterator[Change]:
    """`flag S= go;` becomes `flag := go;`"""
    if point.assignment and point.assignment.operator in ("S=", "+="):
        yield point.replace(point.assignment.sign, ":=")


def wrong_variable(point: MutationPoint) -> Iterator[Change]:
    """`y := total;` becomes `y := subtotal;`"""
    for node, variable in point.reads():
        is_pin = isinstance(node, tree.MemberAccess) and isinstance(point.type_of(node.base), types.Block)
        if not is_input(variable) and not is_pin and not point.is_declaration:
            yield from point.look_alikes(node, lambda other: other.is_constant == variable.is_constant)  # noqa: B023


def wrong_target(point: MutationPoint) -> Iterator[Change]:
    """`total := a;` becomes `subtotal := a;`"""
    written = point.written()
    if written and not is_output(written[1]):
        is_pin = is_input(written[1]) and isinstance(written[0], tree.MemberAccess)
        yield from point.look_alikes(written[0], is_input if is_pin else is_assignable)


def statement_order(point: MutationPoint) -> Iterator[Change]:
    """`total := a; y := total;` becomes `y := total; total := a;`"""
    position = point.siblings.index(point.node) if isinstance(point.node, tree.Simple) else 0
    before = point.siblings[position - 1] if position else None
    if isinstance(before, tree.Simple) and isinstance(point.node, tree.Simple):
        first, second = MutationPoint(point.scope, before, [before.expression]), point
        are_tied = _changed(first) & _named(second) or _changed(second) & _named(first)
        if are_tied and not (_fills_a_ring(first, second) or _fills_a_ring(second, first)):
            remarks = swapped_remarks(point.scope.source, before, point.node)
            yield from ((*pair, *remarks) for pair in point.swap(before, point.node))


def _fills_a_ring(store: MutationPoint, advance: MutationPoint) -> bool:
    """As `window[slot] := x;` and `slot := (slot + 1) MOD 8;` do, if no other code names `slot`.

    Both orders are right, and programmers write both. They differ only in the element at which the ring begins.
    """
    stored, moved = store.assignment, advance.assignment
    if not (stored and moved and isinstance(stored.target, tree.Index) and len(stored.target.indices) == 1):
        return False
    index, step = advance.variable_of(moved.target), tree.bare(moved.value)
    if index is None or index.section != "VAR" or not (isinstance(step, tree.Binary) and step.operator == "MOD"):
        return False
    sites = store.scope.symbols.sites
    users = {sites.all[n].node for n in sites.uses[index] if n is not None and sites.all[n].kind != "start"}
    mentions = [node for node in store.parents if store.variable_of(node) is index]
    return mentions == stored.target.indices and users == {store.node, advance.node}


def _named(point: MutationPoint) -> set[types.Variable]:
    return {variable for node in point.parents if (variable := point.variable_of(node))}


def _changed(point: MutationPoint) -> set[types.Variable]:
    return {variable for node in point.targets if (variable := point.variable_of(node))}


OPERATORS = (lost_reset, lost_assignment, set_for_reset, lost_latch, wrong_variable, wrong_target, statement_order)
