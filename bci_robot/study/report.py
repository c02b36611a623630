"""The report on a session, a participant or a study: one HTML page, and its tables as CSV."""

import math
from collections import Counter
from collections.abc import Sequence
from pathlib import Path
from statistics import fmean

from bci_robot.config.csv_files import write_csv
from bci_robot.evaluation.html_page import Page
from bci_robot.evaluation.scoring import Estimate
from bci_robot.study import report_plots
from bci_robot.study.evoked import EVOKED_COLUMNS, add_responses
from bci_robot.study.figures import ATTENDED, FigureSummary, Tables, summarise
from bci_robot.study.history import training_days
from bci_robot.study.log_reader import Session, local_time
from bci_robot.study.redecoding import ROUND_COLUMNS, unfairness
from bci_robot.study.tables import COLUMNS, TableRow, tidy_tables, whose

PAGE = "report.html"
_SUMMARY_COLUMNS = (
    *("figure", "condition", "n_participants", "mean", "low", "high"),
    *("difference", "difference_low", "difference_high"),
)
_MOST_ROWS = 200
_FIGURES_A_TABLE = 5


def write_study_report(
    title: str,
    sessions: Sequence[Session],
    folder: Path,
    conditions: Sequence[str] = (),
    remarks: Sequence[str] = (),
    again: tuple[str, Sequence[TableRow]] | None = None,
) -> None:
    """`conditions` gives their order. `again` says how rounds were decoded again, and has them."""
    tables = tidy_tables(sessions)
    present = [whose(session)["condition"] for session in sessions]
    conditions = [each for each in dict.fromkeys((*conditions, *present)) if each in present]
    summaries = summarise(tables, conditions)
    days = training_days(sessions)
    page = Page(title)
    _add_facts(page, sessions, conditions, remarks)
    if summaries:
        _add_figures(page, summaries, conditions)
    _add_outcomes(page, tables, conditions)
    report_plots.add_tracks(page, sessions, tables, conditions)
    evoked = add_responses(page, sessions, conditions)
    report_plots.add_training(page, days)
    if again:
        _add_decoded_again(page, *again)
    _add_sessions(page, sessions)
    if summaries:
        _add_definitions(page, summaries)
    training = [
        d | {"scores": "|".join(map(str, d["scores"])), "texts": "|".join(d["texts"])} for d in days
    ]
    listed = {name: (COLUMNS[name], rows) for name, rows in tables.items()} | {
        "evoked": (EVOKED_COLUMNS, evoked),
        "training": (("user", "day", "trials", "hits", "scores", "texts"), training),
        "rounds": (ROUND_COLUMNS, list(again[1]) if again else []),
    }
    # Empty tables are written too, so that none of an earlier report's is left to mislead.
    for name, (columns, rows) in listed.items():
        write_csv(folder / f"{name}.csv", columns, ([row[c] for c in columns] for row in rows))
    _write_figures(folder, summaries)
    page.write(folder / PAGE)


def _write_figures(folder: Path, summaries: Sequence[FigureSummary]) -> None:
    write_csv(
        folder / "participants.csv",
        ("participant", "condition", "figure", "value"),
        ((p, s.condition, s.figure.name, v) for s in summaries for p, v in s.values.items()),
    )
    write_csv(
        folder / "summary.csv",
        _SUMMARY_COLUMNS,
        (
            (
                s.figure.name,
                s.condition,
                len(s.values),
                *vars(s.mean).values(),
                *vars(s.difference).values(),
            )
            for s in summaries
        ),
    )


def _add_facts(
    page: Page, sessions: Sequence[Session], conditions: Sequence[str], remarks: Sequence[str]
) -> None:
    settings = [session.last("context").get("settings", {}) for session in sessions]
    if any(each.get("eeg.board") == "simulated" for each in settings):
        is_recorded = any(each.get("simulation.person") for each in settings)
        page.verdict(
            False,
            "This holds a rehearsal",
            "Real people's recorded trials were replayed, some of them many times, with their own "
            "flash timing. Answers to questions are random."
            if is_recorded
            else "A simulated person stood in, whose figures say nothing about real people.",
        )
    for remark in remarks:
        page.paragraph(remark)
    rows = []
    for condition in conditions:
        own = [session for session in sessions if whose(session)["condition"] == condition]
        changes = own[0].block.get("changes", {})
        models = {f"{e['paradigm']} {e['method']}" for each in own for e in each.of("model")}
        rows.append(
            [
                condition,
                len({whose(session)["participant"] for session in own}),
                len(own),
                ", ".join(sorted(models)) or "-",
                ", ".join(f"{name} = {value}" for name, value in changes.items()) or "-",
            ]
        )
    page.table(["Condition", "Participants", "Sessions", "Models in use", "Settings"], rows)


def _text(estimate: Estimate, sign: str = "") -> str:
    if math.isnan(estimate.value):
        return "-"
    value, low, high = (f"{each:{sign}.2f}" for each in vars(estimate).values())
    if estimate.low == estimate.high:  # which says that the spread is unknown, not that it is nil
        return f"{value} (all alike)"
    return value if math.isnan(estimate.low) else f"{value} ({low} to {high})"


