"""A program with its suites, ready to compile and run."""

from collections.abc import Sequence
from dataclasses import replace

from plc_sim.engines import Engine, compile_image
from plc_sim.errors import PlcError
from plc_sim.ir import nodes as ir
from plc_sim.link import entries, workload
from plc_sim.link.program import Program
from plc_sim.link.schemata import Probing
from plc_sim.testing.defaults import Defaults
from plc_sim.testing.digests import SuiteCode, scenario_digest
from plc_sim.testing.loading import Suite
from plc_sim.testing.running import RunnableTest
from plc_sim.testing.scenarios.binding import Binder
from plc_sim.testing.scenarios.scenario import ScenarioSuite
from plc_sim.testing.scenarios.table import AcceptanceSheet, TableSuite, scenarios_of
from plc_sim.testing.scripted_program import WORTH_OPTIMISING, ScriptedProgram
from plc_sim.testing.st.coded import CodedTest
from plc_sim.testing.st.st_tests import StTestSuite, bind_st_tests
from plc_sim.testing.st.tcunit import TcUnitSuite, bind_tcunit


class TestProgram(ScriptedProgram):
    def __init__(self, program: Program, needs_checks: bool = True) -> None:
        super().__init__(program, needs_checks)
        self.tests: list[RunnableTest] = []

    def add_suites(self, suites: Sequence[Suite], entry: str | None = None, cycle: int | None = None) -> None:
        """`entry` takes the place of the suites' own; `cycle` serves those that have none.

        The program must have been compiled with the suites' code.
        """
        entry = None if entry == "*" else entry  # that only widens what is seeded
        heads = [head for suite in suites for head in (suite.sheets if isinstance(suite, TableSuite) else [suite])]
        plants = [head.plant for head in heads if isinstance(head, ScenarioSuite | AcceptanceSheet) and head.plant]
        scopes = self.program.symbols.scopes
        code = SuiteCode([(scope.source, scope.unit) for scope in scopes if scope.source.role == "test"])
        problems = []
        for head in heads:
            if isinstance(head, StTestSuite):
                self.tests += [replace(test, code=code) for test in bind_st_tests(self, head, cycle)]
            elif isinstance(head, TcUnitSuite):
                self.tests.append(replace(bind_tcunit(self, head, entry, cycle), code=code))
            else:
                scope = entries.find_entry(self.program, entry or head.entry, plants)
                bound = self.entry(scope, head.cycle or cycle, head.plant)
                binder = Binder(self, bound, head.source.name)
                for scenario in scenarios_of(head, bound) if isinstance(head, AcceptanceSheet) else head.tests:
                    digest = scenario_digest(scenario, bound.name, bound.cycle, head.plant)
                    try:
                        self.tests.append(replace(binder.test(scenario), reviewed=scenario.reviewed, digest=digest))
                    except PlcError as error:
                        problems.append(str(error))
        for each in {test.entry for test in self.tests}:
            each.advice = Defaults(self.program, each).advice
        if problems:
            raise PlcError("\n".join(list(dict.fromkeys(problems))[:10]))

    @property
    def loops(self) -> bool:
        """A test of a TcUnit project has loops of its own, and so can run long in few scans."""
        return any(isinstance(test, CodedTest) and test.fuel > ir.WATCHDOG and test.suites for test in self.tests)

    def compile_original(self, engine: str, probing: Probing = "none", jobs: int | None = None) -> Engine:
        """For one run of all tests. Its machine code is kept for the next time."""
        image = self.link(probing=probing, has_moments=self.loops and probing != "none")
        # The limit of a test written in ST says nothing of its length.
        is_long = sum(test.scans for test in self.tests if not isinstance(test, CodedTest)) >= WORTH_OPTIMISING
        hot = image.bodies if is_long else workload.repeated_by_tests(image.bodies) if self.loops else ()
        return compile_image(image, engine, hot, not self.program.is_secret, jobs)
