"""The state of lowering one routine, and what expressions lower to."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any, TypeVar, cast
from zlib import crc32

from plc_sim.ir import build, nodes as ir
from plc_sim.library import is_vendors
from plc_sim.lowering.hooks import LoweringHooks
from plc_sim.model import types
from plc_sim.model.dialects import Dialect
from plc_sim.model.scopes import Procedure, Scope
from plc_sim.model.sites import Site, Sites
from plc_sim.model.symbols import SymbolTable
from plc_sim.syntax import tree
from plc_sim.syntax.diagnostics import Code, CompileError, Diagnostic

T = TypeVar("T")


@dataclass(slots=True)
class Value:
    """A scalar. An integer's code may be wider than its type, where the dialect has wide temporaries."""

    type: types.Type
    code: ir.Expr


@dataclass(slots=True)
class Place:
    """Something in memory."""

    type: types.Type
    address: ir.Expr
    access: ir.Access = "field"
    #: Reached through a pointer, so the address is checked when it is used.
    unchecked: ir.Trap | None = None
    #: What a pointer or reference points at, rather than a part of that; it may be of a derived type.
    pointee: bool = False
    #: For a part of an integer: the whole one's scalar, and the part's lowest bit.
    part: tuple[ir.Scalar, int] | None = None
    #: The variables on the path to it.
    path: tuple[types.Variable, ...] = ()
    read_only: bool = False
    #: A temporary that nothing else can change, and its length if it is a string.
    fresh: bool = False
    length: ir.Expr | None = None
    #: A string literal's characters.
    literal: str | None = None
    #: What must follow each store to it.
    after_store: list[ir.Stmt] | None = None


Operand = Value | Place


