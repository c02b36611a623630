"""Words for the terminal."""

import sys
from collections.abc import Sequence


def printable(text: str) -> str:
    """Names come from files and folders, and must not steer the terminal."""
    return "".join(letter if letter.isprintable() else "?" for letter in text)


def aligned(rows: Sequence[Sequence[str]]) -> str:
    rows = [[printable(cell) for cell in row] for row in rows]
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return "\n".join("  ".join(map(str.ljust, row, widths)).rstrip() for row in rows)


def tell(line: str) -> None:
    """On standard error, which leaves standard output to the result."""
    print(printable(line), file=sys.stderr, flush=True)
