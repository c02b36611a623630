"""The imagery methods on real recordings, and the cost of an online refit.

python -m benchmarks.imagery [RECORDINGS] [--classifiers]
"""

import argparse
import os
import time

os.environ["OMP_NUM_THREADS"] = os.environ["OPENBLAS_NUM_THREADS"] = "1"

import mne
import numpy as np
from sklearn.discriminant_analysis import LinearDiscriminantAnalysis
from sklearn.pipeline import make_pipeline

from bci_robot.decoders.imagery.classifiers import CLASSIFIERS
from bci_robot.decoders.imagery.online import OnlineCsp
from bci_robot.decoders.model import calibrate
from bci_robot.decoders.offline import decode
from bci_robot.evaluation.scoring import outcomes, score
from bci_robot.recordings.recording import IDLE, Recording
from benchmarks.arguments import add_recordings
from benchmarks.published_imagery import online_epochs, online_right, sessions


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    add_recordings(parser)
    parser.add_argument("--classifiers", action="store_true", help="every online classifier")
    args = parser.parse_args()
    if not (args.recordings / "eeg" / "mi-graz").is_dir():
        parser.error("name the folder that holds eeg/mi-graz, or set BCI_ROBOT_RECORDINGS")
    for folder in sorted((args.recordings / "eeg").glob("mi-*")):
        print(folder.name)
        for method in ("default", "csp", "online"):
            print(f"  {method:8}", accuracy(*sessions(args.recordings, folder.name), method))
    # The source's size: 100 trials of 22 channels and 500 samples. Values do not affect the cost.
    epochs = np.random.default_rng(0).normal(size=(100, 22, 500))
    labels = np.arange(100) % 2
    peer_ms = library_refit_ms(epochs, labels)
    print(f"Refit after a trial, in CPU ms. MNE's CSP with LDA takes {peer_ms:.1f}.")
    first, later = map(online_epochs, sessions(args.recordings, "mi-graz"))
    for name in CLASSIFIERS if args.classifiers else ["lda"]:
        costs_ms = refit_ms(OnlineCsp(name), epochs, labels)
        online, test = online_right(OnlineCsp(name), first, later)
        print(
            f"  {name:21} median {np.median(costs_ms):6.2f} ({peer_ms / np.median(costs_ms):.0f}x"
            f" quicker), slowest {max(costs_ms):6.2f}; "
            f"mi-graz {online:.1f} % online, {test:.1f} % test"
        )


def accuracy(train: Recording, test: Recording, method: str) -> str:
    model = calibrate([train], method)
    rows = decode(model, test, forced=True)
    found = outcomes(model, test, rows)
    forced, free = score(found).right, score(outcomes(model, test, decode(model, test)))
    truth = np.array(
        [
            row.probability if row.choice == each.target else 1 - row.probability
            for row, each in zip(rows, found, strict=True)
            if each.target != IDLE
        ]
    )
    return (
        f"{'usable' if model.quality.usable else 'not usable'} at "
        f"{100 * model.quality.accuracy:.1f} %; "
        f"forced {forced.value:.1f} % [{forced.low:.1f}, {forced.high:.1f}], "
        f"stated {100 * np.maximum(truth, 1 - truth).mean():.1f} %, "
        f"log loss {-np.log(truth.clip(min=1e-9)).mean():.3f}; "
        f"free {free.right.value:.1f} % right, {free.wrong.value:.1f} % wrong, "
        f"{free.seconds.value:.1f} s, {free.n_false} false of {free.n_idle}"
    )


def refit_ms(model: OnlineCsp, epochs: np.ndarray, labels: np.ndarray) -> list[float]:
    costs_ms = []
    for epoch, label in zip(epochs, labels, strict=True):
        before_s = time.process_time()
        model.partial_fit(epoch[None], [label], classes=(0, 1))
        costs_ms.append(1e3 * (time.process_time() - before_s))
    return costs_ms


def library_refit_ms(epochs: np.ndarray, labels: np.ndarray) -> float:
    """With half the trials, as at our median."""
    mne.set_log_level("error")
    pipeline, costs_ms = make_pipeline(mne.decoding.CSP(8), LinearDiscriminantAnalysis()), []
    for _ in range(5):
        before_s = time.process_time()
        pipeline.fit(epochs[:50], labels[:50])
        costs_ms.append(1e3 * (time.process_time() - before_s))
    return float(np.median(costs_ms))


if __name__ == "__main__":
    main()
