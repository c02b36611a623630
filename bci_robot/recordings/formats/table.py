"""Finding the table in a text file, however it was saved."""

import csv
import re
from collections.abc import Iterator
from contextlib import suppress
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
_MARKER = re.compile(r"\[?-?\d+(\.0*)?\]?|[^\d\s.,+-].*")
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
    unnamed_last: bool = False
    """Whether a row may end in a marker that the header has no name for."""

    def read(self, needed: list[int], textual: list[int]) -> tuple[np.ndarray, list[list[str]]]:
        """Every column as numbers, of shape (n, n_rows); and the `textual` ones as text.

        A blank is NaN. So is a word, but in the `needed` columns that is an error.
        """
        blocks, n_values = [], 0
        texts: list[list[str]] = [[] for _ in textual]
        rows = self._rows(max(needed, default=0) + 1)
        width = self.n_columns + self.unnamed_last
        while block := list(islice(rows, _BLOCK_CELLS // width + 1)):
            lines = [line for line, _ in block]
            columns = list(islice(zip_longest(*(row for _, row in block), fillvalue=""), width))
            columns += [("",) * len(block)] * (width - len(columns))
            blocks.append(np.full((width, len(block)), np.nan))
            for column in set(range(width)) - set(textual):
                blocks[-1][column] = self._numbers(columns[column], lines, column in needed)
            for column, cells in zip(textual, texts, strict=True):
                cells += map(str.strip, columns[column])
            if (n_values := n_values + blocks[-1].size) > MAX_VALUES:
                raise BciRobotError(f"{self.path} holds over {MAX_VALUES} values. Split it.")
        return np.hstack(blocks) if blocks else np.empty((width, 0)), texts

    @cached_property
    def first_rows(self) -> list[list[str]]:
        lines = (
            line for number, line in _lines(self._text, self.path) if self._is_row(number, line)
        )
        return [_split(line, self._separator) for line in islice(lines, 200)]

    def first_cells(self, column: int) -> list[str]:
        return [row[column].strip() for row in self.first_rows if column < len(row)]

    def number_or_nan(self, cell: str) -> float:
        try:
            return self._number(cell)
        except ValueError:
            return np.nan

    @cached_property
    def worded(self) -> set[int]:
        """The columns that begin with words or blanks, and no number."""
        numbered = {
            column
            for row in self.first_rows
            for column, cell in enumerate(row)
            if re.search(r"\d|^\W*nan\W*$", cell[:40], re.IGNORECASE)
        }
        return set(range(self.n_columns)) - numbered

    def _is_row(self, number: int, line: str) -> bool:
        return number >= self._first_line and not _COMMENT.match(line)

    def _rows(self, n_needed: int) -> Iterator[tuple[int, list[str]]]:
        short = 0
        for number, line in _lines(self._text, self.path):
            if not self._is_row(number, line):
                continue
            if short:
                raise self._error(short, "the row is too short. Complete it or remove it.")
            row = _split(line, self._separator)
            if len(row) > self.n_columns and not self._may_be_longer(row):
                raise self._error(
                    number,
                    f"{len(row)} columns, not {self.n_columns}. Write decimals with a point.",
                )
            if len(row) < n_needed:
                short = number  # the last row may have been cut off
            elif row[0].strip() != self._heading or tuple(map(str.strip, row)) != self.header:
                yield number, row

    def _may_be_longer(self, row: list[str]) -> bool:
        """Whether the cells past the last column are no sign of a number split at its comma."""
        extra = [cell.strip() for cell in row[self.n_columns :]]
        if not any(extra):
            return True
        if any(row[column].strip(" -").isdigit() for column in self._pointed):
            return False
        if not self.header:  # OpenBCI adds the accelerometer to some rows
            return "%" in self.preamble
        return self.unnamed_last and not any(extra[1:]) and bool(_MARKER.fullmatch(extra[0]))

    @cached_property
    def _pointed(self) -> list[int]:
        """The columns whose numbers have a decimal point."""
        cells = map(self.first_cells, range(self.n_columns))
        return [c for c, each in enumerate(cells) if sum("." in x for x in each) > 0.9 * len(each)]

    @cached_property
    def _heading(self) -> str | None:
        return self.header[0] if self.header else None

    def _numbers(self, cells: tuple[str, ...], lines: list[int], needed: bool) -> list[float]:
        with suppress(ValueError):
            return list(map(float, cells))
        if not needed:
            return list(map(self.number_or_nan, cells))
        numbers = []
        for cell, line in zip(cells, lines, strict=True):
            try:
                numbers.append(self._number(cell))
            except ValueError:
                raise self._error(
                    line, f"{cell.strip()[:30]!r} is not a number. Write it plainly, as in 1234.5."
                ) from None
        return numbers

    def _number(self, cell: str) -> float:
        cell = cell.strip().replace("−", "-")
        if cell.lower() in _BLANKS:
            return np.nan
        return float(cell.replace(",", ".") if self._decimal_commas else cell)

    @cached_property
    def _decimal_commas(self) -> bool:
        """Whether no number has a point. Where one has, 1,234 could be a thousand."""
        cells = (cell.strip() for row in self.first_rows for cell in row)
        return not any("." in cell and _NUMBER.fullmatch(cell) for cell in cells)

    def _error(self, line: int, message: str) -> BciRobotError:
        return BciRobotError(f"{self.path}, line {line}: {message}")


def find_table(path: Path) -> Table:
    text = read_text(path, MAX_TEXT_BYTES)
    top = list(islice(_lines(text, path), MAX_PREAMBLE_LINES))
    for place, (_, line) in enumerate(top):
        # Commas come last: they may be decimal ones.
        for separator in "\t;|, ":
            cells = [cell.strip() for cell in _split(line, separator)]
            filled = [cell for cell in cells if cell]
            n_numbers = sum(len(cell) < 40 and bool(_NUMBER.fullmatch(cell)) for cell in filled)
            if _COMMENT.match(line) or n_numbers < 2 or n_numbers < len(filled) / 2:
                continue
            if separator == "," and re.search("[\t;|]", line.partition('"')[0].strip()):
                continue
            # Mind Monitor may begin with events, in rows that hold only a time and a name.
            first = place
            while first > 1 and re.match(r'"?\d.*:\d\d.*[,;\t]{4}', top[first - 1][1][:200]):
                first -= 1
            header = _header([line for _, line in top[:first]], separator, len(filled))
            # With no header, a cell that is blank in the first row alone is still in a column.
            below = (_split(each, separator)[: len(cells)] for _, each in top[place:])
            rows = [header] if header else below
            n_columns = max(i + 1 for row in rows for i, cell in enumerate(row) if cell.strip())
            if n_columns > MAX_COLUMNS:
                raise BciRobotError(
                    f"{path} has over {MAX_COLUMNS} columns. Put each sample in a row of its own."
                )
            preamble = "\n".join(line for _, line in top[:first])
            header = header[:n_columns]
            return Table(path, preamble, header, n_columns, text, top[first][0], separator)
    raise BciRobotError(
        f"{path} holds no table of samples. Give a recording that MNE reads, or an XDF, BCI2000 "
        "or text one."
    )


def _header(above: list[str], separator: str, n_filled: int) -> tuple[str, ...]:
    """The names over the table. A row of units under them is added to them, in brackets."""
    if listed := re.search(r"\blabels: *([^,;\t\"]+)", "\t".join(above)):
        return tuple(listed[1].split())  # Emotiv's older files name the columns in their title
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
