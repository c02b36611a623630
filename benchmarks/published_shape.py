"""The shape method beside its thesis' figures."""

# ruff: noqa: E501 - the page's own text, whose lines hold placeholders

from collections import defaultdict
from pathlib import Path

import numpy as np
from sklearn.base import clone

from bci_robot.decoders.p300.shape_classifier import GOOD_AUROC, ShapeClassifier
from bci_robot.decoders.p300.stepwise import Bci2000Classifier, speller_filter, speller_offsets
from benchmarks import speller
from benchmarks.speller import spread, table


def section(recordings: Path) -> str:
    return _text(_measure(recordings), recordings)


def _measure(recordings: Path) -> dict[str, np.ndarray]:
    """Each measure, for each person."""
    found = defaultdict(list)
    for person in speller.people(recordings):
        rate_hz = speller.read(person)[0].info.rate_hz
        train, test = (
            speller.symbols(each, speller_filter(rate_hz), speller_offsets(rate_hz))
            for each in speller.read(person)
        )
        epochs, labels = speller.stacked(train)
        shape = speller.model(person, "shape").decoder.shape_
        single = ShapeClassifier(stimulations=1, n_averages=0).fit(epochs, labels)
        found["auroc 15"].append(shape.aurocs_[15].max())
        found["auroc 1"].append(single.aurocs_[1].max())
        found["stimulations"].append(shape.stimulations_)
        untrained = {
            "svm": clone(shape).set_params(classifier="svm"),
            "literal": clone(shape).set_params(n_averages=0, combine="best"),
            "bci2000": Bci2000Classifier(),
            "bci2000 averaged": Bci2000Classifier(stimulations=15),
        }
        fitted = {name: each.fit(epochs, labels) for name, each in untrained.items()}
        for name, classifier in {"shape": shape, **fitted}.items():
            for measure, value in _validate(classifier, test).items():
                found[f"{name}: {measure}"].append(value)
    return {name: np.array(values) for name, values in found.items()}


def _validate(classifier, trials: list[speller.Symbol]) -> dict[str, float]:
    """The thesis' measures, on the average of each row's and column's 15 epochs."""
    called, truths, lines = [], [], []
    for trial, epochs in trials:
        codes = np.unique(trial.lit, axis=0)
        averages = [epochs[(trial.lit == code).all(axis=1)].mean(axis=0) for code in codes]
        scores, is_target = classifier.decision_function(np.array(averages)), codes[:, trial.target]
        is_row = np.array([np.ptp(np.flatnonzero(code)) == code.sum() - 1 for code in codes])
        lines.append([is_target[kind][scores[kind].argmax()] for kind in (is_row, ~is_row)])
        called += list(scores > 0)
        truths += list(is_target)
    truths, right = np.array(truths), np.equal(called, truths)
    row, column = np.mean(lines, axis=0)
    return {
        "balanced": (right[truths].mean() + right[~truths].mean()) / 2,
        "accuracy": right.mean(),
        "row": row,
        "column": column,
        "symbol": np.all(lines, axis=1).mean(),
    }


