"""Reports as one self-contained HTML file. All that is added to a page is shown as text."""

import base64
import io
import math
import warnings
from collections.abc import Iterable, Sequence
from html import escape
from pathlib import Path

import matplotlib
import numpy as np
from matplotlib.figure import Figure
from matplotlib.text import Text

from bci_robot.config.private_files import write_private

COLOURS = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000000")
"""Okabe and Ito's palette, which colour-blind readers can tell apart."""
GREY = "#767676"

_STYLE = """
body { font: 16px/1.5 system-ui, sans-serif; color: #1c1c1c; background: #fff;
       max-width: 60rem; margin: 2rem auto; padding: 0 1rem; overflow-wrap: anywhere }
h2 { margin-top: 2.2rem; border-bottom: 1px solid #ddd }
.verdict { padding: .8rem 1rem; border-left: .4rem solid; border-radius: .2rem }
.verdict strong { display: block; font-size: 1.3rem }
.good { background: #e6f5ef; border-color: #009e73 }
.bad { background: #fdeee3; border-color: #d55e00 }
.table { overflow-x: auto; overflow-wrap: normal }
table { border-collapse: collapse; margin: 1rem 0; font-variant-numeric: tabular-nums }
th, td { padding: .25rem 1.5rem .25rem 0; text-align: left; border-bottom: 1px solid #ddd }
figure { margin: 1rem 0 } img { max-width: 100% }
figcaption, footer { color: #555; font-size: .9rem } footer { margin-top: 3rem }
"""


def new_figure(
    n_panels: int = 1, columns: int = 1, height_in: float = 3.2, share: bool = False
) -> tuple[Figure, list]:
    """A page-wide figure and its axes, as a flat list. `height_in` is that of one row."""
    columns = min(columns, n_panels)
    rows = math.ceil(n_panels / columns)
    figure = Figure(figsize=(9.6, height_in * rows + 0.4), layout="constrained")
    grid = figure.subplots(rows, columns, squeeze=False, sharex=share, sharey=share)
    axes = list(np.ravel(grid))
    for each in axes:
        each.set_prop_cycle(color=COLOURS)
        each.spines[["top", "right"]].set_visible(False)
    for index in range(n_panels, len(axes)):
        axes[index].remove()
        axes[index - columns].tick_params(labelbottom=True)
    return figure, axes[:n_panels]


class Page:
    colours: Sequence[str] = COLOURS
    grey = GREY
    new_figure = staticmethod(new_figure)

    def __init__(self, title: str) -> None:
        self._title = escape(title)
        self._parts: list[str] = []

    def heading(self, text: str) -> None:
        self._parts.append(f"<h2>{escape(text)}</h2>")

    def paragraph(self, text: str) -> None:
        self._parts.append(f"<p>{escape(text)}</p>")

    def verdict(self, good: bool, headline: str, detail: str = "") -> None:
        self._parts.append(
            f'<p class="verdict {"good" if good else "bad"}">'
            f"<strong>{escape(headline)}</strong>{escape(detail)}</p>"
        )

    def table(self, header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
        lines = [_cells("th", header), *(_cells("td", row) for row in rows)]
        self._parts.append(f'<div class="table"><table>{"".join(lines)}</table></div>')

    def figure(self, figure: Figure, caption: str) -> None:
        picture = base64.b64encode(render(figure, "svg")).decode()
        self._parts.append(
            f'<figure><img alt="{escape(caption)}" src="data:image/svg+xml;base64,{picture}">'
            f"<figcaption>{escape(caption)}</figcaption></figure>"
        )

    def write(self, path: str | Path) -> None:
        policy = "default-src 'none'; img-src data:; style-src 'unsafe-inline'"
        lines = [
            '<!doctype html><html lang="en"><head><meta charset="utf-8">',
            f'<meta http-equiv="Content-Security-Policy" content="{policy}">',
            '<meta name="viewport" content="width=device-width, initial-scale=1">',
            f"<title>{self._title}</title><style>{_STYLE}</style></head>",
            f"<body><h1>{self._title}</h1>",
            *self._parts,
            "<footer>bci-robot is a research tool, not a medical device.</footer></body></html>",
        ]
        write_private(Path(path), "\n".join(lines).encode(errors="replace"))


def render(figure: Figure, kind: str) -> bytes:
    """The figure as "svg", "png" or "pdf"."""
    for text in figure.findobj(Text):
        # A $ in a channel's name is not mathematics; the ticks of a log axis are.
        if "$" in text.get_text() and "mathdefault" not in text.get_text():
            text.set_parse_math(False)
    picture = io.BytesIO()
    with (
        matplotlib.rc_context({"svg.fonttype": "none", "svg.hashsalt": "bci-robot"}),
        warnings.catch_warnings(),
    ):
        warnings.filterwarnings("ignore", "Glyph .* missing")
        undated = {"svg": {"Date": None}, "pdf": {"CreationDate": None}}
        figure.savefig(picture, format=kind, dpi=120, metadata=undated.get(kind))
    return picture.getvalue()


def _cells(tag: str, row: Sequence[object]) -> str:
    return "<tr>" + "".join(f"<{tag}>{escape(str(cell))}</{tag}>" for cell in row) + "</tr>"
