"""The one walker of the IR: visiting statements, following calls, and copying a statement with new bodies."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace

from plc_sim.ir import nodes as ir

Body = list[ir.Stmt]


def inner_lists(statement: ir.Stmt) -> list[Body]:
    if isinstance(statement, ir.SiteCode | ir.Catch):
        return [statement.body]
    if isinstance(statement, ir.Branch):
        return [*(part for test, body in statement.arms for part in (test.prelude, body)), statement.otherwise]
    if isinstance(statement, ir.Switch):
        return [*(body for _, body in statement.cases), statement.otherwise]
    if isinstance(statement, ir.Loop):
        return [statement.test.prelude if statement.test else [], statement.body, statement.step]
    return []


def statements(body: Body) -> Iterator[ir.Stmt]:
    """All of them, at any depth. The order is fixed, but it is not that of the text."""
    pending = [body]
    while pending:
        for statement in pending.pop():
            yield statement
            pending += inner_lists(statement)


def rebuilt(
    statement: ir.Stmt, body: Callable[[Body], Body], test: Callable[[ir.Test], ir.Test] | None = None
) -> ir.Stmt:
    """A copy with each inner list passed through `body`, in the order of the text. `test` may take the conditions."""
    test = test or (lambda old: replace(old, prelude=body(old.prelude)))
    match statement:
        case ir.SiteCode() | ir.Catch():
            return replace(statement, body=body(statement.body))
        case ir.Branch():
            arms = [(test(condition), body(arm)) for condition, arm in statement.arms]
            return ir.Branch(arms, body(statement.otherwise), statement.written)
        case ir.Switch():
            cases = [(labels, body(case)) for labels, case in statement.cases]
            return ir.Switch(statement.value, cases, body(statement.otherwise), statement.written)
        case ir.Loop():
            condition = statement.test and test(statement.test)
            return ir.Loop(condition, body(statement.body), body(statement.step), statement.trap)
    return statement


def sites_in(body: Body) -> set[int]:
    found: set[int | None] = set()
    for each in statements(body):
        if isinstance(each, ir.SiteCode):
            found.add(each.number)
        elif isinstance(each, ir.Branch):
            found.update(test.site for test, _ in each.arms)
        elif isinstance(each, ir.Loop) and each.test:
            found.add(each.test.site)
    return {site for site in found if site is not None}


def callees(body: Body) -> list[ir.Routine]:
    return list(dict.fromkeys(each.routine for each in statements(body) if isinstance(each, ir.Invoke)))


def reachable(roots: Iterable[ir.Routine]) -> list[ir.Routine]:
    """The routines themselves, and all that they call."""
    found = dict.fromkeys(roots)
    pending = list(found)
    while pending:
        for callee in callees(pending.pop().defined().body):
            if callee not in found:
                found[callee] = None
                pending.append(callee)
    return list(found)
