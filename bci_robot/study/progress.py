"""A study's sessions in the log, and how far they say that each participant has come."""

from collections.abc import Mapping, Sequence
from typing import Any

from bci_robot.runtime.errors import BciRobotError
from bci_robot.setup.profiles import Profile
from bci_robot.study.log_reader import Session, read_sessions
from bci_robot.study.plan import Block, blocks_of
from bci_robot.study.study_file import Study


def study_sessions(study_name: str, profile: Profile) -> list[Session]:
    return read_sessions(
        [profile.log], wanted=lambda header: (header.get("study") or {}).get("study") == study_name
    )


def steps_left(block: Block, profile: Profile) -> list[int]:
    """The numbers of the steps that have no end in the log."""
    done = set()
    for session in study_sessions(block.study, profile):
        if session.block["number"] != block.number:
            continue
        if _protocol(Block.model_validate(session.block)) != _protocol(block):
            raise BciRobotError(
                f"Block {block.number} of {block.participant} was run from another version of this "
                "study file. Undo the change, or give the changed study another name."
            )
        done |= {event["step"] for event in session.of("cue_end")}
    return [number for number in range(1, len(block.steps) + 1) if number not in done]


def _protocol(block: Block) -> tuple[Any, ...]:
    """Rests are left out, since adding blocks to a study gives its last one a rest."""
    steps = [step for step in block.steps if step.kind != "rest"]
    return block.condition, block.changes, block.stop_after_s, steps


def real_or_rehearsed(sessions: Sequence[Session], rehearsal: bool = False) -> list[Session]:
    """Rehearsals never mix with real sessions: they count if asked for, or if there is no other."""
    rehearsal = rehearsal or all(session.is_rehearsal for session in sessions)
    return [session for session in sessions if session.is_rehearsal == rehearsal]


def sessions_by_participant(study: Study, rehearsal: bool = False) -> dict[str, list[Session]]:
    """For every participant, in the study file's order."""
    found = {
        name: [
            session
            for board in ("", "simulated")
            for session in study_sessions(study.name, Profile.of(name).wearing(board))
        ]
        for name in study.participants
    }
    kept = set(map(id, real_or_rehearsed([s for own in found.values() for s in own], rehearsal)))
    return {name: [each for each in own if id(each) in kept] for name, own in found.items()}


def unfinished(study: Study, sessions: Mapping[str, Sequence[Session]]) -> list[str]:
    """What a reader of the report must know about whose data it lacks."""
    absent = [name for name, own in sessions.items() if not own]
    remarks = [f"Not begun: {', '.join(absent)}."] if absent else []
    for name, own in sessions.items():
        try:
            blocks = blocks_of(study, name) if own else []
            left = [str(block.number) for block in blocks if steps_left(block, own[0].profile)]
        except BciRobotError:
            remarks.append(f"{name} took part under another version of the study file.")
        else:
            remarks += [f"Unfinished blocks of {name}: {', '.join(left)}."] if left else []
    return remarks
