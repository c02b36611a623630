import csv
import math
import re
import shlex
from collections import defaultdict
from html import unescape

import mne_bids
import numpy as np
import pytest
from scipy import stats

from bci_robot.cli import main
from bci_robot.config.settings import Settings
from bci_robot.config.settings_file import changed
from bci_robot.decoders.model import load_model
from bci_robot.messages.setup import SetupAction, SetupStatus
from bci_robot.setup.profiles import Profile
from bci_robot.stack.demo import demo_settings
from bci_robot.stack.in_process import make_loop
from bci_robot.stack.study_blocks import with_conditions_method
from bci_robot.study.logged_recordings import logged_calibration
from tests.support import ROOT, Tap, real_data

SPELLING = """
name: spelling
participants: [Zoë]
settings: {simulation.strength: 2}
conditions: {usual: {}}
errands: ["say:hi"]
"""


def table(folder, name):
    with (folder / f"{name}.csv").open(encoding="utf-8") as file:
        return list(csv.DictReader(file))


def by_hand(selections, cues, answers):
    """One participant's figures in one condition, from the definitions on the page."""

    def mean(rows, column):
        values = [float(row[column]) for row in rows if row[column]]
        return np.mean(values) if values else None

    def is_right(row):
        return row["choice"] in row["wanted"].split("|")

    wanting = [row for row in selections if row["wanted"]]
    large = [row for row in wanting if row["purpose"] in ("choose", "spell")]
    asked, idle = ([row for row in cues if row["kind"] == kind] for kind in ("ask", "idle"))
    idle_steps = {(row["session"], row["step"]) for row in idle}
    n_false = sum((r["session"], r["step"]) in idle_steps for r in selections if r["choice"])
    p, n = np.mean([is_right(row) for row in large]), mean(large, "n_cells")
    bits = (
        math.log2(n) + p * math.log2(p) + ((1 - p) * math.log2((1 - p) / (n - 1)) if p < 1 else 0)
    )
    return {
        "accuracy_percent": 100 * np.mean([is_right(row) for row in wanting]),
        "abstentions_percent": 100 * np.mean([not row["choice"] for row in wanting]),
        "false_per_min": 60 * n_false / sum(float(row["seconds"]) for row in idle),
        "select_s": mean(large, "seconds"),
        "bits_per_min": bits * 60 / mean(large, "seconds"),
        "goal_s": mean(asked, "goal_s"),
        "stop_s": mean(asked, "stop_s"),
        "success_percent": 100 * np.mean([row["outcome"] == "succeeded" for row in asked]),
        **{f"answer_{row['question']}": float(row["answer"]) for row in answers},
    }


def interval(values):
    half = stats.t.ppf(0.975, len(values) - 1) * stats.sem(values)
    return np.mean(values) + np.array([0, -half, half])


@pytest.mark.timeout(900)
def test_the_manual_leads_to_a_report_whose_figures_follow_from_its_tables(tmp_path, monkeypatch):
    (tmp_path / "people").symlink_to(real_data("eeg", "p300-panel"))
    monkeypatch.chdir(tmp_path)
    manual = (ROOT / "docs" / "research" / "studies.md").read_text("utf-8")
    for line in re.search(r"```sh\n(.*?)```", manual, re.S)[1].splitlines():
        assert main(shlex.split(line, comments=True)[1:]) == 0, line

    folder, values = tmp_path / "report", defaultdict(dict)
    tables = [table(folder, name) for name in ("selections", "cues", "answers")]
    cells = {(row["participant"], row["condition"]) for row in tables[0]}
    assert len(cells) == 5 * 2
    for who in sorted(cells):
        own = ([r for r in rows if (r["participant"], r["condition"]) == who] for rows in tables)
        for figure, value in by_hand(*own).items():
            if value is not None:
                values[figure, who[1]][who[0]] = value
    page, summary = unescape((folder / "report.html").read_text("utf-8")), table(folder, "summary")
    assert {(row["figure"], row["condition"]) for row in summary} == set(values)
    for row in summary:
        own, first = values[row["figure"], row["condition"]], values[row["figure"], "quick"]
        expected = interval(list(own.values()))
        if not row["figure"].startswith("answer"):
            expected = expected.clip(0, 100 if "percent" in row["figure"] else None)
        reported = [float(row[column]) for column in ("mean", "low", "high")]
        assert reported == pytest.approx(expected, abs=1e-6), row
        shown = "{:.2f} ({:.2f} to {:.2f})" if reported[1] < reported[2] else "{:.2f} (all alike)"
        assert shown.format(*reported) in page
        if own is not first:
            expected = interval([own[name] - first[name] for name in own.keys() & first.keys()])
            reported = [float(row[f"difference{end}"]) for end in ("", "_low", "_high")]
            assert reported == pytest.approx(expected, abs=1e-6), row
    assert "rehearsal" in page and not re.search(r'(src|href)="(?!data:)', page)
    sizes_uv = {
        flash: np.std([float(r["uv"]) for r in table(folder, "evoked") if r["flash"] == flash])
        for flash in ("attended", "other")
    }
    assert sizes_uv["attended"] > 1.5 * sizes_uv["other"]


