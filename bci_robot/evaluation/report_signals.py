"""The part of a calibration's report that shows the brain's response itself."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from scipy import signal

from bci_robot.decoders.p300.epochs import cued_trials, cut_epochs
from bci_robot.eeg.filters import band_pass
from bci_robot.eeg.frequency_targets import frequency_hz
from bci_robot.evaluation.html_page import COLOURS, GREY, Page, new_figure
from bci_robot.recordings.recording import IDLE, Recording

_MAX_PANELS = 16
_SKIP_S = 0.5
"""Of a trial's start, before the response has built up."""


def flash_epochs(recordings: Sequence[Recording]) -> tuple[np.ndarray, dict[str, np.ndarray], int]:
    """The epochs' times; the attended item's epochs, then the others'; and how many were spoilt."""
    rate_hz = recordings[0].info.rate_hz
    offsets = np.unique(np.round(np.arange(0, 0.8, 1 / 64) * rate_hz).astype(int))
    trials = cued_trials(recordings)
    cut = cut_epochs(recordings, trials, band_pass(0.5, 12.0, rate_hz), offsets)
    epochs = np.concatenate([stack for stack, _ in cut])
    labels = np.concatenate([t.labels[whole] for t, (_, whole) in zip(trials, cut, strict=True)])
    sizes = np.abs(epochs).max(axis=(1, 2))
    calm = sizes <= 5 * (np.median(sizes) if sizes.size else 0)
    groups = {"attended item": epochs[calm & labels], "other items": epochs[calm & ~labels]}
    return offsets / rate_hz, groups, int((~calm).sum())


def add_evoked(page: Page, recordings: Sequence[Recording], targets: Sequence[str]) -> None:
    page.heading("Evoked responses")
    info = recordings[0].info
    after_s, groups, n_spoilt = flash_epochs(recordings)
    if min(map(len, groups.values())) < 2:
        page.paragraph("Too few flashes are free of artefacts to show a response.")
        return
    shown = _most_telling(list(groups.values()))
    figure, axes = new_figure(len(shown), columns=4, height_in=1.9, share=True)
    for panel, channel in zip(axes, shown, strict=True):
        for (name, group), colour in zip(groups.items(), (COLOURS[1], GREY), strict=True):
            _band(panel, 1000 * after_s, group[:, channel], colour, name)
        panel.set_title(info.channels[channel], fontsize=10)
    _label(axes, "ms after the flash", "µV")
    page.figure(
        figure,
        f"The mean of {len(groups['attended item'])} flashes of the attended item and "
        f"{len(groups['other items'])} of others, 0.5-12 Hz, with 95 % intervals; {n_spoilt} "
        "with artefacts are left out. The curves should part between 200 and 600 ms."
        + _which(shown, info.channels),
    )


def add_flicker(page: Page, recordings: Sequence[Recording], targets: Sequence[str]) -> None:
    page.heading("Response to each light")
    frequencies_hz, spectra = _spectra_db(recordings, window_s=2.0)
    shown = [target for target in targets if target in spectra][:_MAX_PANELS]
    if not shown:
        page.paragraph("No trial is long enough to show a spectrum.")
        return
    lights_hz = [frequency_hz(target) for target in shown]
    band = (frequencies_hz >= 4) & (frequencies_hz <= max(45, 2.1 * max(lights_hz)))
    figure, axes = new_figure(len(shown), columns=3, height_in=2.4, share=True)
    rows = []
    for panel, target, light_hz in zip(axes, shown, lights_hz, strict=True):
        others = [each for name, each in spectra.items() if name != target] or [spectra[target]]
        groups = {"looking at it": spectra[target], "other trials": np.concatenate(others)}
        for (name, group), colour in zip(groups.items(), (COLOURS[1], GREY), strict=True):
            _band(panel, frequencies_hz[band], group.mean(axis=1)[:, band], colour, name)
        for harmonic in (1, 2):
            panel.axvline(harmonic * light_hz, color=COLOURS[0], linestyle=":", linewidth=1)
        panel.set_title(target, fontsize=10)
        nearest = np.abs(frequencies_hz - light_hz).argmin()
        own, other = (group[:, :, nearest].mean(axis=0) for group in groups.values())
        rows.append(own - other)
    _label(axes, "Hz", "dB re 1 µV²/Hz")
    page.figure(
        figure,
        "Power, averaged over channels, with 95 % intervals. It should peak at the dotted lines: "
        "the light's frequency and its double.",
    )
    page.paragraph("Each channel's gain at a light's frequency when it is looked at, in dB:")
    channels = recordings[0].info.channels
    page.table(
        ["Channel", *shown],
        [[name, *(f"{row[index]:+.1f}" for row in rows)] for index, name in enumerate(channels)],
    )


