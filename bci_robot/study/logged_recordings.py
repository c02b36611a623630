"""A session's recordings, with what its log knows of their trials."""

from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

from bci_robot.recordings.files import read_recording
from bci_robot.recordings.recording import IDLE, UNKNOWN, Recording, Trial
from bci_robot.runtime.errors import BciRobotError
from bci_robot.runtime.terminal import tell
from bci_robot.setup.profiles import Profile
from bci_robot.study.log_reader import LogEvent, Session, read_sessions


def recordings_of(session: Session) -> Iterator[Recording]:
    """One at a time, labelled. One that is gone or unreadable is named and left out."""
    for path in session.recordings:
        try:
            yield labelled(read_recording(path), session)
        except BciRobotError as error:
            tell(f"Session {session.id} goes without a recording: {error}")


def rounds_of(session: Session) -> dict[int, LogEvent]:
    return {event["id"]: event for event in session.of("round")}


def labelled(recording: Recording, session: Session) -> Recording:
    """The live decoder's trials get their target where exactly one, or none, was right."""
    rounds = rounds_of(session)

    def with_target(trial: Trial) -> Trial:
        wanted = rounds.get(trial.question.round_id, {}).get("wanted") if trial.question else None
        if trial.target != UNKNOWN or wanted is None or len(wanted) > 1:
            return trial
        return replace(trial, target=wanted[0] if wanted else IDLE)

    return replace(recording, trials=tuple(map(with_target, recording.trials)))


def session_of(path: Path) -> Session | None:
    """The session that made a recording that is still in its profile."""
    profile = Profile("", path.resolve().parent.parent)
    # Names begin with the day, so only that day's sessions need be read through.
    earlier = [
        session
        for session in read_sessions([profile.log])
        if session.files[0].path.name[:10] <= path.name[:10] <= session.files[-1].path.name[:10]
    ]
    return next((each for each in earlier if path.resolve() in each.recordings), None)


def logged_calibration(profile: Profile, paradigm: str, before_unix_s: float) -> Recording:
    """The cued trials of the last usable calibration that was made on the page before then."""
    for session in reversed(read_sessions([profile.log])):
        if session.header["unix_s"] < before_unix_s:
            for path, began_s, ended_s in reversed(_calibrations(session, paradigm, before_unix_s)):
                if path.exists():
                    return _between(read_recording(path), began_s, ended_s)
    raise BciRobotError(
        f"The log of {profile.name} has no {paradigm} calibration whose recording is still there, "
        "so no other method can be fitted. Calibrate again with `bci-robot start`."
    )


def _calibrations(
    session: Session, paradigm: str, before_unix_s: float
) -> list[tuple[Path, float, float]]:
    found, path, began_s, step = [], None, None, ""
    for event in session.of("recording", "setup", "verdict"):
        if event["event"] == "recording":
            path = session.profile.folder / event["path"]
        elif event["event"] == "setup":
            before, step = step, event["step"]
            if step == "calibrating" and (began_s is None or before == "briefing"):
                began_s = event["time_s"]
            elif step not in ("briefing", "calibrating", "fitting", "verdict"):
                began_s = None
        elif began_s is not None:
            fits = event["paradigm"] == paradigm and event["unix_s"] < before_unix_s
            if path and fits and event["usable"]:
                found.append((path, began_s, event["time_s"]))
            began_s = event["time_s"]  # another paradigm's, or another try, may follow
    return found


def _between(recording: Recording, began_s: float, ended_s: float) -> Recording:
    live_s = recording.live.onsets_s if recording.live else {}
    trials = tuple(
        trial
        for trial in recording.trials
        if trial.target != UNKNOWN and began_s <= live_s.get(trial.onset_s, -1.0) <= ended_s
    )
    flashes = tuple(flash for trial in trials for flash in recording.flashes_in(trial))
    return replace(recording, trials=trials, flashes=flashes, events=())
