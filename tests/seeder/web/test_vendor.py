import re

import pytest
import yaml

from plc_sim import PlcError
from seeder import run_tests, trial, verify
from seeder.faults.model import Witness, WitnessStep
from seeder.mutation.suggestions.scenarios import SuggestedTest
from seeder.web.folder import Folder
from seeder.web.vendor.keeping import keep_test
from seeder.web.vendor.project import list_paths, read_project
from tests.support.fake_target import make_faults

PROGRAM = """PROGRAM Tank
VAR_INPUT low, high, jam : BOOL; END_VAR
VAR_OUTPUT fill, drain, horn, lamp : BOOL; END_VAR
fill := low;
drain := high;
horn := jam;
lamp := NOT jam;
END_PROGRAM
"""
WEAK = "cycle: 100ms\ntests:\n  - name: <img src=x onerror=alert(1)>\n    steps: [run: 1, expect: {fill: false}]\n"


@pytest.fixture
def project(tmp_path):
    (tmp_path / "tank.st").write_text(PROGRAM)
    (tmp_path / "weak.yaml").write_text(WEAK)
    return tmp_path


def configure(folder, more=""):
    (folder / "seeder.yaml").write_text(f"sources: [tank.st]\nsuites: [weak.yaml]\nwitness-budget: 2000\n{more}")


def finish(client):
    client.site.running.job.ended.wait()
    return client.text("/work")


def test_a_vendor_goes_from_inconclusive_to_accepted_on_the_page_alone(project, screen_for):
    screen = screen_for(project)
    screen.look("start")
    screen.press("Set up the program")
    screen.field("weak.yaml").check()
    screen.look("set-up")
    screen.press("Set up and check")
    assert "Tank can run." in screen.text
    screen.look("program")
    screen.press("Run the tests")
    assert "1 of 1 test passed" in screen.text and "<img src=x onerror=alert(1)>" in screen.text
    screen.look("tests")

    screen.press("4. Trial")
    screen.unfold("Hold round 1 now")
    screen.field("Required confidence").fill("0.6")
    screen.press("Hold round 1")
    # The suite finds only faults of one line, and the two seeds are on different lines.
    assert "Round 1: INCONCLUSIVE" in screen.text
    screen.look("inconclusive")

    screen.press("Find the missed faults")
    screen.unfold("drain := high")
    screen.look("missed")
    screen.press("Review the next test")
    screen.look("review")
    while "Review the suggested test" in screen.text:
        assert screen.page.locator("figure > svg").bounding_box()["height"] > 50
        screen.field("Its label").fill("R1")
        screen.press("Keep the test")
        assert "is kept in reviewed.yaml" in screen.text
    screen.press("4. Trial")
    screen.unfold("Hold round 2 now")
    screen.press("Hold round 2")
    assert "Round 2: ACCEPTED\n" in screen.text
    screen.look("accepted")
    assert verify(project / "trial", release=project / "tank.st") and (project / "tank.st").read_text() == PROGRAM

    (project / "tank.st").write_text(PROGRAM.replace("NOT jam", "jam"))
    screen.page.reload()
    assert "The code has changed since round 2" in screen.text and "to your customer" not in screen.text


def test_the_stop_button_ends_a_long_run(project, screen_for):
    configure(project)
    # With a flag that blinks, no scan can be skipped.
    code = (project / "tank.st").read_text().replace("END_VAR", "END_VAR VAR blink : BOOL; END_VAR", 1)
    (project / "tank.st").write_text(code.replace("END_PROGRAM", "blink := NOT blink; END_PROGRAM"))
    (project / "weak.yaml").write_text(WEAK.replace("run: 1", ", ".join(["run: 2000000000"] * 4)))
    screen = screen_for(project)
    screen.press("2. Tests")
    screen.page.get_by_role("button", name="Run the tests").click()
    screen.page.locator("#stage", has_text="Running the tests").wait_for(timeout=300_000)
    screen.look("progress")
    screen.press("Stop")
    assert "The work was stopped." in screen.text and "No result yet" in screen.text


def test_a_kept_test_has_the_value_that_the_reviewer_wrote_and_a_bad_one_is_refused(project):
    configure(project)
    witness = Witness("Tank", "100ms", (WitnessStep({"jam": "TRUE"}, 1),), "horn", "TRUE", "FALSE")
    test = SuggestedTest(tuple(make_faults(1)), witness, "horn", "TRUE")
    with pytest.raises(PlcError, match="banana"):
        keep_test(read_project(Folder(project)), test, "a", "R1", "banana")
    assert not (project / "reviewed.yaml").exists()
    (project / "reviewed.yaml").write_text("# mine")
    for name, value in (('says "yes": #1', "TRUE"), ("no horn", "FALSE")):
        keep_test(read_project(Folder(project)), test, name, "R1", value)
    kept = run_tests(project / "tank.st", read_project(Folder(project)).suites[1:]).tests
    assert [(each.name, each.status, each.unreviewed) for each in kept] == [
        ('says "yes": #1', "passed", False),
        ("no horn", "failed", False),
    ]
    assert (project / "reviewed.yaml").read_text() == "# mine"


def test_a_vendor_can_rule_on_a_failing_test_and_the_verdict_says_so(project, client_for):
    configure(project)
    (project / "weak.yaml").write_text(WEAK.replace("fill: false", "fill: true"))
    held = trial(project / "tank.st", project / "weak.yaml", confidence=0.6, out=project / "trial", witness_budget=0)
    client = client_for(project)
    assert "Round 1: REJECTED" in client.text("/trial")
    (choice,) = re.findall(
        r'value="(\d)"[^>]*><span>The test or the finding is mistaken', client.text("/campaign/rulings?at=trial")
    )
    client.post(
        f"/campaign/rulings?at=trial&last={held.last_hash}", by="Vera", **{"choice-0": choice, "reason-0": "R1"}
    )
    assert "Round 1: INCONCLUSIVE (self-ruled)" in client.text("/trial")


def test_a_missing_library_is_named_and_gets_a_stand_in(project, client_for):
    configure(project)
    (project / "tank.st").write_text(PROGRAM.replace("fill := low;", "fill := Debounce(low);"))
    client = client_for(project)
    client.post("/program/check")
    page = finish(client)
    assert "Tank cannot run." in page and "<code>Debounce</code>" in page
    client.post("/program/stand-ins")
    assert "Tank can run." in finish(client)


@pytest.mark.parametrize(
    "suites",
    [
        "suites: [a.yaml]  # ours\n",
        "suites:\n  - a.yaml\n  - b.yaml\n",
        "Suites:\n- a.yaml\n",
        "suites: a.yaml\n",
        "suites:\n",
        "",
    ],
)
@pytest.mark.parametrize("newline", ["\n", "\r\n"])
def test_listing_a_suite_keeps_the_rest_of_the_configuration(tmp_path, suites, newline):
    before, after = "# Насос\nsources: [plc]\n", "# why\nconfidence: 0.9\n"
    (tmp_path / "seeder.yaml").write_text(before + suites + after, "utf-8", newline=newline)
    list_paths(Folder(tmp_path), "suites", [tmp_path / "a.yaml", tmp_path / "new one.yaml"])
    text = (tmp_path / "seeder.yaml").read_text("utf-8")
    assert text.startswith(before) and after in text
    assert {key.lower(): value for key, value in yaml.safe_load(text).items()}["suites"] == ["a.yaml", "new one.yaml"]
