"""Going through a term and its operands."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping
from operator import attrgetter

from seeder.screening.solver.logic.term import Term
from seeder.screening.solver.logic.terms import make


def below(
    roots: Iterable[Term],
    known: Mapping[Term, object] | None = None,
    inner: Callable[[Term], Iterable[Term]] = attrgetter("operands"),
) -> Iterator[Term]:
    """Each term once, after its operands. Those that are `known` are not entered."""
    seen: set[Term] = set()
    known = {} if known is None else known
    pending = [(root, False) for root in roots][::-1]
    while pending:
        term, is_ready = pending.pop()
        if is_ready:
            yield term
        elif term not in seen and term not in known:
            seen.add(term)
            pending.append((term, True))
            pending += [(each, False) for each in inner(term)]


def nearest(roots: Iterable[Term], inner: Callable[[Term], Iterable[Term]] = attrgetter("operands")) -> Iterator[Term]:
    """Each term once, from the roots downwards."""
    pending = list(dict.fromkeys(roots))
    seen = set(pending)
    for term in pending:
        yield term
        for each in inner(term):
            if each not in seen:
                seen.add(each)
                pending.append(each)


def unknowns_in(roots: Iterable[Term]) -> list[Term]:
    return [term for term in below(roots) if term.operator == "unknown"]


class Substitution:
    """Puts a term in the place of each unknown, and remembers what it has done."""

    def __init__(self, replace: Callable[[Term], Term], done: Mapping[Term, Term] | None = None) -> None:
        self._replace = replace
        self.done: dict[Term, Term] = dict(done or {})

    def __call__(self, root: Term) -> Term:
        done = self.done
        if root not in done:
            for term in below([root], done):
                if term.operator == "unknown":
                    done[term] = self._replace(term)
                elif (operands := tuple([done[each] for each in term.operands])) == term.operands:
                    done[term] = term
                else:
                    done[term] = make(term.operator, term.width, *operands, detail=term.detail)
        return done[root]
