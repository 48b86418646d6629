"""Sources, checked and lowered."""

import sys
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Literal

from plc_sim.errors import PlcError
from plc_sim.ir import nodes as ir
from plc_sim.link.hooks import Hooks
from plc_sim.lowering import context, initial, procedures
from plc_sim.lowering.instrumentation import recording
from plc_sim.model import layout, type_specs, types
from plc_sim.model.dialects import Dialect
from plc_sim.model.scopes import Procedure, Scope
from plc_sim.model.symbols import SymbolTable
from plc_sim.syntax import tree
from plc_sim.syntax.diagnostics import CompileError, Diagnostic
from plc_sim.syntax.parser import parse
from plc_sim.text.source import Source

Status = Literal["ok", "error", "needs-library", "not-st"]

#: Lowering recurses over nested text and over chains of declarations, and the interpreter over calls.
_RECURSION_LIMIT = 20_000


@dataclass(frozen=True)
class UnitReport:
    scope: Scope
    status: Status

    @property
    def is_pou(self) -> bool:
        return isinstance(self.scope.unit, tree.Pou)


class Program:
    """Compiling never fails as a whole. A routine with an error stops the tests that reach it."""

    def __init__(
        self,
        sources: Sequence[Source],
        dialect: Dialect,
        hooks: Hooks,
        aliases: Mapping[str, str],
        only: Collection[Source] | None = None,
    ) -> None:
        """With `only`, no other source is lowered. Such a program cannot run, and has only some of its messages."""
        sys.setrecursionlimit(max(sys.getrecursionlimit(), _RECURSION_LIMIT))
        self.sources = list(sources)
        self.dialect, self.hooks = dialect, hooks
        self.symbols = SymbolTable(sources, self.dialect, self.hooks, aliases)
        #: The code that gives each static variable its initial value.
        self.starts: dict[types.Variable, ir.Routine] = {}
        self.procedures: list[Procedure] = []
        #: Its machine code may tell of a seed, and must not be kept. Even a patch that is in no build leaves traces,
        #: since it can enlarge a frame or add a variable.
        self.is_secret = False
        try:
            self._compile(only)
        except RecursionError:
            raise PlcError(
                "error: thousands of types or constants depend each on the next; shorten that chain of declarations"
            ) from None

    def _compile(self, only: Collection[Source] | None) -> None:
        recording.declare(self.symbols)
        plain = [scope for scope in self.symbols.scopes if not _is_generic(scope)]
        generic = [scope for scope in self.symbols.scopes if _is_generic(scope)]
        self._for_each(plain, self._declare)
        if only is not None:
            self._for_each([scope for scope in plain if scope.source in only], self._lower)
            return
        self._for_each(plain, self._lower)
        # A block with generic constants comes last, when its instances have given them values.
        self._for_each(generic, self._declare)
        self._for_each(generic, self._lower)
        self.hooks.check_program(self)
        self.lower_starts()

    def _for_each(self, scopes: Sequence[Scope], step: Callable[[Scope], None]) -> None:
        for scope in scopes:
            try:
                step(scope)
            except CompileError as error:
                self.symbols.report(scope, error.diagnostic)

    def _declare(self, scope: Scope) -> None:
        unit = scope.unit
        if isinstance(unit, tree.GlobalList | tree.Configuration):
            for key in scope.declared:
                try:
                    layout.variable(scope, key)
                except CompileError as error:
                    self.symbols.report(scope, error.diagnostic)
        elif scope.block is not None and scope.block.declaration.kind == "PROGRAM" and scope.source.role != "test":
            # A test program exists only if something calls it; otherwise its suites would enrol.
            layout.program_instance(scope.block)
        elif not (isinstance(unit, tree.Pou) and unit.kind == "FUNCTION"):
            self.symbols.type_of(scope).size  # noqa: B018 - lays it out

    def _lower(self, scope: Scope) -> None:
        unit = scope.unit
        if isinstance(unit, tree.GlobalList | tree.Configuration):
            return
        if isinstance(unit, tree.Pou) and unit.kind != "INTERFACE":
            self._lower_procedure(self.symbols.procedure_of(scope))
            if unit.kind == "FUNCTION":
                return
        type_ = self.symbols.type_of(scope)
        if isinstance(type_, types.Block | types.Interface):
            for member in type_.members.values():
                for procedure in member.accessors.values() if member.declaration.kind == "PROPERTY" else [member]:
                    self._lower_procedure(procedure)
        if isinstance(type_, types.Struct):
            initial.initialiser(type_).defined()
        if isinstance(type_, types.Block):
            _check_interfaces(type_)

    def _lower_procedure(self, procedure: Procedure) -> None:
        self.procedures.append(procedure)
        try:
            procedures.signature(procedure).routine.defined()
        except CompileError as error:
            self.symbols.report(procedure.scope, error.diagnostic)

    def lower_starts(self) -> None:
        """Lowering one may add another, and a test may add more."""
        variables = self.symbols.memory.variables
        while len(self.starts) < len(variables):
            variable = variables[len(self.starts)]
            routine = self.starts[variable] = ir.Routine(f"start of {variable.name}")
            cx = context.Context(variable.scope, routine)
            initial.start(cx, variable, is_zeroed=True)
            cx.finish()

    @property
    def stray_errors(self) -> list[Diagnostic]:
        """Errors outside any unit. They may hide whole units, so nothing runs until they are put right."""
        return [error for source in self.sources for error in parse(source).errors]

    def diagnostics_of(self, scope: Scope) -> list[Diagnostic]:
        return list(self.symbols.diagnostics.get(scope.top, ()))

    @property
    def diagnostics(self) -> list[Diagnostic]:
        found = [*self.stray_errors, *(each for scope in self.symbols.scopes for each in self.diagnostics_of(scope))]
        return sorted(dict.fromkeys(found), key=lambda diagnostic: (diagnostic.source.name, diagnostic.start))

    def status(self, scope: Scope) -> Status:
        codes = {diagnostic.code for diagnostic in self.diagnostics_of(scope) if diagnostic.severity == "error"}
        if isinstance(scope.unit, tree.Pou) and scope.unit.language:
            return "not-st"
        if codes - {"needs-library", "not-st"}:
            return "error"
        return "needs-library" if "needs-library" in codes else "ok"

    def units(self) -> Iterator[UnitReport]:
        return (UnitReport(scope, self.status(scope)) for scope in self.symbols.scopes)


