"""What the result of a fault rests on, so that a later run can tell whether it still holds.

It rests on all declarations, on the bodies that its runs entered, and on tests: the one that found it, or else all
that reach its POU. A basis is a line of text that names these parts, with a hash of them.
"""

import json
from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import replace
from functools import cache, cached_property, reduce
from operator import or_

from plc_sim.ir import nodes as ir
from plc_sim.link.patches import FaultPatch
from plc_sim.lowering.instrumentation.gates import is_suite
from plc_sim.model.scopes import Scope
from plc_sim.syntax import tree
from plc_sim.syntax.grammar.st_tests import is_test_file
from plc_sim.syntax.scanning import scan
from plc_sim.testing.baselines import Baseline
from plc_sim.testing.digests import digest_of, tokens_within
from plc_sim.testing.running import RunnableTest
from plc_sim.testing.st.tcunit import calls_only_run
from plc_sim.testing.test_program import TestProgram
from plc_sim.text.source import Source
from seeder.runners.interface import Failure

#: In place of a POU, for a fault that may act anywhere, as one in a declaration does.
_ANYWHERE = "*"


class Bases:
    def __init__(self, tested: TestProgram, baselines: Sequence[Baseline]) -> None:
        self._program, self._baselines = tested.program, baselines
        procedures = [each for each in self._program.procedures if _is_a_part(each.scope)]
        #: The names of the bodies. A set of them is a number, with one bit for each.
        self._names = sorted({_name(each.scope) for each in procedures})
        positions = {name: position for position, name in enumerate(self._names)}
        self._bits: dict[tuple[Source, int], int] = defaultdict(int)
        for each in procedures:
            self._bits[each.scope.source, each.declaration.name.start] |= 1 << positions[_name(each.scope)]
        self._scopes: dict[str, list[Scope]] = defaultdict(list)
        for each in procedures:
            self._scopes[_name(each.scope)].append(each.scope)
        self._own_bit = {scope: 1 << positions[name] for name, scopes in self._scopes.items() for scope in scopes}
        self._digest = cache(self._digest_of)

    def of(self, patch: FaultPatch | None, entered: Iterable[ir.Routine], found_by: Failure | None) -> str:
        """`patch` is None for a fault that needs a rebuild. Such a fault, and one that stops, rests on all the code."""
        sites = [self._program.symbols.sites.all[number] for number in patch.patches] if patch else []
        scopes = {site.scope for site in sites}
        is_local = len(scopes) == 1 and all(site.kind != "start" for site in sites)
        unit = _name(sites[0].scope) if is_local else _ANYWHERE
        bodies = self._mask(entered) | sum({self._own_bit.get(scope, 0) for scope in scopes}) if patch else -1
        finder = self._tests.get((found_by.suite, found_by.test)) if found_by else None
        if found_by and finder is None:
            return ""
        line = finder[0].line if finder else 0
        return json.dumps([unit, f"{bodies:x}", line, self._hash(unit, bodies, found_by)])

    def recalled(self, basis: str, found_by: Failure | None) -> tuple[str, Failure | None] | None:
        """The basis and the failure as they are now, when lines may have moved. None if the result may have changed."""
        unit, bodies, line, known = json.loads(basis)
        finder = self._tests.get((found_by.suite, found_by.test)) if found_by else None
        if (found_by and finder is None) or known != self._hash(unit, int(bodies, 16), found_by):
            return None
        if found_by and finder and found_by.kind == "check":
            lines = (found_by.line + finder[0].line - line, found_by.line)
            moved = next((each for each in lines if (found_by.file, each, found_by.subject) in self._checks), None)
            if moved is None:
                return None
            found_by, line = replace(found_by, line=moved), finder[0].line
        return json.dumps([unit, bodies, line, known]), found_by

    def _hash(self, unit: str, bodies: int, found_by: Failure | None) -> str:
        if found_by is None:
            return self._digest(bodies, self._reaching.get(unit, ""), "")
        test, key = self._tests[found_by.suite, found_by.test]
        # A reviewed test is preferred, and the message of a stop has the place in it.
        others = self._reaching.get(unit, "") if test.unreviewed else ""
        return self._digest(bodies, key + others, "" if found_by.kind == "check" else found_by.file)

    def _digest_of(self, bodies: int, tests: str, file: str) -> str:
        texts = [source.text for source in self._program.sources if source.name == file]
        return digest_of(self._declarations, self._bodies_in(bodies), tests, texts)[:24]

    def _mask(self, routines: Iterable[ir.Routine]) -> int:
        """A routine is known by its place, which it shares with its twins for other generic values."""
        places = (routine.overflow for routine in routines if routine.overflow)
        return reduce(or_, (self._bits.get((place.source, place.offset), 0) for place in places), 0)

    def _bodies_in(self, mask: int) -> list[str]:
        return [digest for position, digest in enumerate(self._bodies) if mask >> position & 1]

    @cached_property
    def _bodies(self) -> list[str]:
        return [
            digest_of(name, [_words(each.source, _spans(each)) for each in self._scopes[name]]) for name in self._names
        ]

    @cached_property
    def _declarations(self) -> str:
        """All but the bodies."""
        program = self._program
        spans: dict[Source, list[tuple[int, int]]] = defaultdict(list)
        for scope in self._own_bit:
            spans[scope.source] += _spans(scope)
        own = [source for source in program.sources if source.role != "test"]
        rest = [(source.name, source.role, _words(source, _gaps(source, spans[source]))) for source in own]
        helpers = {scope.top for scope in self._own_bit if scope.source.role == "test"}
        rest += sorted(
            (top.name, top.source.role, _words(top.source, [(s.start, s.end) for s in top.sections])) for top in helpers
        )
        behaviour = {name: repr(value) for name, value in vars(program.dialect).items() if isinstance(value, int | str)}
        return digest_of(self._names, rest, behaviour)

    @cached_property
    def _keys(self) -> dict[Baseline, str]:
        """A hash of what each part of the suites is, and does on the original."""

        def key(baseline: Baseline) -> str:
            tests = [(r.test.suite, r.test.name, r.test.digest, r.test.unreviewed, r.status) for r in baseline.results]
            return digest_of(tests, self._bodies_in(self._mask(baseline.workload)))

        return {baseline: key(baseline) for baseline in self._baselines}

    @cached_property
    def _tests(self) -> dict[tuple[str, str], tuple[RunnableTest, str]]:
        return {(r.test.suite, r.test.name): (r.test, key) for each, key in self._keys.items() for r in each.results}

    @cached_property
    def _reaching(self) -> dict[str, str]:
        """For each POU, a hash of the parts of the suites that run it."""
        sites, found = self._program.symbols.sites.all, defaultdict(list)
        for baseline, key in self._keys.items():
            for unit in (_ANYWHERE, *{_name(scope) for scope in {sites[each].scope for each in baseline.sites}}):
                found[unit].append(key)
        return {unit: digest_of(sorted(keys)) for unit, keys in found.items()}

    @cached_property
    def _checks(self) -> set[tuple[str, int, str]]:
        marks = self._program.symbols.instruments.marks
        places = ((mark.scope.source.locate(mark.offset), mark.subject) for mark in marks)
        steps = {(each.test.suite, check.line, check.subject) for each in self._baselines for check in each.test.checks}
        return steps | {(place.file, place.line, subject) for place, subject in places}


