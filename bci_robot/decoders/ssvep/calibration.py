"""What SSVEP calibrations share: the trials, the alpha peak and the verdict."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy import signal

from bci_robot.decoders.ssvep.cleaning import thinned, thinning
from bci_robot.decoders.ssvep.frequencies import ALPHA_BAND_HZ, find_clashes, harmonics_hz
from bci_robot.decoders.window_quality import Course, beats_chance, forced_accuracy
from bci_robot.decoders.windows import StoppingRule, labelled_windows, live_part
from bci_robot.eeg.electrodes import scalp_row
from bci_robot.eeg.frequency_targets import by_frequency, frequency_hz
from bci_robot.messages.decoding import Quality
from bci_robot.recordings.recording import IDLE, Recording
from bci_robot.runtime.errors import BciRobotError

IDLE_PRIOR = 1 / 3
MOST_CHANNELS = 12
_LOWEST_RATE_HZ = 40.0
_LEAST_FORCED = 0.6
_LEAST_RIGHT = 0.25
_VISUAL_SITES = ("o", "i", "po", "p")
NO_RESPONSE = (
    "no reliable response to the cued lights: check the electrodes at Oz, O1 and O2, that each "
    "light flickers at its stated frequency and that the person looks straight at it"
)


@dataclass(frozen=True, eq=False)
class Trials:
    """Labelled trials, on the channels worth using and at no more than the rate needed."""

    windows_uv: list[np.ndarray]
    lights: np.ndarray
    """Each trial's index into `targets`; -1 for idle."""
    targets: tuple[str, ...]
    rows: list[int]
    """The recording's channels that the windows hold."""
    rate_hz: float

    @property
    def frequencies_hz(self) -> np.ndarray:
        return np.array([frequency_hz(target) for target in self.targets])


def flicker_trials(recordings: Sequence[Recording]) -> Trials:
    windows_uv, labels = labelled_windows(recordings)
    info = recordings[0].info
    targets = by_frequency(labels[labels != IDLE])
    if len(targets) < 2:
        raise BciRobotError("SSVEP needs trials of two frequencies or more. Cue every light.")
    if info.rate_hz < max(_LOWEST_RATE_HZ, frequency_hz(targets[-1]) / 0.45):
        raise BciRobotError(
            f"{info.rate_hz:g} samples a second is too few for {targets[-1]}. Record faster."
        )
    factor = thinning(info.rate_hz)
    windows_uv = [thinned(each, factor) for each in windows_uv]
    rate_hz = info.rate_hz / factor
    lights = np.array([targets.index(each) if each != IDLE else -1 for each in labels])
    alive = np.mean([live_part(each, rate_hz)[0] for each in windows_uv], axis=0)
    rows = np.flatnonzero(alive > 0.75 * alive.max()).tolist() or list(range(len(alive)))
    if len(rows) > MOST_CHANNELS:
        lines_hz = harmonics_hz([frequency_hz(target) for target in targets])[:, :2]
        bins_hz, power = mean_spectrum([each[rows] for each in windows_uv], rate_hz)
        # The trials' labels play no part, so that cross-validation stays honest.
        strength = dict(zip(rows, line_snr(bins_hz, power, lines_hz.ravel()).sum(1), strict=True))
        rows.sort(key=lambda row: (_site_rank(info.channels[row]), -strength[row]))
        rows = sorted(rows[:MOST_CHANNELS])
    return Trials([each[rows] for each in windows_uv], lights, targets, rows, rate_hz)


def mean_spectrum(
    windows_uv: Sequence[np.ndarray], rate_hz: float, segment_s: float = 4.0
) -> tuple[np.ndarray, np.ndarray]:
    """Bins, and each channel's power in µV²/Hz over the windows' ends; NaN if it has none whole."""
    n_samples = min(round(segment_s * rate_hz), int(np.median([w.shape[1] for w in windows_uv])))
    bins_hz = np.fft.rfftfreq(n_samples, 1 / rate_hz)
    total, count = np.zeros((len(windows_uv[0]), len(bins_hz))), np.zeros(len(windows_uv[0]))
    for window_uv in windows_uv:
        end_uv = window_uv[:, -n_samples:]
        channels, samples = live_part(end_uv, rate_hz)
        if end_uv.shape[1] == n_samples and samples.all():
            total[channels] += signal.periodogram(end_uv[channels], rate_hz, "hann")[1]
            count += channels
    return bins_hz, total / np.where(count, count, np.nan)[:, None]