def _add_figures(page: Page, summaries: Sequence[FigureSummary], conditions: Sequence[str]) -> None:
    page.heading("Figures")
    figures = list(dict.fromkeys(each.figure for each in summaries))
    found = {(each.figure, each.condition): each for each in summaries}
    people = list(dict.fromkeys(person for each in summaries for person in each.values))

    def value_of(summary: FigureSummary, person: str) -> str:
        return _text(Estimate(summary.values.get(person, math.nan)))

    def cell(summary: FigureSummary) -> str:
        few = 0 < len(summary.values) < len(people)
        return _text(summary.mean) + (f", n = {len(summary.values)}" if few else "")

    page.table(
        ["", *conditions, *(f"{each} − {conditions[0]}" for each in conditions[1:])],
        [
            [
                figure.title,
                *(cell(found[figure, each]) for each in conditions),
                *(_text(found[figure, each].difference, "+") for each in conditions[1:]),
            ]
            for figure in figures
        ],
    )
    if len(people) < 2:
        page.paragraph("Intervals are over participants, so one participant has none.")
    if len(people) > 1 or len(conditions) > 1:
        report_plots.add_figures(page, summaries, conditions)
    if len(people) > 1:
        page.heading("Participants")
        for first in range(0, len(figures), _FIGURES_A_TABLE):
            shown = figures[first : first + _FIGURES_A_TABLE]
            rows = [
                [person, each, *(value_of(found[figure, each], person) for figure in shown)]
                for person in people
                for each in conditions
            ]
            page.table(["Participant", "Condition", *(figure.title for figure in shown)], rows)


def _add_outcomes(page: Page, tables: Tables, conditions: Sequence[str]) -> None:
    counted = {
        "Selections": [
            (r["condition"], r["verdict"] or "not scored") for r in tables["selections"]
        ],
        "Cued errands": [
            (r["condition"], r["outcome"]) for r in tables["cues"] if r["kind"] == "ask"
        ],
        "The robot's errands": [
            (row["condition"], ": ".join(filter(None, (row["outcome"], row["reason"]))))
            for row in tables["errands"]
        ],
    }
    rows = []
    for what, pairs in counted.items():
        counts = Counter(pairs)
        for outcome in sorted({outcome for _, outcome in pairs}):
            rows.append([what, outcome, *(counts[each, outcome] for each in conditions)])
    if rows:
        page.heading("Counts")
        page.table(["", "", *conditions], rows)
        page.paragraph(
            "Where the cue called for no cell, a selection is false and an abstention is quiet. "
            "A menu is not scored if it had no cue, or if the cue changed while it was stimulated."
        )


def _add_decoded_again(page: Page, how: str, rows: Sequence[TableRow]) -> None:
    page.heading(f"Decoded again with {how}")
    for warning in unfairness(rows):
        page.verdict(False, "Not a fair comparison", warning)
    lines = []
    for condition in dict.fromkeys(row["condition"] for row in rows):
        own = [row for row in rows if row["condition"] == condition]
        same = fmean(row["choice"] == row["live_choice"] for row in own)
        for name, prefix in (("live", "live_"), ("again", "")):
            verdicts = Counter(row[f"{prefix}verdict"] for row in own)
            seconds = [row[f"{prefix}seconds"] for row in own if row[f"{prefix}choice"]]
            lines.append(
                [
                    *(condition, name, len(own), "" if prefix else f"{100 * same:.1f}"),
                    *(verdicts[each] for each in (*ATTENDED, "false")),
                    f"{fmean(seconds):.2f}" if seconds else "-",
                ]
            )
    counts = [each.capitalize() for each in (*ATTENDED, "false")]
    page.table(
        ["Condition", "Decoded", "Rounds", "As live, %", *counts, "Seconds to choose"], lines
    )
    page.paragraph(
        "These are rounds, pooled over participants; a large menu may take several. Each is "
        "decoded as it was shown, though another choice would have led to other menus. See "
        "rounds.csv."
    )


def _add_sessions(page: Page, sessions: Sequence[Session]) -> None:
    page.heading("Sessions")
    rows = []
    for session in sessions[-_MOST_ROWS:]:
        names = whose(session)
        times_s = [event["time_s"] for event in session.events] or [0.0]
        rows.append(
            [
                *(names["participant"], names["block"] or session.header["command"]),
                *(names["condition"], f"{local_time(session.header):%Y-%m-%d %H:%M}"),
                f"{(max(times_s) - min(times_s)) / 60:.1f}"
                + ("" if session.last("end") else ", cut off"),
                sum(event["paused"] for event in session.of("pause")),
                sum(bool(event["causes"]) for event in session.of("alarm")),
                " ".join(event["text"] for event in session.of("note")),
            ]
        )
    header = [
        "Participant",
        "Block",
        "Condition",
        "Started",
        "Minutes",
        "Pauses",
        "Alarms",
        "Notes",
    ]
    page.table(header, rows)
    if len(sessions) > _MOST_ROWS:
        page.paragraph(f"These are the last {_MOST_ROWS} of {len(sessions)}.")


def _add_definitions(page: Page, summaries: Sequence[FigureSummary]) -> None:
    page.heading("Definitions")
    page.paragraph(
        "Each figure is worked out for each participant and condition (participants.csv). The "
        "report gives the mean over participants, with Student's 95 % interval, cut to the range "
        "that the figure can take (summary.csv). Differences are within participants, and are not "
        "corrected for the number of comparisons. The times of cues leave out any in which the "
        "person could not select."
    )
    figures = dict.fromkeys(each.figure for each in summaries)
    page.table(["Figure", "Definition"], [[each.title, each.definition] for each in figures])
