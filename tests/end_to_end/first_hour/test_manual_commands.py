"""The commands that the manual and `--help` show, typed as they stand there."""

import io
import re
import shlex
import shutil
import sys

import pytest
import typer

from seeder.cli.app import app
from tests.support.harness import ROOT, STATION, seeder

PAGES = [*sorted((ROOT / "docs").rglob("*.md")), *sorted((ROOT / "examples").glob("*/README.md"))]
#: The exit code of each command of a page, in order. None: the comment says why it is not run here.
EXPECTED = {
    "docs/how-to/trial.md": [1, 3, 0, 0],
    "docs/reference/verdicts.md": [0, 0, 1],
    "docs/explanation/proofs.md": [None, None],  # tests/seeder/screening proves conditions
    "docs/how-to/start.md": [0, 0, 0],
    "docs/how-to/write-tests.md": [0],
    "docs/how-to/reliability.md": [0, 0],
    "docs/how-to/stand-ins.md": [0],
    "examples/feeder/README.md": ["no own fault"],
    "docs/reference/language.md": [0, 0],
    "docs/reference/suites.md": [1, 0, 3],
    "docs/how-to/mutate.md": [3, 0, 0],
    "docs/how-to/build-server.md": [0, 0, 3, None],  # tests/seeder/mutation starts a cluster of its own
    "docs/reference/python.md": [0, 3, None],  # the trial on the interpreter takes minutes
    "docs/how-to/runner.md": [3],
    "examples/batch/README.md": [None, "no own fault"],  # test_examples.py tries the weak suite
    "examples/gate/README.md": [None, "no own fault"],  # commission/test_drawn_code.py tries the weak suite
    "examples/python/README.md": [0],
    "examples/oscat/README.md": [None],  # tests/plc_sim/testing/test_oscat.py, where there is a checkout
    **{f"examples/{name}/README.md": ["no own fault"] for name in ("burner", "conveyor", "lift", "mixer")},
}
#: tests/end_to_end/commission/test_walkthrough.py runs these.
WALKED = {"docs/how-to/commission.md", "docs/how-to/audit.md"}
TUTORIAL = "docs/tutorial/first-verdict.md"

TCUNIT = """FUNCTION_BLOCK Checks EXTENDS TcUnit.FB_TestSuite VAR f : Average8; END_VAR
TEST('a mean'); f(sample := 8.0); AssertTrue(f.mean > 0.0, ''); TEST_FINISHED(); END_FUNCTION_BLOCK
PROGRAM Runner VAR s : Checks; END_VAR TcUnit.RUN(); END_PROGRAM"""
RUNNER = "import sys; open(sys.argv[2], 'w').write('<testsuite name=\"rig\"><testcase name=\"t\"/></testsuite>')"


def commands_in(text):
    lines = (line for block in re.findall(r"```\w*\n(.*?)```", text, re.S) for line in block.splitlines())
    return [
        shlex.split(found[1], comments=True) for line in lines if (found := re.match(r"(?:.*\| )?seeder (.*)", line))
    ]


def save_files_of(text, desk):
    for name, content in re.findall(r"Save this as `(.*?)`:\n\n```\w*\n(.*?)```", text, re.S):
        (desk / name).write_text(content, "utf-8")


def all_commands(command=None, path=()):
    command = command or typer.main.get_command(app)
    for name, inner in getattr(command, "commands", {}).items():
        yield (*path, name), inner
        yield from all_commands(inner, (*path, name))


def parse(words):
    """Raises if the command has no such option, or lacks an option's value."""
    commands = dict(all_commands())
    path = max((path for path in commands if tuple(words[: len(path)]) == path), key=len)
    context = commands[path].context_class(commands[path])
    commands[path].make_parser(context).parse_args(words[len(path) :])
    return path


def project(*members):
    items = "".join(f'<Compile Include="{name}"/>' for name in members)
    return (
        f'<Project xmlns="http://schemas.microsoft.com/developer/msbuild/2003"><ItemGroup>{items}</ItemGroup></Project>'
    )


def as_pou(code):
    return f'<TcPlcObject><GVL Name="Code"><Declaration><![CDATA[{code}]]></Declaration></GVL></TcPlcObject>'


