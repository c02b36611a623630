"""Finding the table in a text file, however it was saved."""

import csv
import re
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import islice, zip_longest
from pathlib import Path

import numpy as np

from bci_robot.config.text_files import read_text
from bci_robot.eeg.limits import MAX_CHANNELS, MAX_TEXT_BYTES, MAX_VALUES
from bci_robot.runtime.errors import BciRobotError

MAX_COLUMNS = 2 * MAX_CHANNELS
MAX_PREAMBLE_LINES = 200
MAX_LINE_CHARACTERS = 1 << 16
_BLOCK_CELLS = 1 << 16
_NUMBER = re.compile(r"[-+−]?(\d+([.,]\d*)?|[.,]\d+)([eE][-+]?\d+)?")
_COMMENT = re.compile(r'[" ]{0,9}(%|#(?![A-Z]+[/!?]))')  # but not a spreadsheet's #DIV/0!
_UNIT = re.compile(r"[(\[]?([µμumn]?v|m?s|sec)[)\]]?", re.IGNORECASE)
_BLANKS = {"", "na", "n/a", "#n/a", "null", "none", "-"}


@dataclass(frozen=True)
class Table:
    path: Path
    preamble: str
    """The lines above the table."""
    header: tuple[str, ...]
    """Empty if there is none."""
    n_columns: int
    _text: str
    _first_line: int
    _separator: str

    def read(self, numeric: list[int], textual: list[int]) -> tuple[np.ndarray, list[list[str]]]:
        """The `numeric` columns as (n, n_rows), with NaN for a blank; and the `textual` ones."""
        blocks, n_values = [], 0
        texts: list[list[str]] = [[] for _ in textual]
        rows = self._rows(max(numeric) + 1)
        while block := list(islice(rows, _BLOCK_CELLS // self.n_columns + 1)):
            blocks.append(self._numbers(block, numeric))
            for column, cells in zip(textual, texts, strict=True):
                cells += [row[column].strip() if column < len(row) else "" for _, row in block]
            if (n_values := n_values + blocks[-1].size) > MAX_VALUES:
                raise BciRobotError(f"{self.path} holds over {MAX_VALUES} values. Split it.")
        return np.concatenate(blocks).T if blocks else np.empty((len(numeric), 0)), texts

    @cached_property
    def worded(self) -> set[int]:
        """The columns that begin with words or blanks, and no number."""
        rows = [row for _, row in islice(self._rows(0), 200)]
        numbered = {
            column
            for row in rows
            for column, cell in enumerate(row)
            if re.search(r"\d|^\W*nan\W*$", cell[:40], re.IGNORECASE)
        }
        return set(range(self.n_columns)) - numbered

    def _rows(self, n_needed: int) -> Iterator[tuple[int, list[str]]]:
        short = 0
        for number, line in _lines(self._text, self.path):
            if number < self._first_line or _COMMENT.match(line):
                continue
            if short:
                raise self._error(short, "the row is too short. Complete it or remove it.")
            row = _split(line, self._separator)
            if len(row) > self.n_columns and "".join(row[self.n_columns :]).strip():
                raise self._error(
                    number,
                    f"{len(row)} columns, not {self.n_columns}. Write decimals with a point.",
                )
            if len(row) < n_needed:
                short = number  # the last row may have been cut off
            elif row[0].strip() != self._heading or tuple(map(str.strip, row)) != self.header:
                yield number, row

    @cached_property
    def _heading(self) -> str | None:
        return self.header[0] if self.header else None

    def _numbers(self, block: list[tuple[int, list[str]]], columns: list[int]) -> np.ndarray:
        try:
            return np.array([[float(row[column]) for column in columns] for _, row in block])
        except ValueError:
            pass
        return np.array([[self._number(row[c], number) for c in columns] for number, row in block])

    def _number(self, cell: str, line: int) -> float:
        cell = cell.strip().replace("−", "-")
        if cell.lower() in _BLANKS:
            return np.nan
        try:
            return float(cell.replace(",", ".") if self._decimal_commas else cell)
        except ValueError:
            raise self._error(
                line, f"{cell[:30]!r} is not a number. Write it plainly, as in 1234.5."
            ) from None

    @cached_property
    def _decimal_commas(self) -> bool:
        """Whether no number has a point. Where one has, 1,234 could be a thousand."""
        rows = islice(self._rows(0), 200)
        return not any("." in c and _NUMBER.fullmatch(c.strip()) for _, row in rows for c in row)

    def _error(self, line: int, message: str) -> BciRobotError:
        return BciRobotError(f"{self.path}, line {line}: {message}")


def find_table(path: Path) -> Table:
    text = read_text(path, MAX_TEXT_BYTES)
    top = list(islice(_lines(text, path), MAX_PREAMBLE_LINES))
    for place, (number, line) in enumerate(top):
        # Commas come last: they may be decimal ones.
        for separator in "\t;|, ":
            cells = [cell.strip() for cell in _split(line, separator)]
            filled = [cell for cell in cells if cell]
            n_numbers = sum(len(cell) < 40 and bool(_NUMBER.fullmatch(cell)) for cell in filled)
            if n_numbers < 2 or n_numbers < len(filled) / 2:
                continue
            if separator == "," and re.search("[\t;|]", line.partition('"')[0].strip()):
                continue
            header = _header([line for _, line in top[:place]], separator, len(filled))
            n_columns = max(i + 1 for i, cell in enumerate(header or cells) if cell or not i)
            if n_columns > MAX_COLUMNS:
                raise BciRobotError(
                    f"{path} has over {MAX_COLUMNS} columns. Put each sample in a row of its own."
                )
            preamble = "\n".join(line for _, line in top[:place])
            return Table(path, preamble, header[:n_columns], n_columns, text, number, separator)
    raise BciRobotError(
        f"{path} holds no table of samples. Give a FIF, EDF, BDF, GDF, BrainVision, XDF, BCI2000 "
        "or text recording."
    )


def _header(above: list[str], separator: str, n_filled: int) -> tuple[str, ...]:
    """The names over the table. A row of units under them is added to them, in brackets."""
    rows = [[cell.strip() for cell in _split(line, separator)] for line in above[-2:]]
    said = [cell for cell in rows[-1] if cell.lower() not in _BLANKS] if rows else []
    if len(rows) == 2 and 2 * sum(bool(_UNIT.fullmatch(cell)) for cell in said) >= len(said):
        pairs = zip_longest(*rows, fillvalue="")
        rows = [[f"{name} ({unit})" if _UNIT.fullmatch(unit) else name for name, unit in pairs]]
    if not rows or 2 * sum(map(bool, rows[-1])) <= n_filled or rows[-1][0].startswith("%"):
        return ()
    return (rows[-1][0].lstrip("# "), *rows[-1][1:])


def _lines(text: str, path: Path) -> Iterator[tuple[int, str]]:
    """The lines that hold anything, with their numbers."""
    number, end = 1, 0
    for found in re.finditer(r"[^\n]+", text):
        number += found.start() - end
        end = found.end()
        if end - found.start() > MAX_LINE_CHARACTERS:
            raise BciRobotError(
                f"{path}, line {number}: too long. Put each sample in a row of its own."
            )
        if found[0].strip(' \t\xa0,;|"'):
            yield number, found[0]


def _split(line: str, separator: str) -> list[str]:
    if separator == " ":
        return line.split()
    if '"' not in line:
        return line.split(separator)
    return next(csv.reader([line], delimiter=separator, skipinitialspace=True))
