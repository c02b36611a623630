"""Making a stream look like the one a model was calibrated on: channels, units and rate."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from bci_robot.decoders.paradigm.lookup import paradigm_named
from bci_robot.decoders.selector import Selector
from bci_robot.eeg.bridging import GapBridge
from bci_robot.eeg.electrodes import plain_name
from bci_robot.messages.decoding import Decision, Evidence, Question
from bci_robot.messages.eeg import Chunk, StreamInfo
from bci_robot.messages.stimulus import Flash, Frames
from bci_robot.recordings.recording import Recording
from bci_robot.runtime.errors import BciRobotError

_SAME_RATE = 0.002
_UNIT_BLOCK_S = 0.125
# EEG moves by 0.02 to 1000 µV from one sample to the next. Far outside that, the unit is wrong.
_VOLTS_BELOW, _OVERSCALED_ABOVE = 5e-3, 5e5
_SINC_LOBES = 8
_RECENT_S = 3.0  # a decision is never older than this when it is given


def missing_channels(wanted: StreamInfo, given: StreamInfo) -> tuple[str, ...]:
    rows = _channel_rows(wanted, given)
    return tuple(name for name, row in zip(wanted.channels, rows, strict=True) if row < 0)


class StreamAdapter:
    """Turns chunks of `given` into chunks of `wanted`, whatever their size, or says why not.

    Short gaps are filled if the paradigm asks for that, or with `bridged`.
    """

    def __init__(
        self, wanted: StreamInfo, given: StreamInfo, paradigm: str, bridged: bool = False
    ) -> None:
        missing = missing_channels(wanted, given)
        if 2 * len(missing) > len(wanted.channels):
            raise BciRobotError(
                f"The model needs the channels {_some(missing)}, but the signal has "
                f"{_some(given.channels)}. Name the channels as in calibration, or calibrate again."
            )
        self._n_given = len(given.channels)
        self._rows = np.array(_channel_rows(wanted, given))
        self._units = _UnitGuess(max(8, round(_UNIT_BLOCK_S * given.rate_hz)))
        bridged = bridged or paradigm_named(paradigm).bridges_gaps
        self._bridge = GapBridge(given.rate_hz) if bridged else None
        self._resampler = None
        if abs(given.rate_hz / wanted.rate_hz - 1) > _SAME_RATE:
            lowest_hz = min(wanted.rate_hz, paradigm_named(paradigm).lowest_rate_hz)
            if given.rate_hz < lowest_hz:
                raise BciRobotError(
                    f"The signal has {given.rate_hz:g} samples a second and the model "
                    f"{wanted.rate_hz:g}. Record at {lowest_hz:g} Hz or more, or calibrate again."
                )
            self._resampler = _Resampler(given.rate_hz, wanted.rate_hz)

    def last_used_s(self, time_s: float) -> float:
        """When the last given sample was taken that went into the adapted one at `time_s`."""
        return self._resampler.last_used_s(time_s) if self._resampler else time_s

    def __call__(self, chunk: Chunk) -> list[Chunk]:
        if not chunk.times_s.size:
            return []
        if np.shape(chunk.data_uv) != (self._n_given, chunk.times_s.size):
            raise BciRobotError(
                f"The EEG does not have one row for each of its {self._n_given} channels and one "
                "column for each time. Give data_uv as (channels, samples)."
            )
        data_uv = np.asarray(chunk.data_uv, dtype=float)[self._rows]
        data_uv[self._rows < 0] = np.nan
        data_uv[np.isinf(data_uv)] = np.nan
        return self._resampled(self._units(replace(chunk, data_uv=data_uv)))

    def flush(self) -> list[Chunk]:
        return self._resampled(self._units.flush())

    def _resampled(self, chunks: list[Chunk]) -> list[Chunk]:
        if self._bridge:
            chunks = list(map(self._bridge, chunks))
        if self._resampler is None:
            return chunks
        return [made for chunk in chunks if (made := self._resampler(chunk))]


class AdaptedSelector(Selector):
    """A method's selector behind a `StreamAdapter`."""

    def __init__(self, selector: Selector, adapter: StreamAdapter) -> None:
        self.inner = selector
        self._adapter = adapter

    def begin(self, question: Question) -> None:
        self.inner.begin(question)

    def cancel(self) -> None:
        self.inner.cancel()

    def flash(self, flash: Flash) -> None:
        self.inner.flash(flash)

    def frames(self, frames: Frames) -> None:
        self.inner.frames(frames)

    def push(self, chunk: Chunk) -> Decision | None:
        return self._timed(self._push_all(self._adapter(chunk)))

    def finish(self) -> Decision | None:
        return self._timed(self._push_all(self._adapter.flush()) or self.inner.finish())

    def evidence(self) -> Evidence | None:
        return self.inner.evidence()

    def fits(self) -> bool:
        return self.inner.fits()

    def _push_all(self, chunks: list[Chunk]) -> Decision | None:
        decisions = [self.inner.push(chunk) for chunk in chunks]
        return next(filter(None, decisions), None)

    def _timed(self, decision: Decision | None) -> Decision | None:
        return decision and replace(decision, time_s=self._adapter.last_used_s(decision.time_s))


