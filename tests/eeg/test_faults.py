"""The faults of boards and links, laid over a real person's EEG."""

from dataclasses import replace
from itertools import pairwise

import numpy as np
import pytest

from bci_robot.decoders.offline import decode
from bci_robot.messages.decoding import Decision
from bci_robot.messages.eeg import Chunk, SignalStatus, StreamInfo
from bci_robot.recordings.files import read_recording
from bci_robot.recordings.recorder import Recorder
from bci_robot.recordings.recording import Recording
from tests.eeg.rig import Link, choices, person, run_live, time_errors_s


@pytest.fixture
def model():
    return person()[0]


@pytest.fixture
def recording():
    return person()[1]


@pytest.fixture
def clean(model, recording):
    rows = decode(model, recording)
    assert [row.choice for row in rows] == [trial.target for trial in recording.trials]
    return {number: row.choice for number, row in enumerate(rows, 1)}


def first_seconds(recording, seconds):
    return replace(recording, data_uv=recording.data_uv[:, : round(seconds * 256)])


def deaths(tap):
    """When `alive` changed, and to what."""
    alive = [(at, each.alive) for at, each in tap.timed if isinstance(each, SignalStatus)][:-1]
    return [now for before, now in pairwise(alive) if before[1] != now[1]][1:]


@pytest.mark.parametrize("burst", [4, 128])
def test_bursts_move_no_sample_and_no_decision(model, recording, clean, monkeypatch, burst):
    link = Link(recording, burst)
    tap = run_live(link, monkeypatch, model)
    assert abs(time_errors_s(tap, link)[256:]).max() < 1 / 256
    assert choices(tap) == clean
    assert deaths(tap) == []
    assert tap.of(SignalStatus)[-1].lost_samples == 0


@pytest.mark.parametrize(("true_hz", "seconds"), [(250.1, 1200), (249.9, 120)])
def test_a_fast_or_slow_board_stays_aligned(recording, monkeypatch, true_hz, seconds):
    data_uv = np.resize(recording.data_uv[0], (1, 250 * seconds))
    link = Link(Recording(StreamInfo(("Fz",), 250.0), data_uv), 125, fast=true_hz / 250)
    source = link.plug_in(monkeypatch)
    source.period_s = 0.5
    monkeypatch.setattr(link, "plug_in", lambda _: source)
    errors_s = time_errors_s(run_live(link, monkeypatch), link)
    assert len(errors_s) > 250 * (seconds - 1)
    assert abs(errors_s[1000:]).max() < 0.004


@pytest.mark.parametrize("fast", [0.995, 1.005])
def test_a_board_off_its_rate_changes_no_decision(model, recording, clean, monkeypatch, fast):
    assert choices(run_live(Link(recording, 4, fast), monkeypatch, model)) == clean


