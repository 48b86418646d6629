"""Whether a condition holds after every scan, whatever the inputs do."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import chain, islice
from typing import Literal

from plc_sim.ir import build, nodes as ir
from plc_sim.link.program import Program
from plc_sim.testing.boundary import entry_io
from plc_sim.testing.machine import Machine
from plc_sim.testing.scenarios.binding import condition_routine
from plc_sim.testing.scenarios.yaml_nodes import YamlNode
from seeder.faults.model import WitnessStep
from seeder.screening.search import meter
from seeder.screening.search.harness import SearchHarness
from seeder.screening.search.witnesses import WitnessSearch
from seeder.screening.sequences.episodes import Episode, cut, joined
from seeder.screening.solver.conditions import conditions_on
from seeder.screening.solver.entry_solver import Solver
from seeder.screening.solver.logic import smt, terms, walks
from seeder.screening.solver.logic.induction import Induction, InductionStep
from seeder.screening.solver.logic.term import Term
from seeder.screening.solver.logic.terms import FALSE
from seeder.screening.solver.logic.walks import Substitution
from seeder.screening.solver.symbolic.cells import Unmodelled
from seeder.screening.solver.symbolic.memory import TooLarge
from seeder.screening.solver.symbolic.model import ScanModel
from seeder.screening.solver.unrolling import DEPTHS, Unrolling

#: The solver's steps for a proof, and for a scenario from one state; the states that it starts from.
_PROOF_STEPS, _SCENARIO_STEPS, _STARTS = 40_000_000, 3_000_000, 12
_CONDITIONS, _EXACT = 400, 6
#: The work that the engine may do, in simple statements.
_WORK = 20_000_000_000


@dataclass(frozen=True)
class Answer:
    status: Literal["proved", "broken", "undecided"]
    #: From a cold start. The condition is false after the last scan.
    steps: tuple[WitnessStep, ...] = ()
    #: Why it is undecided.
    reason: str = ""


class Conditions:
    """Of one entry, without a model of the plant."""

    def __init__(self, program: Program, entry: str, cycle: int, budget: int, engine: str) -> None:
        self._harness, self._engine = SearchHarness(program, entry, cycle), engine
        scopes = entry_io.reached_scopes(program, self._harness.entry)
        self._search = WitnessSearch(self._harness, scopes, budget, engine)
        self._solver = Solver(self._search, scopes)

    def answer(self, condition: YamlNode) -> Answer:
        check = condition_routine(self._harness.entry, condition)
        model = None
        with suppress(Unmodelled, TooLarge, RecursionError):
            model = ScanModel(self._harness, check)
        if steps := self._breaking(condition, iter(self._search.episodes())):
            return Answer("broken", steps)
        if model and self._harness.is_complete and self._holds(model):
            return Answer("proved")
        if steps := self._breaking(condition, chain(self._search.later_episodes(), self._solved(model))):
            return Answer("broken", steps)
        if not self._harness.is_complete:
            return Answer("undecided", reason="the entry has no outputs, or has inputs that a test cannot set")
        if model is None or model.in_later_scan(model.original.lost) is not FALSE:
            return Answer("undecided", reason="the program is too large, or has code that the solver cannot follow")
        return Answer("undecided", reason="the solver found neither a proof nor a scenario")

    def _holds(self, model: ScanModel) -> bool:
        scan = model.original
        fails = terms.either(scan.lost, terms.both(terms.negated(scan.stopped), scan.denied))

        def step(view: Substitution) -> InductionStep:
            after = model.substitution(lambda cell: view(model.after(scan, cell)))
            return InductionStep(after, view(scan.stopped), [view(fails)])

        first, later = step(model.in_first_scan), step(model.in_later_scan)
        if first.failures[0] is later.failures[0] is FALSE:
            return True
        if self._solver.model is None:
            return False
        unknowns = (model.kept(cell) for cell in model.read_by([scan], [fails]))
        state = {unknown: later.after(unknown) for unknown in unknowns if not unknown.is_constant}
        conditions = (each for each in conditions_on(state, later.failures) if not each.is_constant)
        guesses = self._solver.states.guesses(list(islice(dict.fromkeys(conditions), _CONDITIONS)), [])
        costly = [set(islice(filter(smt.is_costly, walks.nearest(s.failures)), _EXACT)) for s in (first, later)]
        for exact in dict.fromkeys((frozenset[Term](), frozenset(costly[0] | costly[1]))):
            budget = smt.Budget(_PROOF_STEPS // 10 if exact else _PROOF_STEPS)
            with suppress(smt.OutOfSteps), smt.Session(budget, exact) as session:
                if not Induction(replace(guesses), []).failures(session, first, later):
                    return True
        return False

    def _solved(self, model: ScanModel | None) -> Iterator[Episode]:
        """Episodes that the solver suggests."""
        solver = self._solver
        if model is None or solver.model is None:
            return
        yield from solver.tours
        marks = solver.states.landmarks
        for start in (solver.states.cold, *solver.frontier.found, *marks[:: 1 + len(marks) // _STARTS]):
            scans, budget = (
                Unrolling(model, model.original, solver.drive, solver.states, start),
                smt.Budget(_SCENARIO_STEPS),
            )
            with suppress(smt.OutOfSteps), smt.Session(budget, exact_integers=True) as session:
                for depth in DEPTHS:
                    denials = (scans.value(scan, model.original.denied, budget) for scan in range(depth))
                    goals = [[terms.both(each, scans.is_running(n, budget))] for n, each in enumerate(denials, 1)]
                    if way := scans.reach(session, goals):
                        yield start.episode + way[0]

    def _breaking(self, condition: YamlNode, episodes: Iterator[Episode]) -> tuple[WitnessStep, ...]:
        """The few steps of one of the episodes that make the condition false on the engine."""
        harness = SearchHarness(self._harness.tested.program, self._harness.entry.name, self._harness.entry.cycle)
        broken = ir.Trap("runtime-error", "the condition is false", condition.source, condition.start)
        is_false = build.is_zero(build.machine_word(ir.U8, ir.ANSWER))
        check = ir.Invoke(condition_routine(harness.entry, condition), [], None, 0)
        harness.entry.scan.body += [check, ir.when(is_false, [ir.Stop(broken)])]
        engine = meter.metered(harness.link(), self._engine, 0)

        machine = Machine(engine)

        def until_false(episode: Episode) -> Episode:
            ending = harness.run(machine, episode)
            return cut(episode, ending.scans) if ending.trap == broken else ()

        found: Episode = ()
        with meter.limit(_WORK):
            found = next(filter(None, map(until_false, episodes)), ())
        with meter.limit(_WORK // 10):
            for position in reversed(range(len(found))):
                while simpler := next(filter(None, map(until_false, _simpler(found, position))), ()):
                    found = simpler
        return tuple(
            WitnessStep(
                {harness.inputs[i].path: harness.inputs[i].format(value) for i, value in sorted(changes)}, scans
            )
            for changes, scans in joined(found)
        )


def _simpler(episode: Episode, position: int) -> Iterator[Episode]:
    """With one step left out, or shorter, or with fewer inputs."""
    before, after = episode[:position], episode[position + 1 :]
    for step in episode[position : position + 1]:
        yield before + after
        yield from [(*before, step._replace(scans=step.scans // 2), *after)] if step.scans > 1 else ()
        for index in range(len(step.changes)):
            yield (*before, step._replace(changes=step.changes[:index] + step.changes[index + 1 :]), *after)
