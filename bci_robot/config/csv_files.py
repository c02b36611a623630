"""Writing CSV in which no text is taken for a formula by a spreadsheet. NaN is left empty."""

import csv
import io
import math
from collections.abc import Iterable, Sequence
from pathlib import Path

from bci_robot.config.private_files import write_private


def csv_text(header: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    text = io.StringIO()
    csv.writer(text).writerows([_inert(cell) for cell in row] for row in (header, *rows))
    return text.getvalue()


def write_csv(path: str | Path, header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    write_private(Path(path), csv_text(header, rows).encode(errors="replace"))


def _inert(cell: object) -> object:
    if isinstance(cell, str) and cell.lstrip().startswith(("=", "+", "-", "@")):
        return "'" + cell
    return "" if isinstance(cell, float) and math.isnan(cell) else cell
