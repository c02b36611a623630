"""Reading recordings from files."""

from pathlib import Path

from bci_robot.eeg.messages import StreamInfo
from bci_robot.eeg.recording import Event, Recording, Trial
from bci_robot.errors import BciRobotError
from bci_robot.stimulus.messages import Flash


def read_recording(path: str | Path) -> Recording:
    import mne

    if not Path(path).is_file():
        raise BciRobotError(f"No such recording: {path}. Check the path.")
    raw = mne.io.read_raw_fif(path, verbose="error")
    trials, flashes, events = [], [], []
    for note in raw.annotations:
        onset_s = float(note["onset"]) - raw.first_time
        kind, _, rest = str(note["description"]).partition("/")
        if kind == "trial":
            trials.append(Trial(onset_s, float(note["duration"]), rest))
        elif kind == "flash":
            flashes.append(Flash(onset_s, tuple(int(item) for item in rest.split())))
        else:
            events.append(Event(onset_s, float(note["duration"]), str(note["description"])))
    info = StreamInfo(tuple(raw.ch_names), float(raw.info["sfreq"]))
    return Recording(info, raw.get_data() * 1e6, tuple(trials), tuple(flashes), tuple(events))
