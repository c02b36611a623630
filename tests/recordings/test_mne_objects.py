from dataclasses import replace

import mne
import numpy as np
import pytest

from bci_robot import BciRobotError, from_raw, to_epochs, to_raw
from tests.decoders import synthetic


def test_a_recording_comes_back_from_raw_with_its_trials_flashes_and_gaps():
    recording = synthetic.later("p300")
    data_uv = recording.data_uv.copy()
    data_uv[:, 100:110] = np.nan
    raw = to_raw(replace(recording, data_uv=data_uv))
    assert raw.get_data(units="uV")[:, 200] == pytest.approx(data_uv[:, 200])
    back = from_raw(raw)
    assert (back.info, back.trials) == (recording.info, recording.trials)
    assert back.flashes == recording.flashes
    np.testing.assert_allclose(back.data_uv, data_uv)
    assert np.isfinite(raw.get_data()).all() and abs(raw.get_data()).max() < 1e-3  # left as it was


def test_a_cropped_raw_keeps_its_times_and_takes_a_mapping():
    raw = to_raw(replace(synthetic.later("imagery"), trials=()))
    raw.set_annotations(mne.Annotations([5.0], [0.0], ["T1"]))
    (trial,) = from_raw(raw.crop(2.0), {"T1": "trial/left"}, trial_s=3.0).trials
    assert (trial.onset_s, trial.duration_s, trial.target) == (3.0, 3.0, "left")


def test_epochs_of_flashes_are_labelled_and_show_the_response():
    recording = synthetic.later("p300")
    epochs = to_epochs(recording)
    assert (len(epochs), len(epochs["Target"])) == (len(recording.flashes), 15)
    assert epochs["Target"].average().get_peak()[1] == pytest.approx(0.35, abs=0.06)


def test_epochs_of_trials_leave_out_those_with_lost_samples():
    recording = synthetic.later("ssvep")
    data_uv = recording.data_uv.copy()
    data_uv[:, 300] = np.nan
    epochs = to_epochs(replace(recording, data_uv=data_uv))
    assert epochs.get_data().shape == (3, 3, 384)
    assert [epochs.event_id[name] for name in ("idle", "13Hz", "17Hz")] == [*epochs.events[:, 2]]
    with pytest.raises(BciRobotError, match="continuous"):
        from_raw(epochs)
    with pytest.raises(BciRobotError, match="nothing to cut"):
        to_epochs(recording, per="flash")