def test_a_study_is_decoded_again_and_exported_without_its_names_or_text(tmp_path, capsys):
    study, out = str(tmp_path / "study.yaml"), tmp_path / "out"
    (tmp_path / "study.yaml").write_text(SPELLING, "utf-8")
    assert main(["report", study, "-o", str(out)]) == 1
    assert main(["study", "rehearse", study]) == 0 == main(["study", "rehearse", study])
    assert "rehearsed already" in capsys.readouterr().err

    def again(*words):
        assert main(["report", study, "-o", str(out), *words]) == 0
        return table(out, "rounds")

    same = again("--caution", "balanced")
    assert [(r["choice"], r["seconds"]) for r in same] == [
        (r["live_choice"], r["live_seconds"]) for r in same
    ]
    (cue,) = table(out, "cues")
    assert (cue["outcome"], cue["answer"], len(same) >= 5) == ("succeeded", "hi", True)
    warned = capsys.readouterr().err
    assert "as soon as the live decoder was sure" in warned and "flashes were adapted" in warned
    assert "Not a fair comparison" in (out / "report.html").read_text("utf-8")
    other = again("--method", "lda", "--caution", "quick")
    assert sum(float(r["seconds"]) for r in other) < sum(float(r["seconds"]) for r in same)

    for name, words in (("plain", []), ("whole", ["--keep-text"])):
        assert main(["export", study, "--bids", "-o", str(tmp_path / name), *words]) == 0
        (path,) = mne_bids.find_matching_paths(tmp_path / name, "01", extensions=".vhdr")
        names = set(mne_bids.read_raw_bids(path, verbose="error").annotations.description)
        assert path.task == "usual" and {"verdict/right", "cue_end/succeeded"} < names
        assert "trial/?" not in names and ("selection/letter:H" in names) == bool(words)
        files = [each for each in (tmp_path / name).rglob("*.*") if each.suffix != ".eeg"]
        text = " ".join(f"{each.name} {each.read_text('utf-8')}" for each in files)
        assert "Zoë" not in text and ("say:hi" in text) == bool(words)


def test_another_conditions_method_is_fitted_to_the_calibration_in_the_log(tmp_path):
    asked = demo_settings(Settings(simulation={"strength": 3}), headless=True, over_ros=False)
    settings = changed(asked, {"record": True, "user": "ana", "simulation.ask": ()})
    tap, profile = Tap(SetupStatus), Profile.of("ana").wearing("simulated")
    with make_loop(settings, extra=[tap]) as loop:
        loop.run(1)
        loop.publish(SetupAction("calibrate"))
        assert loop.run(900, lambda: tap.of(SetupStatus)[-1].step == "verdict")
    stored = load_model(profile.model_path("p300"))
    assert len(logged_calibration(profile, "p300", math.inf).trials) == stored.quality.n_trials
    assert not with_conditions_method(settings, tmp_path, print).models
    (path,) = with_conditions_method(changed(settings, {"method": "lda"}), tmp_path, print).models
    assert load_model(path).method == "lda" and stored.method == "default"
