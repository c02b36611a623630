"""`bci-robot export`."""

import argparse
from pathlib import Path
from typing import Any

from bci_robot.cli.file_options import add_file_arguments, read_from_arguments
from bci_robot.runtime.errors import BciRobotError
from bci_robot.runtime.terminal import tell


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "file",
        metavar="FILE",
        help="a recording in any supported format; with --bids, a study file too",
    )
    parser.add_argument(
        "-o",
        "--output",
        type=Path,
        required=True,
        help="the file to write, .fif or .edf; with --bids, the folder",
    )
    parser.add_argument("--overwrite", action="store_true", help="replace it if it exists")
    group = parser.add_argument_group("BIDS")
    group.add_argument(
        "--bids", action="store_true", help="write a BIDS-EEG data set, or add to one"
    )
    group.add_argument(
        "--participant", metavar="LABEL", help="a pseudonym (default: the next number)"
    )
    group.add_argument("--session", metavar="LABEL", help="letters and digits (default: none)")
    group.add_argument("--task", metavar="LABEL", help="letters and digits (default: bci)")
    group.add_argument("--run", dest="bids_run", type=int, metavar="N", help="default: 1")
    group.add_argument(
        "--keep-text", action="store_true", help="also write what the person chose or spelled"
    )
    group.add_argument(
        "--rehearsal", action="store_true", help="take a study's rehearsals, not its real sessions"
    )
    add_file_arguments(parser)


def run(args: argparse.Namespace) -> int:
    from bci_robot.recordings.export import write_recording

    place = {"participant": args.participant, "session": args.session, "task": args.task}
    place = {
        key: value for key, value in {**place, "run": args.bids_run}.items() if value is not None
    }
    if Path(args.file).suffix.lower() in (".yaml", ".yml"):
        return _export_study(args, place)
    if args.rehearsal:
        raise BciRobotError("--rehearsal is for a study file. Leave it out.")
    if args.bids:
        return _export_bids(args, place)
    if place or args.keep_text:
        raise BciRobotError(f"--{next(iter(place), 'keep-text')} needs --bids. Add it.")
    recording = read_from_arguments(args.file, args, need_trials=False)
    if args.output.exists():
        if args.output.samefile(args.file):
            raise BciRobotError(f"{args.output} is the recording itself. Choose another name.")
        if not args.overwrite:
            raise BciRobotError(f"{args.output} exists. Choose another name, or add --overwrite.")
    for note in write_recording(recording, args.output):
        tell(note)
    print(f"Wrote {args.output}")
    return 0


def _export_bids(args: argparse.Namespace, place: dict[str, Any]) -> int:
    from bci_robot.recordings.bids_export import BidsRun, next_participant, write_bids
    from bci_robot.study.bids import MEANINGS, with_events
    from bci_robot.study.logged_recordings import labelled, session_of

    recording = read_from_arguments(args.file, args, need_trials=False)
    if recording.live and (session := session_of(Path(args.file))):
        recording = with_events(labelled(recording, session), session, args.keep_text)
        place = {**place, "meanings": MEANINGS}
    one = BidsRun(recording, **{"participant": next_participant(args.output), **place})
    for note in write_bids([one], args.output, keep_text=args.keep_text, overwrite=args.overwrite):
        tell(note)
    print(f"Wrote participant {one.participant} in {args.output}")
    return 0


def _export_study(args: argparse.Namespace, place: dict[str, Any]) -> int:
    from bci_robot.recordings.bids_export import write_bids
    from bci_robot.study.bids import study_runs
    from bci_robot.study.progress import sessions_by_participant
    from bci_robot.study.study_file import load_study

    if not args.bids:
        raise BciRobotError("A study can be written only as BIDS. Add --bids.")
    if place:
        raise BciRobotError(
            f"A study gives each run its own place. Leave out --{next(iter(place))}."
        )
    study, _ = load_study(args.file)
    found = sessions_by_participant(study, args.rehearsal)
    if not any(found.values()):
        raise BciRobotError(f"No session of {study.name} is logged. Run or rehearse it first.")
    sessions = {f"{number:02}": own for number, own in enumerate(found.values(), 1)}
    runs = study_runs(sessions, args.keep_text)
    for note in write_bids(runs, args.output, keep_text=args.keep_text, overwrite=args.overwrite):
        tell(note)
    if not (args.output / "dataset_description.json").exists():
        raise BciRobotError(
            f"No recording of {study.name} is left. Restore them to their profiles."
        )
    if any(session.is_rehearsal for own in found.values() for session in own):
        tell("These are rehearsals, with simulated or replayed EEG.")
    print(f"Wrote {args.output}. Participants are numbered by their place in the study file.")
    return 0
