"""Scores and verdicts for people to read: sentences, tables, CSV and a plot."""

import math
from collections.abc import Sequence
from dataclasses import asdict
from pathlib import Path
from typing import Any

from bci_robot.config.csv_files import write_csv
from bci_robot.config.private_files import write_private
from bci_robot.evaluation.comparison import MethodResult
from bci_robot.evaluation.scoring import Estimate, Score, score
from bci_robot.messages.decoding import Quality
from bci_robot.runtime.terminal import aligned

FIGURES = {
    "right": "right, %",
    "wrong": "wrong, %",
    "seconds": "seconds",
    "false": "false in idle trials, %",
    "bits_per_min": "bit/min",
}
EVERYONE = "all"


def verdict(quality: Quality) -> tuple[str, str]:
    """A headline, and the rest."""
    expected = (
        f"Cross-validated on {quality.n_trials} trials: {100 * quality.accuracy:.0f} % right, "
        f"{quality.seconds:.1f} s a selection."
    )
    cause = (
        quality.cause[:1].upper() + quality.cause[1:].rstrip(".") + ". " if quality.cause else ""
    )
    if quality.usable:
        return "The calibration is usable.", f"{expected} {cause}".strip()
    return "The calibration is not usable.", cause + expected


def pooled(results: Sequence[MethodResult]) -> dict[str, Score]:
    """Each method's score over all its people."""
    return {
        method: score(one for each in results if each.method == method for one in each.outcomes)
        for method in dict.fromkeys(each.method for each in results)
    }


def table(results: Sequence[MethodResult]) -> str:
    """Each person's figures where there is one method, then each method's, with intervals."""
    totals = pooled(results)
    rows = [["method", "person", "trials", "right %", "wrong %", "seconds", "false", "bit/min"]]
    if len(totals) == 1 and len(results) > 1:
        rows += [[each.method, each.person, *_cells(score(each.outcomes))] for each in results]
    who = EVERYONE if len(results) > len(totals) else results[0].person
    rows += [[method, who, *_cells(total, ranged=True)] for method, total in totals.items()]
    return aligned(rows)


def figure_text(estimate: Estimate, ranged: bool = True) -> str:
    if math.isnan(estimate.value):
        return "-"
    interval = f" ({estimate.low:.1f}-{estimate.high:.1f})" if ranged else ""
    return f"{estimate.value:.1f}{interval}"


def _cells(total: Score, ranged: bool = False) -> list[str]:
    return [
        str(total.n_attended),
        *(figure_text(each, ranged) for each in (total.right, total.wrong, total.seconds)),
        f"{total.n_false} of {total.n_idle}" if total.n_idle else "-",
        figure_text(total.bits_per_min, ranged),
    ]


def as_json(results: Sequence[MethodResult]) -> list[dict[str, Any]]:
    return [
        {
            "method": method,
            **_json_score(total),
            "people": [
                {
                    "person": each.person,
                    "usable": bool(each.quality and each.quality.usable),
                    "problem": each.problem or None,
                    **_json_score(score(each.outcomes)),
                }
                for each in results
                if each.method == method
            ],
        }
        for method, total in pooled(results).items()
    ]


def _json_score(total: Score) -> dict[str, Any]:
    figures = {name: _rounded(getattr(total, name)) for name in FIGURES}
    return {
        "attended_trials": total.n_attended,
        "idle_trials": total.n_idle,
        "false_selections": total.n_false,
        **{name: value for name, (value, _, _) in figures.items()},
        "intervals": {
            name: ends if value is not None else None for name, (value, *ends) in figures.items()
        },
    }


def _rounded(estimate: Estimate) -> list[float | None]:
    return [None if math.isnan(each) else round(each, 3) for each in asdict(estimate).values()]


def write_table(results: Sequence[MethodResult], path: Path) -> None:
    """CSV: a row for each method and person, then one for each method with an empty person."""
    header = ["method", "person", "attended_trials", "idle_trials", "false_selections"]
    header += [name + end for name in FIGURES for end in ("", "_low", "_high")]
    scores = [(each.method, each.person, score(each.outcomes)) for each in results]
    scores += [(method, "", total) for method, total in pooled(results).items()]
    rows = [
        [method, person, total.n_attended, total.n_idle, total.n_false]
        + [number for name in FIGURES for number in _rounded(getattr(total, name))]
        for method, person, total in scores
    ]
    write_csv(path, header, rows)


def write_plot(results: Sequence[MethodResult], path: Path) -> None:
    """A panel for each figure: the pooled value with its interval, and a tick for each person."""
    from bci_robot.evaluation.html_page import COLOURS, GREY, new_figure, render

    totals = pooled(results)
    singles = [(each.method, score(each.outcomes)) for each in results]
    shown = [
        name
        for name in FIGURES
        if any(not math.isnan(getattr(total, name).value) for total in totals.values())
    ]
    figure, axes = new_figure(len(shown), len(shown), height_in=1.0 + 0.45 * len(totals))
    for panel, name in zip(axes, shown, strict=True):
        for row, (method, total) in enumerate(totals.items()):
            people = [getattr(each, name).value for own, each in singles if own == method]
            panel.plot(people, [row + 0.22] * len(people), "|", color=GREY, alpha=0.6)
            estimate, colour = getattr(total, name), COLOURS[row % len(COLOURS)]
            panel.plot([estimate.low, estimate.high], [row, row], color=colour, linewidth=2)
            panel.plot(estimate.value, row, "o", color=colour)
        panel.set_yticks(range(len(totals)), list(totals) if panel is axes[0] else [])
        panel.set(xlabel=FIGURES[name], ylim=(len(totals) - 0.5, -0.5))
        panel.grid(axis="x", alpha=0.3)
    figure.suptitle("Pooled figure with its 95 % interval; a tick for each person", fontsize=10)
    write_private(path, render(figure, path.suffix[1:].lower()))
