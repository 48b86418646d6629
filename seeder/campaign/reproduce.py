"""What an auditor who has the code can add to an audit: the rounds repeated, and a delivery held to the verdict."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import takewhile
from pathlib import Path

from plc_sim.errors import PlcError
from protocols import Problem
from seeder.campaign.audit import NOT_REPEATED, Audit, RoundReplay
from seeder.campaign.builds import drawn_with, how_to_install, this_build
from seeder.campaign.format.records import HashedFile
from seeder.campaign.gate import why_not_accepted
from seeder.campaign.replay import Replay
from seeder.campaign.state import Campaign, Round
from seeder.campaign.verdict.coverage import is_partial
from seeder.campaign.verdict.own_faults import resolve
from seeder.campaign.work import runs
from seeder.campaign.work.original import Original, Stage, file_differences, frozen_suites, silently, subject_of
from seeder.campaign.work.relocation import bare
from seeder.errors import InputError
from seeder.faults.warning import carries_warning
from seeder.languages.interface import NO_ENTRY, NOT_READ, Document
from seeder.runners.target import Target
from seeder.wording import location


def with_replay(
    checked: Audit, originals: Sequence[Original], suites: Sequence[Path] = (), stage: Stage = silently
) -> Audit:
    """Repeat each opened round on whichever of the originals is its own."""
    campaign = checked.campaign
    if campaign is None:
        return checked
    problems: list[Problem] = []
    proved, skipped, replays = [], [], []
    for round_ in campaign.rounds:
        if round_.listed is None:
            skipped.append(f"Round {round_.number} was not repeated: its seal was not opened.")
        elif (found := _original_of(round_, originals)) is None:
            skipped.append(f"Round {round_.number} was not repeated: no --source is its original.")
            replays.append(RoundReplay(round_.number, drawn_with(round_).tool))
        else:
            original, bare_target = found
            with frozen_suites(round_, bare_target, suites) as paths:
                replay = Replay(campaign, round_, original, paths, stage)
                replay.run()
            problems += [Problem(f"round {round_.number}", each) for each in replay.problems]
            proved.append(replay.summary)
            skipped += replay.unchecked
            replays.append(replay.result)
    if not proved:
        names = [file.name for round_ in campaign.rounds for file in round_.files("source")]
        hint = f"; name the folder from which one is called {names[-1]}" if _folder_of(names) else ""
        others = [each for each in campaign.rounds if each.listed and drawn_with(each) != this_build()]
        if others:
            hint += f". Or this version cannot read them. {how_to_install(drawn_with(others[-1]), others[-1])}"
        problems.append(Problem("--source", f"these are not the sources and stand-ins of any opened round{hint}"))
    if problems:
        return Audit(None, tuple(problems))
    unchecked = (*skipped, *(each for each in checked.unchecked if each != NOT_REPEATED))
    return replace(checked, unchecked=unchecked, proved=(*checked.proved, *proved), replays=tuple(replays))


def with_release(checked: Audit, delivered: Original) -> Audit:
    """Show that the campaign ends in an acceptance of exactly this code."""
    campaign = checked.campaign
    if campaign is None:
        return checked
    if refusal := why_not_accepted(campaign):
        return Audit(None, (refusal,))
    round_ = campaign.rounds[-1]
    target = _without_suites(delivered, round_)
    files = _named_as(round_, [file for file in target.documents() if file.role == "source"])
    given = [HashedFile.of(file.name, file.role, file.content) for file in files]
    wrong = [f"{file.name} is from a seeded copy" for file in files if carries_warning(file.content)]
    wrong += [f"it is not the accepted code: {each}" for each in file_differences(round_.files("source"), given)]
    left, unclear = _old_seeds(campaign, files, target)
    if wrong or left:
        return Audit(None, tuple(Problem("release", each) for each in (*wrong, *left)))
    proved = f"The delivered code is byte for byte the unseeded original that round {round_.number} accepted."
    unchecked = ["Delivered files that are not sources, such as libraries and the controller's settings."]
    if is_partial(round_):
        unchecked.append("The part of the delivered code that the verdict does not cover; the notes name it.")
    if unclear:
        unchecked.append(f"Lines that held a seed in an earlier round, and have changed since: {', '.join(unclear)}.")
    return replace(checked, unchecked=(*checked.unchecked, *unchecked), proved=(*checked.proved, proved))


def _named_as(round_: Round, files: Sequence[Document]) -> list[Document]:
    """A round on `.` has `plc/main.st` where a delivery of `plc` has `main.st`."""
    recorded, given = (_folder_of([file.name for file in side]) for side in (round_.files("source"), files))
    if {file.name for file in files} & {file.name for file in round_.files("source")}:
        return list(files)
    return [replace(file, name=recorded + file.name.removeprefix(given)) for file in files]


def _folder_of(names: Sequence[str]) -> str:
    """The one that holds them all, with its slash."""
    folders = takewhile(
        lambda parts: len(set(parts)) == 1, zip(*(name.split("/")[:-1] for name in names), strict=False)
    )
    return "".join(f"{parts[0]}/" for parts in folders)


def _without_suites(original: Original, round_: Round) -> Target:
    """Enough to read the files. One person's round may have taken its entry and cycle from the suites."""
    setup, settings = round_.declared.setup, round_.subject.scope.settings if round_.subject else {}
    taken = {
        name: getattr(setup, name) or settings.get(name, "").partition(", ")[0] or None for name in ("entry", "cycle")
    }
    taken["entry"] = "*" if taken["entry"] == NO_ENTRY else taken["entry"]
    return original.open(setup.model_copy(update={**taken, "include": (), "exclude": ()}))


