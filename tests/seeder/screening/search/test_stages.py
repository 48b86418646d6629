"""The later stages of the search, its limits, and the faults that are too easy."""

import json

import pytest

from seeder.faults.model import Screening
from seeder.languages.plc.patching import Patches
from seeder.screening.search import meter
from seeder.screening.search.harness import SearchHarness
from seeder.screening.search.witnesses import WitnessSearch
from seeder.screening.sequences.episodes import SearchStep, after, cut
from tests.support.harness import failures, target_for

SUITE = "cycle: 100ms\nentry: main\ntests: [{name: t, steps: [{expect: {y: 0}}]}]"


class Searched:
    """The search alone, without the solver."""

    def __init__(self, folder, inputs, variables, body, budget=100_000, engine="native"):
        code = f"PROGRAM main VAR_INPUT {inputs} END_VAR VAR_OUTPUT y : DINT; END_VAR VAR {variables} END_VAR"
        self.code = f"{code} {body} END_PROGRAM"
        self.target = target_for(folder, self.code, SUITE)
        subject = self.target.subject
        self.search = WitnessSearch(
            SearchHarness(subject.program, "main", 10**8), subject.selection.reached, budget, engine
        )
        self._patches = Patches(self.target.subject.project, subject.program)

    def fault(self, original, replacement):
        return next(f for f in self.target.candidates() if (f.original, f.replacement) == (original, replacement))

    def screen(self, *changes, jobs=1):
        mutants = {n: self._patches.mutant(self.fault(*change)) for n, change in enumerate(changes, 1)}
        found = dict(self.search.screen(mutants, jobs))
        return [found.get(number, Screening("unscreened")) for number in mutants]

    def random_input_reaches(self, original, replacement):
        sites = self._patches.mutant(self.fault(original, replacement)).patches
        return bool(self.search._mask(sites) & self.search._random.probes)

    def confirm(self, change, witness):
        """A test made of the witness passes on the original and fails on the edited text."""
        steps = [part for step in witness.steps for part in ({"set": dict(step.inputs)}, {"run": step.scans})]
        steps = [*(step for step in steps if step != {"set": {}}), {"expect": {witness.output: witness.original}}]
        suite = json.dumps({"cycle": witness.cycle, "tests": [{"name": "witness", "steps": steps}]})
        edited = self.target.seeded_copy([self.fault(*change)])["main.st"].decode()
        assert [len(failures(code, suite, builds=[("native", 0)])) for code in (self.code, edited)] == [0, 1]


def scans_in(witness):
    return sum(step.scans for step in witness.steps)


def sequence(folder, last):
    """Twelve steps, each of which waits for its own switch. Any other switch but the last one used trips it."""
    steps = "".join(
        f"{n}: IF {' OR '.join(f's{k}' for k in range(6) if k not in (n % 6, (n - 1) % 6))} THEN state := 99;"
        f"ELSIF s{n % 6} THEN state := {n + 1}; END_IF;"
        for n in range(12)
    )
    inputs = "s0, s1, s2, s3, s4, s5 : BOOL; level : INT;"
    return Searched(folder, inputs, "state : INT; t : TON;", f"CASE state OF {steps} 12: {last} END_CASE;", 200_000)


def test_the_second_stage_reaches_the_last_step_of_a_sequence_that_random_input_trips(tmp_path):
    searched = sequence(tmp_path, "y := 70 + level;")
    assert not searched.random_input_reaches("70", "71")
    (screening,) = searched.screen(("70", "71"))
    searched.confirm(("70", "71"), screening.witness)


def test_the_second_stage_finds_a_boundary_and_runs_out_a_timer_in_a_late_step(tmp_path):
    searched = sequence(tmp_path, "t(IN := level / 3 > 2345, PT := T#4s); IF t.Q THEN y := 1; END_IF;")
    changes = (">", ">="), ("T#4s", "T#5s")
    assert not searched.random_input_reaches(*changes[0])
    for change, screening in zip(changes, searched.screen(*changes), strict=True):
        searched.confirm(change, screening.witness)


def test_the_second_stage_gives_the_same_witnesses_in_any_company_and_with_any_number_of_cores(tmp_path):
    changes = ("70", "71"), ("+", "-")
    together = sequence(tmp_path, "y := 70 + level;").screen(*changes, jobs=2)
    assert sequence(tmp_path, "y := 70 + level;").screen(changes[1]) == together[1:]
    assert all(screening.witness for screening in together)


END = "IF n >= 500 THEN y := 70; END_IF;"
#: With the fewest scans that can reach the end.
LONG_COUNTS = {
    "a timer that starts itself again": (
        "t : TON; n : INT;",
        f"t(IN := go AND NOT t.Q, PT := T#10m); IF t.Q THEN n := n + 1; END_IF; {END}",
        500 * 6000,
    ),
    "a timer that an input must start each time": (
        "t : TON; e : R_TRIG; n : INT;",
        f"t(IN := go, PT := T#2m); e(CLK := t.Q); IF e.Q THEN n := n + 1; END_IF; IF stop THEN n := 0; END_IF; {END}",
        500 * 1200,
    ),
    "an hour meter": (
        "ticks : DINT; n : INT;",
        "IF go AND NOT stop THEN ticks := ticks + 1; END_IF; IF ticks >= 36000 THEN ticks := 0; n := n + 1; END_IF;"
        "IF n >= 100 THEN y := 70; END_IF;",
        100 * 36000,
    ),
    "hours that are computed": (
        "ticks : DINT; n : DINT;",
        "IF go THEN ticks := ticks + 1; END_IF; n := ticks / 36000; IF n >= 100 THEN y := 70; END_IF;",
        100 * 36000,
    ),
    "a count in one byte": (
        "t : TON; n : USINT;",
        "t(IN := go AND NOT t.Q, PT := T#5m); IF t.Q THEN n := n + 1; END_IF; IF n = 200 THEN y := 70; END_IF;",
        200 * 3000,
    ),
    "a standard counter": (
        "t : TON; c : CTU;",
        "t(IN := go, PT := T#1m); c(CU := t.Q, R := stop, PV := 800); IF c.Q THEN y := 70; END_IF;",
        800 * 600,
    ),
}


