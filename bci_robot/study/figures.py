"""A study's figures: each worked out for one participant and condition, then over participants."""

import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from statistics import fmean, stdev

from scipy import special

from bci_robot.evaluation.scoring import PAUSE_S, Estimate, bit_rate
from bci_robot.study.tables import TableRow

Tables = Mapping[str, Sequence[TableRow]]
ATTENDED = ("right", "wrong", "abstained")
LARGE_MENUS = ("choose", "spell")


@dataclass(frozen=True)
class StudyFigure:
    name: str
    title: str
    definition: str
    """In terms of the CSV files, so that anyone can work it out again."""
    of: Callable[[Tables], float]
    bounds: tuple[float, float] = (0.0, math.inf)


@dataclass(frozen=True)
class FigureSummary:
    figure: StudyFigure
    condition: str
    values: dict[str, float]
    """By participant, for those who have it."""
    mean: Estimate
    difference: Estimate
    """From the first condition, within participants; NaN for that condition itself."""


def _mean(values: Iterable[float | None]) -> float:
    known = [value for value in values if value is not None]
    return fmean(known) if known else math.nan


def _attended(tables: Tables, purposes: Sequence[str] = ()) -> list[TableRow]:
    rows = (row for row in tables["selections"] if row["verdict"] in ATTENDED)
    return [row for row in rows if not purposes or row["purpose"] in purposes]


def _cues(tables: Tables, kind: str) -> list[TableRow]:
    return [row for row in tables["cues"] if row["kind"] == kind and row["outcome"] != "skipped"]


def _percent(verdict: str) -> Callable[[Tables], float]:
    return lambda tables: _mean(100 * (row["verdict"] == verdict) for row in _attended(tables))


def _false_rate(tables: Tables) -> float:
    idle = _cues(tables, "idle")
    minutes = sum(row["seconds"] for row in idle) / 60
    return sum(row["false_selections"] for row in idle) / minutes if minutes else math.nan


def _select_s(tables: Tables) -> float:
    return _mean(row["seconds"] for row in _attended(tables, LARGE_MENUS))


def _bits_per_min(tables: Tables) -> float:
    if not (rows := _attended(tables, LARGE_MENUS)) or not (seconds := _select_s(tables)):
        return math.nan
    right = fmean(row["verdict"] == "right" for row in rows)
    # These seconds hold the real pause before the stimuli, so none is to be added.
    return float(bit_rate(right, fmean(row["n_cells"] for row in rows), seconds - PAUSE_S))


