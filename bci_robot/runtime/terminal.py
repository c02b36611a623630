"""Words for the terminal."""

import sys


def printable(text: str) -> str:
    """Names come from files and folders, and must not steer the terminal."""
    return "".join(letter if letter.isprintable() else "?" for letter in text)


def tell(line: str) -> None:
    """On standard error, which leaves standard output to the result."""
    print(printable(line), file=sys.stderr, flush=True)
