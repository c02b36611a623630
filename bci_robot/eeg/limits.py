"""The largest streams and recordings that are accepted."""

from bci_robot.runtime.errors import BciRobotError

MAX_CHANNELS = 512
MIN_RATE_HZ = 16.0
MAX_RATE_HZ = 20_000.0
MAX_VALUES = 1 << 28
"""Channels times samples: 2 GiB in memory, or 18 hours of 16 channels at 250 Hz."""
MAX_FILE_BYTES = 4 << 30
MAX_TEXT_BYTES = 512 << 20
MAX_ITEMS = 1024
"""Cells that a flash can name."""


def check_shape(what: object, n_channels: int, rate_hz: float, n_samples: float = 1) -> None:
    """Refuse what is past a limit, before memory is spent on it."""
    if not 1 <= n_channels <= MAX_CHANNELS:
        raise BciRobotError(
            f"{what} has {n_channels} EEG channels. Give one with 1 to {MAX_CHANNELS}."
        )
    if not MIN_RATE_HZ <= rate_hz <= MAX_RATE_HZ:
        raise BciRobotError(
            f"{what} has a rate of {rate_hz:g} Hz. "
            f"Give one with {MIN_RATE_HZ:g} to {MAX_RATE_HZ:g} Hz."
        )
    if not n_samples >= 1:
        raise BciRobotError(f"{what} holds no samples. Check that it is the right file.")
    if n_channels * n_samples > MAX_VALUES:
        raise BciRobotError(
            f"{what} spans {n_samples:.0f} samples of {n_channels} channels, over the limit of "
            f"{MAX_VALUES} values. Split it."
        )
