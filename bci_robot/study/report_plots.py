"""The report's pictures of figures, the robot's tracks and training across days."""

import math
from collections.abc import Sequence
from contextlib import suppress
from datetime import date
from pathlib import Path
from typing import Any

from matplotlib.axes import Axes
from matplotlib.dates import AutoDateLocator, ConciseDateFormatter
from matplotlib.patches import Rectangle

from bci_robot.config.text_files import read_text
from bci_robot.evaluation.html_page import COLOURS, GREY, Page, new_figure
from bci_robot.home.home import load_home
from bci_robot.runtime.errors import BciRobotError
from bci_robot.study.figures import FigureSummary, Tables
from bci_robot.study.log_reader import Session

_MOST_TRACKS = 500


def colour_of(index: int) -> str:
    return COLOURS[index % len(COLOURS)]


def add_figures(page: Page, summaries: Sequence[FigureSummary], conditions: Sequence[str]) -> None:
    figures = list(dict.fromkeys(each.figure for each in summaries))
    picture, axes = new_figure(len(figures), columns=4, height_in=2.3)
    for panel, figure in zip(axes, figures, strict=True):
        own = [each for each in summaries if each.figure is figure]
        for person in dict.fromkeys(person for each in own for person in each.values):
            values = [each.values.get(person, math.nan) for each in own]
            panel.plot(range(len(own)), values, ".-", color=GREY, alpha=0.45, linewidth=0.8)
        for index, each in enumerate(own):
            beside, colour = index + 0.14, colour_of(index)
            panel.plot([beside] * 2, [each.mean.low, each.mean.high], color=colour, linewidth=2)
            panel.plot(beside, each.mean.value, "o", color=colour)
        turned = {"rotation": 30, "ha": "right"} if len("".join(conditions)) > 20 else {}
        panel.set_xticks(range(len(own)), conditions, **turned)
        panel.set_xlim(-0.4, len(own) - 0.5)
        low, high = figure.bounds
        if math.isfinite(low):
            top = high if math.isfinite(high) else max(panel.get_ylim()[1], 1.0)
            panel.set_ylim(low - 0.04 * top, 1.04 * top)
        panel.set_title(figure.title, fontsize=10)
    page.figure(picture, "Each participant in grey, and the mean with its 95 % interval in colour.")


def add_tracks(
    page: Page, sessions: Sequence[Session], tables: Tables, conditions: Sequence[str]
) -> None:
    tracks: dict[str, list[tuple[float, float]]] = {}
    for row in tables["tracks"]:
        tracks.setdefault(row["id"], []).append((row["x_m"], row["y_m"]))
    if not tracks:
        return
    page.heading("The robot's tracks")
    driven = [row for row in tables["errands"] if row["id"] in tracks]
    shown = [each for each in conditions if any(row["condition"] == each for row in driven)]
    plan = _floor_plan(sessions)
    picture, axes = new_figure(len(shown), columns=2, height_in=4.0, share=True)
    for panel, condition in zip(axes, shown, strict=True):
        own = [row for row in driven if row["condition"] == condition][-_MOST_TRACKS:]
        colour = colour_of(conditions.index(condition))
        if plan:
            _draw_floor(panel, plan)
        for row in own:
            xs, ys = zip(*tracks[row["id"]], strict=True)
            panel.plot(xs, ys, color=colour, alpha=0.45, linewidth=1.3)
            marker = "o" if row["outcome"] == "succeeded" else "x"
            panel.plot(xs[-1], ys[-1], marker, color=colour, markersize=5)
        metres = sum(row["metres"] or 0 for row in own)
        panel.set_title(f"{condition}: {len(own)} errands, {metres:.0f} m", fontsize=10)
        panel.set(xlabel="x, m", ylabel="y, m", aspect="equal")
    page.figure(
        picture,
        "Where the robot believed itself to be. A dot ends an errand that succeeded, and a cross "
        "any other." + ("" if plan else " No walls are drawn, as the home file has changed."),
    )


def add_training(page: Page, days: Sequence[dict[str, Any]]) -> None:
    if not days:
        return
    page.heading("Training")
    curves = {
        "Hits in practice, %": lambda d: 100 * d["hits"] / d["trials"] if d["trials"] else None,
        "Best score with the paddle": lambda day: max(day["scores"], default=None),
        "Characters spelled": lambda day: len("".join(day["texts"])) or None,
    }
    curves = {name: of for name, of in curves.items() if any(of(d) is not None for d in days)}
    if curves:
        picture, axes = new_figure(len(curves), columns=3, height_in=2.6)
        dates = [date.fromisoformat(day["day"]).toordinal() for day in days]
        for panel, (name, value_of) in zip(axes, curves.items(), strict=True):
            for user in dict.fromkeys(day["user"] for day in days):
                own = [day for day in days if day["user"] == user and value_of(day) is not None]
                own_dates = [date.fromisoformat(day["day"]) for day in own]
                panel.plot(own_dates, list(map(value_of, own)), "o-", label=user)
            panel.set_xlim(date.fromordinal(min(dates) - 2), date.fromordinal(max(dates) + 2))
            locator = AutoDateLocator(minticks=2, maxticks=6)
            panel.xaxis.set(major_locator=locator, major_formatter=ConciseDateFormatter(locator))
            panel.set_ylim(bottom=0)
            panel.set_title(name, fontsize=10)
        axes[0].legend(frameon=False)
        page.figure(picture, "Day by day. Hits are of the judged trials, where chance gives 50 %.")
    page.table(
        ["Person", "Day", "Hits", "Scores", "Spelled"],
        [
            [
                *(day["user"], day["day"], f"{day['hits']} of {day['trials']}"),
                *(", ".join(map(str, day["scores"])), " | ".join(day["texts"])),
            ]
            for day in days
        ],
    )


def _floor_plan(sessions: Sequence[Session]) -> dict[str, Any]:
    """That of the last home with errands, if its file is still as it was."""
    home = next(each for each in reversed(sessions) if each.of("pose")).last("home")
    with suppress(BciRobotError, KeyError):
        if read_text(Path(home["path"])) == home["text"]:
            return load_home(home["path"]).floor_plan()
    return {}


def _draw_floor(panel: Axes, plan: dict[str, Any]) -> None:
    for boxes, colour in ((plan["furniture"], "#e4e4e4"), (plan["walls"], "#8a8a8a")):
        for box in boxes:
            width_m, depth_m = box["width_m"], box["depth_m"]
            corner = (box["x_m"] - width_m / 2, box["y_m"] - depth_m / 2)
            turn: dict[str, Any] = {
                "angle": math.degrees(box["yaw_rad"]),
                "rotation_point": "center",
            }
            panel.add_patch(Rectangle(corner, width_m, depth_m, color=colour, linewidth=0, **turn))
    for place in plan["places"]:
        at = (place["x_m"], place["y_m"])
        offset: dict[str, Any] = {"xytext": (0, 6), "textcoords": "offset points"}
        panel.annotate(place["label"], at, ha="center", fontsize=8, color="#333", **offset)
