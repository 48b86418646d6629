"""Whether a fault that needs a rebuild compiles."""

from seeder.languages.interface import TargetOptions
from seeder.languages.plc.patching import Patches
from seeder.languages.plc.subject import adds_messages
from seeder.runners import open_target

STORE = """
FUNCTION_BLOCK Store{number}
  VAR_INPUT value : DINT; END_VAR
  VAR_OUTPUT total : DINT; END_VAR
  VAR last : DINT; calls : INT; END_VAR
  METHOD Add
    total := total + last;
    calls := calls + 1;
  END_METHOD
  last := value;
  Add();
END_FUNCTION_BLOCK
"""
STORES = range(8)
MAIN = f"""
PROGRAM main
  VAR_INPUT value : DINT; END_VAR
  VAR_OUTPUT total : DINT; small : INT; END_VAR
  VAR {" ".join(f"s{number} : Store{number};" for number in STORES)} END_VAR
  {" ".join(f"s{number}(value := value, total => total);" for number in STORES)}
  small := total;
END_PROGRAM
"""


def test_the_edited_file_alone_refuses_only_what_the_whole_program_does(tmp_path):
    (tmp_path / "main.st").write_text(MAIN)
    for number in STORES:
        (tmp_path / f"store{number}.st").write_text(STORE.format(number=number))
    subject = open_target([tmp_path], [], TargetOptions("codesys", cycle="10ms")).subject
    patches = Patches(subject.project, subject.program)
    assert subject.program.diagnostics, "the original's own warning must not count against a fault"
    answers = set()
    for fault in (each for each in subject.candidates if each.file in ("store0.st", "store7.st")):
        edited = subject.project.with_faults(fault)
        is_refused = adds_messages(subject.program, edited.program())
        answers.add((patches.shows_in_its_file(edited), is_refused))
        assert (patches.compiled(edited) is None) == is_refused
    assert {(True, True), (False, False)} <= answers <= {(True, True), (False, False), (False, True)}