COUNTERS = {
    "wraps": lambda n: n % 256,
    "steps by 2": lambda n: 2 * n % 256,
    "repeats": lambda n: n // 2 % 100 + 101,
    "16 bits, 12 samples a packet": lambda n: (n // 12 + 65500) % 65536,
}


@pytest.mark.parametrize(
    ("counter", "n_lost"),
    [
        *((name, n) for name in ("wraps", "steps by 2") for n in (3, 256, 259)),
        *(("repeats", n) for n in (4, 200, 260)),
        *(("16 bits, 12 samples a packet", n) for n in (12, 264)),
    ],
)
def test_losses_are_counted(recording, monkeypatch, counter, n_lost):
    lost = range(1020, 1020 + n_lost)
    link = Link(first_seconds(recording, 8), 4, lost=lost, counter=COUNTERS[counter])
    tap = run_live(link, monkeypatch)
    assert [chunk.lost_before for chunk in tap.of(Chunk) if chunk.lost_before] == [n_lost]
    assert tap.of(SignalStatus)[-1].lost_samples == n_lost
    assert abs(time_errors_s(tap, link)).max() < 1 / 256


@pytest.mark.parametrize(
    "counter", [lambda n: 0 * n, lambda n: np.where(n < 1100, n, n - 1300) % 256]
)
def test_a_loss_is_timed_where_the_counter_is_absent_or_restarts(recording, monkeypatch, counter):
    link = Link(first_seconds(recording, 9), 4, lost=range(1000, 1300), counter=counter)
    tap = run_live(link, monkeypatch)
    assert tap.of(SignalStatus)[-1].lost_samples == pytest.approx(300, abs=1)
    assert abs(time_errors_s(tap, link)).max() < 1.5 / 256


def test_a_loss_is_counted_across_the_counters_wrap(recording, monkeypatch):
    link = Link(first_seconds(recording, 8), 4, lost=range(1023, 1026))
    assert run_live(link, monkeypatch).of(SignalStatus)[-1].lost_samples == 3


def test_a_counter_that_restarts_is_no_loss(recording, monkeypatch):
    link = Link(first_seconds(recording, 8), 4, counter=lambda n: n % 1100 % 256)
    tap = run_live(link, monkeypatch)
    assert tap.of(SignalStatus)[-1].lost_samples == 0
    assert abs(time_errors_s(tap, link)).max() < 1 / 256


def test_a_delay_of_one_turn_of_the_counter_is_no_loss(recording, monkeypatch):
    # The backlog drains at three times the rate, so for a moment it is exactly one turn late.
    link = Link(first_seconds(recording, 14), 4)
    held = link.arrivals_s > 9
    link.arrivals_s[held] = np.maximum(link.arrivals_s, 10.7 + (link.taken_s - 9) / 3)[held]
    tap = run_live(link, monkeypatch)
    assert tap.of(SignalStatus)[-1].lost_samples == 0
    assert abs(time_errors_s(tap, link)).max() < 1 / 256


def test_short_gaps_are_bridged(model, recording, clean, monkeypatch):
    lost = [start + n for start in range(240, 11 * 256, 64) for n in range(3)]
    assert choices(run_live(Link(recording, 4, lost=lost), monkeypatch, model)) == clean


def test_epochs_that_span_a_long_gap_give_no_evidence(model, recording, clean, monkeypatch):
    lost = [start + n for start in range(240, 11 * 256, 64) for n in range(48)]
    tap = run_live(Link(recording, 4, lost=lost), monkeypatch, model)
    assert choices(tap) == {**clean, 1: None}
    assert np.ptp(tap.of(Decision)[0].evidence.probabilities) < 1e-9
    assert any("lost" in status.problem for status in tap.of(SignalStatus))


@pytest.mark.parametrize("silent_s", [2, 6.5])
def test_a_silent_board_is_noticed_and_carries_on(model, recording, clean, monkeypatch, silent_s):
    link = Link(recording, 4, lost=range(384, 384 + round(silent_s * 256)))
    tap = run_live(link, monkeypatch, model)
    (died_s, _), (returned_s, _) = deaths(tap)
    assert 0.5 < died_s - link.taken_s[383] <= 0.6
    assert returned_s - link.taken_s[383] - silent_s < 0.4
    assert any("sends nothing" in status.problem for status in tap.of(SignalStatus))
    assert choices(tap) == {number: clean[number] for number in (2, 3)}
    assert link.n_opened == 1 + (silent_s > 5)
    assert tap.of(SignalStatus)[-1].lost_samples == pytest.approx(silent_s * 256, abs=1)
    assert len(tap.of(StreamInfo)) == 1


def test_steps_of_the_system_clock_have_no_effect(model, recording, clean, monkeypatch):
    link = Link(recording, 4)
    link.steps_s = {2.005: 2.0, 13.013: -2.0, 24.017: -2.0}
    tap = run_live(link, monkeypatch, model)
    assert abs(time_errors_s(tap, link)).max() < 1 / 256
    assert choices(tap) == clean


@pytest.mark.parametrize(
    ("value", "state", "rows"),
    [
        (187_500, "railed", [2]),
        (3, "flat", [2]),
        (np.nan, "missing", [2]),
        (0, "flat", [0, 2, 4, 6]),
    ],
)
def test_a_dead_channel_is_named_and_misleads_nobody(
    model, recording, clean, monkeypatch, value, state, rows
):
    data_uv = recording.data_uv.copy()
    data_uv[rows, 400:] = value
    tap = run_live(Link(replace(recording, data_uv=data_uv), 4), monkeypatch, model)
    poor = {c.name: c.state for c in tap.of(SignalStatus)[-2].channels if c.state != "good"}
    assert poor == {recording.info.channels[row]: state for row in rows}
    assert len(choices(tap)) == 3
    assert all(choice in (None, clean[number]) for number, choice in choices(tap).items())


def test_an_offset_and_hum_change_no_decision_and_the_hum_is_named(
    model, recording, clean, monkeypatch
):
    data_uv = recording.data_uv + 60_000
    data_uv[1] += 100 * np.sin(2 * np.pi * 50 * np.arange(data_uv.shape[1]) / 256)
    tap = run_live(Link(replace(recording, data_uv=data_uv), 4), monkeypatch, model)
    assert [c.state for c in tap.of(SignalStatus)[-2].channels] == ["good", "mains"] + 6 * ["good"]
    assert choices(tap) == clean


def test_volts_are_named(recording, monkeypatch):
    short = first_seconds(recording, 3)
    tap = run_live(Link(replace(short, data_uv=short.data_uv * 1e-6)), monkeypatch)
    assert "volts" in tap.of(SignalStatus)[-2].problem


@pytest.mark.parametrize("name", ["p300-panel", "ssvep-leds"])
def test_a_recording_replays_to_the_very_same_decisions(name, monkeypatch, tmp_path):
    model, recording = person(name)
    second = round((recording.trials[1].onset_s + 0.3) * 256)
    lost = [*range(520, 523), *range(second, second + 259)]
    link, recorder = Link(recording, 4, fast=1.0015, lost=lost), Recorder(tmp_path)
    tap = run_live(link, monkeypatch, model, recorder)
    saved = read_recording(recorder.path)
    assert [trial.withdrawn for trial in saved.trials] == [False, True, False]
    assert [trial.target for trial in saved.trials] == [t.target for t in recording.trials]
    rows = decode(model, saved)
    assert rows.pop(1).choice is None
    live = tap.of(Decision)
    assert [row.choice for row in rows] == [decision.choice or None for decision in live]
    assert [r.probability for r in rows] == pytest.approx([d.probability for d in live], abs=1e-8)
    onsets_s = [link.true_s(recording.trials[number].onset_s) for number in (0, 2)]
    seconds = [decision.time_s - onset_s for decision, onset_s in zip(live, onsets_s, strict=True)]
    assert [row.seconds for row in rows] == pytest.approx(seconds, abs=1e-5)
