"""Run a command, and turn whatever stops it into a message and an exit code."""

import gc
import os
import sys
import threading
import traceback
from collections.abc import Sequence
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import Any, NoReturn

import typer

from seeder.cli import console
from seeder.cli.app import app
from seeder.cli.exit_codes import ExitCode
from seeder.cli.wildcards import own_arguments
from seeder.errors import InputError
from seeder.project.configuration import find_configuration, read_configuration

_YOUNG_OBJECTS = 3_000_000


def main() -> NoReturn:
    """The `seeder` program."""
    # Compiling makes millions of small objects that all stay alive, and looking through them for cycles is wasted.
    gc.set_threshold(_YOUNG_OBJECTS, 50, 50)
    code = run()
    if code == ExitCode.INTERRUPTED and sum(not thread.daemon for thread in threading.enumerate()) > 1:
        _leave_at_once(code)
    gc.freeze()
    sys.exit(code)


def _leave_at_once(code: int) -> NoReturn:
    """Python would wait for a thread that is inside a native call. The guards clear up after the process."""
    for stream in (sys.stdout, sys.stderr):
        with suppress(OSError, ValueError):
            stream.flush()
    os._exit(code)


def run(arguments: Sequence[str] | None = None, commands: typer.Typer = app) -> int:
    """Run one command line, by default the process's own, and return its exit code."""
    try:
        code = _invoke(arguments, commands)
    except KeyboardInterrupt:
        code = ExitCode.INTERRUPTED
    except Exception as error:
        if os.environ.get("SEEDER_DEBUG") == "1":
            console.note(traceback.format_exc())
        return _stop(*_explain(error), arguments)
    if code == ExitCode.INTERRUPTED:
        return _stop(ExitCode.INTERRUPTED, "", "interrupted", arguments)
    return int(code or ExitCode.OK)


def _invoke(arguments: Sequence[str] | None, commands: typer.Typer) -> Any:
    """A command that is given no source or campaign takes it, and what else is left out, from `seeder.yaml`."""
    group = typer.main.get_command(commands)
    words = own_arguments(group) if arguments is None else arguments
    main = partial(group.main, words, prog_name="seeder", standalone_mode=False)
    try:
        return main()
    except typer.BadParameter as error:
        missing = _missing(error)
        path = find_configuration(Path.cwd()) if missing in ("sources", "folder") else None
        if path is None or error.ctx is None:
            raise
        command = error.ctx.info_name
    settings = read_configuration(path)
    campaign = settings.pop("campaign")
    settings["suite"] = next(iter(settings.get("suites", ())), None)
    if command == "trial":
        settings["out"] = campaign
    if command == "stand-ins":
        settings["out"] = Path(os.path.relpath(path.parent / command))
    try:
        return main(default_map={command: settings if missing == "sources" else {"folder": campaign}})
    except typer.BadParameter as error:
        if missing == "sources" and _missing(error) in ("suite", "suites"):
            raise InputError(f"{path.name} lists no suite; add one under 'suites:', or give --suite FILE") from None
        raise


def _missing(error: typer.BadParameter) -> str | None:
    """The parameter that was left out, if that is the error."""
    return error.param.name if type(error).__name__ == "MissingParameter" and error.param else None


def _stop(code: ExitCode, prefix: str, message: str, arguments: Sequence[str] | None) -> int:
    console.note((prefix, "bad"), message)
    if "--json" in (sys.argv[1:] if arguments is None else arguments):
        console.print_json({"error": message})
    return int(code)


def _explain(error: Exception) -> tuple[ExitCode, str, str]:
    """The exit code, the prefix of the message, and the message."""
    if _raised_by(error, "plc_sim", "PlcError"):
        return ExitCode.BAD_INPUT, "", str(error)
    if isinstance(error, InputError) or _raised_by(error, "protocols.errors", "ProtocolError"):
        return ExitCode.BAD_INPUT, "error: ", str(error)
    if isinstance(error, OSError) and error.filename is not None:
        return ExitCode.BAD_INPUT, "error: ", f"{error.filename}: {error.strerror}"
    # The base class of usage errors is not public, and it moves between releases of typer.
    if usage := getattr(error, "format_message", None):
        context = getattr(error, "ctx", None)
        hint = f"\nSee '{context.command_path} --help'." if context and context.parent else ""
        return ExitCode.BAD_INPUT, "error: ", usage() + hint
    return (
        ExitCode.BUG,
        "internal error: ",
        f"{type(error).__name__}: {error}\nThis is a bug in seeder. Set SEEDER_DEBUG=1 for a traceback to report.",
    )


def _raised_by(error: Exception, module: str, name: str) -> bool:
    """A module that was never loaded raised nothing, so it need not be loaded to find out."""
    kind = getattr(sys.modules.get(module), name, None)
    return kind is not None and isinstance(error, kind)
