"""Whether the tests find a fault. No failure earns credit until it has come again, and the original has passed."""

import ast
import re
from collections import Counter
from collections.abc import Collection, Sequence
from copy import deepcopy

from seeder.faults.model import Fault
from seeder.languages.python.subject import PythonSubject
from seeder.languages.python.workplace import ScratchCopy
from seeder.runners.interface import Failure, FaultRun
from seeder.runners.python.suites import ALARM, CodeVersion, PytestResult, Stop, Suites, suite_and_name

#: In a trial, a test must fail with the seed and pass without it this many times more.
_TRIAL_REPEATS = 3
#: Each costs a time-out or a crash, and the next test is likely to go the same way.
_MOST_LOST = 2
#: Where every test may find a fault, so many are tried before the whole suite is collected.
_LIKELY_TESTS = 40
_WORD = re.compile(r"[^\W_]{3,}")


class Detector:
    """Runs the tests on one fault. A `thorough` one, for a trial, asks every suite, counts lines and repeats more."""

    def __init__(self, suites: Suites, subject: PythonSubject, unreviewed: Collection[str], thorough: bool) -> None:
        self._suites, self._subject, self._is_thorough = suites, subject, thorough
        self._tests, self._unreviewed = suites.original.tests, unreviewed
        self._passing = [test for test, covered in self._tests.items() if covered.result.status == "passed"]
        self._running = sum(covered.result.status != "skipped" for covered in self._tests.values())
        #: Whether any test notices an alarm: in all functions of a file, or else at its top.
        self._noticed: dict[tuple[str, bool], bool] = {}
        #: The tests that pass on the original when run in a given sequence.
        self._controls: dict[tuple[bool, tuple[str, ...]], set[str]] = {}
        #: Those that passed at first, and failed on the original later.
        self.flaky: set[str] = set()

    def run_neighbours(self, copy: ScratchCopy, faults: Sequence[Fault]) -> list[FaultRun | None]:
        """A test that found one fault of a line is tried first on the next."""
        runs: list[FaultRun | None] = []
        for fault in faults:
            finders = {(each.suite, each.test) for run in runs if run for each in run.detections}
            runs.append(self.run(copy, fault, finders))
        return runs

    def run(self, copy: ScratchCopy, fault: Fault, likely: Collection[tuple[str, str]] = ()) -> FaultRun | None:
        """None if the fault does not compile, or stops its module from being imported."""
        code = self._subject.code(fault.file, [fault])
        if code is None:
            return None
        version = self._suites.version(fault, code)
        waiting = [test for test in self._suites.reaching(fault) if self._tests[test].result.status == "passed"]
        waiting = waiting if self._is_thorough else self._likeliest_first(waiting, fault)
        waiting.sort(key=lambda test: (test in self._unreviewed, suite_and_name(test) not in likely))
        if not (self._is_thorough or version.is_hot or self._unreviewed) and len(waiting) == len(self._passing):
            del waiting[_LIKELY_TESTS:]  # the run of the whole suite has the others
        found: dict[str, Failure] = {}
        errors: list[str] = []
        while waiting and len(errors) < _MOST_LOST and (self._is_thorough or not found):
            results = self._suites.run(
                copy, version, waiting, "suite" if self._is_thorough else "first", self._is_thorough
            )
            if any(each.on_loading for each in results.values()) and self._subject.breaks_import(copy, fault):
                return None
            errors += [result.note for result in results.values() if result.status == "lost"]
            failed = [test for test, result in results.items() if result.status == "failed"]
            for test in self._confirmed(copy, version, failed, results):
                found[suite_and_name(test)[0]] = results[test].failures[0]
            if self._is_thorough and (flaky := self.flaky.intersection(failed)):
                return FaultRun((), f"'{min(flaky)}' is flaky: it has now failed on the original too")
            waiting = [test for test in waiting if test not in results and suite_and_name(test)[0] not in found]
        if found or errors:
            return FaultRun(tuple(found.values()), None if found else errors[0])
        return self._on_whole_suite(copy, fault, CodeVersion(False, version.files))

    def _on_whole_suite(self, copy: ScratchCopy, fault: Fault, version: CodeVersion) -> FaultRun | None:
        """As the user would run it: every test, in its order, in a process that has loaded none of the code.

        Coverage misses a test that gets a value from a cache or from another process, and a function that is patched
        in memory misses code that was loaded in another way.
        """
        results: dict[str, PytestResult] = {}
        if not self._is_thorough and not self._unreviewed and len(self._passing) == self._running:
            results = self._suites.run(copy, version, list(self._tests), "first", counts=False)
            failed = [test for test in self._passing if test in results and results[test].status == "failed"]
            if failed and not results[failed[0]].on_loading and self._confirmed(copy, version, failed[:1], results):
                return FaultRun((results[failed[0]].failures[0],))
        if len(results) < len(self._tests):
            results = self._suites.run(copy, version, list(self._tests), "", counts=False)
        if any(results[test].on_loading for test in self._passing) and self._subject.breaks_import(copy, fault):
            return None
        failed = [test for test in self._passing if results[test].status == "failed" and test not in self.flaky]
        found: dict[str, Failure] = {}
        for test in sorted(failed, key=self._unreviewed.__contains__):
            suite = suite_and_name(test)[0]
            is_wanted = suite not in found if self._is_thorough else not found
            if is_wanted and self._confirmed(copy, version, [test], results):
                found[suite] = results[test].failures[0]
        if found:
            return FaultRun(tuple(found.values()))
        for test in self._passing:
            if results[test].status in ("lost", "skipped"):
                is_lost = results[test].status == "lost"
                return FaultRun((), results[test].note if is_lost else f"'{test}' does not run with this fault")
        return FaultRun((), None if failed else self._blindness(copy, fault))

    def _blindness(self, copy: ScratchCopy, fault: Fault) -> str | None:
        """Why no fault in this file can be found, if even code that only raises an error passes the tests."""
        in_function = any(statement.function for statement in self._subject.touched(fault))
        if (fault.file, in_function) not in self._noticed:
            text = _alarmed(self._subject.tree(fault.file)) if in_function else ALARM
            version = CodeVersion(False, {fault.file: text.encode()})
            stop: Stop = "first" if len(self._passing) == self._running else ""
            results = self._suites.run(copy, version, list(self._tests), stop, counts=False)
            ran = (results[test] for test in self._passing if test in results)
            self._noticed[fault.file, in_function] = any(result.status != "passed" for result in ran)
        if self._noticed[fault.file, in_function] or not self._passing:
            return None
        broken = f"every function of {fault.file}" if in_function else f"the import of {fault.file}"
        return (
            f"the tests pass even if {broken} raises an error, so they do not see this code: "
            "they never run it, or they use a saved result or another copy of it"
        )

    def _confirmed(
        self, copy: ScratchCopy, version: CodeVersion, failed: list[str], first: dict[str, PytestResult]
    ) -> list[str]:
        """A test may need those before it, to pass or to fail. So it is tried alone, then after more and more."""
        failed = [test for test in failed if test not in self.flaky]
        counts = self._is_thorough or any(first[test].failures[0].kind == "watchdog" for test in failed)
        confirmed = self._repeating(copy, version, failed, failed, counts)
        for test in (test for test in failed if test not in confirmed):
            for order in (list(first), list(self._tests)):
                sequence = order[: order.index(test) + 1]
                if self._repeating(copy, version, sequence, [test], counts):
                    confirmed.append(test)
                    break
            else:
                whole = self._suites.run(copy, version.control, list(self._tests), "", counts=False)
                self.flaky.update([test] if whole[test].status == "failed" else ())
        return confirmed

    def _repeating(
        self, copy: ScratchCopy, version: CodeVersion, sequence: Sequence[str], suspects: list[str], counts: bool
    ) -> list[str]:
        for _ in range(_TRIAL_REPEATS if self._is_thorough else 1):
            if suspects:
                again = self._suites.run(copy, version, sequence, "", counts)
                suspects = [test for test in suspects if again[test].status == "failed"]
            key = version.is_hot, tuple(sequence)
            if suspects and (self._is_thorough or key not in self._controls):
                control = self._suites.run(copy, version.control, sequence, "", counts)
                self._controls[key] = {test for test, result in control.items() if result.status == "passed"}
            suspects = [test for test in suspects if test in self._controls[key]]
        return suspects

    def _likeliest_first(self, tests: Sequence[str], fault: Fault) -> list[str]:
        """Those whose names hold a rare word of the changed line, then one case of each test function at a time."""
        names = {test: test.lower() for test in tests}
        weights: Counter[str] = Counter()
        for word in set(_WORD.findall(f"{fault.unit} {fault.before}".lower())):
            sharing = [test for test, name in names.items() if word in name]
            weights.update(dict.fromkeys(sharing, len(tests) // max(1, len(sharing))))
        return sorted(tests, key=lambda test: (-weights[test], self._suites.original.cases.get(test, 0)))


def _alarmed(module: ast.Module) -> str:
    """The module with an alarm at the start of each function."""
    module = deepcopy(module)
    for node in ast.walk(module):
        if isinstance(node, ast.FunctionDef | ast.AsyncFunctionDef):
            node.body.insert(0 if ast.get_docstring(node) is None else 1, ast.parse(ALARM).body[0])
    return ast.unparse(module)
