"""Who runs the tests, and which runner is paired with which language. Importing this package loads no compiler."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from seeder.errors import InputError
from seeder.languages.interface import TargetOptions
from seeder.runners.target import Target

if TYPE_CHECKING:
    from seeder.languages.plc.project import PlcProject
    from seeder.languages.python.project import PythonProject
    from seeder.runners.outside.runner import OutsideSetup


def open_target(sources: Sequence[Path], suites: Sequence[Path], options: TargetOptions) -> Target:
    """Read and check every file, and run nothing."""
    own_suites = () if options.runner is not None else suites
    if is_python(sources, own_suites):
        from seeder.languages.python.project import PythonProject

        code = PythonProject.read(sources, own_suites, options)
        return _python_target(code, _outside(code, sources, suites))

    from seeder.languages.plc.project import PlcProject

    project = PlcProject.read(sources, own_suites, options)
    return _plc_target(project, _outside(project, sources, suites))


def _outside(
    project: PlcProject | PythonProject, sources: Sequence[Path], suites: Sequence[Path]
) -> OutsideSetup | None:
    if project.options.runner is None:
        return None
    from seeder.runners.outside.runner import OutsideSetup

    return OutsideSetup.read(project, sources, suites)


def _plc_target(project: PlcProject, outside: OutsideSetup | None) -> Target:
    from seeder.runners.soft_plc.runner import SoftPlcRunner

    reopen = partial(_plc_target, project, outside)
    if outside:
        from seeder.languages.plc.parsed_only import parsed_subject
        from seeder.runners.outside.runner import OutsideRunner

        subject = parsed_subject(project)
        return Target(subject, OutsideRunner(subject, outside), reopen)
    runner = SoftPlcRunner(project)
    return Target(runner.subject, runner, reopen)


def _python_target(project: PythonProject, outside: OutsideSetup | None) -> Target:
    from seeder.languages.python.entries import Entries
    from seeder.languages.python.subject import PythonSubject
    from seeder.languages.python.workplace import Workplace
    from seeder.runners.outside.runner import OutsideRunner
    from seeder.runners.python.runner import PythonRunner

    entries = Entries(project)
    place = Workplace(project, entries.scenarios)
    subject = PythonSubject(project, entries.drives, entries.plants, place)
    runner = OutsideRunner(subject, outside) if outside else PythonRunner(subject, entries, place)
    return Target(subject, runner, partial(_python_target, project, outside))


def is_python(sources: Sequence[Path], suites: Sequence[Path]) -> bool:
    """A folder may hold both languages: a package with ST as its data, or an ST project with a script."""

    def says_python(path: Path) -> bool:
        if not path.is_dir():
            return path.suffix == ".py"
        if (path / "__init__.py").exists():
            return True
        from plc_sim.loading.formats import SUFFIXES

        suffixes = {file.suffix.lower() for file in path.rglob("*")}
        return ".py" in suffixes and (any(suite.suffix == ".py" for suite in suites) or suffixes.isdisjoint(SUFFIXES))

    votes = {says_python(path): path for path in sources}
    if len(votes) > 1 and votes[False].exists():
        raise InputError(f"{votes[True]} is Python and {votes[False]} is not; hold a trial on each language by itself")
    if True not in votes and (tests := [suite for suite in suites if suite.suffix == ".py"]):
        raise InputError(f"{tests[0]} is Python and the sources are not; name the command that runs it with --runner")
    return True in votes
