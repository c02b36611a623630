import numpy as np
import pytest

from bci_robot.messages.decoding import Decision, Evidence, Question
from bci_robot.messages.stimulus import Code, Frames, Onset, Round
from bci_robot.recordings.events import interpret_events
from bci_robot.recordings.export import write_recording
from bci_robot.recordings.files import read_recording
from bci_robot.recordings.recording import Event, Recording
from bci_robot.runtime.errors import BciRobotError
from tests.recordings.test_recorder import INFO, record, second
from tests.support import ROOT

CODES = (Code("0", 60.0, "0110"), Code("1", 60.0, "1001"), Code("2", 59.94, "10"))
DROPPED = Frames((0, 1, 3), (0.0, 0.0333, 0.05))


def session():
    cued = Round(1, "cvep", max_s=0.5, cue="2", stimulus="codes", codes=CODES)
    asked = Question(51.5, ("0", "1"), 9.0, paradigm="cvep", round_id=2, codes=CODES[:2])
    yield from (INFO, second(0), cued, Frames((0, 1), (0.0, 0.0333), 1), Onset(1, 50.5))
    yield from (Frames((1, 3), (0.04, 0.05), 1), second(1), Round(2, "cvep"), asked, second(2))
    yield Decision("1", 0.99, 52.5, Evidence((0.0, 0.99), 0.01), 2)


def shown(recording):
    return [(trial.target, trial.codes, trial.frames) for trial in recording.trials]


SHOWN = [("2", CODES, DROPPED), ("?", CODES[:2], Frames())]


def test_version_2_still_opens():
    assert shown(read_recording(ROOT / "tests/formats/session-2.bcirec")) == SHOWN


@pytest.mark.parametrize("name", ["copy.fif", "copy.edf"])
def test_codes_and_frames_are_recorded_and_survive_an_export(tmp_path, name):
    recording = read_recording(record(tmp_path, session()))
    assert shown(recording) == SHOWN
    assert recording.trials[1].question.codes == CODES[:2]
    write_recording(recording, tmp_path / name)
    assert shown(read_recording(tmp_path / name)) == SHOWN


def annotated(*names):
    events = tuple(Event(1.0, 2.0 * name.startswith("trial"), name) for name in names)
    return Recording(INFO, np.zeros((2, 400)), events=events)


def test_a_code_may_be_listed_after_the_trial_that_shares_its_onset():
    (trial,) = interpret_events(annotated("trial/7", " Code/07  59,94 01 "), {}).trials
    assert trial.codes == (Code("7", 59.94, "01"),)


def test_another_programs_events_of_these_names_are_left_alone():
    foreign = annotated("trial/left", "code/7", "code/start", "frames/12")
    assert interpret_events(foreign, {}).events == foreign.events[1:]


def test_codes_wait_for_trials_that_are_mapped_later():
    read = interpret_events(annotated("code/0 60 01", "S 1"), {})
    assert interpret_events(read, {"S 1": "trial/0"}).trials[0].codes


@pytest.mark.parametrize(
    "name",
    ["code/1 60", "code/1 0 01", "code/1 60 012", "code/x 60 01", "frames/1=0 0=1", "frames/a"],
)
def test_a_faulty_annotation_is_named(name):
    with pytest.raises(BciRobotError, match=r"at 1\.000 s"):
        interpret_events(annotated("code/0 60 01", name, "trial/0"), {})
