import contextlib
import os
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from bci_robot.decoders.model import calibrate
from bci_robot.decoders.offline import decode
from bci_robot.messages.eeg import StreamInfo
from bci_robot.messages.stimulus import Flash
from bci_robot.recordings.export import write_recording
from bci_robot.recordings.files import read_recording
from bci_robot.recordings.recording import Event, Recording, Trial
from bci_robot.runtime.errors import BciRobotError
from tests.support import real_data

NOISE_UV = np.random.default_rng(0).normal(0, 10, (2, 630)).round(3)


def test_leaving_one_symbol_out_spells_the_bci2000_text():
    recording = read_recording(real_data("formats", "bci2000-speller.dat"))
    assert [len(recording.flashes_in(trial)) for trial in recording.trials] == [210] * 5
    spelled = ""
    for trial in recording.trials:
        others = tuple(each for each in recording.trials if each is not trial)
        model = calibrate([replace(recording, trials=others)])
        hidden = replace(recording, trials=(replace(trial, target="?"),))
        spelled += "ABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789"[
            int(decode(model, hidden, True)[0].choice)
        ]
    assert spelled == "AH71K"


def test_mapped_events_and_mended_units_give_the_published_ssvep_trials():
    events = {
        "33024": "trial/idle",
        "33025": "trial/13 hz",
        "33026": "trial/21Hz",
        "33027": "trial/17Hz",
    }
    path = real_data("formats", "ssvep-wrong-units.gdf")
    mapped = read_recording(path, events, trial_s=5, delay_s=0.5)
    known = read_recording(real_data("eeg", "ssvep-leds", "p01", "train_raw.fif"))
    assert [t.target for t in mapped.trials] == [t.target for t in known.trials]
    assert np.allclose(*([t.onset_s for t in each.trials] for each in (mapped, known)), atol=0.01)
    assert np.allclose(mapped.data_uv, known.data_uv, atol=0.01)
    assert "multiplied by 1000" in mapped.notes[0]


@pytest.mark.parametrize(
    ("name", "events", "n_trials", "trial_s"),
    [
        (
            "physionet-imagery.edf",
            {"t0": "trial/idle", "T1": "trial/left", "T2": "trial/right"},
            30,
            4.1,
        ),
        ("lsl-markers.xdf", {"switch,3,1,*": "trial/left", "switch,3,2,*": "trial/right"}, 35, 2.0),
    ],
)
def test_mapped_trials_last_as_long_as_the_file_implies(name, events, n_trials, trial_s):
    trials = read_recording(real_data("formats", name), events).trials
    assert [trial.duration_s for trial in trials] == pytest.approx([trial_s] * n_trials, abs=0.11)


def test_an_oddballs_targets_and_only_they_light_the_attended_item():
    path = real_data("formats", "muse-oddball.csv")
    recording = read_recording(path, {"1": "nontarget", "2": "target"})
    dealt = [
        (flash.onset_s, "2" if trial.target == str(flash.items[0]) else "1")
        for trial in recording.trials
        for flash in recording.flashes_in(trial)
    ]
    assert dealt == [(event.onset_s, event.name) for event in read_recording(path).events]


@pytest.fixture
def sample():
    data_uv = NOISE_UV + [[60_000], [0]]  # noqa: RUF005
    data_uv[:, 300:320] = np.nan
    return Recording(
        StreamInfo(("Cz", "EEG 2"), 250.0),
        data_uv,
        (Trial(0.5, 1.5, "3"),),
        (Flash(0.5, (3, 4)), Flash(0.7, (1,))),
        (Event(2.2, 0.0, "Zoë: 台所"),),
    )


@pytest.mark.parametrize("rate_hz", [250.0, 199.5])
@pytest.mark.parametrize("name", ["é 台.fif", "é 台.EDF"])
def test_what_is_exported_reads_back(sample, tmp_path, name, rate_hz):
    sample = replace(sample, info=replace(sample.info, rate_hz=rate_hz))
    assert write_recording(sample, tmp_path / name) == []
    back = read_recording(tmp_path / name)
    assert back.info == sample.info
    assert np.allclose(back.data_uv, sample.data_uv, atol=0.01, equal_nan=True)
    assert [(t.onset_s, t.duration_s, t.target) for t in back.trials] == [(0.5, 1.5, "3")]
    assert [flash.items for flash in back.flashes_in(back.trials[0])] == [(3, 4), (1,)]
    assert [event.name for event in back.events] == ["Zoë: 台所"]
    assert (tmp_path / name).stat().st_mode & 0o777 == 0o600


