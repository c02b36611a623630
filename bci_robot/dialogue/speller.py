"""A 6×6 speller with delete, word completion and stored phrases."""

import unicodedata
from collections.abc import Sequence

from bci_robot.home.words import Words
from bci_robot.messages.dialogue import ALWAYS_LAST, Cell

COLUMNS = 6
LONGEST_TEXT = 300
_KEYS = ("space", "delete", "speak", *ALWAYS_LAST)
_FEWEST_SUGGESTIONS = 2


class Speller:
    """Letters keep their places; the cells left over suggest phrases or whole words."""

    def __init__(self, words: Words, phrases: Sequence[str] = ()) -> None:
        self._letters = tuple(Cell(f"letter:{c}", c) for c in dict.fromkeys(words.letters))
        self._keys = tuple(Cell(key, words(f"cell.{key}")) for key in _KEYS)
        self._phrases = (*phrases, *words.phrases)
        self._vocabulary = words.vocabulary
        self._history = [""]
        n_fixed = len(self._letters) + len(self._keys)
        self._n_suggestions = _FEWEST_SUGGESTIONS + -(n_fixed + _FEWEST_SUGGESTIONS) % COLUMNS

    @property
    def text(self) -> str:
        return self._history[-1]

    def cells(self) -> tuple[Cell, ...]:
        suggested = (Cell(f"text:{text}", label) for text, label in self._suggestions().items())
        return (*self._letters, *self._keys[:-2], *suggested, *self._keys[-2:])

    def type(self, cell: str) -> None:
        """Apply a letter, a suggestion, "space" or "delete", which undoes the last of these."""
        kind, _, value = cell.partition(":")
        if kind == "delete":
            self._history = self._history[:-1] or [""]
        elif len(self.text) < LONGEST_TEXT:
            self._history.append(value if kind == "text" else self.text + (value.lower() or " "))

    def take(self) -> str:
        """The finished text, leaving the speller empty."""
        text, self._history = self.text.strip(), [""]
        return text

    def _suggestions(self) -> dict[str, str]:
        """The text that each suggestion would leave, and its label."""
        begun = self.text.rpartition(" ")[2]
        before = self.text.removesuffix(begun)
        found = {f"{p} ": p for p in self._phrases if _plain(p).startswith(_plain(self.text))}
        for word in self._vocabulary:
            if _plain(word).startswith(_plain(begun)):
                found.setdefault(f"{before}{word} ", word)
        return dict(list(found.items())[: self._n_suggestions])


def _plain(text: str) -> str:
    """Without case or accents, which the speller has no cells for."""
    letters = unicodedata.normalize("NFD", text.casefold())
    return "".join(letter for letter in letters if not unicodedata.combining(letter))
