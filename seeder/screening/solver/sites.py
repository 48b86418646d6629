"""Proofs that need only the changed code, and so hold for any entry and in a program of any size."""

from dataclasses import fields, is_dataclass

from plc_sim.ir import nodes as ir, walk
from plc_sim.link.patches import FaultPatch
from plc_sim.link.program import Program
from seeder.screening.solver.symbolic.execution import has_jumps


class SiteProofs:
    def __init__(self, program: Program) -> None:
        #: The sites behind a condition that is constant, such as `IF DEBUG THEN`.
        self._dead: set[int] = set()
        self._code: dict[int, list[list[ir.Stmt] | ir.Test]] = {}
        for body in (each.signature.routine.body for each in program.procedures if each.signature):
            can_be_dead = not has_jumps(body)
            for statement in walk.statements(body):
                if isinstance(statement, ir.SiteCode):
                    self._code.setdefault(statement.number, []).append(statement.body)
                elif isinstance(statement, ir.Branch):
                    self._dead |= walk.sites_in(_never_run(statement)) if can_be_dead else set()
                    for test in (test for test, _ in statement.arms if test.site is not None):
                        self._code.setdefault(test.site or 0, []).append(test)

    def is_harmless(self, patch: FaultPatch) -> bool:
        """Each change is in code that never runs, or compiles to what it replaces."""
        return all(
            site in self._dead or (site in self._code and all(_is_same(old, code) for old in self._code[site]))
            for site, code in patch.patches.items()
        )


def _never_run(statement: ir.Branch) -> list[ir.Stmt]:
    dead: list[ir.Stmt] = []
    is_decided = False
    for test, body in statement.arms:
        known = test.value.value if isinstance(test.value, ir.Const) else None
        dead += [ir.Branch([(test, body)])] if is_decided else body if known == 0 else []
        is_decided |= bool(known)
    return dead + statement.otherwise if is_decided else dead


def _is_same(old: object, new: object) -> bool:
    if old is new or type(old) is not type(new):
        return old is new
    if isinstance(old, list | tuple) and isinstance(new, list | tuple):
        return len(old) == len(new) and all(_is_same(a, b) for a, b in zip(old, new, strict=True))
    if isinstance(old, ir.Slot) and isinstance(new, ir.Slot):
        return old.in_memory and new.in_memory and old.offset == new.offset
    if isinstance(old, ir.Trap) and isinstance(new, ir.Trap):
        return (old.kind, old.exception) == (new.kind, new.exception)
    if isinstance(old, ir.Routine | ir.Scalar):
        return False
    if is_dataclass(old):
        names = (each.name for each in fields(old) if each.name not in ("site", "written"))
        return all(_is_same(getattr(old, name), getattr(new, name)) for name in names)
    return isinstance(old, int | float | str | bytes) and repr(old) == repr(new)