def _is_a_part(scope: Scope) -> bool:
    """The code of a test itself is in the test's own hash, so that a new test changes no other."""
    if scope.source.role != "test":
        return scope.source.role != "library"
    return not (is_suite(scope.top.block) or is_test_file(scope.source) or calls_only_run(scope))


def _name(scope: Scope) -> str:
    return f"{scope.source.name}:{scope.name}"


def _spans(scope: Scope) -> list[tuple[int, int]]:
    """Of a body, and of the variables that only this body can see."""
    unit = scope.unit
    assert isinstance(unit, tree.Pou)
    own = () if unit.kind in ("FUNCTION_BLOCK", "PROGRAM") else unit.sections
    spans = [(each.start, each.end) for each in own if each.kind in ("VAR", "VAR_TEMP")]
    return [*spans, (unit.body[0].start, unit.body[-1].end)] if unit.body else spans


def _gaps(source: Source, spans: Collection[tuple[int, int]]) -> Iterator[tuple[int, int]]:
    position = 0
    for start, end in sorted(spans):
        yield position, max(position, start)
        position = max(position, end)
    yield position, len(source.text)


def _words(source: Source, spans: Iterable[tuple[int, int]]) -> list[str]:
    """Without comments and layout."""
    tokens, words = scan(source), list[str]()
    for start, end in spans:
        for index in tokens_within(tokens.items, start, end):
            words += (each.text for each in tokens.pragmas.get(index, ()))
            words.append(tokens.items[index].text)
    return words
