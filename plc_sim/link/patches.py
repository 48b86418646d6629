"""Edited text as a patch to the compiled program, so that many edits can share one build.

Only the sites that an edit touches are parsed and lowered again. Running the patch equals compiling the edited text.
"""

from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from itertools import permutations

from plc_sim.ir import nodes as ir, walk
from plc_sim.link.program import Program
from plc_sim.lowering import statements
from plc_sim.model import layout, types
from plc_sim.model.scopes import Scope
from plc_sim.model.sites import Site, Sites
from plc_sim.syntax import tree
from plc_sim.syntax.diagnostics import CompileError, Diagnostic
from plc_sim.syntax.grammar import declarations, expressions, statements as statement_syntax
from plc_sim.syntax.grammar.il.sequences import edited_sequence
from plc_sim.syntax.parser import parse_fragment
from plc_sim.syntax.trivia import code_edits
from plc_sim.text.source import Edit, Source, splice


@dataclass
class FaultPatch:
    #: What takes the place of each site, by its number.
    patches: dict[int, list[ir.Stmt] | ir.Test] = field(default_factory=dict)
    #: The sites whose text is gone or has moved. A run that passes none of them may say nothing of the edit.
    inside: set[int] = field(default_factory=set)

    def callees(self) -> list[ir.Routine]:
        bodies = (patch.prelude if isinstance(patch, ir.Test) else patch for patch in self.patches.values())
        return [callee for body in bodies for callee in walk.callees(body)]


class NeedsRebuild(Exception):
    """The edit changes more than a patch can, such as the size of an array."""


class Patcher:
    def __init__(self, program: Program) -> None:
        self._program = program
        self._sites = program.symbols.sites
        self._texts: dict[Source, list[Site]] = defaultdict(list)
        for site in self._sites.all:
            if site.kind != "start":
                self._texts[site.scope.source].append(site)
        for sites in self._texts.values():
            sites.sort(key=lambda site: site.node.start)
        self._scopes: dict[Source, list[Scope]] = defaultdict(list)
        for scope in dict.fromkeys([*program.symbols.scopes, *(each.scope for each in program.procedures)]):
            if scope.sections:
                self._scopes[scope.source].append(scope)

    def mutant(self, source: Source, edits: Sequence[Edit]) -> FaultPatch:
        """Raises CompileError if the edited text has an error, or a warning more than the original."""
        self._program.is_secret = True
        if self._program.hooks.needs_rebuild(self._program, source, edits):
            raise NeedsRebuild
        edits = code_edits(source, edits)
        by_site: dict[Site, list[Edit]] = defaultdict(list)
        by_scope: dict[Scope, list[Edit]] = defaultdict(list)
        for edit in edits:
            if site := self._site_around(source, edit):
                by_site[site].append(edit)
            else:
                by_scope[self._declarations_around(source, edit)].append(edit)
        # A site is parsed again with all that is inside it.
        for outer, inner in permutations(list(by_site), 2):
            if outer in by_site and outer.node.start <= inner.node.start and inner.node.end <= outer.node.end:
                by_site[outer] += by_site.pop(inner, [])
        changed = {old: new for scope, own in by_scope.items() for old, new in _changed_variables(scope, own).items()}
        mutant = FaultPatch(inside={site.number for edit in edits for site in self._sites_in(source, edit)})
        for site, own in by_site.items():
            mutant.patches[site.number] = self._lower(site, _reparsed(site, own), changed)
        for number in sorted({number for old, new in changed.items() for number in self._affected(old, new)}):
            site = self._sites.all[number]
            if site in by_site:
                continue
            if site.kind != "start" and any(site.node.start <= edit.start < site.node.end for edit in edits):
                raise NeedsRebuild
            mutant.patches[number] = self._lower(site, [site.node] if site.kind == "statement" else site.node, changed)
        return mutant

    def _site_around(self, source: Source, edit: Edit) -> Site | None:
        """The innermost one. Sites nest, so it is the last to start that still reaches the edit's end."""
        sites = self._texts[source]
        index = bisect_right(sites, edit.start, key=lambda site: site.node.start)
        for position in range(index - 1, -1, -1):
            if sites[position].node.end >= edit.end:
                return sites[position]
            if sites[position].scope.unit.end < edit.start:
                break
        return None

    def _sites_in(self, source: Source, edit: Edit) -> list[Site]:
        sites = self._texts[source]
        first, last = (bisect_left(sites, at, key=lambda site: site.node.start) for at in (edit.start, edit.end))
        return [site for site in sites[first:last] if site.node.end <= edit.end]

    def _declarations_around(self, source: Source, edit: Edit) -> Scope:
        for scope in self._scopes[source]:
            if scope.sections[0].start <= edit.start and edit.end <= scope.sections[-1].end:
                return scope
        raise NeedsRebuild

    def _affected(self, old: types.Variable, new: types.Variable) -> list[int]:
        uses = self._sites.uses[old]
        starts = [n for n in uses if n is not None and self._sites.all[n].kind == "start"]
        is_default = old.section == "VAR_INPUT" and old.storage != "member"
        if types.same(old.type, new.type) and old.section == new.section and not (old.is_constant or is_default):
            return starts
        reshaped = not types.same(old.type, new.type) or old.section != new.section
        is_private = (
            old.section in ("VAR", "VAR_TEMP", "VAR_GLOBAL") and not old.area and old not in self._sites.addressed
        )
        fits = new.type.size <= old.type.size and new.type.alignment <= old.type.alignment
        if None in uses or (reshaped and not (is_private and fits)):
            raise NeedsRebuild
        affected = [number for number in uses if number is not None]
        if old.section != new.section:
            if (old.section, new.section, old.storage) != ("VAR", "VAR_TEMP", "member"):
                raise NeedsRebuild
            for number in affected:
                site = self._sites.all[number]
                if site.scope is not old.scope:
                    raise site.scope.error("unknown-name", f"'{old.name}' would not be visible here", site.scope.unit)
            body = self._program.symbols.procedure_of(old.scope)
            affected += [site.number for site in self._sites.all if site.node is body]
        return affected

    def _lower(
        self, site: Site, node: object, changed: dict[types.Variable, types.Variable]
    ) -> list[ir.Stmt] | ir.Test:
        if site.scope.top.twins:
            raise NeedsRebuild
        # A jump could not tell the label in a patch from the one in the original.
        for body in ([site.node], node) if isinstance(node, list) else ():
            if any(isinstance(statement, tree.Label) for statement in tree.all_statements(body)):
                raise NeedsRebuild
        cx = site.resume()
        if cx.carried and any(not types.same(old.type, new.type) for old, new in changed.items()):
            raise NeedsRebuild  # the result that reaches a label of IL may change its type too
        cx.mutant, cx.changed = Sites(), changed
        test = None
        if isinstance(node, list):
            statements.lower(cx, node)
        else:
            test = site.lower(cx, node)
        self._refuse_diagnostics(site, cx.diagnostics)
        # Tests hold only those inputs that the program can overwrite.
        if any((v.section == "VAR_INPUT" or v.area == "I") and not self._sites.writes[v] for v in cx.mutant.writes):
            raise NeedsRebuild
        return test or cx.code

    def _refuse_diagnostics(self, site: Site, found: list[Diagnostic]) -> None:
        before = [
            diagnostic.message
            for diagnostic in self._program.diagnostics_of(site.scope)
            if site.kind == "start" or site.node.start <= diagnostic.start < site.node.end
        ]
        for diagnostic in found:
            if diagnostic.severity == "error" or diagnostic.message not in before:
                raise CompileError(diagnostic)