@pytest.mark.parametrize("name", LONG_COUNTS)
def test_the_search_reaches_the_end_of_a_long_count(tmp_path, name):
    variables, body, least = LONG_COUNTS[name]
    searched = Searched(tmp_path, "go, stop : BOOL;", variables, body)
    assert not searched.random_input_reaches("70", "71")
    (screening,) = searched.screen(("70", "71"))
    assert least <= scans_in(screening.witness) < 1.1 * least
    searched.confirm(("70", "71"), screening.witness)


def test_a_count_that_ends_one_too_late_and_a_lost_reset_after_it_have_witnesses(tmp_path):
    body = f"t(IN := go AND NOT t.Q, PT := T#1m); IF t.Q THEN n := n + 1; END_IF; {END} IF stop THEN y := 0; END_IF;"
    searched = Searched(tmp_path, "go, stop : BOOL;", "t : TON; n : INT;", body)
    assert [screening.status for screening in searched.screen((">=", ">"), ("IF stop THEN y := 0; END_IF;", ""))] == [
        "witness"
    ] * 2


@pytest.mark.parametrize(("blinking", "status"), [("", "witness"), ("on := NOT on;", "unscreened")])
def test_a_very_long_count_is_given_up_unless_its_scans_can_be_skipped(tmp_path, blinking, status):
    body = f"n := n + 1; {blinking} IF n > 2000000000 THEN y := 70; END_IF;"
    searched = Searched(tmp_path, "go : BOOL;", "n : DINT; on : BOOL;", body)
    assert [screening.status for screening in searched.screen(("70", "71"))] == [status]


def test_a_fault_that_stops_every_first_scan_is_too_easy_and_one_that_stops_some_is_not(tmp_path):
    body = "y := a[4] + x; FOR i := 1 TO 4 DO a[i] := x; END_FOR; IF x = 5 THEN y := a[i - 2]; END_IF;"
    searched = Searched(tmp_path, "x : INT;", "a : ARRAY[1..4] OF INT; i : INT;", body, 5_000)
    always, sometimes = searched.screen(("i", "i + 1"), ("-", "+"))
    assert (always.status, sometimes.status, sometimes.witness.output) == ("too-easy", "witness", "")


HEAVY = {
    "a loop with a variable bound": ("i, n : DINT;", "n := 50000; FOR i := 1 TO n DO y := y + i; END_FOR;"),
    "calls into Python": ("s : STRING; i : INT;", "FOR i := 1 TO 5 DO s := REAL_TO_STRING(x); END_FOR; y := LEN(s);"),
}


@pytest.mark.parametrize("name", HEAVY)
def test_heavy_scans_shorten_the_search(tmp_path, name):
    searched = Searched(tmp_path, "x : REAL;", *HEAVY[name], budget=1_000_000)
    assert 0 < searched.search._random.scans < 10_000


def test_a_scan_that_is_heavy_only_on_rare_input_does_not_lengthen_the_search(tmp_path):
    body = "IF x = 12345 THEN on := TRUE; END_IF; IF on THEN FOR i := 1 TO 1000000 DO y := y + i; END_FOR; END_IF;"
    search = Searched(tmp_path, "x : INT;", "on : BOOL; i : DINT;", body).search
    assert search._random.work < 500_000_000


def test_both_engines_count_the_same_work(tmp_path):
    body = "FOR i := 1 TO x MOD 20 DO y := y + i; END_FOR;"
    native, python = (Searched(tmp_path, "x : INT;", "i : INT;", body, 2_000, name) for name in ("native", "python"))
    assert native.search._random.work == python.search._random.work > 0


def test_a_limit_ends_only_its_own_block(tmp_path):
    search = Searched(tmp_path, "x : INT;", "i : INT;", "y := y + x;", 100).search

    def run(machine):
        ended = []
        with meter.limit(10**9):
            with meter.limit(10**6):
                ended.append(search.harness.run(machine, (SearchStep((), 10**12),)).scans)
            ended.append(search.harness.run(machine, (SearchStep((), 7),)).scans)
        return ended

    assert search._on_original(run) == [7]


@pytest.mark.parametrize("scans", range(8))
def test_an_episode_can_be_split_at_any_scan(scans):
    episode = SearchStep(((0, 1),), 3), SearchStep(((0, 2),), 1), SearchStep(((1, 3),), 3)

    def by_scan(steps):
        return [step.changes * (scan == 0) for step in steps for scan in range(step.scans)]

    assert by_scan(cut(episode, scans) + after(episode, scans)) == by_scan(episode)
