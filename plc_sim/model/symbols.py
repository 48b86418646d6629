"""Everything that the sources declare, by name. Each thing is resolved once, when it is first needed."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, TypeVar, cast

from plc_sim.errors import did_you_mean, is_one_slip
from plc_sim.ir import nodes as ir
from plc_sim.library import library_namespaces, library_sources, library_types
from plc_sim.model import layout, type_specs, types
from plc_sim.model.dialects import Dialect
from plc_sim.model.hooks import ModelHooks
from plc_sim.model.scopes import Procedure, Scope
from plc_sim.model.sites import Instruments, Sites
from plc_sim.syntax import tree
from plc_sim.syntax.diagnostics import CompileError, Diagnostic
from plc_sim.syntax.parser import parse
from plc_sim.text.source import Source

T = TypeVar("T")

#: A stand-in with this attribute is no block. It holds methods and actions for the block of its name.
REPLACES_MEMBERS = "replaces-members"


@dataclass(eq=False)
class QualifiedLists:
    """The scopes whose variables one name qualifies."""

    scopes: list[Scope] = field(default_factory=list)


@dataclass(frozen=True)
class Namespace:
    key: str


class SymbolTable:
    def __init__(
        self, sources: Sequence[Source], dialect: Dialect, hooks: ModelHooks, aliases: Mapping[str, str]
    ) -> None:
        aliases = {**_other_names(sources), **aliases}
        self._aliases = {alias.upper(): namespace.upper() for alias, namespace in aliases.items()}
        self.dialect = dialect
        self.hooks = hooks
        self.sites = Sites()
        self.instruments = Instruments()
        self.sources = sources
        #: The scopes of the user's units, in the order of the files.
        self.scopes: list[Scope] = []
        self.blocks: list[types.Block] = []
        #: What is wrong in each unit, by its top scope.
        self.diagnostics: dict[Scope, dict[Diagnostic, None]] = defaultdict(dict)
        #: Only the first unknown names get a hint, since each is compared with all that are known.
        self.hints = iter(range(50))
        #: The variable through which a test has a library call a method, by the instance's address and the method.
        self.callbacks: dict[tuple[int, Procedure], types.Variable] = {}
        #: The places that call a vendor's built-in library. The machine's word CALLER counts them from 1.
        self.callers: dict[int, tuple[Source, int]] = {}
        self.memory = layout.StaticMemory()
        #: Stands for the routine, made for each image, through which the test runner calls all else.
        self.dispatch = ir.Routine("dispatch", [(ir.Slot(None), ir.U32)])
        self.code_page = _code_page("".join(parse(source).strings for source in sources))
        self._units: dict[str, list[Scope]] = defaultdict(list)
        self._globals: dict[str, list[Scope]] = defaultdict(list)
        self._enum_members: dict[str, list[Scope]] = defaultdict(list)
        self._lists: dict[tuple[str, str], QualifiedLists] = defaultdict(QualifiedLists)
        self._namespaces = set(library_namespaces())
        self._unfit = hooks.unfit_libraries(sources) or ()
        self._resolved: dict[object, object] = {}
        #: Structs that are being laid out, each for the sake of the one before.
        self.open_layouts = 0
        self._loaded: set[Source] = set()
        for source in sources:
            self._add(source)
        for source in (source for source in sources if source.role == "stand-in"):
            for unit in parse(source).units:
                if isinstance(unit, tree.Pou) and REPLACES_MEMBERS in unit.attributes:
                    self._replace_members(source, unit)

    def once(self, key: object, compute: Callable[[], T], scope: Scope, at: tree.Node) -> T:
        """Remember a result or its error, and report a declaration that needs itself."""
        if key not in self._resolved:
            self._resolved[key] = scope.error("type", "this declaration depends on itself", at)
            try:
                self._resolved[key] = compute()
            except CompileError as error:
                self._resolved[key] = error
        result = self._resolved[key]
        if isinstance(result, CompileError):
            raise CompileError(result.diagnostic)
        return cast(T, result)

    def report(self, scope: Scope, diagnostic: Diagnostic) -> None:
        self.diagnostics[scope.top][diagnostic] = None

    def new_scope(self, source: Source, unit: tree.Unit, outer: Scope | None = None) -> Scope:
        scope = Scope(self, source, unit, outer, outer.block if outer else None)
        for diagnostic in unit.errors:
            self.report(scope, diagnostic)
        self.declare(scope, scope.sections)
        self.declare(scope, [*(self.hooks.hidden_members(scope) or ()), *scope.edge_members(), *scope.drawn_members()])
        for section in scope.chart_members():
            self.declare(scope, [section])
        if isinstance(unit, tree.Pou) and unit.implicit_eno is not None:
            self.declare(
                scope, [tree.VarSection(unit.start, unit.start, "VAR_OUTPUT", frozenset(), [unit.implicit_eno])]
            )
        return scope

    def declare(self, scope: Scope, sections: Sequence[tree.VarSection]) -> None:
        for section in sections:
            for declaration in section.declarations:
                for name in declaration.names:
                    if name.key in scope.declared:
                        self.report(scope, _declared_twice(scope, name))
                    else:
                        # An overlay is made afresh for each statement that names it.
                        own = replace(section, kind="VAR_TEMP") if declaration.overlaid else section
                        scope.declared[name.key] = (own, declaration, name)

    def _add(self, source: Source) -> None:
        self._loaded.add(source)
        self._namespaces.update(each.namespace.upper() for each in source.libraries if each.namespace)
        for unit in parse(source).units:
            if source.role == "stand-in" and REPLACES_MEMBERS in unit.attributes:
                continue
            scope = self.new_scope(source, unit)
            if source.role != "library":
                self.scopes.append(scope)
            if unit.namespace:
                self._namespaces.add(unit.namespace.upper())
            if isinstance(unit, tree.GlobalList | tree.Configuration):
                self._lists[unit.namespace.upper(), unit.name.key].scopes.append(scope)
                for key, (_, _, name) in scope.declared.items():
                    self._enter(self._globals[key], scope, name)
                continue
            self._enter(self._units[unit.name.key], scope, unit.name)
            if isinstance(unit, tree.TypeDeclaration) and isinstance(unit.type, tree.EnumType):
                for member, _ in unit.type.members:
                    self._enum_members[member.key].append(scope)
            elif isinstance(unit, tree.Pou) and unit.kind in ("FUNCTION_BLOCK", "PROGRAM"):
                scope.block = types.Block(unit.name.text, scope, unit, len(self.blocks) + 1)
                self.blocks.append(scope.block)
                self.add_members(scope, unit, scope.block)

    def _replace_members(self, source: Source, unit: tree.Pou) -> None:
        """Only those that cannot be run. Each stays in its block under a name that nothing calls, and so is listed."""
        for block in (scope.block for scope in self._units[unit.name.key] if scope.block):
            for member in unit.members:
                own = block.members.get(member.name.key)
                if own is not None and own.declaration.language:
                    block.members[f"{member.name.key} REPLACED"] = own
                    block.members[member.name.key] = Procedure(
                        self.new_scope(source, member, block.scope), member, block
                    )

    def _enter(self, homonyms: list[Scope], scope: Scope, name: tree.Name) -> None:
        for other in homonyms:
            clashes = other.unit.namespace == scope.unit.namespace and other.source.role == scope.source.role
            if isinstance(scope.unit, tree.GlobalList):
                clashes &= other.unit.name.key == scope.unit.name.key
            if clashes and scope.source.role != "library":
                for each in (scope, other):
                    self.report(each, _declared_twice(scope, name, f"the other one is in {other.source.name}"))
                break
        homonyms.append(scope)

    def add_members(self, scope: Scope, unit: tree.Pou, owner: types.Block | types.Interface) -> None:
        for member in unit.members:
            procedure = Procedure(self.new_scope(scope.source, member, scope), member, owner)
            for accessor in member.members:
                inner = self.new_scope(scope.source, accessor, procedure.scope)
                procedure.accessors[accessor.kind] = Procedure(inner, accessor, owner)
            if owner.members.setdefault(member.name.key, procedure) is not procedure:
                self.report(scope, _declared_twice(scope, member.name))

    # Looking names up

    def _visible(self, table: dict[str, list[Scope]], key: str, user: Scope, within: Namespace | None) -> list[Scope]:
        """The nearest of the scopes that declare a name: the own namespace, then other code, then the library.

        A stand-in takes the place of a unit whose body cannot be run.
        """
        found = table.get(key, [])
        if within is not None or all(s.source.role == "library" for s in found) or user.source.role == "library":
            for source in library_sources(key, self.dialect.name, user.source.role in ("test", "library"), self._unfit):
                if source not in self._loaded:
                    self._add(source)
            found = table.get(key, [])
        if any(scope.source.role == "library" and scope.unit.namespace for scope in found):
            found = _of_library(found, within)
        if any(scope.source.role == "stand-in" for scope in found):
            found = [scope for scope in found if not getattr(scope.unit, "language", "")] or found
        if len(found) <= 1 and within is None:
            return found
        own = within.key if within else user.top.unit.namespace.upper()

        def distance(scope: Scope) -> int:
            if scope.source.role == "library":
                return 0 if user.source.role == "library" else 4
            return 1 if scope.unit.namespace.upper() == own else 2 if scope.source.role != "test" else 3

        if within is not None:
            found = [s for s in found if distance(s) == 1 or s.source.role in ("library", "stand-in")]
        least = min(map(distance, found), default=0)
        return [scope for scope in found if distance(scope) == least]

    def unit_named(self, name: tree.Name, user: Scope, within: Namespace | None = None) -> Scope | None:
        found = self._visible(self._units, name.key, user, within)
        if len({scope.unit.namespace for scope in found}) > 1:
            raise _ambiguous(name, user, found, [scope.unit.namespace for scope in found])
        return found[0] if found else None

    def global_named(self, name: tree.Name, user: Scope, within: Namespace | None = None) -> types.Variable | None:
        found = self._visible(self._globals, name.key, user, within)
        if name.key in self._units and all("qualified_only" in scope.unit.attributes for scope in found):
            found = [scope for scope in found if scope.source is user.source or scope.source.role == "library"]
        if len(found) > 1:
            own = [scope for scope in found if scope.source is user.source]
            found = own or [scope for scope in found if "qualified_only" not in scope.unit.attributes] or found
        if len(found) > 1:
            raise _ambiguous(name, user, found, [scope.name for scope in found])
        return layout.variable(found[0], name.key) if found else None

    def declaring_global(self, name: tree.Name, user: Scope, within: Namespace | None = None) -> list[Scope]:
        return self._visible(self._globals, name.key, user, within)

    def declaring_value(self, name: tree.Name, user: Scope, within: Namespace | None = None) -> list[Scope]:
        """The enums that have a value of this name."""
        return self._visible(self._enum_members, name.key, user, within)

    def hides(self, owner: Scope, name: tree.Name, user: Scope) -> bool:
        """Whether a unit or an enum value of the user's takes the place of this library's global variable."""
        others = (*self._units.get(name.key, ()), *self._enum_members.get(name.key, ()))
        is_foreign = owner.source.role == "library" and user.source.role != "library"
        return is_foreign and any(other.source.role != "library" for other in others)

    def enums_with(self, name: tree.Name, user: Scope, within: Namespace | None = None) -> list[types.Enum]:
        found = self._visible(self._enum_members, name.key, user, within)
        found = [scope for scope in found if "qualified_only" not in scope.unit.attributes] or found
        return [cast(types.Enum, self.type_of(scope)) for scope in found]

    def list_named(self, name: tree.Name, user: Scope, within: Namespace | None = None) -> QualifiedLists | None:
        own = within.key if within else user.top.unit.namespace.upper()
        others = (found for (_, key), found in self._lists.items() if key == name.key)
        found = self._lists.get((own, name.key)) or next(others, None)
        # A stand-in's file has its library's name, which must stay the name of the namespace.
        is_library = found and name.key in self._namespaces and found.scopes[0].source.role == "stand-in"
        return None if is_library else found

    def namespace_named(self, name: tree.Name) -> Namespace | None:
        key = self._aliases.get(name.key, name.key)
        return Namespace(key) if key in self._namespaces else None

    def global_names(self) -> Iterator[str]:
        for table in (self._globals, self._enum_members):
            for key, scopes in table.items():
                yield from (scope.declared[key][2].text if key in scope.declared else key for scope in scopes[:1])

    def unit_names(self) -> list[str]:
        return [scopes[0].name for scopes in self._units.values() if scopes]

    def missing(self, what: str, name: tree.Name, user: Scope, known: Sequence[str] = ()) -> CompileError:
        built_in = (*known, *library_types(self.dialect.name)) if what == "type" else ()
        slips = [each for each in built_in if is_one_slip(name.key, each.upper())]
        hint = did_you_mean(name.text, [*self.unit_names(), *known, *slips], 0.8) or did_you_mean(name.text, slips, 0)
        hint = hint or "add its source, or let `seeder stand-ins` declare it"
        return user.error("needs-library", f"unknown {what} '{name.text}'", name, hint, name.text)

    # What the names stand for

    def type_of(self, scope: Scope) -> types.Type:
        """The type that a unit declares."""
        unit = scope.unit
        if scope.block is not None:
            return scope.block
        if isinstance(unit, tree.Pou) and unit.kind == "INTERFACE":
            return self.once(scope, lambda: self._interface(scope, unit), scope, unit.name)
        return self.once(scope, lambda: type_specs.declared_type(scope), scope, unit.name)

    def _interface(self, scope: Scope, unit: tree.Pou) -> types.Interface:
        interface = types.Interface(unit.name.text, ir.U32, scope, unit)
        interface.bases.extend(type_specs.interface(scope, base) for base in unit.extends)
        self.add_members(scope, unit, interface)
        return interface

    def procedure_of(self, scope: Scope) -> Procedure:
        """A function, or the body of a block."""
        unit = cast(tree.Pou, scope.unit)
        return self.once((scope, "body"), lambda: Procedure(scope, unit, scope.block), scope, unit.name)

    def variable(self, scope: Scope, key: str) -> types.Variable:
        return layout.variable(scope, key)

    def lineage(self, block: types.Block) -> list[types.Block]:
        return layout.lineage(block)

    def layout(self, struct: types.Struct) -> types.Layout:
        known: Any = self._resolved.get(struct)
        if type(known) is types.Layout:
            return known
        return self.once(struct, lambda: layout.lay_out(struct), struct.scope, struct.scope.unit.name)

    def library_unit(self, name: str) -> Scope:
        for source in library_sources(name, self.dialect.name, True):
            if source not in self._loaded:
                self._add(source)
        return next(scope for scope in self._units[name] if scope.source.role == "library")


def _other_names(sources: Sequence[Source]) -> dict[str, str]:
    """Two projects may each have a name of their own for a library that is among the sources."""
    present = {source.namespace for source in sources} - {""}
    references = [each for source in sources for each in source.libraries if each.namespace]
    known = {each.title: each.namespace for each in references if each.namespace in present}
    others = (each for each in references if each.title in known and each.namespace not in present)
    return {each.namespace: known[each.title] for each in others}


def _of_library(found: list[Scope], within: Namespace | None) -> list[Scope]:
    """What the library declares inside a namespace answers only to that, and there it comes first."""
    inside = [s for s in found if s.source.role == "library" and within and s.unit.namespace.upper() == within.key]
    plain = [s for s in found if s.source.role == "library" and not s.unit.namespace]
    return [s for s in found if s.source.role != "library"] + (inside or plain)


def _declared_twice(scope: Scope, name: tree.Name, hint: str = "") -> Diagnostic:
    return scope.error("duplicate", f"'{name.text}' is declared twice", name, hint).diagnostic


def _ambiguous(name: tree.Name, user: Scope, found: list[Scope], owners: list[str]) -> CompileError:
    if all(owners) and len({owner.upper() for owner in owners}) == len(owners):
        hint = "write " + " or ".join(f"{owner}.{name.text}" for owner in owners)
    else:
        hint = f"it is in {' and in '.join(dict.fromkeys(scope.source.name for scope in found))}; keep one"
    return user.error("duplicate", f"'{name.text}' is declared in several places", name, hint)


def _code_page(strings: str) -> str:
    """A STRING holds bytes. The code page follows from the text, not from how a file happened to be saved."""
    for candidate in ("cp1252", "cp1251", "cp1250"):
        try:
            strings.encode(candidate, "surrogateescape")
        except UnicodeEncodeError:
            continue
        return candidate
    return "utf-8"
