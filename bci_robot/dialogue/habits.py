"""What a user usually asks for, as a prior for the menu."""

from collections import Counter
from collections.abc import Sequence

PSEUDO_COUNT = 2
"""Per icon, so that a few requests change little."""


class Habits:
    def __init__(self) -> None:
        self.counts: Counter[str] = Counter()

    def switch_to(self, user: str) -> None:
        """Another user's turn. Habits that are stored load here."""
        self.counts = Counter()

    def note(self, icon: str) -> None:
        self.counts[icon] += 1

    def save(self) -> None:
        """Habits that are stored are written here, off the path that sends a goal."""

    def weights(self, icons: Sequence[str]) -> tuple[float, ...]:
        """Half the weight stays even, so that a rare request such as help is never out of reach."""
        counts = [self.counts[icon] + PSEUDO_COUNT for icon in icons]
        return tuple(0.5 / len(icons) + 0.5 * count / sum(counts) for count in counts)
