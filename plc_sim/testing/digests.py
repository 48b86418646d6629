"""A hash of one test's content with its suite's head. Comments, layout and the suite's other tests do not change it."""

import hashlib
import json
from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property

from plc_sim.graphs import closure
from plc_sim.syntax import tree
from plc_sim.syntax.grammar.st_tests import SETUP, TEARDOWN
from plc_sim.syntax.lexer import Token
from plc_sim.syntax.scanning import scan
from plc_sim.testing.scenarios.scenario import Scenario
from plc_sim.testing.scenarios.yaml_nodes import YamlNode
from plc_sim.text.source import Source

_NAMING_A_TEST = frozenset({"TEST", "TEST_ORDERED"})


def digest_of(*parts: object) -> str:
    return hashlib.sha256(json.dumps(parts).encode()).hexdigest()


def scenario_digest(scenario: Scenario, entry: str, cycle: int, plant: str | None) -> str:
    """A hash of what a scenario does. Its name, its requirement and its review are labels, and no part of it."""
    steps = [(step.kind, step.time and _plain(step.time), _pairs(step.values)) for step in scenario.steps]
    always = ["".join(str(node.content).split()) for node in scenario.always]
    return digest_of(entry.upper(), cycle, plant and plant.upper(), always, steps)


def _pairs(pairs: Iterable[tuple[YamlNode, YamlNode]]) -> list[object]:
    return [(str(key.content).strip().upper(), _plain(value)) for key, value in pairs]


def _plain(node: YamlNode) -> object:
    if isinstance(node.content, str):
        return node.content
    return {"pairs": _pairs(node.pairs("values"))} if node.is_mapping else list(map(_plain, node.items("values")))


@dataclass(frozen=True, eq=False)
class _Piece:
    """A method, or a unit without its methods."""

    source: Source
    unit: tree.Unit
    #: The unit itself, or the one that it is a method of.
    top: tree.Unit
    tokens: list[Token]

    @cached_property
    def keys(self) -> frozenset[str]:
        return frozenset(token.key for token in self.tokens)


class SuiteCode:
    """The code of the tests that are written in ST. A test's content is all of it that the test names."""

    def __init__(self, units: Sequence[tuple[Source, tree.Unit]]) -> None:
        self._units = units
        self._digests: dict[_Piece | None, str] = {}

    @cached_property
    def _pieces(self) -> list[_Piece]:
        tokens = {source: scan(source).items for source in {source for source, _ in self._units}}
        pieces = []
        for source, unit in self._units:
            members = getattr(unit, "members", [])
            pieces += [_Piece(source, member, unit, _within(tokens[source], member)) for member in members]
            pieces.append(_Piece(source, unit, unit, _without(_within(tokens[source], unit), members)))
        return pieces

    @cached_property
    def _by_name(self) -> dict[str, list[_Piece]]:
        found = defaultdict(list)
        for piece in self._pieces:
            unit = piece.unit
            declared = (each for section in getattr(unit, "sections", ()) for each in section.declarations)
            variables = [name for each in declared for name in each.names] if isinstance(unit, tree.GlobalList) else []
            for name in (piece.top.name, *variables):
                found[name.key].append(piece)
        return found

    def digest(self, source: Source, offset: int) -> str:
        """Of the test that is named at this place."""
        here = (each for each in self._pieces if each.source is source and each.unit.start <= offset <= each.unit.end)
        piece = max(here, key=lambda each: (each.unit.start, each.unit is not each.top), default=None)
        if piece not in self._digests:
            content = self._content(piece) if piece else [each.tokens for each in self._pieces]
            self._digests[piece] = digest_of(sorted([t.key or t.text for t in tokens] for tokens in content))
        return self._digests[piece]

    def _content(self, own: _Piece) -> list[list[Token]]:
        family = [each for each in self._pieces if each.top is own.top]
        head, methods = family[-1], family[:-1]

        def callers(piece: _Piece) -> list[_Piece]:
            return [each for each in methods if piece.unit.name.key in each.keys]

        def callees(piece: _Piece) -> list[_Piece]:
            return [each for each in methods if each.unit.name.key in piece.keys]

        # A method that names a test may get the expected values from the one that calls it.
        ours = closure(closure([own] if own is not head else [], callers), callees)
        others = closure((each for each in methods if each.keys & _NAMING_A_TEST), callers) - ours
        names = {each.unit.name.key for each in others}
        calls = [statement for statement in getattr(own.top, "body", ()) if _bare_call(statement) in names]
        head = _Piece(head.source, head.unit, head.top, _without(head.tokens, calls))
        fixtures = [each for each in methods if each.unit.name.key in (SETUP, TEARDOWN, "FB_INIT")]

        def named(piece: _Piece) -> list[_Piece]:
            units = (each for key in piece.keys for each in self._by_name.get(key, ()) if each.top is not own.top)
            return [*callees(piece), *units]

        return [each.tokens for each in closure([head, *ours, *fixtures], named)]


def tokens_within(tokens: list[Token], start: int, end: int) -> range:
    """The positions of those that begin in this span of the text."""
    return range(*(bisect_left(tokens, offset, key=lambda token: token.start) for offset in (start, end)))


def _within(tokens: list[Token], node: tree.Node) -> list[Token]:
    positions = tokens_within(tokens, node.start, node.end)
    return tokens[positions.start : positions.stop]


def _without(tokens: list[Token], nodes: Iterable[tree.Node]) -> list[Token]:
    taken = {token.start for node in nodes for token in _within(tokens, node)}
    return [token for token in tokens if token.start not in taken]


def _bare_call(statement: tree.Statement) -> str:
    call = statement.expression if isinstance(statement, tree.Simple) else None
    return call.callee.key if isinstance(call, tree.Call) and isinstance(call.callee, tree.Name) else ""