def test_export_says_what_the_format_loses(sample, tmp_path):
    sample.data_uv[1, 0] = 187_500
    notes = write_recording(
        replace(sample, info=StreamInfo(("Ç", "台"), 250.0)), tmp_path / "a.edf"
    )
    assert "Ç to C, 台 to EEG2" in notes[0] and "2.9 µV" in notes[1]


@pytest.mark.parametrize(
    ("events", "message"),
    [
        ({"T1": "trial/left"}, "no event is named 'T1'. Its events are 'Zoë: 台所' ×1.*--event"),
        ({"zo*": "left"}, "cannot mean 'left'"),
        ({"zo*": "target"}, "both kinds"),
        ({"zo*": "flash/9999"}, "below 1024"),
    ],
)
def test_a_mapping_that_cannot_work_says_why(sample, tmp_path, events, message):
    write_recording(sample, tmp_path / "a.edf")
    with pytest.raises(BciRobotError, match=message):
        read_recording(tmp_path / "a.edf", events)


def table(scale=1.0):
    rows = [
        f"{n / 250:.3f},{cz * scale:.9f},{pz * scale:.9f},{7 if n == 100 else 0}"
        for n, (cz, pz) in enumerate(NOISE_UV.T)
    ]
    return "\n".join(["time,Cz,Pz,Marker", *rows, ""])


SAVED_AS = {
    "plain": table(),
    "utf-16": table().replace("\n", "\r\n").encode("utf-16"),
    "decimal commas": table().replace(",", ";").replace(".", ","),
    "quoted decimal commas": "\n".join(
        '"' + line.replace(",", '","').replace(".", ",") + '"' for line in table().splitlines()
    ),
    "tabs and blank rows": table().replace(",", "\t").replace("\n", "\t\n\t\t\n"),
    "spaces": table().replace(",", "   "),
    "title": "Session 2,,,\n\n" + table().replace("time", "TIME").replace("Marker", "marker"),
    "units in the header": table(1e-3).replace("Cz,Pz", "Cz (mV),Pz [mV]"),
    "a row of units": table(1e-3).replace("Marker\n", "Marker\ns,mV,mV,\n"),
    "dashes for units": table().replace("Marker\n", "Marker\n-,-,-,-\n"),
    "a column of remarks": table().replace("\n", ",fine\n"),
    "volts": table(1e-6),
    "last row cut": table() + "2.520,1",
}


@pytest.mark.parametrize("way", SAVED_AS)
def test_a_table_reads_the_same_however_it_was_saved(tmp_path, way):
    content = SAVED_AS[way]
    (tmp_path / "a.csv").write_bytes(content.encode() if isinstance(content, str) else content)
    recording = read_recording(tmp_path / "a.csv")
    assert recording.info == StreamInfo(("Cz", "Pz"), 250.0)
    assert np.allclose(recording.data_uv, NOISE_UV, atol=1e-3)
    assert recording.events == (Event(0.4, 0.0, "7"),)


@pytest.mark.parametrize("n_lost", [3, 255, 256, 259])
def test_rows_missing_from_a_brainflow_file_become_lost_samples(tmp_path, n_lost):
    lines = real_data("formats", "brainflow-cyton.csv").read_text().splitlines(keepends=True)[10:]
    (tmp_path / "a.csv").write_text("".join(lines[:1000] + lines[1000 + n_lost :]))
    lost = np.isnan(read_recording(tmp_path / "a.csv").data_uv[0])
    assert np.flatnonzero(lost).tolist() == list(range(1000, 1000 + n_lost))


def test_a_blank_in_the_counter_does_not_hide_a_loss(tmp_path):
    rows = [f"{n % 256 if n != 9 else ''},{cz},{pz}" for n, (cz, pz) in enumerate(NOISE_UV.T)]
    (tmp_path / "a.csv").write_text("\n".join(["index,Cz,Pz", *rows[:50], *rows[53:]]))
    lost = np.isnan(read_recording(tmp_path / "a.csv", rate_hz=250).data_uv[0])
    assert np.flatnonzero(lost).tolist() == [50, 51, 52]


def speller():
    """A 2×3 speller in int16, attending to item 5: the second row and the third column."""
    header = (
        "BCI2000V= 1.1 HeaderLen=  500 SourceCh= 2 StatevectorLen= 3 DataFormat= int16\r\n"
        "[ State Vector Definition ]\r\nStimulusCode 16 0 0 3\r\nStimulusType 1 0 2 3\r\n"
        "[ Parameter Definition ]\r\nS int SamplingRate= 250Hz // rate\r\n"
        "S list ChannelNames= 2 Cz P%20z\r\nS floatlist SourceChOffset= { a b } 0 100\r\n"
        "S floatlist SourceChGain= 2 0.1 0.0001mV\r\n"
        "A intlist NumMatrixRows= 1 2\r\nA int NumMatrixColumns= 3\r\n"
    )
    codes = np.zeros(630, int)
    codes[50:550:50] = [1, 2, 3, 4, 5] * 2
    states = (codes | np.isin(codes, (2, 5)) << 16) << 3
    samples = (NOISE_UV.T * 10 + [0, 100]).round().astype("<i2", order="C").view("u1")
    rows = np.hstack([samples, states.astype("<u4")[:, None].view("u1")[:, :3]])
    return header.ljust(500).encode() + rows.tobytes()


