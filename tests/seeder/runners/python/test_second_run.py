"""What `mutate` spares Python code: results that still hold, and new starts of pytest."""

from seeder import mutate
from seeder.languages.python.workplace import ScratchCopy, can_fork

CODE = "def double(x):\n    return x * 2\n\n\ndef less(x):\n    return x - 3\n"
TESTS = "from unit import double, less\n\n\ndef test_double():\n    assert double(5) == 10\n"
MORE = "\n\ndef test_less():\n    assert less(5) == 2\n"


def test_a_new_test_redoes_the_missed_faults_and_an_edit_of_the_code_all(tmp_path):
    def run(code, tests, **more):
        (tmp_path / "unit.py").write_text(code)
        (tmp_path / "test_unit.py").write_text(tests)
        return mutate(tmp_path / "unit.py", tmp_path / "test_unit.py", out=tmp_path / "out", jobs=1, **more)

    first = run(CODE, TESTS)
    assert first.found and first.missed and run(CODE, TESTS).remembered == len(first.faults)
    second = run(CODE, TESTS + MORE)
    assert second.remembered == first.found < second.found
    assert second.faults == run(CODE, TESTS + MORE, fresh=True).faults
    assert run(CODE.replace("x - 3", "x - 1 - 2"), TESTS + MORE).remembered == 0


def test_a_waiting_pytest_outlasts_the_runs_in_a_fresh_process(project, monkeypatch):
    started, real = [], ScratchCopy._start
    monkeypatch.setattr(ScratchCopy, "_start", lambda self, stage: started.append(stage) or real(self, stage))
    target = project(CODE, TESTS, {"data/table.txt": "1"})
    faults = target.candidates()
    assert [bool(run.detections) for run in target.first_detections([faults[0], faults[-1], faults[0]])] == [1, 0, 1]
    assert started.count("hot") == can_fork()
