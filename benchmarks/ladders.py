"""Made-up Logix ladder of any size: motors with a seal-in, a time-out and a latched trip."""

from collections.abc import Sequence

RUNGS_A_MOTOR, _RUNGS_A_ROUTINE = 5, 100


def _tag(name: str, type_: str, usage: str = "", value: str = "0") -> str:
    used = f' Usage="{usage}"' * bool(usage)
    return f'<Tag Name="{name}" TagType="Base" DataType="{type_}"{used}><Data Format="L5K">{value}</Data></Tag>\n'


def _routine(name: str, rungs: Sequence[str]) -> str:
    lines = (f'<Rung Number="{n}" Type="N"><Text><![CDATA[{rung};]]></Text></Rung>\n' for n, rung in enumerate(rungs))
    return f'<Routine Name="{name}" Type="RLL"><RLLContent>\n{"".join(lines)}</RLLContent></Routine>\n'


def _limits(motor: int) -> tuple[int, int, int]:
    """Above the first the motor starts, below the second it stops, and below the third its trip is reset."""
    return 50_000 + 131 * motor % 9000, 3000 + 57 * motor % 2000, 900 + 13 * motor % 500


def _rungs(n: int) -> list[str]:
    start, stop, reset = _limits(n)
    return [
        f"[GRT(level,{start}),XIC(Run{n})]GEQ(level,{stop})XIO(Trip{n})OTE(Run{n})",
        f"XIC(Run{n})TON(Limit{n},?,?)",
        f"XIC(Limit{n}.DN)OTL(Trip{n})",
        f"LES(level,{reset})OTU(Trip{n})",
        f"XIC(Run{n})XIO(Trip{n})ADD(checksum,{n % 50 + 1},checksum)",
    ]


def l5x(motors: int, is_driven: bool) -> str:
    """The program `bench`. Unless it `is_driven` by a test, it makes up its own input."""
    tags = _tag("level", "DINT", "Input" * is_driven) + _tag("checksum", "DINT", "Output")
    for n in range(motors):
        tags += _tag(f"Run{n}", "BOOL") + _tag(f"Trip{n}", "BOOL") + _tag(f"Limit{n}", "TIMER", value="[0,2000,0]")
    rungs = [rung for n in range(motors) for rung in _rungs(n)]
    parts = {f"Part{n}": rungs[n : n + _RUNGS_A_ROUTINE] for n in range(0, len(rungs), _RUNGS_A_ROUTINE)}
    own_input = [] if is_driven else ["MUL(level,25173,level)ADD(level,13849,level)MOD(level,65521,level)"]
    main = [*own_input, *(f"JSR({name},0)" for name in parts), "MOD(checksum,1000003,checksum)"]
    routines = "".join(_routine(name, own) for name, own in {"Main": main, **parts}.items())
    return (
        '<RSLogix5000Content SchemaRevision="1.0" TargetName="Bench" TargetType="Controller">\n'
        '<Controller Use="Target" Name="Bench"><Programs><Program Name="bench" MainRoutineName="Main">\n'
        f"<Tags>\n{tags}</Tags><Routines>\n{routines}</Routines></Program></Programs></Controller></RSLogix5000Content>"
    )


def as_st(motors: int) -> str:
    """The same for matiec, which reads no ladder: one statement for each rung."""
    variables, body = "", "level := (level * 25173 + 13849) MOD 65521;\n"
    for n in range(motors):
        start, stop, reset = _limits(n)
        variables += f"Run{n} : BOOL; Trip{n} : BOOL; Limit{n} : TON;\n"
        body += (
            f"Run{n} := (level > {start} OR Run{n}) AND level >= {stop} AND NOT Trip{n};\n"
            f"Limit{n}(IN := Run{n}, PT := T#2s);\n"
            f"IF Limit{n}.Q THEN Trip{n} := TRUE; END_IF;\n"
            f"IF level < {reset} THEN Trip{n} := FALSE; END_IF;\n"
            f"IF Run{n} AND NOT Trip{n} THEN checksum := checksum + {n % 50 + 1}; END_IF;\n"
        )
    return (
        f"PROGRAM bench VAR_OUTPUT checksum : DINT; END_VAR VAR level : DINT;\n{variables}END_VAR\n"
        f"{body}checksum := checksum MOD 1000003;\nEND_PROGRAM"
    )
