"""What acquisition tells the rest of the stack."""

from dataclasses import dataclass
from typing import ClassVar, Literal

import numpy as np

from bci_robot.messages.notices import NO_NOTICE, Notice


@dataclass(frozen=True)
class StreamInfo:
    """Describes the chunks that follow."""

    latched: ClassVar[bool] = True
    channels: tuple[str, ...]
    rate_hz: float


@dataclass(frozen=True, eq=False)
class Chunk:
    """Consecutive, unfiltered samples."""

    data_uv: np.ndarray
    """Shape (n_channels, n_samples). May hold NaN."""
    times_s: np.ndarray
    """Shape (n_samples,): increasing, on the clock that also times the stimuli."""
    lost_before: int = 0
    """Samples missing just before the first; a chunk never spans a gap."""


@dataclass(frozen=True)
class ChannelQuality:
    name: str
    state: Literal["good", "noisy", "mains", "flat", "railed", "missing"]
    rms_uv: float


@dataclass(frozen=True)
class SignalStatus:
    """Sent twice a second, and at once when `alive` changes."""

    latched: ClassVar[bool] = True
    alive: bool
    channels: tuple[ChannelQuality, ...] = ()
    lost_samples: int = 0
    problem: str = ""
    """Cause and fix, when the board cannot be opened or has gone silent."""
    notice: Notice = NO_NOTICE
    """The same, for the page to put in its own terms."""


@dataclass(frozen=True)
class Connect:
    """Asks acquisition to open another board. Empty fields keep the value in the settings."""

    board: str
    serial_port: str = ""
    mac_address: str = ""
    ip_address: str = ""
    ip_port: int = 0
    channels: tuple[str, ...] = ()


@dataclass(frozen=True)
class RecorderStatus:
    """Sent when a recording begins, and when writing it fails or works again."""

    latched: ClassVar[bool] = True
    path: str
    problem: str = ""


@dataclass(frozen=True)
class StorageStatus:
    """The space that the user's recordings take, and the room for more."""

    latched: ClassVar[bool] = True
    used_gb: float
    free_gb: float
    days_left: float
    """Of recording without a break."""
    low: bool = False