def _text(found: dict[str, np.ndarray], recordings: Path) -> str:
    def percent(name: str) -> str:
        return spread(found[name])

    def lines(name: str) -> str:
        return " / ".join(f"{100 * found[f'{name}: {k}'].mean():.0f}" for k in ("row", "column"))

    n_people = len(found["auroc 15"])
    reached = int((found["auroc 15"] >= GOOD_AUROC).sum())
    spelling = table(
        ["Method", "Thesis, symbols right, %", "Ours, % (95 % interval)"],
        [
            ["`shape`", "76 ± 20 for the best of 7 models, picked afterwards; 54 for their mean",
             speller.spelled(recordings, "shape")],
            ["`swlda`", "not reported", speller.spelled(recordings, "swlda")],
            ["`default`", "", speller.spelled(recordings, "default")],
        ],
    )  # fmt: skip
    measures = table(
        ["Measure", "Thesis", "Ours", "Ours, few averages"],
        [
            ["AUROC of the best channel, 15 stimulations", "0.87 ± 0.11", spread(found["auroc 15"], 2, 1), ""],
            ["The same, 1 stimulation", "0.62 ± 0.05", spread(found["auroc 1"], 2, 1), ""],
            ["People who reach an AUROC of 0.8", "16 of 22", f"{reached} of {n_people}", ""],
            ["Stimulations needed", "9.1 ± 4.9", spread(found["stimulations"], 1, 1), ""],
            ["Balanced accuracy on averages, SWLDA, %", "88 ± 9", percent("shape: balanced"), percent("literal: balanced")],
            ["The same, SVM (`shape-svm`)", "87 ± 9", percent("svm: balanced"), ""],
            ["Accuracy at 1 target to 5 others, shape vector, %", "93 ± 7", percent("shape: accuracy"), percent("literal: accuracy")],
            ["The same, BCI2000 vector", "83 ± 9", percent("bci2000: accuracy"), percent("bci2000 averaged: accuracy")],
            ["Rows / columns right, %", "86 / 92 (mean of 7: 69 / 74)", lines("shape"), lines("literal")],
            ["Symbols right, %", "as above", "as above", percent("literal: symbol")],
        ],
    )  # fmt: skip
    lead = 100 * (found["shape: accuracy"].mean() - found["bci2000: accuracy"].mean())
    holds = "holds" if lead >= 5 else "does not hold"
    return f"""\
## P300 by waveform shape

Source: Alvarado-González's doctoral thesis on P300 shape features (in Spanish). We worked from a
summary of it. `--method shape` turns each channel's averaged epoch into a chain of 16 slopes, compares
it with the person's own template, and scores 34 features a channel by stepwise linear discriminant
analysis (SWLDA). `shape-svm` uses a linear SVM on the same features, and `swlda` is the thesis' BCI2000
baseline. The calibration report draws the template and its chain.

Spelling on a 6×6 matrix with 15 repetitions, as `bci-robot evaluate --forced` gives it:

{spelling}

The thesis' other measures, as mean ± SD over people:

{measures}

### How data and protocol differ

- The thesis has 22 people, with 16 symbols to calibrate and 5 to validate, at 256 Hz. We have {n_people} people
  (`p300-uam`), apparently from the same database (Ledesma-Ramírez et al., Universidad Autónoma
  Metropolitana), with 8 symbols and 8. Ours were rebuilt from overlapping epochs, hold nothing above
  10 Hz and have no channel names, so the thesis' seven recommended channels cannot be singled out.
- The thesis reports each person's best model of seven, picked on the validation data. Our model is
  fixed by calibration: the mean score of the models of the channels it kept.
- The thesis fits its weights on 20 disjoint averages of each class. Half the calibration leaves 10,
  with a template of 90 epochs in place of 180. `shape` draws 1000 overlapping averages of each class
  and keeps at most 60 features; both were settled on the calibration files alone. "Few averages" is
  the thesis' own recipe, `ShapeDecoder(n_averages=0, combine="best")`. For the BCI2000 vector it is a
  fit on disjoint averages of 15, `SwldaDecoder(stimulations=15)`, where `swlda` fits single flashes.
- The stream is filtered causally before epochs are cut; the thesis filters each epoch.
- The thesis always uses every repetition. Unless forced, `shape` stops when sure, can abstain,
  and takes no evidence from an epoch that swings three times as far as usual, as in a blink. The
  number of stimulations that calibration picks is the size of the averages its weights are fitted on.

### Where a claim does not hold

- The 76 % is a best of seven chosen after the fact, which a user cannot have. The thesis' own tables
  average 54 %, and its recipe spells {100 * found["literal: symbol"].mean():.0f} % with half the calibration.
- The shape vector's ten-point lead over the BCI2000 vector {holds} here: shape minus BCI2000 is
  {lead:+.1f} points. The thesis' 83 % for the baseline is what always answering "no P300" scores.
- The thesis' abstract has everyone reach an AUROC of 0.8; its tables have 16 of 22.
"""