def line_snr(bins_hz: np.ndarray, power: np.ndarray, lines_hz: np.ndarray) -> np.ndarray:
    """Power at each line over that of eight neighbouring bins: shape (n_channels, n_lines)."""
    nearest = np.abs(bins_hz - lines_hz[:, None]).argmin(axis=1)
    around = (nearest[:, None] + [-5, -4, -3, -2, 2, 3, 4, 5]).clip(0, len(bins_hz) - 1)
    return power[:, nearest] / power[:, around].mean(axis=2)


def alpha_peak_hz(trials: Trials) -> float | None:
    """Where the person's alpha rhythm peaks, if it stands clear of the spectrum around it."""
    in_band = np.abs(harmonics_hz(trials.frequencies_hz) - np.mean(ALPHA_BAND_HZ)).min(axis=1) < 3
    undriven = [
        window_uv
        for window_uv, light in zip(trials.windows_uv, trials.lights, strict=True)
        if light < 0 or not in_band[light]
    ]
    bins_hz, power = mean_spectrum(undriven or trials.windows_uv, trials.rate_hz, segment_s=2.0)
    power = power[np.isfinite(power).all(axis=1)]
    inside = (bins_hz >= ALPHA_BAND_HZ[0]) & (bins_hz <= ALPHA_BAND_HZ[1])
    flanks = (np.abs(bins_hz - 6) <= 1) | (np.abs(bins_hz - 16) <= 2)
    if not len(power):
        return None
    level = np.log(power[:, inside | flanks]).mean(axis=0)
    log_hz, is_flank = np.log(bins_hz[inside | flanks]), flanks[inside | flanks]
    slope = np.polyfit(log_hz[is_flank], level[is_flank], 1)
    excess = (level - np.polyval(slope, log_hz))[~is_flank]
    return float(bins_hz[inside][np.argmax(excess)]) if excess.max() > np.log(2) else None


def judge(courses: Sequence[Course], trials: Trials, rule: StoppingRule) -> Quality:
    """What the stopping rule would have done, and what would make it do better."""
    stops = [each.stop(rule) for each in courses]
    choices, seconds = (np.array(each) for each in zip(*stops, strict=True))
    lights = np.array([each.target for each in courses])
    attended = lights >= 0
    right = float(np.mean((choices == lights)[attended]))
    usable = (
        beats_chance(courses)
        and forced_accuracy(courses) >= _LEAST_FORCED
        and right >= _LEAST_RIGHT
    )
    notes = [] if usable else [NO_RESPONSE]
    if not usable and attended.sum() < 4 * len(trials.targets):
        notes = [f"only {attended.sum()} cued trials: record at least six for each light"]
    if np.sum(choices[~attended] >= 0) > max(1, np.sum(~attended) / 2):
        usable = False
        notes.append(
            "lights are selected while the person is idle: move them out of the resting gaze, "
            "and their cables away from the electrodes"
        )
    weak = [t for i, t in enumerate(trials.targets) if np.mean(choices[lights == i] == i) < 0.4]
    if usable and weak:
        notes.append(f"little response to {', '.join(weak)}: try another frequency there")
    clashes = find_clashes(trials.frequencies_hz, alpha_peak_hz(trials), trials.rate_hz)
    notes += [each.message.rstrip(".") for each in clashes if each.kind != "seizure"][:3]
    return Quality(usable, right, float(seconds[attended].mean()), len(courses), "; ".join(notes))


def _site_rank(channel: str) -> int:
    site = scalp_row(channel)
    return _VISUAL_SITES.index(site) if site in _VISUAL_SITES else len(_VISUAL_SITES)
