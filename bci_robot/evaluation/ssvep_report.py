"""The report that ends a run of SSVEP trials."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np

from bci_robot.decoders.preparing import prepare
from bci_robot.decoders.ssvep.calibration import (
    Trials,
    alpha_peak_hz,
    judge,
    line_snr,
    mean_spectrum,
)
from bci_robot.decoders.ssvep.default import RULE, SsvepDecoder
from bci_robot.decoders.ssvep.frequencies import find_clashes, harmonics_hz
from bci_robot.decoders.window_quality import Course
from bci_robot.evaluation.html_page import COLOURS, GREY, Page, new_figure
from bci_robot.evaluation.scoring import PAUSE_S, bit_rate, wilson
from bci_robot.recordings.recording import IDLE, Recording

_LOWEST_HZ = 4.0


def write_trials_report(recording: Recording, path: str | Path) -> None:
    """Spectra, SNR, confusions, and accuracy and bit rate against time, as one HTML file."""
    courses, trials = SsvepDecoder().cross_validate(prepare([recording], recording.info, "ssvep"))
    quality = judge(courses, trials, RULE)
    page = Page("SSVEP trials")
    page.verdict(
        quality.usable,
        "The lights can be told apart" if quality.usable else "The lights cannot be told apart",
        f"{100 * quality.accuracy:.0f} % of cued trials were selected rightly, in "
        f"{quality.seconds:.1f} s on average. {quality.cause[:1].upper()}{quality.cause[1:]}",
    )
    page.paragraph(
        f"{np.sum(trials.lights >= 0)} cued and {np.sum(trials.lights < 0)} idle trials. The "
        "default decoder judged each trial with responses learned from the other trials. Another "
        "day's session usually scores a little lower."
    )
    _spectra(page, trials)
    _snr(page, trials, [recording.info.channels[row] for row in trials.rows])
    _confusions(page, courses, trials.targets)
    _against_time(page, courses, len(trials.targets))
    _clashes(page, trials)
    page.write(path)


def _spectrum_of(trials: Trials, light: int) -> tuple[np.ndarray, np.ndarray]:
    windows_uv = [trials.windows_uv[i] for i in np.flatnonzero(trials.lights == light)]
    return mean_spectrum(windows_uv, trials.rate_hz)


def _spectra(page: Page, trials: Trials) -> None:
    def draw(light: int, name: str, colour: str) -> None:
        bins_hz, power = _spectrum_of(trials, light)
        power = power[np.isfinite(power).all(axis=1)]
        shown = (bins_hz >= _LOWEST_HZ) & (bins_hz <= top_hz)
        if len(power):
            level_db = 10 * np.log10(power[:, shown]).mean(axis=0)
            axis.plot(bins_hz[shown], level_db, color=colour, lw=1.1, label=name)

    lines_hz = harmonics_hz(trials.frequencies_hz)
    top_hz = min(lines_hz.max() + 4, trials.rate_hz / 2)
    figure, axes = new_figure(len(trials.targets), height_in=1.7, share=True)
    for light, (axis, target) in enumerate(zip(axes, trials.targets, strict=True)):
        if np.any(trials.lights < 0):
            draw(-1, IDLE, GREY)
        draw(light, target, COLOURS[light % len(COLOURS)])
        for line_hz in lines_hz[light][lines_hz[light] < top_hz]:
            axis.axvline(line_hz, color=GREY, ls=":", lw=0.8)
        axis.set_ylabel("dB µV²/Hz")
        if axis.get_legend_handles_labels()[0]:
            axis.legend(loc="upper right", frameon=False, ncols=2)
    axes[-1].set_xlabel("Hz")
    page.heading("Spectra")
    page.figure(
        figure,
        "Power late in the trials, averaged over channels. A response is a narrow peak on a dotted "
        "line, which marks the light's frequency or a harmonic.",
    )


def _snr(page: Page, trials: Trials, channels: Sequence[str]) -> None:
    rows = []
    for light, lines_hz in enumerate(harmonics_hz(trials.frequencies_hz)):
        lines_hz = lines_hz[:2][lines_hz[:2] < trials.rate_hz / 2]
        snr_db = 10 * np.log10(line_snr(*_spectrum_of(trials, light), lines_hz))
        for line_hz, column in zip(lines_hz, snr_db.T, strict=True):
            cells = [f"{each:.1f}" if np.isfinite(each) else "-" for each in column]
            rows.append([trials.targets[light], f"{line_hz:g} Hz", *cells])
    page.heading("Signal-to-noise ratio")
    page.paragraph(
        "In dB: power at each light's first two harmonics over that of eight neighbouring bins. "
        "0 is no response."
    )
    page.table(["Light", "Line", *channels], rows)


def _confusions(page: Page, courses: Sequence[Course], targets: Sequence[str]) -> None:
    counts = np.zeros((len(targets) + 1,) * 2, dtype=int)
    for course in courses:
        counts[course.target, course.stop(RULE)[0]] += 1
    page.heading("Confusion matrix")
    page.paragraph("Rows are what was cued. Columns are what was selected, stopping when sure.")
    rows = zip([*targets, IDLE], counts.tolist(), strict=True)
    page.table(["Cued", *targets, "nothing"], [[name, *row] for name, row in rows if any(row)])


def _against_time(page: Page, courses: Sequence[Course], n_targets: int) -> None:
    cued = [each for each in courses if each.target >= 0]
    seconds = np.array(max((each.seconds for each in cued), key=len))
    choices = np.array(
        [[c.forced_choice(min(k, len(c.seconds) - 1)) for k in range(len(seconds))] for c in cued]
    )
    judged = (choices >= 0).any(axis=0)
    hits = np.sum(choices == [[each.target] for each in cued], axis=0)[judged]
    shares = [wilson(int(each), len(cued)) for each in hits]
    seconds = seconds[judged]
    figure, (accuracy, rate) = new_figure(2, columns=2)
    accuracy.plot(seconds, [each.value for each in shares], marker=".")
    accuracy.fill_between(seconds, [e.low for e in shares], [e.high for e in shares], alpha=0.2)
    accuracy.axhline(100 / n_targets, color=GREY, ls=":")
    accuracy.set(xlabel="window, s", ylabel="right, %", ylim=(0, 102))
    rate.plot(seconds, bit_rate(hits / len(cued), n_targets, seconds), marker=".")
    rate.set(xlabel="window, s", ylabel="bit/min", ylim=(0, None))
    page.heading("Accuracy and bit rate")
    page.figure(
        figure,
        "If a choice were forced after each window length, with its 95 % interval; the dotted line "
        f"is chance. Wolpaw's bit rate adds {PAUSE_S:g} s between selections.",
    )


def _clashes(page: Page, trials: Trials) -> None:
    alpha_hz = alpha_peak_hz(trials)
    page.heading("The frequencies")
    page.paragraph(
        f"Alpha peaks at {alpha_hz:.1f} Hz." if alpha_hz else "No alpha peak stands out."
    )
    messages = [c.message for c in find_clashes(trials.frequencies_hz, alpha_hz, trials.rate_hz)]
    for message in messages or ["They do not clash with each other, with mains or with alpha."]:
        page.paragraph(message)