def add_rhythms(page: Page, recordings: Sequence[Recording], targets: Sequence[str]) -> None:
    page.heading("Rhythms during each task")
    frequencies_hz, spectra = _spectra_db(recordings, window_s=1.0)
    band = (frequencies_hz >= 4) & (frequencies_hz <= 35)
    groups = {name: spectra[name][..., band] for name in (*targets, IDLE) if name in spectra}
    if not groups:
        page.paragraph("No trial is long enough to show a spectrum.")
        return
    channels = recordings[0].info.channels
    shown = _most_telling([each for name, each in groups.items() if name != IDLE] or [groups[IDLE]])
    figure, axes = new_figure(len(shown), columns=4, height_in=2.2, share=True)
    for panel, channel in zip(axes, shown, strict=True):
        for index, (name, group) in enumerate(groups.items()):
            colour = GREY if name == IDLE else COLOURS[index % len(COLOURS)]
            _band(panel, frequencies_hz[band], group[:, channel], colour, name)
        panel.set_title(channels[channel], fontsize=10)
    _label(axes, "Hz", "dB re 1 µV²/Hz")
    page.figure(
        figure,
        "Power during each task, with 95 % intervals. Imagining one hand should lower the 8-13 Hz "
        "and 18-26 Hz peaks on the other side of the head: at C3 for the right, C4 for the left."
        + _which(shown, channels),
    )


def _spectra_db(
    recordings: Sequence[Recording], window_s: float
) -> tuple[np.ndarray, dict[str, np.ndarray]]:
    """The frequencies, and for each target an array (n_trials, n_channels, n_frequencies)."""
    rate_hz = recordings[0].info.rate_hz
    length = round(window_s * rate_hz)
    spectra: dict[str, list[np.ndarray]] = {}
    for recording in recordings:
        for trial in recording.trials:
            first = max(0, round((trial.onset_s + _SKIP_S) * rate_hz))
            data_uv = recording.data_uv[
                :, first : round((trial.onset_s + trial.duration_s) * rate_hz)
            ]
            whole = np.isfinite(data_uv).all(axis=1, keepdims=True)
            if data_uv.shape[1] >= length / 2 and whole.any():
                segment = min(length, data_uv.shape[1])
                _, power = signal.welch(
                    np.where(whole, data_uv, 0), rate_hz, nperseg=segment, nfft=length
                )
                spectra.setdefault(trial.target, []).append(10 * np.log10(power + 1e-4))
    stacked = {target: np.array(each) for target, each in spectra.items()}
    return np.fft.rfftfreq(length, 1 / rate_hz), stacked


def _most_telling(groups: Sequence[np.ndarray]) -> np.ndarray:
    """The channels on which the groups' means differ most for their noise, in montage order."""
    between = np.var([group.mean(axis=0) for group in groups], axis=0)
    within = np.mean([group.var(axis=0) for group in groups], axis=0)
    return np.sort(np.argsort(-(between / (within + 1e-12)).max(axis=1))[:_MAX_PANELS])


def _which(shown: np.ndarray, channels: Sequence[str]) -> str:
    if len(shown) == len(channels):
        return ""
    return f" Shown are the {len(shown)} of {len(channels)} channels that differ most."


def _band(panel: Axes, x: np.ndarray, rows: np.ndarray, colour: str, name: str) -> None:
    mean, half = rows.mean(axis=0), 1.96 * rows.std(axis=0) / np.sqrt(max(1, len(rows) - 1))
    panel.fill_between(x, mean - half, mean + half, color=colour, alpha=0.2, linewidth=0)
    panel.plot(x, mean, color=colour, linewidth=1.3, label=name)


def _label(axes: list, x_label: str, y_label: str) -> None:
    figure = axes[0].figure
    figure.supxlabel(x_label, fontsize=10)
    figure.supylabel(y_label, fontsize=10)
    lines, names = axes[0].get_legend_handles_labels()
    figure.legend(lines, names, loc="outside upper center", ncols=6, frameon=False)