_PERCENT = (0.0, 100.0)
FIGURES = (
    StudyFigure(
        "accuracy_percent",
        "Online accuracy, %",
        "The attended menus are those on which the cue called for a cell: the rows of "
        "selections.csv whose verdict is right, wrong or abstained. This is the share that are "
        "right. After a mistake, the cell that undoes it is the right one.",
        _percent("right"),
        _PERCENT,
    ),
    StudyFigure(
        "abstentions_percent",
        "Abstentions, %",
        "The share of the attended menus that ended with no selection.",
        _percent("abstained"),
        _PERCENT,
    ),
    StudyFigure(
        "false_per_min",
        "False selections a minute",
        "In the idle rows of cues.csv, the false_selections divided by the minutes. The dialogue "
        "falls asleep during an idle period, as it does in use.",
        _false_rate,
    ),
    StudyFigure(
        "select_s",
        "Time to select, s",
        "The mean of seconds over the attended menus whose purpose is choose or spell. It runs "
        "from the menu's appearance to the last sample used, and so holds the time to read it.",
        _select_s,
    ),
    StudyFigure(
        "bits_per_min",
        "Bit rate, bits a minute",
        "Wolpaw's: (log2 N + P log2 P + (1 - P) log2((1 - P) / (N - 1))) × 60 / T, or 0 if P is at "
        "most 1 / N. Over the same rows as the time to select, T is that time, P the share that "
        "are right and N the mean of n_cells. It takes the cells as equally likely.",
        _bits_per_min,
    ),
    StudyFigure(
        "goal_s",
        "Time to goal, s",
        "The mean of goal_s in cues.csv: from the cue until the errand succeeded or the text was "
        "spoken, driving included. Errands that failed, or were to be declined or stopped, have "
        "none.",
        lambda tables: _mean(row["goal_s"] for row in _cues(tables, "ask")),
    ),
    StudyFigure(
        "stop_s",
        "Time to stop, s",
        "The mean of stop_s in cues.csv: from the cue to stop until the person selected Stop. A "
        "stop that never came has none, and lowers the task success.",
        lambda tables: _mean(row["stop_s"] for row in _cues(tables, "ask")),
    ),
    StudyFigure(
        "success_percent",
        "Task success, %",
        "The share of the ask rows of cues.csv whose outcome is succeeded. Steps that the operator "
        "skipped count in no figure from that file.",
        lambda tables: _mean(100 * (r["outcome"] == "succeeded") for r in _cues(tables, "ask")),
        _PERCENT,
    ),
)
UNCUED_FIGURES = (
    StudyFigure(
        "uncued_select_s",
        "Time to an uncued selection, s",
        "The mean of seconds of the rows of selections.csv that have a choice, no step, and the "
        "purpose choose or spell.",
        lambda tables: _mean(
            row["seconds"]
            for row in tables["selections"]
            if row["choice"] and not row["step"] and row["purpose"] in LARGE_MENUS
        ),
    ),
    StudyFigure(
        "errands_succeeded_percent",
        "Errands that succeeded, %",
        "The share of the rows of errands.csv with an icon whose outcome is succeeded.",
        lambda tables: _mean(
            100 * (row["outcome"] == "succeeded") for row in tables["errands"] if row["icon"]
        ),
        _PERCENT,
    ),
)
"""For sessions outside a study, in which nobody knows what the person wanted."""


def question_figure(question: str) -> StudyFigure:
    def mean_answer(tables: Tables) -> float:
        rows = (row for row in tables["answers"] if row["question"] == question)
        return _mean(float(row["answer"]) for row in rows if row["answer"])

    definition = f"The mean of the answers to {question} in answers.csv."
    unbounded = (-math.inf, math.inf)
    return StudyFigure(
        f"answer_{question}", f"Answer: {question}", definition, mean_answer, unbounded
    )


def summarise(tables: Tables, conditions: Sequence[str]) -> list[FigureSummary]:
    """Every figure that somebody has, in each condition."""
    cells: dict[str, dict[str, dict[str, list[TableRow]]]] = {name: {} for name in conditions}
    for name, rows in tables.items():
        for row in rows:
            people = cells[row["condition"]]
            people.setdefault(row["participant"], {each: [] for each in tables})[name].append(row)
    is_study = any(row["block"] for row in tables["selections"])
    questions = dict.fromkeys(row["question"] for row in tables["answers"])
    summaries = []
    for figure in (
        *FIGURES,
        *(() if is_study else UNCUED_FIGURES),
        *map(question_figure, questions),
    ):
        values = {
            condition: {p: v for p, own in people.items() if not math.isnan(v := figure.of(own))}
            for condition, people in cells.items()
        }
        if not any(values.values()):
            continue
        first = values[conditions[0]]
        for condition, own in values.items():
            paired = [v - first[p] for p, v in own.items() if p in first and own is not first]
            mean = t_interval(list(own.values()), figure.bounds)
            summaries.append(FigureSummary(figure, condition, own, mean, t_interval(paired)))
    return summaries


def t_interval(
    values: Sequence[float], bounds: tuple[float, float] = (-math.inf, math.inf)
) -> Estimate:
    """The mean with Student's 95 % interval, cut to `bounds`. One value has no interval."""
    if len(values) < 2:
        return Estimate(*values)
    mean = fmean(values)
    half = float(special.stdtrit(len(values) - 1, 0.975)) * stdev(values) / math.sqrt(len(values))
    return Estimate(mean, max(mean - half, bounds[0]), min(mean + half, bounds[1]))
