"""Ordinary files that users have reported as misread or refused."""

import numpy as np
import pytest

from bci_robot import BciRobotError, calibrate, read_recording
from bci_robot.cli import main
from tests.recordings.writers import lost, timed
from tests.support import real_data

CUES_S = [2.0, 2.2, 2.9, 3.1, 3.3, 4.2, 4.4, 8.0, 8.2, 9.1, 15, 19]


def read(name, *events, **options):
    return read_recording(real_data("formats", "cases", name), *events, **options)


@pytest.mark.parametrize(
    ("name", "rate_hz", "n_channels", "n_samples", "n_lost", "onsets_s", "note"),
    [
        ("daisy-loss.csv", 125, 16, 920, 80, [], "cyton_daisy"),
        ("x-double.xdf", 256, 3, 5120, 0, CUES_S, "not the declared 128 Hz"),
        ("x-irregular.xdf", 250, 3, 5000, 0, CUES_S, ""),
        ("x-strrate.xdf", 250, 3, 5000, 0, CUES_S, ""),
        ("x-trig.xdf", 250, 3, 5000, 0, CUES_S, ""),
        ("emotiv.edf", 128, 14, 1280, 0, [2, 4, 6, 8], ""),
        ("openvibe.csv", 256, 3, 1280, 0, [1, 3], ""),
        ("edfd.edf", 100, 3, 2000, 500, [2, 17, 22], ""),
        ("bids", 100, 3, 1000, 0, [1, 5], ""),
        ("gui4.txt", 250, 8, 1000, 0, [], ""),
        ("gui5.txt", 250, 8, 1000, 0, [], ""),
        ("mindmonitor.csv", 256, 4, 768, 0, [0.75, 1.5], ""),
        ("emotiv-old.csv", 128, 14, 768, 0, [1.562, 3.906], ""),
        ("bf-old.csv", 250, 8, 750, 0, [], "cyton"),
        ("sdconv.csv", 250, 16, 1000, 0, [], ""),
        ("small.set", 128, 3, 1280, 0, [2, 6], ""),
        ("muse-nomarkerhead.csv", 256, 4, 1536, 0, [1.172, 2.344, 3.516, 4.688], ""),
        ("bv-renamed/new.vhdr", 250, 3, 2500, 0, [1.996, 5.996], "new.eeg was read"),
        ("unknown-length.edf", 100, 3, 1000, 0, [2], ""),
    ],
)
def test_it_is_read_rightly(name, rate_hz, n_channels, n_samples, n_lost, onsets_s, note):
    recording = read(name)
    assert recording.info.rate_hz == rate_hz
    assert recording.data_uv.shape == (n_channels, n_samples + n_lost)
    assert len(lost(recording)) == n_lost
    assert [at_s for at_s, _ in timed(recording)] == onsets_s
    assert note in " ".join(recording.notes) if note else not recording.notes


def test_the_details_are_right_too():
    tone_uv = np.nan_to_num(read("daisy-loss.csv").data_uv[0])
    assert np.fft.rfftfreq(1000, 1 / 125)[abs(np.fft.rfft(tone_uv)).argmax()] == 10
    assert lost(read("edfd.edf")) == list(range(1000, 1500))
    assert [name for _, name in timed(read("emotiv.edf"))] == ["1", "2", "1", "2"]
    assert [name for _, name in timed(read("latin1.edf"))] == ["yeux fermés", "repos"]
    assert "--lsltime" in read("x-unsync.xdf").notes[0]
    assert len(read("unicorn.csv", rate_hz=250).info.channels) == 8
    assert read("bf-old.csv", board="cyton").data_uv.shape == (8, 750)
    assert read("muse-aux.csv").other_channels == ("Right AUX",)
    with_aux = read("muse-aux.csv", channels=["TP9", "AF7", "AF8", "TP10", "POz"])
    assert (with_aux.info.channels[4], with_aux.data_uv[4, 0]) == ("POz", 43.945)


@pytest.mark.parametrize(
    ("name", "cause"),
    [("small.mat", "MATLAB"), ("OBCI_01.TXT", "SD-card"), ("mindmonitor-1hz.csv", "rate of 1 Hz")],
)
def test_what_is_not_read_is_named(name, cause):
    with pytest.raises(BciRobotError, match=cause):
        read(name)


def test_a_marker_channel_makes_no_usable_model_even_if_taken_as_eeg():
    events = {"1": "nontarget", "2": "target"}
    assert not calibrate([read("leak.edf", events)]).quality.usable
    quality = calibrate([read("leak.edf", events, take=["marker"])]).quality
    assert not quality.usable and "MARKER copies the labels" in quality.cause


@pytest.mark.parametrize(
    ("name", "warns", "reached"),
    [("fine", False, True), ("ft25", True, False), ("margin", True, True), ("nan", False, True)],
)
def test_maps_are_accepted(capsys, name, warns, reached):
    assert (
        main(["home", "check", str(real_data("formats", "cases", f"m-{name}", "home.yaml"))]) == 0
    )
    told = capsys.readouterr().out
    assert ("free_thresh" in told, "Every place can be reached" in told) == (warns, reached)
