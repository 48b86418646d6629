"""Which routines run long enough to be worth optimising. No result depends on it."""

from collections.abc import Collection, Iterable, Mapping

from plc_sim.ir import build, nodes as ir, walk

#: Optimising a statement takes about as long as it saves in so many runs of it.
RUNS_WORTH_OPTIMISING = 150_000
#: Optimising a routine at all costs as much as so many statements more.
_OVERHEAD = 30

Bodies = Mapping[ir.Routine, list[ir.Stmt]]


def size_of(body: list[ir.Stmt]) -> int:
    return sum(1 for _ in walk.statements(body))


def counting(body: list[ir.Stmt], probe: int, with_statements: bool) -> list[ir.Stmt]:
    """The body, which adds 1 to the eight bytes at this probe, or about the number of statements that it runs."""
    probes = build.convert(ir.ADDRESS, build.machine_word(ir.U32, ir.PROBES))
    word = ir.Load(ir.I64, build.add(probes, probe), "probe")

    def adding(number: int) -> ir.Stmt:
        return ir.Store(word.address, build.binary("add", word, ir.Const(ir.I64, number)), "probe")

    def counted(inner: list[ir.Stmt]) -> list[ir.Stmt]:
        return [adding(1 + _outside_loops(inner)), *with_loops(inner)]

    def with_loops(inner: list[ir.Stmt]) -> list[ir.Stmt]:
        return [
            ir.Loop(each.test, counted(each.body), each.step, each.trap)
            if isinstance(each, ir.Loop)
            else walk.rebuilt(each, with_loops)
            for each in inner
        ]

    return counted(body) if with_statements else [adding(1), *body]


def _outside_loops(body: list[ir.Stmt]) -> int:
    """Half of the statements in branches are taken to run."""
    inner = (part for each in body if not isinstance(each, ir.Loop) for part in walk.inner_lists(each))
    return len(body) + sum(map(_outside_loops, inner)) // 2


def worth_optimising(bodies: Bodies, statements_run: Mapping[ir.Routine, float]) -> set[ir.Routine]:
    return {
        routine
        for routine, run in statements_run.items()
        if routine in bodies and run >= RUNS_WORTH_OPTIMISING * (_OVERHEAD + size_of(bodies[routine]))
    }


def called_by(bodies: Bodies, roots: Iterable[ir.Routine]) -> set[ir.Routine]:
    """With the roots."""
    found = set(roots)
    pending = list(found)
    while pending:
        new = set(walk.callees(bodies[pending.pop()])) - found
        found |= new
        pending += new
    return found


def repeated_by_tests(bodies: Bodies) -> Collection[ir.Routine]:
    """The test code that has loops, and all that is called from inside them."""
    loops = [
        (routine, each)
        for routine, body in bodies.items()
        for each in walk.statements(body)
        if isinstance(each, ir.Loop) and each.trap and each.trap.source.role == "test"
    ]
    return called_by(bodies, (callee for _, loop in loops for callee in walk.callees([loop]))) | dict(loops).keys()
