"""A calibration's report: one HTML file that needs nothing else."""

from collections import Counter
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from bci_robot.decoders.model import Model
from bci_robot.decoders.paradigm.lookup import paradigm_named
from bci_robot.decoders.preparing import prepare
from bci_robot.evaluation import report_signals
from bci_robot.evaluation.html_page import COLOURS, GREY, Page, new_figure
from bci_robot.evaluation.scoring import wilson
from bci_robot.evaluation.summaries import figure_text, verdict
from bci_robot.evaluation.validation import Answers, Curve, learning_curve
from bci_robot.recordings.recording import IDLE, UNKNOWN, Recording
from bci_robot.runtime.errors import BciRobotError

_SIGNAL_SECTIONS = {
    "flashes": report_signals.add_evoked,
    "flicker": report_signals.add_flicker,
    "task": report_signals.add_rhythms,
}


def write_report(model: Model, recordings: Sequence[Recording], path: str | Path) -> None:
    """Report on `model` and the recordings it was calibrated on. It calibrates four more times."""
    recordings = prepare(recordings, model.info, model.paradigm, not model.decoder.needs_labels)
    paradigm = paradigm_named(model.paradigm)
    page = Page(f"{paradigm.title} calibration")
    page.verdict(model.quality.usable, *verdict(model.quality))
    _add_facts(page, model, recordings)
    n_labelled = sum(t.target not in (IDLE, UNKNOWN) for each in recordings for t in each.trials)
    has_labels = model.decoder.needs_labels or n_labelled > 1
    if has_labels and (add_signals := _SIGNAL_SECTIONS.get(paradigm.stimulus)):
        add_signals(page, recordings, model.targets)
    page.heading("Accuracy")
    try:
        curve = learning_curve(model, recordings)
    except BciRobotError:
        page.paragraph("There are too few trials to hold some out, or none has a known target.")
    else:
        _add_curve(page, curve, len(model.targets))
        if not _are_numbered(model.targets):
            _add_confusions(page, list(curve.answers.values())[-1], model.targets)
    paradigm.add_to_report(page, model.decoder, model.info.channels)
    page.write(path)


def _are_numbered(targets: Sequence[str]) -> bool:
    """Such targets are mere places in a menu, and too many to list."""
    return all(target.isdigit() for target in targets)


def _add_facts(page: Page, model: Model, recordings: Sequence[Recording]) -> None:
    idle = [trial.target == IDLE for each in recordings for trial in each.trials]
    numbered = _are_numbered(model.targets)
    targets = f"{len(model.targets)} items" if numbered else ", ".join(model.targets)
    trials = f"{len(idle) - sum(idle)} attended, {sum(idle)} idle, {model.trial_s:.1f} s each"
    signal = f"{len(model.info.channels)} channels at {model.info.rate_hz:g} Hz"
    page.table(["Method", "Targets", "Trials", "Signal"], [[model.method, targets, trials, signal]])
    moving = np.any(
        [(np.abs(np.diff(each.data_uv)) > 0).any(axis=1) for each in recordings], axis=0
    )
    if not moving.all():
        dead = ", ".join(np.array(model.info.channels)[~moving])
        page.paragraph(f"These channels were flat or missing throughout: {dead}.")


def _add_curve(page: Page, curve: Curve, n_targets: int) -> None:
    lengths = list(curve.answers)
    shares = [
        wilson(sum(target == choice for target, choice in answers), len(answers))
        for answers in curve.answers.values()
    ]
    figure, (axes,) = new_figure()
    lows, highs = [each.low for each in shares], [each.high for each in shares]
    axes.fill_between(lengths, lows, highs, color=COLOURS[0], alpha=0.15, linewidth=0)
    axes.plot(lengths, [each.value for each in shares], "o-")
    axes.axhline(100 / n_targets, color=GREY, linestyle=":", label="chance")
    axes.set(xlabel=curve.unit, ylabel="right, %", ylim=(0, 104))
    axes.set_xticks(lengths, [f"{each:.3g}" for each in lengths])
    axes.legend(frameon=False, loc="best")
    page.figure(
        figure,
        f"Forced choices against {curve.unit}, each by a model that had not seen that trial, with "
        "95 % intervals. The verdict also counts abstentions, so its figure may be lower.",
    )
    page.table(
        [curve.unit.capitalize(), "Right, % (95 % interval)"],
        [
            [f"{length:.3g}", figure_text(each)]
            for length, each in zip(lengths, shares, strict=True)
        ],
    )


def _add_confusions(page: Page, answers: Answers, targets: Sequence[str]) -> None:
    counts = Counter(answers)
    page.paragraph("What was chosen after a whole trial:")
    page.table(
        ["Cued", *(f"Chose {each}" for each in targets)],
        [[cued, *(counts[cued, chosen] for chosen in targets)] for cued in targets],
    )
