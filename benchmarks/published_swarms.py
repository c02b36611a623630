"""The swarm transforms beside their thesis, and the swarm channel selectors beside baselines."""

# ruff: noqa: E501 - the page's own text, whose lines hold placeholders

from collections import defaultdict
from dataclasses import replace
from pathlib import Path

import numpy as np

from bci_robot.decoders.model import calibrate
from bci_robot.decoders.offline import decode
from bci_robot.decoders.ssvep.swarm.channels import usual_pair
from bci_robot.decoders.ssvep.swarm.ica import score_pairs, transformed
from bci_robot.decoders.ssvep.swarm.search import SEARCHES
from bci_robot.decoders.ssvep.swarm.validation import Study, on_channels
from bci_robot.recordings.files import read_recording
from bci_robot.recordings.recording import Recording
from benchmarks.speller import table

BASELINE = ("O1", "O2")
# Mean |r| before and after ICA, and the share of people for whom the pair beats (O1, O2).
THESIS = {
    BASELINE: ("0.61 / 0.61", ""),
    ("O1", "ants"): ("0.77 / 0.76", "83 %"),
    ("O2", "ants"): ("0.71 / 0.72", "86 %"),
    ("O1", "particles on O1"): ("0.48 / 0.48", "38 %"),
    ("O1", "particles on O2"): ("0.51 / 0.50", "52 %"),
    ("O2", "particles on O1"): ("0.56 / 0.56", "45 %"),
    ("O2", "particles on O2"): ("0.54 / 0.53", "41 %"),
    ("O1", "average"): ("not tried", ""),
    ("O2", "average"): ("not tried", ""),
}


def section(recordings: Path) -> str:
    pairs, right, sizes = defaultdict(list), defaultdict(list), defaultdict(list)
    for person in sorted((recordings / "eeg" / "ssvep-leds").iterdir()):
        train, test = (read_recording(person / f"{name}_raw.fif") for name in ("train", "test"))
        before, after = Study([train]), Study([test])
        assert before.rows == after.rows, "these recordings have no dead channel"
        pair = usual_pair(after.channels)
        signals = transformed(after.epochs_uv[:, pair], BASELINE, after.rate_hz)
        for score in score_pairs(signals):
            pairs[score.pair].append((score.original, score.extracted))
        for name, signal in signals.items():
            right[name] += after.right_on(signal).tolist()
        chosen = {"all": list(range(len(after.channels))), "O1+O2": pair}
        chosen |= {name: np.flatnonzero(before.choose(name, 0)).tolist() for name in SEARCHES}
        for name, rows in chosen.items():
            sizes[name].append(len(rows))
            right["cca", name] += after.fixed(rows).right.tolist()
        for name in ("all", "ants"):
            right["default", name] += _by_default(train, test, after, chosen[name])
    return _text(
        {pair: np.array(each) for pair, each in pairs.items()},
        {name: 100 * np.mean(each) for name, each in right.items()},
        {name: np.mean(each) for name, each in sizes.items()},
        len(right["average"]),
    )


def _by_default(train: Recording, test: Recording, study: Study, rows: list[int]) -> list[bool]:
    rows, cued = [study.rows[row] for row in rows], tuple(trial for _, trial in study.trials)
    model = calibrate([on_channels(train, rows)])
    decided = decode(model, replace(on_channels(test, rows), trials=cued), forced=True)
    return [row.choice == trial.target for row, trial in zip(decided, cued, strict=True)]


def _text(pairs: dict, right: dict, sizes: dict, n_trials: int) -> str:
    def ours(pair: tuple[str, str]) -> list[str]:
        wins = np.mean(pairs[pair][:, 0] > pairs[BASELINE][:, 0])
        means = " / ".join(f"{each:.2f}" for each in pairs[pair].mean(axis=0))
        return [means, "" if pair == BASELINE else f"{100 * wins:.0f} %"]

    def mean_r(name: str) -> float:
        return np.mean([pairs[channel, name][:, 0] for channel in BASELINE])

    def by_default(name: str) -> str:
        return f"{right['default', name]:.1f}" if ("default", name) in right else ""

    pair_table = table(
        ["Pair", "Thesis: r before / after ICA", "Thesis: wins", "Ours: r", "Ours: wins"],
        [[", ".join(pair), *thesis, *ours(pair)] for pair, thesis in THESIS.items()],
    )
    signals = [name for name in right if isinstance(name, str)]
    signal_table = table(
        ["Signal", *signals, "our default, all channels"],
        [["Right, %", *(f"{right[name]:.1f}" for name in signals), by_default("all")]],
    )
    search_table = table(
        ["Electrodes", "Mean number", "CCA: right, %", "Our default: right, %"],
        [[n, f"{sizes[n]:.1f}", f"{right['cca', n]:.1f}", by_default(n)] for n in sizes],
    )
    ica_change = max(np.abs(np.diff(each)).max() for each in pairs.values())
    return f"""\
## SSVEP by ant and particle swarms

Source: S. M. Fernández Fraga, PhD thesis, Universidad Autónoma de Querétaro, 2018, on 29 people. Ants
merge O1 and O2 into one signal, and a particle swarm reshapes each. A pair of signals "wins" for a
person if it correlates more than O1 with O2. Both transforms are **experimental**, and yield no decision.

{pair_table}

The thesis has no classifier. This is CCA on each signal alone, forced, on {n_trials} attended test trials:

{signal_table}

The channel selectors (`--method ants` and `particles`; see [SSVEP](ssvep.md#fewer-electrodes)) are our own use of the
same swarms. Electrodes are chosen on each person's training file, and scored on the same test trials:

{search_table}

### How data and protocol differ

- The thesis recorded responses to single, irregular stimuli on a screen, with an Emotiv headset. We have
  {len(pairs[BASELINE])} people looking at LEDs (`ssvep-leds`), and take seconds 1-5 of each trial.
- It gives neither the ants' distance nor the particles' cost. We route ants through a trellis of samples
  and channels, and let particles trade fit against roughness. Its particle figures cannot be reproduced.
- Its correlations are means that we took of its per-person tables. The particle table has its own baseline, 0.59.

### Where a claim does not hold

- The headline 83 % is a share of people, not an accuracy or a gain.
- The score is circular: a signal made of O1 and O2 correlates with both. The plain average reaches
  {mean_r("average"):.2f}, and the ants {mean_r("ants"):.2f}. In decoding, the ants differ from the average by {right["ants"] - right["average"]:+.1f} points.
- ICA with both components kept changes nothing: no correlation here moved by more than {max(ica_change, 1e-6):.6f}.
- Thirty iterations hardly move a swarm in a thousand dimensions: its output correlates {pairs["O1", "particles on O1"][:, 0].mean():.3f} with its input.
- On so few electrodes a swarm has nothing to add to trying every choice: it differs from exhaustive search by
  {right["cca", "ants"] - right["cca", "exhaustive"]:+.1f} points. Against all electrodes, the ants' choice changes CCA by {right["cca", "ants"] - right["cca", "all"]:+.1f} points and
  our default by {right["default", "ants"] - right["default", "all"]:+.1f}.
"""