def _is_generic(scope: Scope) -> bool:
    return any(section.kind == "VAR_GENERIC" for section, _, _ in scope.declared.values())


def _check_interfaces(block: types.Block) -> None:
    pending = [type_specs.interface(block.scope, named) for named in block.declaration.implements]
    seen = set()
    while pending and "ABSTRACT" not in block.declaration.modifiers:
        interface = pending.pop()
        pending += (base for base in interface.bases if base not in seen)
        seen.update(interface.bases)
        for key, member in interface.members.items():
            if types.member_procedure(block, key) is None:
                raise block.scope.error("call", f"{block.name} lacks {member.name}", block.declaration.name)


def _procedures(block: types.Block) -> Iterator[Procedure]:
    yield block.scope.symbols.procedure_of(block.scope)
    for member in block.members.values():
        yield from (member, *member.accessors.values())


def reached_as_twins(symbols: SymbolTable, routines: Collection[ir.Routine]) -> Iterator[Scope]:
    """The scopes of the bodies and methods whose text these routines run for a twin."""
    for block in symbols.blocks:
        if (first := block.scope.twin_of) is not None and first.block is not None:
            for own, twin in zip(_procedures(first.block), _procedures(block), strict=True):
                if twin.signature is not None and twin.signature.routine in routines:
                    yield own.scope
