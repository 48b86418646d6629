"""What the native engine relies on in llvmlite, and in the systems that it is not run on here."""

import gc
import re

import pytest

from plc_sim.engines import compile_image
from plc_sim.engines.native.llvm import WINDOWS_HELPERS, binding
from plc_sim.engines.native.units import ImageText
from plc_sim.program import compile_program
from plc_sim.text.source import from_text
from seeder.screening.search.harness import SearchHarness
from tests.support.random_programs import random_program

#: Its frame is larger than a page.
WIDE = f"""FUNCTION f : LINT VAR {", ".join(f"v{n}" for n in range(600))} : LINT; END_VAR f := v599; END_FUNCTION
PROGRAM main VAR_OUTPUT q : LINT; r : LREAL; END_VAR
q := f() + TRUNC(r) + LREAL_TO_INT(r); r := r * r + r; END_PROGRAM"""


def image_of(code):
    return SearchHarness(compile_program([from_text(code)]), "main", 10**7).tested.compile("python", 0).image


def compiled_for(triple, code, optimise):
    llvm = binding()
    llvm.initialize_all_targets()
    llvm.initialize_all_asmprinters()
    machine = llvm.Target.from_triple(triple).create_target_machine(opt=2 * optimise, jit=True)
    modules = [llvm.parse_assembly(unit.text) for unit in ImageText(image_of(code)).units(())]
    for module in modules:
        module.triple, module.data_layout = triple, str(machine.target_data)
    return "\n".join(map(machine.emit_assembly, modules))


def test_every_symbol_that_code_for_windows_needs_is_one_that_we_register():
    needed = set()
    for code in (WIDE, random_program(0)):
        text = compiled_for("x86_64-pc-windows-msvc-elf", code, False)
        needed |= set(re.findall(r"movabsq\s+\$([A-Za-z_]\w+),", text)) - set(re.findall(r"(?m)^(\w+):", text))
    registered = {name for names in WINDOWS_HELPERS.values() for name in names}
    assert {"__chkstk", "memset", "rint"} <= {name for name in needed if not name.startswith("plc_")} <= registered


def test_code_for_arm64_rounds_a_product_before_it_adds():
    text = compiled_for("aarch64-unknown-linux-gnu", WIDE, True)
    assert "fmul" in text and not re.search("fn?m(add|sub)", text)


@pytest.mark.parametrize("optimise", [False, True])
def test_the_code_is_freed_before_its_context_even_from_a_cycle(monkeypatch, optimise):
    llvm, freed = binding(), []
    image = image_of(WIDE)
    engine = compile_image(image, "native", image.bodies if optimise else ())
    gc.collect()
    for kind in (llvm.ExecutionEngine, llvm.context.ContextRef):

        def dispose(self, real=kind._dispose, name=kind.__name__):
            freed.append(name)
            real(self)

        monkeypatch.setattr(kind, "_dispose", dispose)
    engine.itself = engine
    del engine
    gc.collect()
    assert freed == ["ExecutionEngine", "ContextRef"]
