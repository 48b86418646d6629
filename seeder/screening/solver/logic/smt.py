"""Questions to the solver. This is the only module that knows Z3.

Each session has a solver of its own, and its budget counts the solver's steps. An answer thus depends on neither the
machine nor earlier sessions.
"""

from __future__ import annotations

import math
import re
from collections.abc import Collection, Iterable, Iterator, Sequence
from functools import partial
from threading import Lock
from typing import Any

from seeder.screening.solver.logic import smt_text, terms, walks
from seeder.screening.solver.logic.arithmetic import meaning, real_of
from seeder.screening.solver.logic.term import Term
from seeder.screening.solver.logic.turns import out_of_turn

_ON_REALS = ("fadd", "fsub", "fmul", "fdiv", "s2f", "u2f", "f2f", "f2s", "f2u", "math")
_OPAQUE = (*_ON_REALS, "host", "load")
_VALUE = re.compile(r"\(t\d+\s+(?:#x(\w+)|#b(\d+)|(true|false))\)")
_WIDEST = 1024
#: Writing one term, and asking one question, count as so many of the solver's steps.
_TERM_COST, _QUESTION_COST = 50, 5000
#: The solver that keeps what it has learned between questions knows no reals.
_WITH_REALS = "(check-sat-using (then simplify fpa2bv simplify solve-eqs ackermannize_bv bit-blast sat))"
_WITH_CORES = "(set-option :produce-unsat-cores true)"


class OutOfSteps(Exception):
    pass


class Budget:
    """The solver's steps that are left."""

    def __init__(self, steps: int) -> None:
        self.steps = steps

    def spend(self, steps: int) -> None:
        self.steps -= steps
        if self.steps <= 0:
            raise OutOfSteps


def is_costly(term: Term) -> bool:
    """Its circuit is so large that the solver first takes it for any function of its operands."""
    if term.operator == "mul" and term.operands[1].is_constant:
        value, factor = term.operands
        return value.high - value.low > 2**24 and factor.low.bit_count() > 2
    if term.operator == "sub":
        return term.operands[0].operator == "mul" and is_costly(term.operands[0])  # the time since an event
    if term.operator in ("mul", "udiv", "sdiv", "urem", "srem"):
        return term.width > 16
    return term.operator in _OPAQUE


def _told_operands(term: Term) -> Sequence[Term]:
    """A function of a whole text is just an unknown. Its operand would take the solver more memory than it counts."""
    return () if term.operator == "host" and term.operands[0].width > _WIDEST else term.operands


class Example:
    """A case that the solver found. A term has no value in it if it depends on what the solver was not told of."""

    def __init__(self, values: dict[Term, int | None]) -> None:
        self._values = values

    def __getitem__(self, root: Term) -> int | None:
        values = self._values
        for term in walks.below([root], values) if root not in values else ():
            operands = [values[each] for each in term.operands]
            if not operands:
                values[term] = term.detail if term.is_constant else None
            elif None in operands:
                values[term] = None
            else:
                values[term] = meaning(term.operator, term.width, term.operands[-1].width, term.detail)(*operands)
        return values[root]