def adapt_recording(recording: Recording, wanted: StreamInfo, paradigm: str) -> Recording:
    """The whole recording as a selector would be given it."""

    def adapted() -> Iterator[Chunk]:
        adapter = StreamAdapter(wanted, recording.info, paradigm)
        for chunk in recording.chunks(4096):
            yield from adapter(chunk)
        yield from adapter.flush()

    # A large recording that needs no change is not held twice.
    if recording.info == wanted and all(_is_part_of(recording, each) for each in adapted()):
        return replace(recording, data_uv=np.asarray(recording.data_uv, dtype=float), live=None)
    stretch = wanted.rate_hz / recording.info.rate_hz
    rate_hz = recording.info.rate_hz if abs(1 / stretch - 1) <= _SAME_RATE else wanted.rate_hz
    data_uv = np.full((len(wanted.channels), math.ceil(recording.duration_s * rate_hz) + 1), np.nan)
    for chunk in adapted():
        first = round(chunk.times_s[0] * rate_hz)
        data_uv[:, first : first + chunk.times_s.size] = chunk.data_uv
    data_uv = data_uv[:, : round(recording.duration_s * rate_hz)]
    return _retimed(
        replace(recording, info=wanted, data_uv=data_uv, live=None), rate_hz / wanted.rate_hz
    )


def _is_part_of(recording: Recording, chunk: Chunk) -> bool:
    first = round(chunk.times_s[0] * recording.info.rate_hz)
    return np.array_equal(recording.data_uv[:, first : first + chunk.times_s.size], chunk.data_uv)


def _retimed(recording: Recording, factor: float) -> Recording:
    """Keeps annotations on their samples when a nearly equal rate is called the model's."""
    if factor == 1:
        return recording
    return replace(
        recording,
        trials=tuple(replace(each, onset_s=each.onset_s * factor) for each in recording.trials),
        flashes=tuple(replace(each, onset_s=each.onset_s * factor) for each in recording.flashes),
    )


class _UnitGuess:
    """Holds samples back, a block at a time, until one block moves enough to show its unit."""

    def __init__(self, n_samples: int) -> None:
        self._n_samples = n_samples
        self._scale = 0.0
        self._held: list[Chunk] = []

    def __call__(self, chunk: Chunk) -> list[Chunk]:
        ready: list[Chunk] = []
        while not self._scale and chunk.times_s.size:
            room = self._n_samples - sum(held.times_s.size for held in self._held)
            self._held.append(
                Chunk(chunk.data_uv[:, :room], chunk.times_s[:room], chunk.lost_before)
            )
            if chunk.times_s.size >= room:
                self._scale = _scale_to_uv(np.hstack([held.data_uv for held in self._held]))
                ready += self.flush()
            chunk = Chunk(chunk.data_uv[:, room:], chunk.times_s[room:])
        return [*ready, self._scaled(chunk)] if chunk.times_s.size else ready

    def flush(self) -> list[Chunk]:
        held, self._held = self._held, []
        return [self._scaled(chunk) for chunk in held]

    def _scaled(self, chunk: Chunk) -> Chunk:
        if self._scale in (0.0, 1.0):
            return chunk
        return replace(chunk, data_uv=chunk.data_uv * self._scale)


