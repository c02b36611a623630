"""Each kind of trouble in other programs' files, on files made here."""

import contextlib
import gzip
import json

import mne
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.io import savemat

from bci_robot import BciRobotError, read_recording
from bci_robot.cli import main
from tests.recordings.writers import (
    lost,
    noise_uv,
    pulses,
    timed,
    write_edf,
    write_table,
    write_xdf,
)

N = 1000
C3, C4, SPARE = noise_uv(3, N)
EEG = {"C3": C3, "C4": C4}
INDEX = np.arange(N)
TIMES_S = INDEX / 250
CODES = pulses(N, {250: 1, 500: 2})
EVENTS = [(1.0, "1"), (2.0, "2")]


def check(recording, events=EVENTS, names=("C3", "C4")):
    assert (recording.info.channels, recording.info.rate_hz) == (names, 250)
    assert np.allclose(recording.data_uv, [C3, C4], atol=0.02)
    assert timed(recording) == events


WRITERS = {
    "csv": lambda path, signals: write_table(path, {"time": TIMES_S, **signals}),
    "edf": lambda path, signals: write_edf(path, signals, 4),
    "xdf": lambda path, signals: write_xdf(path, ("EEG", 250, 70 + TIMES_S, signals)),
}


@pytest.mark.parametrize("suffix", WRITERS)
@pytest.mark.parametrize("marker", ["Trigger", "MarkerValueInt", "STI 014", "Ch9", "Blue wire"])
def test_every_format_agrees_on_what_is_eeg_and_finds_a_trigger(tmp_path, suffix, marker):
    others = dict.fromkeys(("GYROX", "AccX", "CQ_C3", "Alpha_C4", "PPG1", "VEOG", "AUX"), SPARE)
    others |= {"Seq2": INDEX % 128, "Level": np.full(N, 80), "Link": 4 - (INDEX // 300)}
    recording = read_recording(
        WRITERS[suffix](tmp_path / f"a.{suffix}", {**others, **EEG, marker: CODES})
    )
    check(recording)
    assert recording.other_channels == tuple(others)


def test_a_dead_or_railing_input_stays_eeg(tmp_path):
    inputs = {"EEG 1": C3, "EEG 2": 0 * C3, "EEG 3": 187_500.0 * np.sign(np.sin(INDEX / 40 + 1))}
    assert read_recording(WRITERS["csv"](tmp_path / "a.csv", inputs)).info.channels == (*inputs,)


def test_inspect_lists_other_channels_and_flags_take_them_back(tmp_path, capsys):
    path = str(WRITERS["csv"](tmp_path / "a.csv", {"AccX": SPARE, **EEG, "Right AUX": SPARE}))

    def inspect(*flags):
        assert main(["inspect", path, "--json", *flags]) == 0
        told = json.loads(capsys.readouterr().out)
        return [each["name"] for each in told["quality"]], told["other_channels"]

    assert inspect() == (["C3", "C4"], ["AccX", "Right AUX"])
    assert inspect("--file-channels=C3,-,POz") == (["C3", "POz"], ["AccX"])
    assert inspect("--take-channel=accx") == (["AccX", "C3", "C4"], ["Right AUX"])
    assert main(["inspect", path, "--take-channel=Oz"]) == 1
    assert "AccX, Right AUX" in capsys.readouterr().err


@pytest.mark.parametrize(
    "trigger",
    [CODES, pulses(N, {250: 1, 500: 2}, rest=255), CODES[::2]],
    ids=["plain", "idling high", "at half the rate"],
)
def test_an_edf_trigger_adds_to_the_annotations(tmp_path, trigger):
    path = write_edf(tmp_path / "a.edf", {**EEG, "Trigger": trigger}, 4, [(0.1, "begin")])
    check(read_recording(path), [(0.1, "begin"), *EVENTS])


def test_a_trigger_that_repeats_the_annotations_adds_nothing(tmp_path):
    path = write_edf(tmp_path / "a.rec", {**EEG, "MARKER": CODES}, 4, [(1, "é"), (2, "b")])
    check(read_recording(path), [(1, "é"), (2, "b")])


def test_an_analogue_trigger_gives_its_edges(tmp_path):
    path = WRITERS["csv"](tmp_path / "a.csv", {**EEG, "Trigger": 3000 * (CODES > 0) + SPARE})
    check(read_recording(path), [(1.0, "1"), (2.0, "1")])


def test_a_discontinuous_edf_keeps_its_gap_and_its_latin_1_names(tmp_path):
    path = write_edf(tmp_path / "a.edf", EEG, 4, [(3.5, "caf?")])
    content = path.read_bytes().replace(b"EDF+C", b"EDF+D").replace(b"caf?", b"caf\xe9")
    path.write_bytes(content.replace(b"+3\x14", b"+7\x14").replace(b"+3.5\x14", b"+7.5\x14"))
    recording = read_recording(path)
    assert (lost(recording), timed(recording)) == (list(range(750, 1750)), [(7.5, "café")])


@pytest.mark.parametrize("suffix", ["csv", "xdf"])
@pytest.mark.parametrize("gaps", [[300], [*range(300, 312)], [*range(50, 900, 9)]], ids=len)
def test_short_gaps_stay_gaps_and_move_no_event(tmp_path, suffix, gaps):
    kept = {k: np.delete(v, gaps) for k, v in {"time": TIMES_S + 9, **EEG, "Trig": CODES}.items()}
    path = tmp_path / f"a.{suffix}"
    if suffix == "csv":
        write_table(path, kept)
    else:
        write_xdf(path, ("EEG", 250, kept.pop("time"), kept))
    recording = read_recording(path)
    assert (recording.info.rate_hz, lost(recording)) == (250, gaps)
    assert [at_s for at_s, _ in timed(recording)] == pytest.approx([1, 2], abs=0.005)


def test_stamps_overrule_a_declared_rate_and_question_a_given_one(tmp_path):
    path = write_table(tmp_path / "a.csv", {"time": TIMES_S, **EEG}, "# Sample rate: 125 Hz\n")
    check(recording := read_recording(path), [])
    assert "250 Hz, not the declared 125 Hz" in recording.notes[0]
    recording = read_recording(path, rate_hz=256)
    assert recording.info.rate_hz == 256 and "show 250 Hz" in recording.notes[0]


@pytest.mark.parametrize(
    "markers",
    [
        ("Markers", 10_000, [71, 72], {"m": ["1", "2"]}),
        ("Markers", 500, [71, 72], {"m": [1, 2]}),
        ("", 0, [71, 72], {"m": [1, 2]}),
        ("Markers", 250, 70 + TIMES_S, {"m": CODES}),
        ("Misc", 250, 70 + TIMES_S, {"Light": SPARE, "TTL": CODES}),
    ],
)
def test_xdf_markers_keep_their_times_whatever_their_stream_declares(tmp_path, markers):
    gaze = ("Gaze", 0, 70 + TIMES_S, {"x": C4, "y": C3, "z": SPARE})
    path = write_xdf(tmp_path / "a.xdf", gaze, ("EEG", 0, 70 + TIMES_S, EEG), markers)
    check(read_recording(path))
    (tmp_path / "a.xdfz").write_bytes(gzip.compress(path.read_bytes()))
    check(read_recording(tmp_path / "a.xdfz"))


def clock(seconds, day=""):
    return [f"{day}{int(s // 3600 % 24):02}:{int(s // 60 % 60):02}:{s % 60:06.3f}" for s in seconds]


@pytest.mark.parametrize(
    "stamps",
    [
        *(1.7e9 * per_s + TIMES_S * per_s for per_s in (1, 1e3, 1e6, 1e9)),
        4 * INDEX,
        clock(86_398 + TIMES_S),
        clock(36_000 + TIMES_S, "2020-01-31T"),
        clock(36_000 + TIMES_S, "31/01/2020 "),
    ],
)
def test_time_is_understood_in_any_unit_or_notation(tmp_path, stamps):
    check(read_recording(write_table(tmp_path / "a", {"Timestamp": stamps, **EEG, "Event": CODES})))


def openvibe(path):
    cells = {250: ("1:2", "1.002:1.003", "0:0.5")}
    listed = zip(*(cells.get(row, ("", "", "")) for row in INDEX), strict=True)
    events = dict(zip(("Event Id", "Event Date", "Event Duration"), listed, strict=True))
    return write_table(path, {"Time:250Hz": TIMES_S, "Epoch": INDEX // 32, **EEG, **events})


def mind_monitor(path):
    columns = {"TimeStamp": clock(TIMES_S, "2020-01-01 "), "Delta_C3": SPARE}
    columns |= {"RAW_C3": C3, "RAW_C4": C4, "HSI_C3": [1.0] * N}
    header, *rows = write_table(path, columns).read_text().splitlines()
    rows.insert(251, "2020-01-01 00:00:01.000,,,,,/Marker/1")
    path.write_text("\n".join([f"{header},Elements", "2020-01-01 00:00:00.000,,,,,/on", *rows]))
    return path


def emotiv(path, old=True):
    if not old:
        columns = {"Timestamp": 1.6e9 + TIMES_S, "EEG.Counter": INDEX % 128, "EEG.C3": C3}
        columns |= {"EEG.C4": C4, "MarkerIndex": 3 * CODES, "MarkerValueInt": CODES, "CQ.C3": SPARE}
        return write_table(path, columns, "title:a, sampling rate:eeg_250;mot_32, samples:1000\n")
    title = "title:a, sampling:250, labels:COUNTER C3 C4 MARKER, chan:4, units:emotiv\n"
    return write_table(path, {"n": INDEX % 129, **EEG, "m": CODES}, title, ", ", header=False)


def muse_lsl(path):
    header, *rows = WRITERS["csv"](path, EEG).read_text().splitlines()
    rows[250:] = [f"{row},{code:g}" for row, code in zip(rows[250:], CODES[250:], strict=True)]
    path.write_text("\n".join([header, *rows]))
    return path


def openbci(path):
    title = "%OpenBCI Raw EEG Data\n%Number of channels = 2\n%Sample Rate = 250.0 Hz\n"
    columns = {"n": INDEX % 256, **EEG, "x": SPARE, "t": clock(INDEX // 10 / 25)}
    return write_table(path, columns, title, ", ", header=False)


def test_each_programs_text_layout_is_read(tmp_path):
    path = tmp_path / "a.csv"
    check(recording := read_recording(openvibe(path)), [(1.002, "1"), (1.003, "2")])
    assert recording.events[1].duration_s == 0.5
    check(read_recording(mind_monitor(path)), [(0.0, "/on"), (1.0, "/Marker/1")])
    check(read_recording(emotiv(path)))
    check(read_recording(emotiv(path, old=False)))
    check(read_recording(muse_lsl(path)))
    check(read_recording(openbci(path)), [], ("EEG1", "EEG2"))


@pytest.mark.parametrize(("n_blank", "n_rows", "n_read"), [(1, 999, 15), (5, 999, 11), (1, 1, 16)])
def test_blanks_at_the_end_of_a_row_do_not_make_a_daisy_a_cyton(tmp_path, n_blank, n_rows, n_read):
    cells = np.random.default_rng(0).normal(0, 9, (999, 16)).round(2).astype(str)
    cells[:n_rows, -n_blank:] = ""
    rows = [",".join([str(index % 256), *row]) for index, row in enumerate(cells)]
    path = tmp_path / "sd.csv"
    path.write_text("%OpenBCI Data Converted From SD Card\n%Sample Rate = 250 Hz\n")
    path.write_text(path.read_text() + "\n".join(rows))
    assert len(read_recording(path).info.channels) == n_read


@pytest.mark.parametrize("write", [mind_monitor, openbci])
def test_a_spreadsheets_row_of_totals_is_no_sample(tmp_path, write):
    path = write(tmp_path / "a.csv")
    path.write_text(path.read_text().rstrip() + "\nTotal,9.5,9.5,9.5,9.5\n")
    with pytest.raises(BciRobotError, match="'Total' is not a"):
        read_recording(path)


def test_a_number_split_at_its_comma_is_no_unnamed_marker(tmp_path):
    path = WRITERS["csv"](tmp_path / "a.csv", EEG)
    path.write_text(path.read_text().replace(f",{C4[7]}\n", ",3,25\n"))
    with pytest.raises(BciRobotError, match="line 9: 4 columns"):
        read_recording(path)


@pytest.mark.parametrize("name", ["a.set", "a.vhdr"])
def test_what_mne_exports_opens_even_renamed(tmp_path, name):
    info = mne.create_info(list(EEG), 250, "eeg")
    raw = mne.io.RawArray(np.array([C3, C4]) * 1e-6, info, verbose="error")
    raw.set_annotations(mne.Annotations([1], [0], ["go"])).export(tmp_path / name, verbose="error")
    for part in list(tmp_path.iterdir()):
        part.rename(part.with_stem("né"))
    path = (tmp_path / name).with_stem("né")
    check(read_recording(path), [(1, "go" if name == "a.set" else "Comment/go")])
    if name == "a.vhdr":
        path.with_suffix(".vmrk").unlink()
        assert "no events" in read_recording(path).notes[-1]
        path.with_suffix(".eeg").unlink()
        with pytest.raises(BciRobotError, match=r"a\.eeg, which is not there"):
            read_recording(path)


def bids(root):
    (folder := root / "sub-1" / "eeg").mkdir(parents=True, exist_ok=True)
    write_edf(folder / "sub-1_task-a_eeg.edf", {**EEG, "Fp1": SPARE}, 4, [(3, "stale")])
    (folder / "sub-1_task-a_channels.tsv").write_text("name\ttype\nC3\tEEG\nFp1\tVEOG\n")
    side = root / "task-a_events.tsv"
    side.write_text(
        "onset\tduration\ttrial_type\tvalue\n1\tn/a\t1\t9\n2\t0\tn/a\t2\nn/a\t0\tx\t1\n"
    )
    return side


def test_bids_side_files_give_events_and_types(tmp_path):
    bids(tmp_path)
    check(read_recording(tmp_path))


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"MATLAB 7.3 MAT-file" + bytes(600), "MATLAB file"),
        (b"0A,D70A74,D70845,D70B4C,D70821\r\n" * 9, "SD-card"),
        (b"PK\x03\x04", "spreadsheet"),
        (b"version https://git-lfs.github.com/spec/v1\n", "git lfs pull"),
        (b"time,C3,C4\n" + b"".join(b"%d,1.5,2\n" % (1_600_000_000 + s) for s in range(9)), "1 Hz"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_file_that_is_not_read_gets_its_true_cause(tmp_path, content, cause):
    (tmp_path / "a.txt").write_bytes(content)
    with pytest.raises(BciRobotError, match=cause):
        read_recording(tmp_path / "a.txt")


@pytest.fixture(scope="module")
def originals(tmp_path_factory):
    """Pairs of the path to read and the file to damage."""
    folder = tmp_path_factory.mktemp("originals")
    paths = [w(folder / w.__name__) for w in (openvibe, mind_monitor, emotiv, muse_lsl, openbci)]
    paths.append(WRITERS["xdf"](folder / "a.xdf", {**EEG, "Trig": CODES}))
    paths.append(write_edf(folder / "a.edf", {**EEG, "Counter": INDEX % 99}, 4, [(1, "a")]))
    paths[-1].write_bytes(paths[-1].read_bytes().replace(b"EDF+C", b"EDF+D"))
    return [*((path, path) for path in paths), (folder / "set", bids(folder / "set"))]


PIECES = [*b'\n , : ; \t " - 0 9999999 1e308 -1e308 nan inf % \xff \x7f\xf8'.split(b" "), b"", b" "]


@given(
    st.integers(0, 7),
    st.lists(
        st.tuples(
            st.integers(0, 300) | st.integers(0, 30_000), st.integers(0, 8), st.sampled_from(PIECES)
        ),
        max_size=4,
    ),
    st.none() | st.integers(1, 2000),
)
def test_a_damaged_file_is_read_or_refused_in_one_line(originals, which, edits, cut):
    path, part = originals[which]
    content = original = part.read_bytes()
    for at, length, piece in edits:
        at %= len(content) or 1
        content = content[:at] + piece + content[at + (len(piece) if part.suffix else length) :]
    with contextlib.ExitStack() as restore:
        restore.callback(part.write_bytes, original)
        part.write_bytes(content[:cut])
        try:
            recording = read_recording(path)
        except BciRobotError as error:
            assert "\n" not in str(error)
        else:
            assert len(recording.data_uv) == len(recording.info.channels)
            assert all(np.isfinite(event.onset_s) for event in recording.events)


def test_a_matlab_file_that_crashes_scipy_gets_one_line(tmp_path):
    savemat(path := tmp_path / "a.set", {"x": 1.0})
    content = bytearray(path.read_bytes())
    content[-16:-14] = b"\xff\x7f"  # the number's type, which SciPy looks up unchecked
    path.write_bytes(content)
    with pytest.raises(BciRobotError, match="is damaged"):
        read_recording(path)
