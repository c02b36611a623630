"""When a node that has ended is started again, and when its end is the run's."""

from dataclasses import dataclass

FIRST_DELAY_S = 0.25
LONGEST_DELAY_S = 15.0
RECOVERED_S = 60.0
"""A node that has run for this long starts its count of failures afresh."""
STARTING_S = 150.0
"""Within this time, which allows for a slow headset, a first complaint is about the settings."""
HOPELESS = 4
"""This many failures in a row mean that a node will not come back by itself."""


@dataclass
class Restarts:
    """One node's record."""

    proven: bool = False
    """Whether its settings have worked before, so that a complaint is no mistake in them."""
    n_failures: int = 0

    def after_end(self, lived_s: float, complained: bool) -> float | None:
        """The seconds to wait before it starts again; None if the user must mend something."""
        if complained and not self.proven and lived_s < STARTING_S:
            return None
        self.proven = True
        self.n_failures = 1 if lived_s >= RECOVERED_S else self.n_failures + 1
        return min(FIRST_DELAY_S * 2.0 ** min(self.n_failures - 1, 20), LONGEST_DELAY_S)

    @property
    def hopeless(self) -> bool:
        return self.n_failures >= HOPELESS
