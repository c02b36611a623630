import json
from dataclasses import replace

from bci_robot.cli import main
from bci_robot.decoders.model import load_model
from bci_robot.decoders.offline import decode
from bci_robot.messages.decoding import Decision, Question
from bci_robot.messages.stimulus import Frames, Round
from bci_robot.recordings.export import write_recording
from bci_robot.runtime.loop import Loop
from bci_robot.selection.decoding import Decoding
from tests.decoders import synthetic
from tests.decoders.cvep.test_cvep_decoder import HALTING, watching
from tests.decoders.fitted import synthetic_model
from tests.support import Tap, real_data


def test_frames_reported_live_give_the_decision_that_their_recording_does():
    model, recording, tap = (
        synthetic_model("cvep"),
        watching(synthetic.CODES[3], HALTING),
        Tap(Decision),
    )
    waiting = [Frames((s,), (t,), 7) for s, t in zip(HALTING.steps, HALTING.after_s, strict=True)]
    asked = Question(1.0, model.targets, 3.0, 0.999999, (), False, "cvep", 7, synthetic.CODES)
    with Loop([Decoding({"cvep": model}), tap]) as loop:
        loop.publish(recording.info)
        loop.publish(Round(7), waiting.pop(0), asked)
        for chunk in recording.chunks(4):
            while waiting and 1.0 + waiting[0].after_s[0] < chunk.times_s[-1] - 0.1:
                loop.publish(waiting.pop(0))
            loop.publish(chunk)
    (live,) = tap.of(Decision)
    (row,) = decode(
        model, replace(recording, trials=(replace(recording.trials[0], question=asked),))
    )
    assert (live.choice, round(live.probability, 9)) == ("3", row.probability)


def test_from_files_to_a_report_and_a_score(tmp_path, capsys):
    train, test, model, report = (str(tmp_path / n) for n in ("a.fif", "b.edf", "m.bci", "r.html"))
    write_recording(synthetic.calibration("cvep"), train)
    write_recording(synthetic.later("cvep"), test)
    assert main(["calibrate", train, "-o", model, "--report", report]) == 0
    assert "The response to one edge" in (tmp_path / "r.html").read_text("utf-8")
    capsys.readouterr()
    assert main(["decode", model, test, "--json"]) == 0
    rows = json.loads(capsys.readouterr().out)
    assert [row["choice"] for row in rows] == ["4", "1", None, "2"]


def test_only_the_unsupervised_method_calibrates_with_no_labels(tmp_path, capsys):
    path, model, report = (str(tmp_path / name) for name in ("a.fif", "m.bci", "r.html"))
    write_recording(synthetic.relabelled(synthetic.calibration("cvep"), "?" * 12), path)
    assert main(["calibrate", path, "-o", model]) != 0
    assert "No trial has a known target" in capsys.readouterr().err
    assert (
        main(["calibrate", path, "-o", model, "--method", "unsupervised", "--report", report]) == 0
    )
    rows = decode(load_model(model), synthetic.later("cvep"))
    assert [row.choice for row in rows] == ["4", "1", None, "2"]


def test_a_recorded_person_gets_an_errand_and_spells(capsys):
    person = real_data("eeg", "cvep-gold", "p01", "test_raw.fif").parent
    demo = ["demo", "--headless", "--no-ros", "--json", "--paradigm", "cvep"]
    assert main([*demo, "--person", str(person), "--ask", "kitchen,say:hi"]) == 0
    tasks = json.loads(capsys.readouterr().out)["tasks"]
    assert [task["outcome"] for task in tasks] == ["succeeded"] * 2
