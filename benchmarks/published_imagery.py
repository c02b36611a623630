"""The two published imagery systems beside their sources and beside our default."""

from pathlib import Path

import numpy as np

from bci_robot.decoders.imagery.blocks import band_passed
from bci_robot.decoders.imagery.csp import CspLda
from bci_robot.decoders.imagery.online import OnlineCsp, OnlineLoop, online_epoch
from bci_robot.decoders.model import calibrate
from bci_robot.decoders.offline import decode
from bci_robot.decoders.windows import labelled_windows
from bci_robot.recordings.files import read_recording
from bci_robot.recordings.recording import IDLE, Recording
from benchmarks.speller import table

# Percent right while training and on the test trials, averaged over the source's 18 recordings.
ONLINE_SOURCE = {
    "lda": "65.9 / 64.6",
    "library_lda": "66.1 / 64.8",
    "library_lda_diagonal": "59.7 / 66.7",
    "library_lda_pinv": "66.8 / 64.8",
    "qda": "65.1 / 65.8",
    "gaussian_bayes": "55.4 / 59.8",
    "kernel_naive_bayes": "64.6 / 66.8",
    "knn_7": "65.3 / 66.5",
    "tree_pruned_1": "60.0 / 66.9",
    "tree_coarse": "61.7 / 66.4",
    "svm_gaussian": "65.1 / 67.4",
    "logistic": "67.6 / 67.2",
}


def section(recordings: Path) -> str:
    graz, physionet = (sessions(recordings, name) for name in ("mi-graz", "mi-physionet"))
    train, test = graz
    n_test = len(test.trials)
    default, csp = (forced_right(*graz, method) for method in ("default", "csp"))
    fixed = [
        ["72 calibration trials, seconds 1-4", "95.8", f"{as_published(*graz, 72):.1f}", ""],
        ["14 calibration trials, seconds 1-4", "89.2", f"{as_published(*graz, 14):.1f}", ""],
        ["`mi-graz`, all trials, seconds 0.5-3.5", "", f"{csp:.1f}", f"{default:.1f}"],
        [
            "`mi-physionet`, the same",
            "",
            *(f"{forced_right(*physionet, m):.1f}" for m in ("csp", "default")),
        ],
    ]
    first, later = online_epochs(train), online_epochs(test)
    runs = {name: online_right(OnlineCsp(name), first, later) for name in ONLINE_SOURCE}
    online = [
        [f"`{name}`", ONLINE_SOURCE[name], "{:.1f} / {:.1f}".format(*runs[name])] for name in runs
    ]
    for label, source, model in (
        ("`lda`, no CSP", "- / 67.8", OnlineCsp(filters="none")),
        ("`lda`, features recomputed", "one recording only", OnlineCsp(recompute=True)),
    ):
        online.append([label, source, "{:.1f} / {:.1f}".format(*online_right(model, first, later))])
    best = max(runs, key=lambda name: runs[name][1])
    margin = 196 * np.sqrt(default / 100 * (1 - default / 100) / n_test)
    return f"""## Motor imagery

Rodríguez Cassolà (Seville, 2018) fits power-normalised CSP and LDA once. Percent right, forced:

{table(["Protocol", "Source", "`csp`", "Our default"], fixed)}

Ortiz Ramírez (Universidad de Sevilla, 2021) refits after each trial. Percent right while training
on 100 trials, and then on the test trials:

{table(["Classifier", "Source", "Ours, on `mi-graz`"], online)}

Our default, calibrated on the whole training file, gets {default:.1f} % of those test trials right.

**How they differ.** Both sources use BCI Competition IV set 2a, which we do not have: nine people,
and 14 or 22 channels. The first reports one recording, picked because it classifies well; the
second averages 18. `mi-graz` is one practised person on three channels, so CSP has no channel to
discard. `csp` reads seconds 0.5-3.5 by default, the window of the usual library pipeline.
Our default reads the whole trial, 4.5 s in `mi-graz`.
We test on {n_test} later trials, and on 15 in `mi-physionet`.

**What holds.** The figures cannot be compared across data sets, and with {n_test} trials each has a
margin of about {margin:.0f} points, as large as most gaps in the tables. The first source's figures
are a best case: its own live sessions of imagined left against right stayed at chance. The second
ranks the Gaussian SVM first by less than its standard error. Here that scores
{runs["svm_gaussian"][1]:.1f} %, and the highest is `{best}` with {runs[best][1]:.1f} %.
"""


def sessions(recordings: Path, name: str) -> tuple[Recording, Recording]:
    folder = recordings / "eeg" / name / "p01"
    return read_recording(folder / "train_raw.fif"), read_recording(folder / "test_raw.fif")


def forced_right(train: Recording, test: Recording, method: str) -> float:
    pairs = zip(decode(calibrate([train], method), test, forced=True), test.trials, strict=True)
    return 100 * np.mean([row.choice == each.target for row, each in pairs if each.target != IDLE])


def as_published(train: Recording, test: Recording, n_trials: int) -> float:
    """With the first trials of each class, in equal numbers."""

    def epochs(recording: Recording) -> tuple[np.ndarray, np.ndarray]:
        windows, labels = labelled_windows([recording])
        rate_hz = recording.info.rate_hz
        span = slice(round(rate_hz), round(4 * rate_hz))
        return np.array([band_passed(w, (8, 30), rate_hz, 3)[:, span] for w in windows]), labels

    X, y = epochs(train)
    first = np.concatenate([np.flatnonzero(y == each)[: n_trials // 2] for each in np.unique(y)])
    return 100 * CspLda().fit(X[first], y[first]).score(*epochs(test))


def online_epochs(recording: Recording) -> tuple[np.ndarray, np.ndarray]:
    windows, labels = labelled_windows([recording])
    epochs = np.array([online_epoch(each, recording.info.rate_hz) for each in windows])
    return epochs[labels != IDLE], labels[labels != IDLE]


def online_right(model: OnlineCsp, train: tuple, test: tuple) -> tuple[float, float]:
    loop = OnlineLoop(train[1], model)
    steps = list(map(loop.step, train[0][:100], train[1][:100]))
    online = np.mean([step.whole.choice == step.target for step in steps if step.whole])
    return 100 * online, 100 * model.score(*test)
