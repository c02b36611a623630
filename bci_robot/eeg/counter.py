"""Counting lost samples from a board's packet counter."""

from dataclasses import dataclass, replace

import numpy as np


@dataclass(frozen=True)
class PacketCounter:
    """A counter that rises by `step` once every `repeat` samples."""

    step: float
    repeat: int
    modulus: int = 0
    """0 if it has to be guessed from the size of the values."""

    @classmethod
    def learn(cls, values: np.ndarray) -> "PacketCounter | None":
        """The pattern that `values` follow; None if they do not count anything."""
        values = values[np.isfinite(values)]
        changes = np.flatnonzero(np.diff(values))
        if len(changes) < 4:
            return None
        steps, repeats = np.diff(values)[changes], np.diff(changes)
        step, repeat = float(np.median(steps)), int(np.median(repeats))
        if step in (1, 2) and min(np.mean(steps == step), np.mean(repeats == repeat)) > 0.7:
            return cls(step, repeat)
        return None

    @classmethod
    def learn_whole(cls, values: np.ndarray) -> "PacketCounter | None":
        """The same from a whole recording, which also shows where the counter wraps."""
        counter, values = cls.learn(values), values[np.isfinite(values)]
        if counter is None or counter.repeat == 2:
            return counter
        falls = np.diff(values)[np.diff(values) < 0]
        modulus = np.ptp(values) + counter.step
        n_whole = np.count_nonzero(falls == -np.ptp(values))
        # One wrap could be a loss from a longer counter, unless it is Emotiv's or a Ganglion's.
        sure = n_whole >= (1 if modulus in (128, 129, 200, 201) else 2)
        return replace(counter, modulus=int(modulus)) if sure and modulus < 1 << 32 else counter

    def lost(self, values: np.ndarray) -> np.ndarray:
        """Samples lost before each of `values[1:]`, not counting whole turns of the counter."""
        moved = np.nan_to_num(np.diff(values), posinf=0, neginf=0) % self._modulus(values)
        return np.maximum(moved // self.step - 1, 0).astype(np.int64) * self.repeat

    def stalls(self, values: np.ndarray) -> np.ndarray:
        """Which of `values[1:]` repeat the one before, as after a loss of a turn less one."""
        return (np.diff(values) == 0) & (self.repeat == 1)

    def turn(self, values: np.ndarray) -> int:
        """The samples in one turn."""
        return round(self._modulus(values) / self.step * self.repeat)

    def _modulus(self, values: np.ndarray) -> int:
        if self.modulus:
            return self.modulus
        top = values.max(initial=0, where=np.isfinite(values))
        if top > 255:
            return 1 << 16 if top < 1 << 16 else 1 << 32
        return 100 if self.repeat == 2 and top <= 200 else 256  # a Ganglion counts to 100


def packet_arrivals(stamps_s: np.ndarray, counts: np.ndarray) -> np.ndarray:
    """Give each sample its packet's last stamp.

    Some drivers spread a packet's stamps back to the arrival before it. After a loss that makes
    them earlier than the samples were taken; only the last one is a time of arrival.
    """
    ends = np.flatnonzero(np.diff(counts, append=np.inf) != 0)
    return np.repeat(stamps_s[ends], np.diff(ends, prepend=-1))