def test_bci2000_gains_names_and_states_are_applied(tmp_path):
    (tmp_path / "a.dat").write_bytes(speller()[:-1])
    recording = read_recording(tmp_path / "a.dat")
    assert recording.info == StreamInfo(("Cz", "P z"), 250.0)
    assert np.allclose(recording.data_uv, NOISE_UV[:, :-1], atol=0.06)
    assert [(trial.onset_s, trial.target) for trial in recording.trials] == [(0.2, "5")]
    assert [flash.items for flash in recording.flashes[1:3]] == [(3, 4, 5), (0, 3)]
    assert "cut short" in recording.notes[0]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (table().replace("\n0.020,", "\n0.020,x"), "line 7: 'x.* is not a number"),
        (table().replace("\n0.020,", "\n0.020\n0.020,"), "line 7: the row is too short"),
        (table().replace("\n0.020,", "\n0,020,"), "line 7: 5 columns"),
        (table().replace("\n0.020,", "\n#DIV/0!,"), "line 7: '#DIV/0!' is not a number"),
        (table().replace("time", "Oz"), "--rate"),
        (table().partition("\n")[2], "no header"),
        (table() + "1e9,1,1,0\n", "over the limit"),
        ("1," * 100_000, "too long"),
        ("a," * 600 + "time\n" + "1," * 600 + "1\n", "600 EEG channels"),
        (speller().replace(b"250Hz", b"1e9Hz"), "rate of 1e\\+09 Hz"),
    ],
    ids=lambda value: value if len(value) < 40 else "",
)
def test_a_mistake_in_a_file_is_named(tmp_path, content, message):
    (tmp_path / "a.txt").write_bytes(content.encode() if isinstance(content, str) else content)
    with pytest.raises(BciRobotError, match=message):
        read_recording(tmp_path / "a.txt")


@pytest.mark.parametrize("suffix", ["fif", "edf", "bdf", "gdf", "vhdr", "xdf", "dat", "bcirec"])
@pytest.mark.parametrize("kind", ["empty", "foreign", "pickle", "huge", "pipe"])
def test_a_file_that_is_no_recording_gets_one_line(tmp_path, suffix, kind):
    path = tmp_path / f"odd.{suffix}"
    ran = tmp_path / "ran"
    contents = {
        "foreign": b"\x89PNG" + bytes(range(256)) * 9,
        "pickle": b"cos\nmkdir\n(V%s\ntR." % bytes(ran),
    }
    if kind == "pipe":
        os.mkfifo(path)
    else:
        path.write_bytes(contents.get(kind, b""))
    if kind == "huge":
        os.truncate(path, 5 << 30)
    with pytest.raises(BciRobotError, match=rf"odd\.{suffix}.*\Z"):
        read_recording(path)
    assert not ran.exists()


@pytest.mark.parametrize(
    "name", ["physionet-imagery.edf", "lsl-markers.xdf", "bci2000-speller.dat"]
)
def test_half_a_file_opens_and_says_so(tmp_path, name):
    content = real_data("formats", name).read_bytes()
    (tmp_path / name).write_bytes(content[: len(content) // 2 + 1])
    half, whole = read_recording(tmp_path / name), read_recording(real_data("formats", name))
    assert half.duration_s == pytest.approx(whole.duration_s / 2, rel=0.05)
    assert half.notes and not whole.notes


PIECES = [
    b"",
    b"\n",
    b",",
    b";",
    b'"',
    b" ",
    b"-1",
    b"0",
    b"99999",
    b"1e308",
    b"nan",
    b"{",
    b"\xb2",
]


@given(
    st.sampled_from([speller(), table()[:2000].encode()]),
    st.lists(
        st.tuples(st.integers(0, 420), st.integers(0, 3), st.sampled_from(PIECES)), max_size=4
    ),
)
def test_a_damaged_file_is_read_or_refused(tmp_path, content, edits):
    for at, length, piece in edits:
        content = content[:at] + piece + content[at + length :]
    (tmp_path / "a").write_bytes(content)
    with contextlib.suppress(BciRobotError):
        recording = read_recording(tmp_path / "a")
        assert len(recording.data_uv) == len(recording.info.channels)
