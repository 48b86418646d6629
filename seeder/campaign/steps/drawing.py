"""Convene a campaign, begin a round, gather the randomness, and draw and seal the seeds."""

import secrets
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from fractions import Fraction
from heapq import nlargest

from protocols import Opening, SealKey, seal, split_key
from seeder import mills
from seeder.campaign.builds import begun_with, how_to_install, this_build, unless_this
from seeder.campaign.format import records as bodies
from seeder.campaign.format.records import Locked, Member, SeedList, Setup, Weights, to_base64
from seeder.campaign.journal import Journal
from seeder.campaign.rules.drawing import check_list, check_ready_to_seal
from seeder.campaign.state import Campaign
from seeder.campaign.steps import locks
from seeder.campaign.work.original import Original, Stage, in_format_1, silently, subject_of
from seeder.campaign.work.places import among
from seeder.campaign.work.randomness import advance_pledge_of, keyed_random_for, pledge_of
from seeder.campaign.work.seeding import add_by_hand, draw_round
from seeder.errors import InputError
from seeder.faults.keyed_random import KeyedRandom
from seeder.faults.model import Fault
from seeder.faults.warning import carries_warning
from seeder.faults.weights import ClassWeights
from seeder.languages.interface import Change
from seeder.runners.target import Target

# The seal's size follows from what is public: this much for each seed that the round could have, and for some more.
_BYTES_A_SEED = 4096
#: Each place may bring an undecided seed with it, which has no witness and so is shorter.
_BYTES_A_SPARE = 1024
_HAND_MADE_SEEDS = 8
#: A ledger has to hold many rounds.
_MOST_FOR_DRAWINGS = 2**20
_LEAST_EXTRA = 3


@dataclass(frozen=True)
class Terms:
    """What a round declares besides its files."""

    setup: Setup
    weights: ClassWeights = field(default_factory=ClassWeights)
    #: None: half of what the round needs.
    most_extra: int | None = None
    rehearsal_seed: int | None = None
    cross_check: bool = False

    @property
    def signed_weights(self) -> Weights:
        return Weights(shares=dict(self.weights.shares), origin=self.weights.origin)


def convene(
    journal: Journal,
    required: Fraction,
    remaining: int,
    object_: str = "",
    members: Sequence[Member] = (),
    quorum: int = 0,
    rounds: int | None = None,
) -> None:
    """Found the campaign. With no members, it is one person's."""
    if not journal.is_empty:
        raise InputError(f"{journal.folder} already holds a campaign; name a new folder")
    founded = {
        "procedure": "commission" if members else "solo",
        "nonce": secrets.token_hex(32),
        "confidence": mills.decimal_text(required),
        "remaining": remaining,
        "object": object_,
        "members": tuple(members),
        "quorum": quorum,
        "rounds": rounds,
    }
    journal.stage(bodies.Founded.checked(founded))