@dataclass(eq=False)
class Context:
    scope: Scope
    routine: ir.Routine = field(default_factory=lambda: ir.Routine(""))
    procedure: Procedure | None = None
    #: The address of the instance whose members are in scope.
    instance: ir.Expr | None = None
    #: The bytes of the frame in use.
    top: int = 0
    loops: int = 0
    code: list[ir.Stmt] = field(default_factory=list)
    site: int | None = None
    diagnostics: list[Diagnostic] = field(default_factory=list)
    #: Set while lowering a mutant, which must not add to what is known of the original.
    mutant: Sites | None = None
    #: False for the code of a test, even where it stands beside the program's.
    keeps_sites: bool = True
    #: The text is a suite's, which can name only the addresses that the program has.
    in_suite: bool = False
    #: Declarations that the mutant changes.
    changed: Mapping[types.Variable, types.Variable] = field(default_factory=dict)
    #: The name whose address is being taken, which a constant's value cannot stand in for.
    wants_address: tree.Node | None = None
    #: The target of the assignment that is being lowered.
    assigned: tree.Expression | None = None
    #: Resolves names before any scope does; a test uses it for the paths that it can name.
    extra_names: Callable[[Context, tree.Name], Operand | None] | None = None
    #: What a vendor's hooks keep about the calls that are being lowered.
    statuses: dict[tree.Node, Any] = field(default_factory=dict)
    #: Inside a drawn network, its wires so far.
    wires: dict[str, types.Variable] | None = None
    #: The wires that bring IL's current result to a label. Every network of the routine has them.
    carried: dict[str, types.Variable] = field(default_factory=dict)
    #: The variables that the code has written since this was last emptied.
    written: set[types.Variable] = field(default_factory=set)

    @property
    def symbols(self) -> SymbolTable:
        return self.scope.symbols

    @property
    def dialect(self) -> Dialect:
        return self.scope.symbols.dialect

    @property
    def facts(self) -> Sites:
        return self.mutant or self.scope.symbols.sites

    @property
    def trusted(self) -> bool:
        """The test runner works outside the program's memory, so nothing in it is checked."""
        return "trusted" in self.scope.unit.attributes and self.scope.source.role == "library"

    @property
    def hooks(self) -> LoweringHooks:
        return cast("LoweringHooks", self.scope.symbols.hooks)

    def error(self, code: Code, message: str, at: tree.Node, hint: str = "") -> CompileError:
        return self.scope.error(code, message, at, hint)

    def warn(self, message: str, at: tree.Node, hint: str = "") -> None:
        """A network gets none, since the user did not choose the types of its wires."""
        if self.wires is None:
            self.diagnostics.append(self.error("conversion", message, at, hint).diagnostic)

    def trap(self, message: str, at: tree.Node, exception: int = 0) -> ir.Trap:
        return ir.Trap("runtime-error", message, self.scope.source, at.start, exception)

    def undefined(self, message: str, at: tree.Node) -> ir.Stop:
        """The PLC runs on with a value that its vendor does not give. No fault counts as found by this stop."""
        return ir.Stop(ir.Trap("blocked", message, self.scope.source, at.start))

    def within(self, scope: Scope, instance: ir.Expr | None = None) -> Context:
        """For text that stands in another scope, such as a parameter's default value, but runs here."""
        return replace(self, scope=scope, instance=instance, procedure=None, extra_names=None, wires=None)

    # Code

    def emit(self, statement: ir.Stmt) -> None:
        self.code.append(statement)

    def capture(self, lower: Callable[[], T]) -> tuple[list[ir.Stmt], T]:
        inner: list[ir.Stmt] = []
        outer, self.code = self.code, inner
        try:
            return inner, lower()
        finally:
            self.code = outer

    def block(self, lower: Callable[[], object]) -> list[ir.Stmt]:
        return self.capture(lower)[0]

    def in_order(self, steps: Iterable[Callable[[], Operand]]) -> list[Operand]:
        """Lower operands from left to right, so that a call in one cannot change the value of an earlier one."""
        done: list[Operand] = []
        for step in steps:
            code, operand = self.capture(step)
            if code:
                done = [Value(o.type, self.spill(o.code)) if isinstance(o, Value) else self.pin(o) for o in done]
                self.code += code
            done.append(operand)
        return done

    def at_site(self, kind: Any, node: object, lower: Callable[[Context, Any], ir.Test | None]) -> ir.Test | None:
        """Lower something so that a mutant can take its place. An error ends only this piece."""
        if self.wires is not None:  # the network is the site
            return lower(self, node)
        outer, top = self.site, self.top
        number = None
        if self.scope.top.twin_of is not None:
            number = self.scope.shared_site(node)
        elif self.mutant is None and self.keeps_sites and self.scope.source.role == "source":
            sites = self.symbols.sites.all
            number, loops = len(sites), self.loops
            self.site = number

            def resume() -> Context:
                return replace(self, top=top, loops=loops, code=[], diagnostics=[])

            sites.append(Site(number, kind, node, self.scope, resume, lower))
        try:
            code, test = self.capture(lambda: lower(self, node))
        except CompileError as error:
            self.diagnostics.append(error.diagnostic)
            code, test = [], ir.Test([], build.FALSE)
        finally:
            self.site, self.top = outer, top
        if test is not None:
            test.site = number
        elif number is None:
            self.code += code
        else:
            self.emit(ir.SiteCode(number, code))
        return test

    def finish(self) -> None:
        """The code becomes the routine's body. After an error, the routine stops whoever calls it."""
        for diagnostic in self.diagnostics:
            self.symbols.report(self.scope, diagnostic)
        errors = [diagnostic for diagnostic in self.diagnostics if diagnostic.severity == "error"]
        self.routine.body = [blocked(errors[0])] if errors else self.code

    def emit_contained(self, lower: Callable[[], object]) -> None:
        self.code += self.contained(len(self.diagnostics), self.block(lower))

    def contained(self, known: int, code: list[ir.Stmt]) -> list[ir.Stmt]:
        """The errors after the first `known` diagnostics stop only this code, not the whole routine."""
        errors = [diagnostic for diagnostic in self.diagnostics[known:] if diagnostic.severity == "error"]
        for diagnostic in errors:
            self.symbols.report(self.scope, diagnostic)
            self.diagnostics.remove(diagnostic)
        return [blocked(errors[0])] if errors else code

    # Storage

    def spill(self, code: ir.Expr) -> ir.Expr:
        """Evaluate now, and give an expression that is cheap, cannot trap and keeps its value."""
        if isinstance(code, ir.Const) or is_temporary(code):
            return code
        register = self.register(code.type)
        self.emit(ir.Store(register.address, code))
        return register

    def register(self, scalar: ir.Scalar) -> ir.Load:
        return ir.Load(scalar, ir.Local(ir.Slot(None)))

    def temporary(self, type_: types.Type) -> Place:
        offset = types.align(self.top, 8)
        self.top = offset + type_.size
        self.routine.frame_size = max(self.routine.frame_size, self.top)
        return Place(type_, ir.Local(ir.Slot(offset, in_memory=True)), fresh=True)

    def call(self, routine: ir.Routine, arguments: list[ir.Expr]) -> ir.Expr | None:
        result = self.register(routine.result.type) if routine.result else None
        slot = result.address.slot if result and isinstance(result.address, ir.Local) else None
        if routine.overflow and is_vendors(routine.overflow.source) and self.scope.source.role != "library":
            place = self.scope.unit.name if self.site is None else self.symbols.sites.all[self.site].node
            offset = getattr(place, "start", self.scope.unit.name.start)
            self.emit(ir.Store(build.number(ir.CALLER), ir.Const(ir.U32, self._caller_number(offset)), "machine"))
        self.emit(ir.Invoke(routine, arguments, slot, types.align(self.top, 8)))
        return result

    def _caller_number(self, offset: int) -> int:
        """It comes from the place within the unit, so that an edit of another unit leaves this code as it is."""
        callers, place = self.symbols.callers, (self.scope.source, offset)
        number = crc32(f"{self.scope.name} {offset - self.scope.unit.start}".encode(errors="replace"))
        while number == 0 or callers.setdefault(number, place) != place:
            number = (number + 1) % 2**32
        return number

    def checked(self, address: ir.Expr, size: ir.Expr, trap: ir.Trap) -> ir.Expr:
        """A pointer reaches the program's variables and the frames of the calls under way, and nothing else."""
        if self.trusted:
            return address
        end = ir.Local(ir.Slot(self.top, in_memory=True))
        last = build.add(end, -int(size.value)) if isinstance(size, ir.Const) else build.binary("sub", end, size)
        return build.guard(address, build.number(ir.FIRST_ADDRESS), last, trap)

    def address(self, place: Place, size: int | None = None) -> ir.Expr:
        """The address for one access."""
        if place.unchecked is None:
            return place.address
        if size is None:
            size = place.type.unit if isinstance(place.type, types.String) else place.type.size
        return self.checked(place.address, build.number(size), place.unchecked)

    def expose(self, place: Place, at: tree.Node) -> ir.Expr:
        """The unchecked address of something that will be reached through it later."""
        if place.part is not None:
            raise self.error("type", "a single bit has no address", at, "copy it to a BOOL first")
        if isinstance(place.address, ir.Local):
            place.address.slot.in_memory = True
        self.facts.addressed.update(place.path)
        self.note_write(place)
        self.state_capacity(place)
        return place.address

    def state_capacity(self, place: Place) -> None:
        """Code that reaches an S7's string through a reference learns its greatest length from the string itself."""
        if isinstance(place.type, types.String) and place.type.is_counted and not place.pointee:
            capacity = build.constant(ir.UNSIGNED[place.type.unit], place.type.capacity)
            self.emit(ir.Store(self.address(place), capacity, "any"))

    def note_write(self, place: Place) -> None:
        self.written.update(place.path)
        for variable in place.path:
            self.facts.writes[variable].add(self.site)

    def load(self, place: Place) -> Value:
        assert isinstance(place.type, types.ScalarType)
        if place.part is None:
            return Value(place.type, ir.Load(place.type.scalar, self.address(place), place.access))
        whole, shift = place.part
        moved = build.binary(
            "shr", ir.Load(whole, self.address(place, whole.size), place.access), ir.Const(whole, shift)
        )
        if place.type is types.BOOL:
            moved = build.binary("and", moved, ir.Const(whole, 1))
        return Value(place.type, build.convert(place.type.scalar, moved))

    def store(self, place: Place, code: ir.Expr) -> None:
        self.note_write(place)
        if place.part is None:
            self.emit(ir.Store(self.address(place), code, place.access))
            self.code += place.after_store or []
            return
        whole, shift = place.part
        code = self.spill(code)
        address = self.address(place, whole.size)
        address = address if isinstance(address, ir.Local) else self.spill(address)
        mask = 1 if place.type is types.BOOL else 2**code.type.bits - 1
        kept = build.binary("and", ir.Load(whole, address, place.access), build.constant(whole, ~(mask << shift)))
        new = build.binary("and", build.convert(whole, code), ir.Const(whole, mask))
        self.emit(
            ir.Store(address, build.binary("or", kept, build.binary("shl", new, ir.Const(whole, shift))), place.access)
        )

    def pin(self, place: Place) -> Place:
        """The same place, with its address worked out now."""
        base, offset = build.split(place.address)
        if base is None or isinstance(base, ir.Local):
            return place
        return replace(place, address=build.add(self.spill(base), offset))


def is_temporary(code: ir.Expr) -> bool:
    return isinstance(code, ir.Load) and isinstance(code.address, ir.Local) and code.address.slot.offset is None


def blocked(diagnostic: Diagnostic) -> ir.Stop:
    return ir.Stop(ir.Trap("blocked", diagnostic.message, diagnostic.source, diagnostic.start))


@dataclass(frozen=True)
class Bound:
    """Something to call, with the instance that it belongs to."""

    procedure: Procedure
    target: Operand | None = None
