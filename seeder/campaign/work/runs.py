"""The work behind a round's records, done or done again: the draw, the copies and the runs."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from pathlib import Path

from plc_sim.errors import PlcError
from seeder.campaign.builds import drawn_with, unless_this
from seeder.campaign.format.records import BaselineRun, HoleRun, HoleState, SeedList, SeedRuns
from seeder.campaign.state import Campaign, Round, seeds_of
from seeder.campaign.work import copies
from seeder.campaign.work.original import Original, Stage, file_differences, in_format_1, subject_of
from seeder.campaign.work.randomness import keyed_random_for
from seeder.campaign.work.relocation import Relocator
from seeder.campaign.work.seeding import add_by_hand, draw_round
from seeder.campaign.work.suites import differing_conditions
from seeder.errors import InputError
from seeder.faults.draw import Seed
from seeder.faults.model import Fault, Screening
from seeder.faults.warning import WARNING
from seeder.languages.interface import NOT_READ, Progress, VerdictScope
from seeder.runners.interface import Baseline, Failure, FaultRun, TestOutcome
from seeder.runners.target import Target


def source_differences(round_: Round, target: Target) -> list[str]:
    code = (
        [file for file in files if file.role != "suite"] for files in (round_.documents, subject_of(target).documents)
    )
    return list(file_differences(*code))


def _comparable(scope: VerdictScope) -> VerdictScope:
    """Without what may differ on the same sources: the engine, the other files in their folder, and the wording."""
    parts = tuple(replace(part, reason="") for part in scope.unseeded if not part.reason.startswith(NOT_READ))
    return replace(scope, settings={**scope.settings, "engine": ""}, unseeded=parts)


def copy_differences(round_: Round, listed: SeedList, target: Target) -> Iterator[str]:
    traced = copies.trace(round_, [seed.fault for seed in seeds_of(listed)], target)
    for number, (copy, faults) in enumerate(zip(round_.copies, traced.copies, strict=True), 1):
        if copies.hashed(target.seeded_copy(faults, WARNING)) != copy.body.files:
            yield f"copy {number} is not the original with the sealed seeds"


def seed_differences(campaign: Campaign, round_: Round, target: Target, stage: Stage) -> Iterator[str]:
    """Where an opened round's draw is not what its sources and its randomness give."""
    listed, subject = round_.listed, round_.subject
    assert listed is not None and subject is not None
    ours = in_format_1(subject_of(target)) if round_.has_earlier_rules else subject_of(target)
    if _comparable(subject.scope) != _comparable(ours.scope):
        yield "the scope on record is not that of these sources"
    with stage(f"Round {round_.number}: repeating the draw", None) as progress:
        try:
            drawn = draw_round(campaign, round_, target, keyed_random_for(campaign, round_, listed.secret), progress)
            made = add_by_hand(campaign, round_, target, drawn, [each.change for each in listed.hand_made])
        except InputError as error:
            yield f"the draw cannot be repeated: {str(error).splitlines()[0]}"
            return
    if SeedList.from_json(listed.model_copy(update={"draw": drawn, "hand_made": made}).to_text()) != listed:
        yield "the sealed seeds are not those that the recorded randomness draws"


def open_suites(
    original: Original, round_: Round, target: Target, suites: Sequence[Path]
) -> tuple[Target | None, tuple[TestOutcome, ...]]:
    """The target with those suites that run on the original, and a failed test in place of each other one.

    A frozen suite cannot be mended, and must neither block the round nor drop out of it unseen.
    """
    usable, refused = [], []
    for path in suites:
        try:
            alone = original.open(round_.declared.setup, [path])
            # A suite's own kind can choose the target, and so carry a stranger's code out of the simulator.
            if target.confines_suites() and not alone.confines_suites():
                raise InputError("it is not a suite for the simulator")
            if not alone.run_original().tests:
                raise InputError("it holds no test")
            usable.append(path)
        except (PlcError, InputError) as error:
            cause = str(error).replace(str(path), path.name).partition("\n")[0]
            name = f"{path.name} as a whole"
            failure = Failure(path.name, name, "check", f"The suite does not run on the original: {cause}")
            refused.append(TestOutcome(path.name, name, None, "error", (failure,)))
    return original.open(round_.declared.setup, usable) if usable else None, tuple(refused)