def lay_out(desk):
    """The files that the pages speak of. The station at the top has a fault: it waits 4 s where R3 says 3 s."""
    program = (STATION / "station.st").read_text("utf-8")
    shutil.copytree(STATION, desk / "examples" / "station")
    shutil.copytree(ROOT / "examples" / "python", desk, dirs_exist_ok=True)
    for name, text in {
        "station.st": program.replace("T#3s", "T#4s"),
        "acceptance.yaml": (STATION / "acceptance.yaml").read_text("utf-8"),
        "alarms.yaml": (STATION / "weak.yaml").read_text("utf-8"),
        **dict.fromkeys(
            (
                "plc/station.st",
                "src/station.st",
            ),
            program,
        ),
        "src/plant/__init__.py": "def full(level):\n    return level > 90\n",
        "tests/test_plant.py": "from plant import full\ndef test_full():\n    assert full(99)\n",
        "Code.TcGVL": as_pou(program),
        "Checks.TcGVL": as_pou(TCUNIT),
        "Library.plcproj": project("Code.TcGVL"),
        "Tests.plcproj": project("Checks.TcGVL"),
        "Plant.plcproj": project("Code.TcGVL", "Checks.TcGVL"),
        "motion.st": "FUNCTION_BLOCK MC_Power VAR_INPUT Enable : BOOL; END_VAR END_FUNCTION_BLOCK",
        "run_tests.py": RUNNER,
        "failures.csv": (ROOT / "examples/reliability/failures.csv").read_text("utf-8"),
    }.items():
        (desk / name).parent.mkdir(parents=True, exist_ok=True)
        (desk / name).write_text(text, "utf-8")


def diff_of_a_threshold():
    lines = (STATION / "station.st").read_text("utf-8").splitlines()
    number, line = next((number, line) for number, line in enumerate(lines, 1) if "> 29000" in line)
    name = "plc/station.st"
    return f"--- a/{name}\n+++ b/{name}\n@@ -{number} +{number} @@\n-{line.replace('29000', '28000')}\n+{line}\n"


@pytest.mark.parametrize("page", EXPECTED)
def test_the_commands_of_a_page_run_in_their_order(page, tmp_path, monkeypatch):
    if page.startswith("examples/"):
        shutil.copytree((ROOT / page).parent, tmp_path, dirs_exist_ok=True)
    else:
        lay_out(tmp_path)
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("SEEDER_STATE", str(tmp_path / "state"))
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(diff_of_a_threshold().encode())))
    text = (ROOT / page).read_text("utf-8")
    save_files_of(text, tmp_path)
    if page.endswith("build-server.md"):
        seeder("init", "plc")
    for words, expected in zip(commands_in(text), EXPECTED[page], strict=True):
        if expected is None:
            continue
        words = [re.sub("^python ", lambda _: f'"{sys.executable}" -S ', word) for word in words]
        budget = 0 if expected == "no own fault" or page.endswith("trial.md") else 5000
        quick = ["--witness-budget", budget] * (words[0] in ("trial", "mutate"))
        done = seeder(
            *words, *quick, *["--seed", 1] * (words[0] == "trial"), *["--json"] * (expected == "no own fault")
        )
        if expected == "no own fault":
            # With no search, a harmless change can be drawn, and no suite finds that.
            result = done.json
            assert result["own_found"] == 0 and {test["status"] for test in result["tests"]} == {"passed"}
            assert result["seeded_found"] >= 0.9 * result["seeded"] and not result["obstacles"]
            expected = 0 if result["seeded_found"] == result["seeded"] else 3
        assert done.code == expected, (words, done.out, done.err)


def test_the_tutorial_prints_what_it_shows_and_ends_accepted(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    codes = []
    for section in (ROOT / TUTORIAL).read_text("utf-8").split("\n## "):
        save_files_of(section, tmp_path)
        for name, old, new in re.findall(r"In `(.*?)`, change `(.*?)` to `(.*?)`", section):
            (tmp_path / name).write_text((tmp_path / name).read_text("utf-8").replace(old, new), "utf-8")
        runs = [seeder(*words) for words in commands_in(section)]
        codes += [done.code for done in runs]
        for shown in re.findall(r"```text\n(.*?)```", section, re.S):
            assert shown in "".join(done.out for done in runs)
    assert codes == [0, 0, 3, 3, 1, 0, 0, 0, 0]


def test_no_page_has_commands_that_no_test_knows_of():
    with_commands = {page.relative_to(ROOT).as_posix() for page in PAGES if commands_in(page.read_text("utf-8"))}
    assert with_commands == {*EXPECTED, *WALKED, TUTORIAL}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.relative_to(ROOT).as_posix())
def test_every_command_of_a_page_has_only_options_that_exist(page):
    text = page.read_text("utf-8")
    inline = [shlex.split(words) for words in re.findall(r"`seeder ([a-z][^`]*)`", text)]
    for words in (*commands_in(text), *inline):
        assert parse([*words, "value"])[0] == words[0]


@pytest.mark.parametrize(("path", "command"), list(all_commands()), ids=lambda each: getattr(each, "name", ""))
def test_the_help_of_every_command_has_an_example_of_it(path, command):
    examples = re.findall(r"^\s+seeder (.*)$", seeder(*path, "--help").out, re.M)
    assert examples and all(parse(shlex.split(example))[: len(path)] == path for example in examples)


def test_an_option_that_does_not_exist_is_noticed():
    with pytest.raises(Exception, match="--confidense"):
        parse(["plan", "--confidense", "0.9"])
