"""Hand out copies, take in suites and findings, and open the seal."""

from collections.abc import Mapping, Sequence
from pathlib import Path

from plc_sim.text.decoding import read_bytes
from protocols import SealKey, join_shares, write_atomically
from seeder.campaign.format import records as bodies
from seeder.campaign.format.records import SeedList, Subject, to_base64
from seeder.campaign.format.stored import require
from seeder.campaign.journal import Journal
from seeder.campaign.rules.testing import under_test
from seeder.campaign.state import Round, seeds_of
from seeder.campaign.steps import locks
from seeder.campaign.work import copies
from seeder.campaign.work.original import Original, file_differences, subject_of
from seeder.campaign.work.places import among
from seeder.campaign.work.refitting import fitted_list
from seeder.campaign.work.suites import check_suite
from seeder.errors import InputError
from seeder.faults.warning import WARNING
from seeder.languages.interface import CodePlace

_DOES_NOT_START = (
    "Warning: this copy does not compile, or stops with a run-time error in its first scan. Little can be tried on it. "
    "Frozen suites still count in full, since they run on each seed alone."
)


def make_copy(journal: Journal, original: Original, out: Path, repair: bool = False) -> tuple[int, tuple[str, ...]]:
    """Write the testers' copy, and give its number and any warning. It is on record before any file of it exists."""
    round_ = under_test(journal.entitled(bodies.Copied))
    assert round_.sealed is not None
    original.check_outside(journal.folder)
    listed = SeedList.from_json(locks.unlock(round_.sealed.seeds, journal.key).content)
    setup = round_.declared.setup
    # With no budget, not even the copy's first scan would be tried.
    target = original.open(setup.model_copy(update={"witness_budget": setup.witness_budget or 1}))
    if changed := list(file_differences(Subject.from_json(listed.subject).documents, subject_of(target).documents)):
        raise InputError(f"this is not the original of round {round_.number}: {'; '.join(changed)}")
    require(round_.findings or not repair, "there is no finding to repair")
    traced = copies.trace(round_, [seed.fault for seed in seeds_of(fitted_list(round_, listed, target))], target)
    faults = traced.repaired if repair else traced.unrepaired
    can_start = target.fit_together(faults)
    if repair and not can_start:
        raise InputError("the copy would not compile or run after these repairs; go on with the last one")
    files = target.seeded_copy(faults, WARNING)
    _check_out(out, (journal.folder, *original.sources), files)
    if not round_.copies or round_.copies[-1].body.files != copies.hashed(files):
        round_ = journal.write(bodies.Copied(files=copies.hashed(files), repaired=repair)).current
    for name in sorted(files):
        (out / name).parent.mkdir(parents=True, exist_ok=True)
        write_atomically(out / name, files[name])
    return len(round_.copies), () if can_start else (_DOES_NOT_START,)


def _check_out(out: Path, others: Sequence[Path], files: Mapping[str, bytes]) -> None:
    """The folder is new, or holds part of this very copy from a run that was stopped."""
    if any(out.resolve().is_relative_to(path.resolve()) for path in others) or (out.exists() and not out.is_dir()):
        raise InputError(f"{out} cannot take the copy; name a new folder outside the campaign and the original")
    for path in out.rglob("*"):
        is_scratch = path.name.startswith(".") and path.suffix == ".part"
        if path.is_file() and not is_scratch and files.get(path.relative_to(out).as_posix()) != path.read_bytes():
            raise InputError(f"{out} holds other files, and a seeded copy overwrites none; name a new folder")


def check_suites(round_: Round, suites: Sequence[Path], trial_on: Original | None = None) -> tuple[str, ...]:
    """Refuse what is no suite, and give the warnings. `trial_on` is a copy on which each suite must load."""
    warnings = tuple(warning for path in suites for warning in check_suite(round_, path))
    for path in suites:
        if trial_on:
            trial_on.open(round_.declared.setup.model_copy(update={"include": (), "exclude": ()}), [path])
    return warnings


def freeze(journal: Journal, suites: Sequence[Path], trial_on: Original | None = None) -> tuple[str, ...]:
    """File the suites, and give the warnings about them. They are checked first, since none can be taken back."""
    round_ = under_test(journal.entitled(bodies.Frozen), needs_seal=False)
    frozen = [bodies.Frozen(name=path.name, content=to_base64(read_bytes(path))) for path in suites]
    warnings = check_suites(round_, suites, trial_on)
    for body in frozen:
        if all(suite.body != body for suite in journal.campaign.current.suites):
            journal.stage(body)
    return warnings


def file_finding(journal: Journal, place: CodePlace, symptom: str, in_copy: int | None = None) -> str:
    """File a finding in a copy, by default the last, and give its label. The same one twice is filed once."""
    round_ = journal.entitled(bodies.Found).current
    number = len(round_.copies) if in_copy is None else in_copy
    names = [file.name for each in round_.copies[number - 1 : number] for file in each.body.files]
    found = bodies.Found(in_copy=number, place=among(place, names), symptom=symptom)
    filed = [(each.record.signer, each.body) for each in round_.findings]
    if (journal.key.public, found) in filed:
        return f"F{filed.index((journal.key.public, found)) + 1}"
    return f"F{len(journal.stage(found).current.findings)}"


def show_share(journal: Journal, even_if_untested: bool = False) -> None:
    """Show this member's share, and open the seal if that makes a quorum."""
    campaign, key = journal.entitled(bodies.Shared), journal.key
    round_, commission = campaign.current, campaign.commission
    if round_.sealed is None:
        raise InputError("the seeds are not sealed yet")
    require(round_.listed is None, "the seal is already open")
    if not (round_.suites or round_.findings or round_.shares or even_if_untested):
        raise InputError(
            "no suite is frozen and no finding filed, and this ends the testing; --untested does it anyway"
        )
    if all(share.record.signer != key.public for share in round_.shares):
        mine = locks.unlock(round_.sealed.shares[commission.number_of(key.public) - 1], key)
        journal.stage(bodies.Shared.checked({"salt": mine.salt, "content": mine.content}))
    shown = {commission.number_of(share.record.signer): share.body.content for share in journal.campaign.current.shares}
    if group := next((group for group in commission.opening_groups() if shown.keys() >= set(group)), None):
        # The share stays on record even if the expert's seal turns out not to open.
        journal.commit()
        open_seal(journal, join_shares(shown, group))


def open_seal(journal: Journal, key: SealKey) -> None:
    round_ = journal.campaign.current
    if round_.sealed and round_.listed is None:
        opening = locks.unlock(round_.sealed.seeds, key)
        journal.stage(bodies.Opened.checked({"salt": opening.salt, "content": opening.content}))