def _reparsed(site: Site, edits: list[Edit]) -> object:
    source, start = site.scope.source, site.node.start
    text = splice(source.text[start : site.node.end], edits, start)
    if isinstance(site.node, tree.InstructionSequence):
        try:
            return parse_fragment(source, text, start, partial(edited_sequence, site.node))
        except CompileError:  # it may now use the current result of the sequence before it
            raise NeedsRebuild from None
    if site.kind == "statement":
        return parse_fragment(source, text, start, statement_syntax.statements)
    return parse_fragment(source, text, start, expressions.assignment)


def _changed_variables(scope: Scope, edits: list[Edit]) -> dict[types.Variable, types.Variable]:
    source, start, end = scope.source, scope.sections[0].start, scope.sections[-1].end
    text = splice(source.text[start:end], edits, start)
    if scope.sections[0].kind == "STRUCT":
        sections = [parse_fragment(source, text, start, declarations.fields)]
    elif isinstance(scope.unit, tree.Configuration) and len(scope.sections) > 1:
        raise NeedsRebuild
    else:
        sections = parse_fragment(source, text, start, declarations.sections)
    after = {name.key: (s, d, name) for s in sections for d in s.declarations for name in d.names}
    before = {name.key for s in scope.sections for d in s.declarations for name in d.names}
    if after.keys() != before:
        raise NeedsRebuild
    changed = {}
    for key, (section, declaration, name) in after.items():
        old_section, old_declaration, _ = scope.declared[key]
        section = old_section if declaration.overlaid and old_declaration.overlaid else section
        written = text[declaration.start - start : declaration.end - start]
        if (section.kind, written) == (old_section.kind, source.text[old_declaration.start : old_declaration.end]):
            continue
        old = layout.variable(scope, key)
        if old.scope is not scope:  # VAR_EXTERNAL
            raise NeedsRebuild
        new = layout.describe(scope, section, declaration, name)
        slot = old.slot if old.slot is None or types.same(old.type, new.type) else replace(old.slot)
        if slot is not old.slot and old.storage != "frame":
            raise NeedsRebuild
        changed[old] = replace(
            old, type=new.type, section=new.section, declaration=declaration, slot=slot, original=old
        )
    return changed
