"""The six wavelet strategies beside their paper's figures."""

# ruff: noqa: E501 - the page's own text, whose lines hold placeholders

from collections import defaultdict
from pathlib import Path

import numpy as np
from scipy import signal, stats
from sklearn.metrics import roc_auc_score

from bci_robot.decoders.linear import FisherLda
from bci_robot.decoders.p300.wavelet import WaveletDecoder, WaveletFeatures
from benchmarks import speller
from benchmarks.speller import spread, table

FOLDS = 5
CONTROL = "control"
# The method's name, then the paper's accuracy in percent, sensitivity and specificity.
PAPER = {
    "temporal": ("wavelet-temporal", "73 / 74 / 73"),
    "dwt": ("wavelet-dwt", "71 / 73 / 73"),
    "filtered-dwt": ("wavelet", "80 / 83 / 83"),
    "wpt": ("wavelet-wpt", "71 / 73 / 73"),
    "denoised-dwt": ("wavelet-denoised-dwt", "71 / 73 / 73"),
    "denoised-wpt": ("wavelet-denoised-wpt", "72 / 73 / 73"),
}


def section(recordings: Path) -> str:
    found = defaultdict(list)
    for person in speller.people(recordings):
        decoder, rate_hz = WaveletDecoder(), speller.read(person)[0].info.rate_hz
        trials = [
            symbol
            for each in speller.read(person)
            for symbol in speller.symbols(
                each, decoder._sections(rate_hz), decoder._offsets(rate_hz)
            )
        ]
        epochs, labels = speller.stacked(trials)
        folds = np.repeat(np.arange(len(trials)) % FOLDS, [len(each) for _, each in trials])
        for strategy in (*PAPER, CONTROL):
            scores = _held_out_scores(strategy, epochs, labels, folds)
            right = (scores > 0) == labels
            shares = right.mean(), right[labels].mean(), right[~labels].mean()
            found[strategy].append([*shares, roc_auc_score(labels, scores)])
    return _text({name: np.array(each) for name, each in found.items()}, recordings)


def _held_out_scores(
    strategy: str, epochs: np.ndarray, labels: np.ndarray, folds: np.ndarray
) -> np.ndarray:
    scores, rows = np.zeros(len(labels)), None
    for fold in range(FOLDS):
        held = folds == fold
        if strategy == CONTROL and rows is None:
            rows = signal.resample(epochs, 16, axis=-1).reshape(len(epochs), -1)
        elif rows is None or strategy.endswith("wpt"):  # only a packet basis is learned
            rows = WaveletFeatures(strategy).fit(epochs[~held], labels[~held]).transform(epochs)
        scores[held] = FisherLda().fit(rows[~held], labels[~held]).decision_function(rows[held])
    return scores


def _text(found: dict[str, np.ndarray], recordings: Path) -> str:
    def ours(strategy: str) -> list[str]:
        accuracy, sensitivity, specificity, auc = found[strategy].T
        shares = " / ".join(f"{100 * e.mean():.0f}" for e in (accuracy, sensitivity, specificity))
        return [shares, spread((sensitivity + specificity) / 2, 1), spread(auc, 3, 1)]

    def gain(other: str) -> tuple[float, str]:
        points = 100 * (found["filtered-dwt"][:, 0] - found[other][:, 0])
        half = stats.t.ppf(0.975, len(points) - 1) * stats.sem(points)
        return points.mean() + half, f"{points.mean():+.1f} ± {half:.1f} points"

    rows = [[name, f"`{method}`", paper, *ours(name)] for name, (method, paper) in PAPER.items()]
    rows.append(["plain decimation to 16 Hz", "", "not tried", *ours(CONTROL)])
    header = ["Features", "Method", "Paper: accuracy / sensitivity / specificity, %", "Ours"]
    most, over_temporal = gain("temporal")
    holds = "does not hold" if most < 7 else "may hold"
    return f"""\
## P300 by wavelet features

Source: a short, preliminary Spanish-language paper on ten people of the Neuroimaging Laboratory's
speller database, Universidad Autónoma Metropolitana; the summary we worked from gives no author, title
or year. Each strategy transforms one second at 64 Hz (Daubechies 4, six levels, on PyWavelets) and
classifies single flashes with Fisher's discriminant. Figures are means over people, ± SD.

{table([*header, "Balanced accuracy, %", "AUC"], rows)}

The paper reports no spelling. With 15 repetitions, `wavelet` spells {speller.spelled(recordings, "wavelet")} % of the
test symbols (95 % interval), to be set beside `default` in the first table above. The default does
not classify single flashes, so it has no row here.

### How data and protocol differ

- We have {len(found[CONTROL])} people (`p300-uam`) with 16 symbols each. The five folds hold whole symbols, and the
  packet basis comes from the training folds alone. The paper does not say how it split.
- Our recordings hold nothing above 10 Hz, so dropping the two finest scales has little noise left to
  remove. That favours the unfiltered strategies.
- The paper names no filter or regularisation. We band-pass 0.5-25 Hz, causally, and shrink the
  within-class covariance (Ledoit-Wolf). The threshold lies midway between the class means.
- Unless forced, these methods and `swlda` stop and skip artefacts as `shape` does.

### Where a claim does not hold

- The filtered DWT's seven-point gain in accuracy {holds} here: it is {over_temporal} over the
  temporal baseline, and {gain(CONTROL)[1]} over plain decimation (paired 95 % intervals).
- Fisher's discriminant is unchanged by an orthogonal transform, so temporal, DWT and WPT must
  predict alike, as they do here. The paper's figures for them differ.
- Accuracy must lie between sensitivity and specificity. In all five of the paper's wavelet rows it
  lies below both.
"""
