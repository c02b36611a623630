"""`bci-robot study`: write, check, rehearse and run a study of cued errands."""

from __future__ import annotations

import argparse
import tempfile
from pathlib import Path
from typing import TYPE_CHECKING

from bci_robot.cli.stack_options import (
    BOARD_FLAGS,
    add_setting_flags,
    run_stack,
    settings_from,
    uses_ros,
)
from bci_robot.runtime.errors import BciRobotError, require_range
from bci_robot.runtime.terminal import aligned, printable, tell

if TYPE_CHECKING:
    from bci_robot.config.yaml_files import YamlFile
    from bci_robot.setup.profiles import Profile
    from bci_robot.study.study_file import Study


def add_arguments(parser: argparse.ArgumentParser) -> None:
    actions = parser.add_subparsers(dest="action", metavar="ACTION", required=True)
    summaries = {
        "example": "write a study file to start from",
        "check": "check a study file, and show each participant's blocks and progress",
        "rehearse": "run it with simulated or recorded people, with no page and faster than life",
        "run": "run one participant's blocks, from where they last stopped",
    }
    parsers = {
        name: actions.add_parser(name, help=summary, description=summary)
        for name, summary in summaries.items()
    }
    for each in parsers.values():
        each.add_argument("file", type=Path, metavar="FILE", help="the study file")
    add = parsers["rehearse"].add_argument
    add(
        "--people", type=Path, metavar="FOLDER", help="holds a recorded person for each participant"
    )
    add("--participant", metavar="NAME", help="rehearse this one alone")
    add("--again", action="store_true", help="first delete this study's earlier rehearsals")
    add = parsers["run"].add_argument
    add("--participant", metavar="NAME", required=True, help="as the study file names them")
    add("--blocks", type=int, metavar="N", help="end after this many, for today")
    add("--robot", dest="set:robot.kind", choices=("mock", "gazebo", "nav2"), help="as for start")
    add("--no-ros", action="store_true", help="run in one process, without ROS")
    add_setting_flags(parsers["run"], (*BOARD_FLAGS, "--leds", "--port", "--no-browser"))


def run(args: argparse.Namespace) -> int:
    from bci_robot.study.study_file import load_study

    if args.action == "example":
        return _example(args.file)
    study, file = load_study(args.file)
    return {"check": _check, "rehearse": _rehearse, "run": _run}[args.action](study, file, args)


def _example(path: Path) -> int:
    from bci_robot.config.private_files import write_private
    from bci_robot.study.study_file import EXAMPLE_STUDY

    if path.exists():
        raise BciRobotError(f"{path} exists. Choose another name.")
    write_private(path, EXAMPLE_STUDY.read_bytes())
    print(printable(f"Wrote {path}"))
    return 0


def _check(study: Study, file: YamlFile, _: argparse.Namespace) -> int:
    from bci_robot.config.settings import Settings
    from bci_robot.setup.profiles import Profile
    from bci_robot.stack.study_blocks import check_study
    from bci_robot.study.plan import blocks_of
    from bci_robot.study.progress import steps_left

    check_study(study, file, Settings())
    rows = [["participant", "block", "condition", "done", "steps"]]
    for participant in study.participants:
        for block in blocks_of(study, participant):
            n_steps, n_left = len(block.steps), len(steps_left(block, Profile.of(participant)))
            steps = ", ".join(step.request or step.kind for step in block.steps)
            done = f"{n_steps - n_left}/{n_steps}"
            rows.append([participant, str(block.number), block.condition, done, steps])
    print(aligned(rows))
    n_rows = len(study.conditions) * (1 + len(study.conditions) % 2)
    if (
        study.order == "counterbalanced"
        and len(study.conditions) > 1
        and len(study.participants) % n_rows
    ):
        tell(f"The orders are balanced only with a multiple of {n_rows} participants.")
    return 0


def _rehearse(study: Study, file: YamlFile, args: argparse.Namespace) -> int:
    from bci_robot.config.settings import Settings
    from bci_robot.stack.study_blocks import check_study

    check_study(study, file, Settings())
    people = _recorded_people(args.people, study) if args.people else {}
    if people and any("stimulus." in name for c in study.conditions for name in study.changes(c)):
        tell("Recorded people keep their recording's stimuli, whatever the conditions set.")
    n_failed = 0
    for participant in [args.participant] if args.participant else study.participants:
        try:
            _rehearse_one(study, file, participant, people.get(participant, ""), args.again)
        except BciRobotError as error:
            n_failed += 1
            tell(f"bci-robot: {participant}: {error}")
    return int(bool(n_failed))