def _original_of(round_: Round, originals: Sequence[Original]) -> tuple[Original, Target] | None:
    """Another version may also read files that the round's own passed over."""
    wider = None
    for original in originals:
        try:
            target = _without_suites(original, round_)
            differences = runs.source_differences(round_, target)
        except (PlcError, InputError):  # another round's sources, or only a part of them
            continue
        if not differences:
            return original, target
        if drawn_with(round_) != this_build() and _has_only_unread_files_more(round_, target):
            wider = wider or (original, target)
    return wider


def _has_only_unread_files_more(round_: Round, target: Target) -> bool:
    unread = {part.file for part in round_.unseeded if part.reason.startswith(NOT_READ)}
    given = (file for file in subject_of(target).documents if file.role != "suite" and file.name not in unread)
    return not any(file_differences((file for file in round_.documents if file.role != "suite"), given))


def _old_seeds(campaign: Campaign, files: Sequence[Document], target: Target) -> tuple[list[str], list[str]]:
    """Seeds that got into the original because a copy was corrected in its place; and lines too changed to tell."""
    texts = {file.name: bare(file.content) for file in files}
    is_drawn = any(seed.fault.drawing for past in campaign.rounds if past.copies for seed in past.seeds)
    drawn = {(each.unit, bare(each.before)) for each in (target.candidates() if is_drawn else ()) if each.drawing}
    left, unclear = [], []
    for past in campaign.rounds:
        if not past.copies or past.program == campaign.rounds[-1].program:
            continue
        # A seed on a faulty line can happen to be the very correction.
        faulty = {(each.file, each.line) for fault in resolve(campaign, past).own_faults for each in fault.suspects}
        for number, fault in enumerate((seed.fault for seed in past.seeds), 1):
            text = texts.get(fault.file, b"")
            before, after = (bare(lines) for lines in (fault.before, fault.after))
            is_mended, is_left = before in text, bool(after) and after not in before and after in text
            if fault.drawing:
                is_mended, is_left = ((fault.unit, side) in drawn for side in (before, after))
            if is_mended:
                continue
            if is_left and (fault.file, fault.line) not in faulty:
                shown = f"{fault.place}: {fault.change}" if fault.drawing else fault.after.strip()
                left.append(f"{fault.file} still holds the seed S{number} of round {past.number}: {shown}")
            else:
                unclear.append(f"{location(fault)} of round {past.number}")
    return left, unclear
