"""Decodes a logged session's rounds again, with another model or caution."""

from bisect import bisect_right
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from math import isclose

from bci_robot.config.settings import Settings
from bci_robot.config.settings_file import changed, flattened
from bci_robot.decoders.model import Model, load_model
from bci_robot.decoders.offline import decode, trials_for
from bci_robot.decoders.paradigm.lookup import models_needed, paradigm_named
from bci_robot.recordings.files import read_recording
from bci_robot.recordings.recording import Recording, Trial
from bci_robot.runtime.errors import BciRobotError
from bci_robot.selection.policy import certainty_for
from bci_robot.study.log_reader import LogEvent, Session
from bci_robot.study.logged_recordings import rounds_of
from bci_robot.study.tables import WHOSE, TableRow, whose
from bci_robot.study.truth import verdict_of

ROUND_COLUMNS = (
    *WHOSE,
    *("round", "paradigm", "purpose", "wanted", "stopped_early", "adaptive"),
    *("live_choice", "live_verdict", "live_seconds", "choice", "verdict", "seconds"),
)
OtherModel = Callable[[Session, str], Model | None]
"""For a session and a paradigm; None keeps the one that decoded it live."""


def settings_of(session: Session) -> Settings:
    """As they were logged, less any that this release does not know or the log withholds."""
    logged, known = session.last("context").get("settings", {}), flattened(Settings())
    kept = {name: v for name, v in logged.items() if name in known and "alarm." not in name}
    return changed(Settings(), kept)


def decode_again(session: Session, other_model: OtherModel, caution: str = "") -> list[TableRow]:
    """A row for each round that was decided live. The truth never reaches the decoder."""
    settings, rounds, rows = settings_of(session), rounds_of(session), []
    wanted = changed(settings, {"caution": caution or settings.caution})
    is_adaptive = settings.stimulus.adaptive and settings.stimulus.timing != "recorded"
    for path in session.recordings:
        recording = read_recording(path)
        asked = {trial.question.paradigm for trial in recording.trials if trial.question}
        trials = tuple(_asked_anew(trial, rounds, settings, wanted) for trial in recording.trials)
        for paradigm in sorted(asked & set(models_needed(settings))):
            live_model = path.with_suffix(f".{paradigm}.model")
            model = other_model(session, paradigm) or load_model(live_model)
            rows += [
                whose(session) | row | {"adaptive": is_adaptive and row["adaptive"]}
                for row in _rows(model, replace(recording, trials=trials), rounds)
            ]
    return rows


def unfairness(rows: Sequence[TableRow]) -> list[str]:
    """Why these rounds do not show how the other decoder would have done live."""
    if not rows:
        raise BciRobotError("These sessions hold no round that a model decided. Choose others.")
    n_early, n_adaptive = (sum(row[key] for row in rows) for key in ("stopped_early", "adaptive"))
    warnings = []
    if n_early:
        warnings.append(
            f"The stimuli of {n_early} of {len(rows)} rounds ended as soon as the live decoder was "
            "sure. One that needs longer has no more EEG there, so this comparison favours the "
            "live decoder and any quicker one."
        )
    if n_adaptive:
        warnings.append(
            f"In {n_adaptive} of {len(rows)} rounds the flashes were adapted to the live decoder's "
            "leading candidates, which steers any other towards its choice. For a fair "
            "comparison, record with stimulus.adaptive set to false."
        )
    return warnings


def _asked_anew(trial: Trial, rounds: dict[int, LogEvent], was: Settings, now: Settings) -> Trial:
    """With the certainty that the other caution asks on its kind of menu."""
    question = trial.question
    purpose = rounds.get(question.round_id, {}).get("purpose") if question else None
    if not (question and purpose):
        return trial
    paradigm = paradigm_named(question.paradigm)
    ease = (1 - question.certainty) / (1 - certainty_for(was.caution, paradigm, purpose))
    if not isclose(question.certainty, certainty_for(was.caution, paradigm, purpose, ease)):
        return trial  # its strategy had a certainty of its own
    certainty = certainty_for(now.caution, paradigm, purpose, ease)
    return replace(trial, question=replace(question, certainty=certainty))


def _rows(model: Model, recording: Recording, rounds: dict[int, LogEvent]) -> Iterator[TableRow]:
    decisions = sorted(recording.events, key=lambda event: event.onset_s)
    times_s = [event.onset_s for event in decisions]
    for trial, row in zip(trials_for(model, recording), decode(model, recording), strict=True):
        question, index = trial.question, bisect_right(times_s, trial.onset_s)
        logged = rounds.get(question.round_id, {}) if question else {}
        if not (question and logged.get("purpose")) or trial.withdrawn or index == len(times_s):
            continue
        live_choice = decisions[index].name.removeprefix("decision/")
        wanted = None if logged["wanted"] is None else tuple(logged["wanted"])
        yield {
            "round": question.round_id,
            "paradigm": question.paradigm,
            "purpose": logged["purpose"],
            "wanted": "|".join(wanted or ()),
            "stopped_early": trial.duration_s < question.max_s - 2 / recording.info.rate_hz,
            "adaptive": bool(recording.flashes_in(trial)),
            "live_choice": live_choice,
            "live_verdict": verdict_of(live_choice, wanted),
            "live_seconds": round(times_s[index] - trial.onset_s, 3),
            "choice": row.choice or "",
            "verdict": verdict_of(row.choice or "", wanted),
            "seconds": round(row.seconds, 3),
        }