def run_original(
    campaign: Campaign, round_: Round, tested: Target | None, stage: Stage, refused: Sequence[TestOutcome] = ()
) -> BaselineRun:
    with stage("Running the suites on the original", None):
        baseline = tested.run_original() if tested else Baseline((), ())
    scope = tested.scope() if tested and not campaign.is_solo else None
    conditions = differing_conditions(round_.subject.scope.settings, scope.settings) if scope and round_.subject else {}
    hashed = None if round_.has_earlier_rules else scope
    return BaselineRun(
        suites=round_.files("suite"),
        baseline=replace(baseline, tests=(*baseline.tests, *refused)),
        code=hashed.code if hashed else "",
        environment=hashed.environment if hashed else "",
        conditions=conditions or None,
        build=unless_this(drawn_with(round_)),
    )


def run_seeds(
    campaign: Campaign, round_: Round, listed: SeedList, target: Target, tested: Target | None, stage: Stage
) -> SeedRuns:
    """The suites on the round's seeds, and on those that earlier rounds missed."""
    faults = [seed.fault for seed in replace(round_, listed=listed).seeds]
    relocator = Relocator(campaign, round_, target) if round_.holes and not round_.has_earlier_rules else None
    places = [relocator.find(hole) for hole in round_.holes] if relocator else []
    all_ = [*faults, *(place for place in places if isinstance(place, Fault))]
    with stage("Running the suites on each seed", len(set(all_))) as progress:
        runs = dict(zip(all_, runs_of(all_, tested, progress), strict=True))
    holes = tuple(_hole_runs(campaign, round_, target, places, runs)) if places else ()
    origins = copies.trace(round_, faults, target).origins
    return SeedRuns(runs=tuple(runs[fault] for fault in faults), origins=origins, holes=holes)


def _hole_runs(
    campaign: Campaign,
    round_: Round,
    target: Target,
    places: Sequence[Fault | HoleState],
    runs: Mapping[Fault, FaultRun],
) -> Iterator[HoleRun]:
    """A witness holds only for the code that it was found on, so a seed missed on other code is screened anew."""
    kept = [hole.seed.witness if round_.has_code_of(campaign.rounds[hole.fits - 1]) else None for hole in round_.holes]
    seedable = set(target.candidates())
    doubtful = (place for place, witness in zip(places, kept, strict=True) if isinstance(place, Fault) and not witness)
    missed = [fault for fault in dict.fromkeys(doubtful) if fault in seedable and not runs[fault].detections]
    screenings = dict(zip(missed, target.screen(missed) if missed else (), strict=True))
    for hole, place, witness in zip(round_.holes, places, kept, strict=True):
        if not isinstance(place, Fault):
            yield HoleRun(item=hole.label, state=place, seed=None, run=None)
            continue
        screening = screenings.get(place, Screening("unscreened"))
        if screening.status == "no-witness" and not witness:
            yield HoleRun(item=hole.label, state="harmless", seed=None, run=None)
        else:
            yield HoleRun(item=hole.label, state="run", seed=Seed(place, witness or screening.witness), run=runs[place])


def runs_of(faults: Sequence[Fault], tested: Target | None, progress: Progress | None) -> list[FaultRun]:
    """One run for each fault. An old seed can turn out to be one of the round's own, and then runs once."""
    distinct = list(dict.fromkeys(faults))
    runs = tested.run_faults(distinct, progress) if tested else [FaultRun(())] * len(distinct)
    by_fault = dict(zip(distinct, runs, strict=True))
    return [by_fault[fault] for fault in faults]