class Session:
    def __init__(
        self, budget: Budget, exact: Collection[Term] = (), exact_integers: bool = False, corrections: int = 0
    ) -> None:
        """`exact` are the costly terms that get their true meaning. With `exact_integers`, all on integers do.

        So many times, a case with wrong arithmetic on reals gets `corrections` and is not given as an answer.
        """
        from z3 import z3core

        self._z3: Any = z3core
        # Z3 would take Ctrl-C for itself, and answer as if its steps were used up.
        self._z3.Z3_global_param_set("ctrl_c", "false")
        settings = self._z3.Z3_mk_config()
        self._context = self._z3.Z3_mk_context(settings)
        self._z3.Z3_del_config(settings)
        self._errors = self._z3.Z3_set_error_handler(self._context, lambda *_: None)
        self.budget, self._exact, self._exact_integers = budget, exact, exact_integers
        self._corrections = corrections
        self._has_reals = any(term.operator in _ON_REALS for term in exact)
        self._names: dict[Term, str] = {}
        #: The unknowns, and the costly terms that are taken for such.
        self._free: list[Term] = []
        self._lines = [] if self._has_reals else [_WITH_CORES, "(set-logic QF_BV)"]
        #: The assumptions that the last answer "there is none" rests on.
        self.core: list[Term] = []
        self._switches: dict[Term, str] = {}
        self._used = self._questions = 0
        self._busy, self._closing = Lock(), Lock()

    def __enter__(self) -> Session:
        return self

    def __exit__(self, *_: object) -> None:
        if not self._busy.locked():  # as it may still be after Ctrl-C
            with self._closing:
                context, self._context = self._context, None
            out_of_turn(partial(self._z3.Z3_del_context, context))

    def example(self, needed: Iterable[Term], any_of: Iterable[Term]) -> Example | None:
        """A case that meets all of `needed` and one of `any_of`, or None if there is none."""
        assumed = {self._switch(term): term for term in needed}
        asked = f"(or false {' '.join(map(self._name, any_of))})"
        self._questions += 1
        question = f"q{self._questions}"
        self._lines.append(f"(declare-const {question} Bool)(assert (=> {question} {asked}))")
        found, self.core = None, []
        while not found and self._is_possible(" ".join([question, *assumed])):
            found = Example(self._values(self._free))
            if lemmas := [*self._lemmas(found), *self._true_results(found)]:
                self._lines += lemmas
                found = None
        if assumed and not found:
            self.core = [assumed[switch] for switch in self._used_switches(question, list(assumed))]
        self._lines.append(f"(assert (not {question}))")
        return found

    def _used_switches(self, question: str, switches: list[str]) -> list[str]:
        """Those that are enough to rule the question out. A proof rests on this, so the solver is asked again."""
        if self._has_reals:
            return switches
        named = set(re.findall(r"\w+", self._say("(get-unsat-core)")))
        used = [switch for switch in switches if switch in named]
        return switches if used != switches and self._is_possible(" ".join([question, *used])) else used

    def _switch(self, term: Term) -> str:
        """A name that the solver can assume, and that implies the term."""
        if term not in self._switches:
            name, switch = self._name(term), f"s{len(self._switches)}"
            self._lines.append(f"(declare-const {switch} Bool)(assert (=> {switch} {name}))")
            self._switches[term] = switch
        return self._switches[term]

    def _is_possible(self, assumed: str) -> bool:
        self.budget.spend(_QUESTION_COST + 10 * len(self._names))
        check = f"(check-sat-assuming ({assumed}))"
        if self._has_reals:
            check = f"(push)(assert (and {assumed})){_WITH_REALS}"
        answer = self._say(f"(set-option :rlimit {self.budget.steps}){check}").strip()
        used = int(re.findall(r"\d+", self._say("(set-option :rlimit 0)(get-info :rlimit)"))[0])
        self.budget.steps -= used - self._used
        self._used = used
        if answer not in ("sat", "unsat"):
            raise OutOfSteps
        if self._has_reals and answer == "unsat":
            self._lines.append("(pop)")
        return answer == "sat"

    def _values(self, asked: Sequence[Term]) -> dict[Term, int | None]:
        answer = self._say(f"(get-value ({' '.join(map(self._name, asked))}))") if asked else ""
        found = (int(x, 16) if x else int(b, 2) if b else int(t == "true") for x, b, t in _VALUE.findall(answer))
        self._lines += ["(pop)"] * self._has_reals
        return dict(zip(asked, found, strict=True))

    def _lemmas(self, example: Example) -> Iterator[str]:
        """Where the solver gave one function two results for the same operands, it is told that they are equal."""
        first: dict[object, tuple[Term, Sequence[Term]]] = {}
        for term in filter(_told_operands, self._free):
            commutes = term.operator in terms.COMMUTING
            operands = sorted(term.operands, key=lambda each: example[each] or 0) if commutes else term.operands
            key = term.operator, term.detail, term.width, *((each.width, example[each]) for each in operands)
            other, theirs = first.setdefault(key, (term, operands))
            if example[other] != example[term]:
                same = " ".join(f"(= {self._name(a)} {self._name(b)})" for a, b in zip(operands, theirs, strict=True))
                yield f"(assert (=> (and {same}) (= {self._name(term)} {self._name(other)})))"

    def _true_results(self, example: Example) -> Iterator[str]:
        """This is enough where a fault matters only at a few values, as on the edge between two parts of a curve."""
        self._corrections -= 1
        for term in (each for each in self._free if each.operator in _ON_REALS and self._corrections >= 0):
            values = [example[each] or 0 for each in term.operands]
            result = meaning(term.operator, term.width, term.operands[-1].width, term.detail)(*values)
            has_open_bits = term.operator not in ("f2s", "f2u") and math.isnan(real_of(result, term.width))
            if result != example[term] and not has_open_bits:
                *given, then = (
                    f"(= {self._name(each)} {smt_text.literal(value, each.width)})"
                    for each, value in zip((*term.operands, term), (*values, result), strict=True)
                )
                yield f"(assert (=> (and {' '.join(given)}) {then}))"

    def _say(self, command: str) -> str:
        text, self._lines = "\n".join([*self._lines, command]), []
        try:
            return str(out_of_turn(partial(self._evaluated, text), self._interrupt))
        except self._z3.Z3Exception as error:
            if re.search("resource limit|canceled", str(error)):
                raise OutOfSteps from None
            raise

    def _evaluated(self, text: str) -> object:
        with self._busy:
            return self._z3.Z3_eval_smtlib2_string(self._context, text)

    def _interrupt(self) -> None:
        with self._closing:
            if self._context is not None:
                self._z3.Z3_interrupt(self._context)

    def _name(self, root: Term) -> str:
        """Its name in the solver, which learns of it here."""
        if root not in self._names:
            for term in walks.below([root], self._names, _told_operands):
                self.budget.spend(_TERM_COST)
                self._define(term)
        return self._names[root]

    def _define(self, term: Term) -> None:
        if term.is_constant:
            self._names[term] = smt_text.literal(term.detail, term.width)
            return
        name = self._names[term] = f"t{len(self._names)}"
        operands, sort = [self._names[each] for each in _told_operands(term)], smt_text.sort_of(term.width)
        if operands and (not is_costly(term) or (self._exact_integers and term.operator not in _OPAQUE)):
            # Z3 makes the circuit of a definition anew for each question, but that of a constant only once.
            text = smt_text.written(term, operands)
            is_light = term.operator in ("not", "extract", "zext", "sext", "concat")
            self._lines.append(
                f"(define-fun {name} () {sort} {text})"
                if is_light
                else f"(declare-const {name} {sort})(assert (= {name} {text}))"
            )
            return
        facts = smt_text.bounds_of(term, name)
        self._free.append(term)
        if operands:
            facts += smt_text.direction_of(term, name, operands)
            facts += smt_text.meaning_of(term, name, operands) if term in self._exact else []
        self._lines += [f"(declare-const {name} {sort})", *(f"(assert {fact})" for fact in facts)]
