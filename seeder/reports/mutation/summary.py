"""A survey in sentences, for the console and the report."""

import math
from fractions import Fraction

from seeder import mills
from seeder.mutation.sample import Sample
from seeder.mutation.survey import Survey
from seeder.wording import count, percent


def share(part: int, whole: int, things: str = "") -> str:
    """Rounded down, so that 100% means all."""
    return f"{part} of {whole}{things}" + (f" ({1000 * part // whole / 10:g}%)" if whole else "")


def findings(
    survey: Survey, required: Fraction | None, probability: float | None, sample: Sample | None = None
) -> list[str]:
    """`required` is None for a part of the faults, which says nothing of a trial."""
    found, missed, dropped = (len(survey.with_status(status)) for status in ("found", "missed", "no-witness"))
    coverage = survey.coverage
    lines = [f"The tests found {share(found, found + missed, ' faults')} and missed {missed}."]
    if sample and sample.low is not None and sample.high is not None:
        low, high = math.floor(100 * sample.low), math.ceil(100 * sample.high)
        lines.append(
            f"These are a random sample of {sample.candidates:,} candidates. "
            f"With 95% confidence, the tests find between {low}% and {high}% of all faults."
        )
    if missed and not survey.witness_budget:
        lines.append("There was no witness search, so the missed ones are undecided: some may change nothing.")
    elif undecided := len(survey.undecided):
        lines.append(
            f"Undecided: {undecided} of the missed. Such a fault has no witness, and no proof that it is harmless."
        )
    if dropped:
        lines.append(f"Not counted: {count(dropped, 'other candidate')} proved harmless.")
    if coverage.statements:
        run = share(coverage.statements_run, coverage.statements, " statements")
        taken = f" and take {share(coverage.branches_taken, coverage.branches, ' branches')}"
        lines.append(f"They run {run}{taken if coverage.branches else ''}.")
    if required is not None and probability is None:
        seeds = mills.plan(required).seeded
        lines.append(f"A trial at {percent(required)} needs {seeds} faults, and the program has no room for them.")
    elif required is not None and probability is not None:
        odds = (
            "certain"
            if probability == 1
            else "none"
            if survey.failing
            else "below 1%"
            if probability < 0.01
            else f"about {min(probability, 0.99):.0%}"
        )
        lines.append(f"Chance of passing a trial at {percent(required)}: {odds}.")
    return lines


def caveats(survey: Survey) -> list[str]:
    notes = []
    if failing := survey.failing:
        names = ", ".join(f"'{test.name}'" for test in failing[:3]) + ", ..." * (len(failing) > 3)
        notes.append(
            f"{count(len(failing), 'test')} failed on the original; only checks that pass there count: {names}."
        )
    if skipped := [test for test in survey.tests if test.status == "skipped"]:
        first = f"'{skipped[0].name}': {skipped[0].note.rstrip('.') or 'skipped'}"
        notes.append(f"{count(len(skipped), 'test')} proved nothing. The first is {first}.")
    unreviewed = {(test.suite, test.name) for test in survey.tests if test.unreviewed}
    finders = [(each.found_by.suite, each.found_by.test) for _, each in survey.faults if each.found_by]
    if unsure := sum(finder in unreviewed for finder in finders):
        notes.append(f"Found only by tests that are not reviewed: {count(unsure, 'fault')}.")
    if errors := [outcome.error for _, outcome in survey.faults if outcome.error is not None]:
        notes.append(f"{count(len(errors), 'fault')} could not be run, which counts as missed. The first: {errors[0]}.")
    if "runner" in survey.scope.settings and survey.score == 0:
        notes.append("The runner found no fault at all. Check that it builds the code in {sources}, and no other copy.")
    if statements := sum(part.statements for part in survey.scope.unseeded):
        notes.append(f"Not seeded: {count(statements, 'statement')}; the report lists them.")
    return notes
