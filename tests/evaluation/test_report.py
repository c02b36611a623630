import base64
import csv
import re
from dataclasses import replace

import numpy as np
import pytest

from bci_robot.decoders.model import calibrate, calibrate_decoder
from bci_robot.decoders.p300.shape import ShapeDecoder
from bci_robot.evaluation.report import write_report
from bci_robot.evaluation.summaries import write_csv
from bci_robot.evaluation.validation import learning_curve
from bci_robot.messages.decoding import Quality
from tests.decoders import synthetic
from tests.decoders.fitted import synthetic_model
from tests.display.page.rig import chromium

AWKWARD = r"<img src=x onerror=document.title='run'>$\oops$脳"


def report(tmp_path, model, recording):
    write_report(model, [recording], tmp_path / "report.html")
    text = (tmp_path / "report.html").read_text(encoding="utf-8")
    pictures = [base64.b64decode(each).decode() for each in re.findall(r'base64,([^"]+)"', text)]
    return text, pictures


def test_the_shape_report_draws_the_response_the_curve_the_template_and_its_chain(tmp_path):
    recording = synthetic.calibration("p300")
    model = calibrate_decoder(ShapeDecoder(n_averages=50), [recording], "shape")
    text, (evoked, curve, template, _) = report(tmp_path, model, recording)
    assert "The calibration is usable." in text
    assert all(f">{name}<" in evoked for name in recording.info.channels)
    assert "repetitions" in curve
    assert "chain, hundredths" in template
    assert re.search(r"its chain: (-?\d+ ){15}-?\d+\.", text)


def test_an_ssvep_report_shows_each_light_and_says_why_it_is_not_usable(tmp_path):
    recording = synthetic.later("ssvep")
    few = replace(recording, trials=recording.trials[:1])
    model = replace(synthetic_model("ssvep"), quality=Quality(False, 0.3, 3.0, 1, "too dim"))
    text, (spectra,) = report(tmp_path, model, few)
    assert "The calibration is not usable.</strong>Too dim." in text
    assert "21Hz" in spectra
    assert "too few trials to hold some out" in text


@pytest.mark.browser
def test_a_browser_shows_the_report_whole_with_names_as_text_and_fetches_nothing(tmp_path):
    recording = synthetic.calibration("imagery")
    data_uv = recording.data_uv * np.array([[1], [0], [1]])
    info = replace(recording.info, channels=("C3", AWKWARD, "C4"))
    recording = replace(recording, info=info, data_uv=data_uv)
    report(tmp_path, calibrate([recording]), recording)
    with chromium() as browser:
        page, asked = browser.new_page(), []
        page.on("request", lambda request: asked.append(request.url))
        page.goto((tmp_path / "report.html").as_uri())
        assert page.title() == "Motor imagery calibration"
        assert f"flat or missing throughout: {AWKWARD}" in page.inner_text("body")
        assert (
            page.evaluate("[...document.images].map(each => each.naturalWidth > 0)") == [True] * 2
        )
        assert [url for url in asked if not url.startswith("data:")] == [page.url]


def test_the_curve_judges_each_trial_by_a_model_that_never_saw_it():
    recording = synthetic.calibration("p300")
    model = synthetic_model("p300", "wavelet-temporal")
    noise = replace(
        recording, data_uv=np.random.default_rng(0).normal(0, 5, recording.data_uv.shape)
    )

    def n_right(each):
        curve = learning_curve(model, [each])
        assert list(curve.answers) == [1, 2, 3, 5]
        assert {len(answers) for answers in curve.answers.values()} == {12}
        return sum(target == choice for target, choice in curve.answers[5])

    assert n_right(recording) == 12
    assert n_right(noise) <= 5


def test_csv_text_is_never_a_formula_and_numbers_stay_numbers(tmp_path):
    write_csv(tmp_path / "t.csv", ["a"], [["=1+1", " @x", "-2+3", 'a,"b"\n', -2.5, float("nan")]])
    with (tmp_path / "t.csv").open(newline="") as file:
        assert list(csv.reader(file))[1] == ["'=1+1", "' @x", "'-2+3", 'a,"b"\n', "-2.5", ""]