def _scale_to_uv(data: np.ndarray) -> float:
    """0 if these samples cannot tell."""
    steps = np.abs(np.diff(data))
    # Rounding dust, as resampling leaves on a flat stretch, is not movement.
    moving = steps > np.maximum(1e-9, 1e-7 * np.abs(data[:, 1:]))
    live = moving.mean(axis=1) > 0.5
    if not live.any():
        return 0.0
    step = np.median(steps[live][moving[live]])
    return 1e6 if step < _VOLTS_BELOW else 1e-6 if step > _OVERSCALED_ABOVE else 1.0


class _Resampler:
    """Windowed-sinc interpolation. It adds no delay to the signal, but waits for a few samples."""

    def __init__(self, from_hz: float, to_hz: float) -> None:
        self._n_recent = round(_RECENT_S * from_hz)
        self._step = from_hz / to_hz
        self._width = max(1.0, self._step)
        self._reach = math.ceil(_SINC_LOBES * self._width)
        self._data = np.empty((0, 0))
        self._times_s = np.empty(0)
        self._first = 0  # the stream's count of the first sample held
        self._next = 0  # the count of the next sample to make
        self._lost = 0
        self._recent_s = np.empty(0)

    def last_used_s(self, time_s: float) -> float:
        nearest = int(np.searchsorted(self._recent_s, time_s + 1e-9)) - 1
        if nearest < 0:
            return time_s
        return max(time_s, float(self._recent_s[: nearest + self._reach + 1][-1]))

    def __call__(self, chunk: Chunk) -> Chunk | None:
        if chunk.lost_before or not self._times_s.size:
            self._restart(chunk)
        self._data = np.hstack([self._data, chunk.data_uv])
        self._times_s = np.r_[self._times_s, chunk.times_s]
        self._recent_s = np.r_[self._recent_s[-self._n_recent :], chunk.times_s]
        end = self._first + self._times_s.size - self._reach
        places = np.arange(self._next, math.ceil(end / self._step) + 1) * self._step
        places = places[places < end]
        if not places.size:
            return None
        made = Chunk(*self._interpolate(places), self._lost)
        self._next, self._lost = self._next + places.size, 0
        spent = max(0, int(places[-1]) - self._reach - self._first)
        self._data, self._times_s = self._data[:, spent:], self._times_s[spent:]
        self._first += spent
        return made

    def _restart(self, chunk: Chunk) -> None:
        self._first += self._times_s.size + chunk.lost_before
        resume = max(self._next, math.ceil(self._first / self._step))
        self._lost += resume - self._next
        self._next = resume
        self._data, self._times_s = chunk.data_uv[:, :0], chunk.times_s[:0]

    def _interpolate(self, places: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        taps = np.floor(places).astype(int)[:, None] + np.arange(1 - self._reach, self._reach + 1)
        distances = taps - places[:, None]
        weights = np.sinc(distances / self._width) * np.sinc(distances / self._reach)
        weights /= weights.sum(axis=1, keepdims=True)
        rows = np.maximum(taps - self._first, 0)
        # Interpolating the change from the nearest sample keeps a flat channel exactly flat.
        nearest = self._data[:, rows[:, self._reach - 1]]
        data = nearest.copy()
        for tap in range(rows.shape[1]):
            data += (self._data[:, rows[:, tap]] - nearest) * weights[:, tap]
        before_s, after_s = self._times_s[rows[:, self._reach - 1 : self._reach + 1]].T
        return data, before_s - (after_s - before_s) * distances[:, self._reach - 1]


def _channel_rows(wanted: StreamInfo, given: StreamInfo) -> list[int]:
    """Each wanted channel's row among the given ones; -1 if it is not there."""
    if wanted.channels == given.channels:
        return list(range(len(given.channels)))
    rows = []
    for name in wanted.channels:
        found = [row for row, other in enumerate(given.channels) if other == name] or [
            row for row, other in enumerate(given.channels) if plain_name(other) == plain_name(name)
        ]
        if len(found) > 1:
            raise BciRobotError(
                f"The channels {_some([given.channels[row] for row in found])} could each be the "
                f"model's {name}. Give them different names."
            )
        rows.append(found[0] if found else -1)
    return rows


def _some(names: Sequence[str]) -> str:
    return ", ".join(names[:10]) + (f" and {len(names) - 10} more" if len(names) > 10 else "")