def _recorded_people(folder: Path, study: Study) -> dict[str, str]:
    """By name, if every participant has a folder; else in order."""
    found = sorted(path.parent for path in folder.absolute().glob("*/train_raw.fif"))
    if len(found) < len(study.participants):
        raise BciRobotError(
            f"{folder} holds {len(found)} people, and the study has {len(study.participants)}. "
            "A person is a folder with train_raw.fif and test_raw.fif."
        )
    named = {path.name: str(path) for path in found}
    if named.keys() >= set(study.participants):
        return named
    return dict(zip(study.participants, named.values(), strict=False))


def _rehearse_one(study: Study, file: YamlFile, participant: str, person: str, again: bool) -> None:
    from bci_robot.config.settings import Settings
    from bci_robot.setup.profiles import Profile
    from bci_robot.stack.demo import with_models
    from bci_robot.stack.study_blocks import block_settings, rehearsal_settings
    from bci_robot.study.plan import blocks_of
    from bci_robot.study.progress import steps_left
    from bci_robot.study.study_file import settings_under

    blocks, profile = blocks_of(study, participant), Profile.of(participant).wearing("simulated")
    if again:
        _delete_rehearsals(study, profile)
    try:
        left = [block for block in blocks if steps_left(block, profile)]
    except BciRobotError as error:
        raise BciRobotError(f"{error} Or rehearse with --again.") from None
    if not left:
        tell(f"{participant} has been rehearsed already. To do it anew, add --again.")
    models: dict[tuple[str, str], tuple[str, ...]] = {}
    with tempfile.TemporaryDirectory(prefix="bci-robot-study-") as scratch:
        for block in left:
            tell(f"{participant}: block {block.number} of {len(blocks)}, {block.condition}.")
            seed = (study.seed * 1000 + study.participants.index(participant)) * 10_000
            settings = settings_under(study, file, block.condition, Settings())
            settings = rehearsal_settings(settings, person, seed + 2 * block.number)
            # A recorded person has one calibration, whatever the block.
            key = (settings.paradigm, settings.method)
            settings = settings.model_copy(update={"models": models.get(key, ()) if person else ()})
            settings = with_models(settings, Path(scratch, str(block.number)))
            models[key] = settings.models
            run_stack(block_settings(settings, block), over_ros=False)
            if steps_left(block, profile):
                raise BciRobotError(f"Block {block.number} was not finished. Rehearse it again.")


def _delete_rehearsals(study: Study, profile: Profile) -> None:
    from bci_robot.study.progress import study_sessions

    for session in study_sessions(study.name, profile):
        for recording in session.recordings:
            for path in profile.recordings.glob("*"):
                if path.name.startswith(f"{recording.stem}."):  # with the models beside it
                    path.unlink()
        for each in session.files:
            each.path.unlink()


def _run(study: Study, file: YamlFile, args: argparse.Namespace) -> int:
    from bci_robot.cli.start import with_last_board
    from bci_robot.config.settings_file import changed
    from bci_robot.setup.profiles import Profile
    from bci_robot.stack.run_memory import Memo, passing_memory
    from bci_robot.stack.session_log import SESSION_MEMO
    from bci_robot.stack.study_blocks import block_settings, check_study, with_conditions_method
    from bci_robot.study.plan import blocks_of
    from bci_robot.study.progress import steps_left
    from bci_robot.study.study_file import settings_under

    blocks = blocks_of(study, args.participant)
    if args.blocks is not None:
        require_range("--blocks", args.blocks, 1, 10_000)
    base = with_last_board(changed(settings_from(args), {"user": args.participant}))
    check_study(study, file, base)
    by_block = {b.number: settings_under(study, file, b.condition, base) for b in blocks}
    if not all(settings.eeg.board for settings in by_block.values()):
        raise BciRobotError("No headset is named. Add --board NAME, or --board simulated.")
    profiles = {n: Profile.of(args.participant).wearing(s.eeg.board) for n, s in by_block.items()}
    left = [block for block in blocks if steps_left(block, profiles[block.number])]
    # One memory serves all blocks, so that the page keeps its address and the consent to flicker.
    with passing_memory() as memory:
        for index, block in enumerate(left[: args.blocks]):
            tell(f"Block {block.number} of {len(blocks)}: {block.condition}.")
            settings = block_settings(by_block[block.number], block)
            settings = with_conditions_method(settings, memory.folder, tell)
            later = {"page.open_browser": False} if index else {}
            memory.write(SESSION_MEMO, Memo())
            memory.write(
                "decoder", memory.read("decoder").model_copy(update={"recalibrated": False})
            )
            settings = changed(settings, {"run_folder": str(memory.folder), **later})
            run_stack(settings, uses_ros(args.no_ros, settings))
            if steps_left(block, profiles[block.number]):
                raise BciRobotError(f"Block {block.number} was cut short. Run this again to go on.")
    n_done = len(blocks) - len(left) + len(left[: args.blocks])
    print(printable(f"{args.participant} has done {n_done} of {len(blocks)} blocks."))
    return 0
