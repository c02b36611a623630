"""The brain's responses in each condition, from the trials whose target the log knows."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np
from scipy import special

from bci_robot.decoders.paradigm.lookup import paradigm_named
from bci_robot.evaluation import report_signals
from bci_robot.evaluation.html_page import GREY, Page, new_figure
from bci_robot.recordings.recording import IDLE, UNKNOWN, Recording
from bci_robot.runtime.errors import BciRobotError
from bci_robot.study.log_reader import Session
from bci_robot.study.logged_recordings import recordings_of
from bci_robot.study.report_plots import colour_of
from bci_robot.study.tables import TableRow, whose

EVOKED_COLUMNS = ("participant", "condition", "flash", "n_flashes", "channel", "after_s", "uv")
_AFTER_S = np.arange(50) / 64
_BASELINE_S = 0.05
_KINDS = ("attended", "other")
_MOST_CHANNELS = 8
_MOST_POOLED_VALUES = 2**26
_POOLED = {"flicker": report_signals.add_flicker, "task": report_signals.add_rhythms}


@dataclass
class _Sums:
    """Of one participant's epochs in one condition, by channel and kind of flash."""

    uv: dict[tuple[str, str], np.ndarray] = field(default_factory=dict)
    counts: dict[tuple[str, str], int] = field(default_factory=dict)

    def add(self, recording: Recording) -> None:
        try:
            after_s, groups, _ = report_signals.flash_epochs([recording])
        except BciRobotError:  # it has hardly any such trial
            return
        for kind, epochs in zip(_KINDS, groups.values(), strict=True):
            for channel, summed in zip(recording.info.channels, epochs.sum(axis=0), strict=True):
                key = (channel, kind)
                self.uv[key] = self.uv.get(key, 0) + np.interp(_AFTER_S, after_s, summed)
                self.counts[key] = self.counts.get(key, 0) + len(epochs)

    def means(self) -> dict[tuple[str, str], np.ndarray]:
        means = {key: self.uv[key] / count for key, count in self.counts.items() if count}
        return {key: uv - uv[_AFTER_S < _BASELINE_S].mean() for key, uv in means.items()}


def add_responses(
    page: Page, sessions: Sequence[Session], conditions: Sequence[str]
) -> list[TableRow]:
    """Returns each participant's mean responses to flashes."""
    sums: dict[tuple[str, str], _Sums] = {}
    pools: dict[tuple[str, str], list[Recording]] = {}
    for session in sessions:
        names = whose(session)
        cued = {event["paradigm"] for event in session.of("round") if event["wanted"]}
        for recording in recordings_of(session) if cued else ():
            for paradigm in sorted(cued):
                own = _known_trials(recording, paradigm, session, is_only=len(cued) == 1)
                stimulus = paradigm_named(paradigm).stimulus
                if stimulus == "flashes":
                    key = (names["participant"], names["condition"])
                    sums.setdefault(key, _Sums()).add(own)
                elif stimulus in _POOLED and own.trials:
                    _pool(pools.setdefault((names["condition"], stimulus), []), own)
    means = {key: found for key, each in sums.items() if (found := each.means())}
    if means:
        _add_evoked(page, means, conditions)
    for (condition, stimulus), pool in pools.items():
        targets = sorted({trial.target for each in pool for trial in each.trials} - {IDLE})
        _POOLED[stimulus](page, pool, targets)
        page.paragraph(
            f"That is {condition}: {sum(len(each.trials) for each in pool)} trials from "
            f"{len(pool)} recordings with the same electrodes. Its intervals are over trials."
        )
    return [
        dict(zip(EVOKED_COLUMNS, (*who, kind, n, channel, after_s, round(uv, 4)), strict=True))
        for who, found in means.items()
        for (channel, kind), curve in found.items()
        for n in [sums[who].counts[channel, kind]]
        for after_s, uv in zip(_AFTER_S.tolist(), curve.tolist(), strict=True)
    ]


def _known_trials(
    recording: Recording, paradigm: str, session: Session, is_only: bool
) -> Recording:
    """A study's blocks count their menus alone, and not a calibration that came first."""
    return replace(
        recording,
        trials=tuple(
            trial
            for trial in recording.trials
            if trial.target != UNKNOWN
            if (
                trial.question.paradigm == paradigm
                if trial.question
                else is_only and not session.block
            )
        ),
    )


def _pool(pool: list[Recording], recording: Recording) -> None:
    n_values = sum(each.data_uv.size for each in (*pool, recording))
    if not pool or (pool[0].info == recording.info and n_values <= _MOST_POOLED_VALUES):
        pool.append(recording)


def _add_evoked(
    page: Page,
    means: dict[tuple[str, str], dict[tuple[str, str], np.ndarray]],
    conditions: Sequence[str],
) -> None:
    def curves(channel: str, kind: str, condition: str = "") -> np.ndarray:
        own = (found for (_, name), found in means.items() if condition in ("", name))
        return np.array([each[channel, kind] for each in own if (channel, kind) in each])

    page.heading("Evoked responses")
    channels = list(dict.fromkeys(c for each in means.values() for c, k in each if k == "attended"))
    strongest = sorted(channels, key=lambda c: -curves(c, "attended").mean(axis=0).std())
    shown = [channel for channel in channels if channel in strongest[:_MOST_CHANNELS]]
    if not shown:
        page.paragraph("Too few flashes are free of artefacts to show a response.")
        return
    picture, axes = new_figure(len(shown), columns=4, height_in=2.1, share=True)
    for panel, channel in zip(axes, shown, strict=True):
        for index, condition in enumerate(conditions):
            if len(attended := curves(channel, "attended", condition)):
                mean, n, colour = attended.mean(axis=0), len(attended), colour_of(index)
                panel.plot(1000 * _AFTER_S, mean, color=colour, label=condition)
                if n > 1:
                    half = special.stdtrit(n - 1, 0.975) * attended.std(axis=0, ddof=1) / n**0.5
                    band = (mean - half, mean + half)
                    panel.fill_between(1000 * _AFTER_S, *band, color=colour, alpha=0.15, lw=0)
        if len(others := curves(channel, "other")):
            panel.plot(1000 * _AFTER_S, others.mean(axis=0), color=GREY, label="other items")
        panel.set_title(channel, fontsize=10)
    picture.supxlabel("ms after the flash", fontsize=10)
    picture.supylabel("µV", fontsize=10)
    picture.legend(
        *axes[0].get_legend_handles_labels(), loc="outside upper right", ncols=4, frameon=False
    )
    which = f" These are the {len(shown)} channels that respond most." * (
        len(shown) < len(channels)
    )
    page.figure(
        picture,
        "Flashes of the cued item, by condition: the mean of the participants' means, with its "
        "95 % interval over participants. The EEG is filtered causally to 0.5-12 Hz, epochs "
        "five times the usual size are left out, and the first 50 ms are the baseline. "
        f"The curves are in evoked.csv.{which}",
    )
