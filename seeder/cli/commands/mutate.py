"""`seeder mutate`: every candidate fault against the suites."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from seeder.cli import console, options
from seeder.cli.exit_codes import ExitCode
from seeder.languages.interface import CodePlace
from seeder.wording import location

if TYPE_CHECKING:
    from seeder.api.mutation import MutationResult

_MOST_LINES = 20


def mutate(
    sources: options.Sources,
    out: Annotated[
        Path | None, typer.Option(metavar="DIR", help="For reports and resuming. Default: seeder.out.")
    ] = None,
    confidence: Annotated[str, typer.Option(metavar="P", help="Give the chance of passing a trial at P.")] = "0.96",
    in_diff: Annotated[
        Path | None,
        typer.Option(metavar="FILE", allow_dash=True, help="Only the lines that this unified diff changes."),
    ] = None,
    fail_under: Annotated[
        float | None, typer.Option(metavar="PERCENT", min=0, max=100, help="Exit with 3 only below this share found.")
    ] = None,
    scheduler: Annotated[
        str | None, typer.Option(metavar="ADDRESS", help="Run on this Dask scheduler's workers.")
    ] = None,
    sample: Annotated[
        int | None, typer.Option(metavar="N", help="Try only N random faults, and estimate the share found.")
    ] = None,
    fresh: Annotated[bool, typer.Option("--fresh", help="Use no result of an earlier run.")] = False,
    suites: options.OptionalSuites = None,
    runner: options.Runner = None,
    *,
    seeding: options.Seeding,
    as_json: options.Json = False,
) -> None:
    """Try every candidate fault, and show those that the suites miss.

    Writes DIR/mutation.html and DIR/mutation.json. A run that was stopped goes on where it was, and
    a second run redoes only the faults whose code or tests have changed.
    Exits with 3 if a fault is missed, and otherwise with 1 if a test fails on the original.

    \b
    Example:
      seeder mutate station.st --suite acceptance.yaml
    """
    from seeder.api import mutation

    result = mutation.mutate(
        sources,
        suites,
        out=out,
        confidence=confidence,
        in_diff=in_diff,
        fail_under=fail_under,
        scheduler=scheduler,
        sample=sample,
        fresh=fresh,
        runner=runner,
        listener=console,
        **vars(seeding),
    )
    if as_json:
        console.print_json(result.to_json())
    else:
        console.labelled("Result", *result.findings)
        console.labelled("Note", *result.notes)
        _print_missed(result)
        console.labelled("Report", str(result.report))
    raise typer.Exit(ExitCode.OK if result.ok else ExitCode.INCONCLUSIVE if result.inconclusive else ExitCode.FAILED)


def _print_missed(result: "MutationResult") -> None:
    missed = sorted((fault for fault in result.faults if fault.status == "missed"), key=lambda fault: fault.undecided)
    places = (CodePlace(fault.file, fault.line, fault.pane) if fault.pane else location(fault) for fault in missed)
    lines = [
        f"{place}: {f.change} ({f.operator}{', undecided' * f.undecided})"
        for place, f in zip(places, missed, strict=True)
    ]
    console.labelled_first("Missed", lines, _MOST_LINES)