def declare(journal: Journal, terms: Terms, target: Target) -> Campaign:
    campaign = journal.campaign
    if marked := [file.name for file in target.documents() if file.role == "source" and carries_warning(file.content)]:
        raise InputError(f"{marked[0]} is from a seeded copy; make corrections in the original, and name that")
    subject, plan = subject_of(target), campaign.next_plan
    hidden = Opening(secrets.token_hex(32), subject.to_text())
    declared = {
        "round": len(campaign.rounds) + 1,
        "plan": plan,
        "most_extra": max(_LEAST_EXTRA, plan.seeded // 2) if terms.most_extra is None else terms.most_extra,
        "setup": terms.setup,
        "weights": terms.signed_weights,
        "subject": subject if campaign.is_solo else None,
        "pledge": None if campaign.is_solo else locks.pledge(hidden, journal.key),
        "rehearsal_seed": None if terms.rehearsal_seed is None else str(terms.rehearsal_seed),
        "cross_check": terms.cross_check,
        **this_build().to_json(),
    }
    return journal.stage(bodies.Declared.checked(declared))


def begin(journal: Journal, original: Original, terms: Terms, stage: Stage = silently) -> None:
    """Declare a commission's round. A trial draw, which is thrown away, first shows that the program has room."""
    journal.entitled(bodies.Declared)
    original.check_outside(journal.folder)
    target = original.open(terms.setup)
    campaign = declare(journal, terms, target)
    with stage("Checking that the program has room for the seeds", None):
        draw_round(campaign, campaign.current, target, KeyedRandom(secrets.token_bytes(32)))


def pledge_ahead(journal: Journal) -> None:
    """Pledge for the next round while the folder is at hand. The member then comes only once before its draw."""
    campaign, key = journal.entitled(bodies.Pledged), journal.key
    number = len(campaign.rounds) + 1
    opening = advance_pledge_of(campaign, number, key.public, secrets.token_hex(32))
    journal.stage(bodies.Pledged(pledge=locks.pledge(opening, key), round=number))


def contribute(journal: Journal, without_absent: bool = False) -> None:
    """Pledge randomness, and show it once all have pledged. So all but the last to pledge come twice."""
    campaign, key = journal.entitled(bodies.Pledged), journal.key
    round_ = campaign.current
    has_pledged = any(each.record.signer == key.public for each in round_.pledges)
    if not has_pledged:
        opening = pledge_of(round_, key.public, secrets.token_hex(32))
        round_ = journal.stage(bodies.Pledged(pledge=locks.pledge(opening, key))).current
    pledges = {each.record.signer: each.body.pledge for each in round_.pledges}
    absent = [each.name for each in campaign.commission.with_role("customer", "tester") if each.key not in pledges]
    if round_.contributions or without_absent or not absent:
        journal.stage(bodies.Contributed.checked({"secret": locks.pledged_secret(pledges[key.public], key)}))
    elif has_pledged:
        raise InputError(f"your pledge is in; wait for {', '.join(absent)}, or go on with --without-absent")


def seal_round(journal: Journal, original: Original, changes: Sequence[Change] = (), stage: Stage = silently) -> None:
    """The draw is fixed by what is on record, so taking this step again cannot give other seeds."""
    campaign = journal.entitled(bodies.Sealed)
    check_ready_to_seal(campaign)
    original.check_outside(journal.folder)
    declared = campaign.current.declared
    assert declared.pledge is not None
    target = original.open(declared.setup)
    subject = in_format_1(subject_of(target)) if campaign.current.has_earlier_rules else subject_of(target)
    opening = Opening(locks.pledged_secret(declared.pledge, journal.key), subject.to_text())
    if opening.commitment != declared.pledge.commitment:
        problem, build = (
            "these are not the sources, stand-ins and release with which the round was begun",
            begun_with(campaign.current),
        )
        if build != this_build():
            problem += f". {how_to_install(build, campaign.current)} Or abandon the round, and begin another."
        raise InputError(problem)
    names = [file.name for file in subject.documents if file.role == "source"]
    changes = [replace(change, place=among(change.place, names)) for change in changes]
    # Without a count of the work done, which would hint at the number of seeds.
    with stage("Drawing the seeds", None):
        listed = list_seeds(campaign, target, opening, changes)
    seal_list(journal, listed, SealKey.generate(), target.candidates())


def list_seeds(campaign: Campaign, target: Target, pledged: Opening, changes: Sequence[Change] = ()) -> SeedList:
    round_ = campaign.current
    drawn = draw_round(campaign, round_, target, keyed_random_for(campaign, round_, pledged.salt))
    made = add_by_hand(campaign, round_, target, drawn, changes)
    listed = SeedList(
        round_hash=round_.record.hash, secret=pledged.salt, subject=pledged.content, draw=drawn, hand_made=made
    )
    check_list(campaign, listed)
    return listed


def seal_list(journal: Journal, listed: SeedList, seal_key: SealKey, candidates: Sequence[Fault] = ()) -> None:
    """A commission's seal also opens to its expert, who made it and needs it for the copies."""
    campaign = journal.campaign
    declared, commission = campaign.current.declared, campaign.commission
    recipients, room = [seal_key.recipient], 0
    shares: dict[int, str] = {}
    if not campaign.is_solo:
        recipients.append(journal.key.public)
        places = declared.plan.seeded + declared.most_extra
        most = (_BYTES_A_SEED + _BYTES_A_SPARE) * places + _BYTES_A_SEED * _HAND_MADE_SEEDS + 2 * len(listed.subject)
        most += min(sum(nlargest(2 * places, map(_room_for_drawing, candidates))), _MOST_FOR_DRAWINGS)
        room = 1 << (most - 1).bit_length()
        shares = split_key(seal_key, commission.opening_groups())
    commitment, ciphertext = seal(listed.to_text(), recipients, room)
    locked = tuple(
        locks.lock(Opening(secrets.token_hex(32), shares[number]), [member.key])
        for number, member in enumerate(commission.members, 1)
    )
    seeds = Locked(commitment=commitment, ciphertext=to_base64(ciphertext))
    journal.stage(bodies.Sealed(seeds=seeds, shares=locked, build=unless_this(begun_with(campaign.current))))


def _room_for_drawing(fault: Fault) -> int:
    """A seed in a drawing may be large, and the size of the seal must not tell whether such a one was drawn."""
    if not fault.place:
        return 0
    edited = (*(edit.text for edit in fault.edits), *(edit.file + edit.text for edit in fault.file_edits))
    # JSON within JSON doubles the length of a text with many quotes.
    return sum(2 * len(text.encode("utf-8", "replace")) + 80 for text in (*fault.drawing, fault.before, *edited))
