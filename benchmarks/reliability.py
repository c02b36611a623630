"""Whether stated probabilities come true. Run by `benchmarks.decoding`."""

from collections.abc import Iterator, Sequence
from itertools import pairwise
from pathlib import Path

import numpy as np

from bci_robot.decoders.caution import CERTAINTY
from bci_robot.decoders.model import Model
from bci_robot.decoders.offline import decode, trials_for
from bci_robot.recordings.recording import Recording
from benchmarks.figures import Figure, Stated, share

SURE = 0.99
EDGES = (0.5, 0.9, 0.97, 0.99, 0.999, 1.01)
FEWEST = 10
"""Selections, for a point of the plot."""


def stated(model: Model, test: Recording) -> list[Stated]:
    """The selections at each caution. One in an idle trial is not right."""
    return [
        Stated(model.paradigm, caution, row.probability, row.choice == trial.target)
        for caution in CERTAINTY
        for row, trial in zip(
            decode(model, test, caution=caution), trials_for(model, test), strict=True
        )
        if row.choice
    ]


def figures(made: Sequence[Stated]) -> Iterator[Figure]:
    name = f"selections stated at {100 * SURE:g} % or more"
    for paradigm in (*dict.fromkeys(each.paradigm for each in made), "all sets"):
        for caution in ("balanced", "careful"):
            right = [
                each.right
                for each in made
                if paradigm in (each.paradigm, "all sets")
                and each.caution == caution
                and each.probability >= SURE
            ]
            if right:
                yield share(name, paradigm, f"right when {caution}", sum(right), len(right))


def draw(made: Sequence[Stated], path: Path) -> None:
    from matplotlib.figure import Figure as Drawing

    drawing = Drawing(figsize=(5.4, 4.2), layout="constrained")
    axes = drawing.subplots()
    ticks, top = [0.5, 0.8, 0.9, 0.95, 0.99, 0.999, 0.9999], 0.9999
    axes.plot([0.5, top], [0.5, top], color="grey", lw=1, label="as stated")
    for paradigm in dict.fromkeys(each.paradigm for each in made):
        points = np.array(list(_points([each for each in made if each.paradigm == paradigm])))
        if len(points):
            said, right, low, high = points.T.clip(max=top)
            bars = (right - low, high - right)
            axes.errorbar(said, right, bars, fmt="o", capsize=3, label=paradigm, clip_on=False)
    axes.set(xscale="logit", yscale="logit", xlim=(0.5, top), ylim=(0.5, top))
    labels = [f"{100 * each:g}" for each in ticks]
    axes.set_xticks(ticks, labels)
    axes.set_yticks(ticks, [*labels[:-1], "all"])
    axes.minorticks_off()
    axes.set(xlabel="stated probability, %", ylabel="selections right, %")
    axes.grid(alpha=0.3)
    axes.legend(fontsize="small", loc="lower right")
    path.parent.mkdir(parents=True, exist_ok=True)
    drawing.savefig(path, dpi=110)


def _points(made: Sequence[Stated]) -> Iterator[tuple[float, float, float, float]]:
    """Each bin's mean stated probability, and its share right with that share's interval."""
    for low, high in pairwise(EDGES):
        inside = [each for each in made if low <= each.probability < high]
        if len(inside) >= FEWEST:
            right = share("", "", "", sum(each.right for each in inside), len(inside))
            said = float(np.mean([each.probability for each in inside]))
            yield said, right.value / 100, right.low / 100, right.high / 100
