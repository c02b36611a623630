"""A study, or one recording with its session's events, as runs of a BIDS data set."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

import numpy as np

from bci_robot.messages.study import STOP_SOURCES
from bci_robot.recordings.bids_export import BidsRun
from bci_robot.recordings.recording import Event, Recording
from bci_robot.study.log_reader import LogEvent, Session
from bci_robot.study.logged_recordings import recordings_of

_CONTROLS = ("wake", "sleep", "yes", "no", "stop", "carry_on", "back", "help", "say", "speak")
"""The other cells are a home's own, whose ids may be names, or the speller's."""
MEANINGS = {
    "menu/": "A menu for this purpose appears: {}.",
    "selection/none": "A menu ends with no selection.",
    "selection/withheld": "A cell is selected. It is left out, as it may name someone or spell.",
    "selection/": "The cell {} is selected.",
    "verdict/": "Against the cue, that selection or abstention is: {}.",
    "errand_start/": "The robot begins an errand: {}.",
    "errand_end/": "The errand ends: {}.",
    "stop/": "Stop is given. Its source: {}.",
    "pause/end": "The errand goes on.",
    "pause/": "The errand is paused: {}.",
    "signal/good": "The person can select, and their signal can be read.",
    "signal/": "A fault of the input: {}.",
    "alarm/none": "No alarm sounds.",
    "alarm/": "The alarm sounds: {}.",
    "cue/": "The study shows a cue: {}.",
    "cue_end/": "The cued step ends: {}.",
    "answer/": "A question and its answer: {}.",
    "speech/": "The robot says: {}",
    "note/": "The operator notes: {}",
}
_UNREAD_S = 0.3
"""A run can end this long after its last samples were read."""


def study_runs(sessions: Mapping[str, Sequence[Session]], keep_text: bool) -> Iterator[BidsRun]:
    """`sessions` are by pseudonym. Each condition is a task, and each recording in it a run."""
    for pseudonym, own in sessions.items():
        runs: Counter[str] = Counter()
        for session in own:
            task = session.block["condition"]
            for recording in recordings_of(session):
                if recording.trials:
                    runs[task] += 1
                    recording = with_events(recording, session, keep_text)
                    yield BidsRun(recording, pseudonym, "", runs[task], task, MEANINGS)


def with_events(recording: Recording, session: Session, keep_text: bool) -> Recording:
    """The log's events that fall within the recording, on its samples' times.

    What ended the run may come just after the last sample, and is put on that sample.
    """
    if recording.live is None:
        return recording
    times_s = recording.live.times_s
    timed = [
        (event["time_s"], name)
        for event in session.events
        if times_s[0] <= event["time_s"] <= times_s[-1] + _UNREAD_S and not event.get("afterwards")
        for name in _names(event, keep_text)
    ]
    grid_s = np.arange(len(times_s)) / recording.info.rate_hz
    onsets_s = np.interp([time_s for time_s, _ in timed], times_s, grid_s).tolist()
    events = (Event(at_s, 0.0, name) for at_s, (_, name) in zip(onsets_s, timed, strict=True))
    return replace(recording, events=(*recording.events, *events))


def _names(event: LogEvent, keep_text: bool) -> list[str]:
    def told(public: str, private: str) -> str:
        return f"{public}/{private}" if keep_text and private else public

    match event["event"]:
        case "menu":
            return [f"menu/{event['purpose']}"]
        case "selection" | "abstention":
            choice = event.get("choice", "none")
            is_public = keep_text or choice in _CONTROLS or event["event"] == "abstention"
            verdict = [f"verdict/{event['verdict']}"] if event["verdict"] else []
            return [f"selection/{choice if is_public else 'withheld'}", *verdict]
        case "errand_start":
            return [told(f"errand_start/{event['kind']}", event["icon"])]
        case "errand":
            return ["/".join(filter(None, ("errand_end", event["outcome"], event["reason"])))]
        case "stop":
            source = event["source"]
            return [f"stop/{source}" if source in STOP_SOURCES else told("stop/other", source)]
        case "pause":
            return [f"pause/{event['cause'] or 'end'}"]
        case "signal":
            return [f"signal/{event['fault'] or 'good'}"]
        case "alarm":
            return [f"alarm/{' '.join(event['causes']) or 'none'}"]
        case "cue":
            return [told(f"cue/{event['kind']}", event["request"])]
        case "cue_end" if event["outcome"] == "answered":
            return [f"answer/{event['request']}/{event['answer']}"]
        case "cue_end":
            return [f"cue_end/{event['outcome']}"]
        case "speech" | "note" if keep_text:
            return [f"{event['event']}/{event['text']}"]
    return []
