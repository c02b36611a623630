"""What every decoder owes, as a check that a lab can run on its own."""

import tempfile
from dataclasses import replace
from pathlib import Path

import numpy as np

from bci_robot.config.settings import Settings
from bci_robot.config.settings_file import changed
from bci_robot.decoders.methods import plugin_method
from bci_robot.decoders.model import Model, calibrate, load_model
from bci_robot.decoders.offline import Row, decode
from bci_robot.recordings.recording import IDLE, UNKNOWN, Recording
from bci_robot.runtime.errors import BciRobotError
from bci_robot.runtime.plugins import installed_plugins
from bci_robot.sim.person.calibrating import simulated_calibration

_N_TRIALS = 6


def check_decoder(name: str) -> None:
    """Try the installed decoder plug-in `name` on a simulated person with strong responses.

    It raises AssertionError at the first broken promise, and BciRobotError if the plug-in does not
    load or fit. Passing says that it fits in, not that it decodes real EEG well.
    """
    if name not in installed_plugins("decoder"):
        raise BciRobotError(f"No decoder plug-in is called {name!r}. Install its package.")
    paradigm = plugin_method(name).paradigm
    train, later = (_simulated(paradigm, seed) for seed in (0, 10))
    trials = later.trials[:_N_TRIALS]
    test = replace(later, trials=tuple(replace(trial, target=UNKNOWN) for trial in trials))

    def require(kept: object, promise: str) -> None:
        if not kept:
            raise AssertionError(f"The decoder {name} must {promise}.")

    model = calibrate([train], name)
    require(model.quality.usable, f"calibrate on clear responses, but: {model.quality.cause}")
    pairs = zip(trials, decode(model, test, forced=True), strict=True)
    right = [row.choice == trial.target for trial, row in pairs if trial.target != IDLE]
    require(np.mean(right) >= 0.75, "choose the attended target when it is forced to choose")
    rows = decode(model, test)
    require(any(row.choice for row in rows), "select of its own accord")
    require(_same(rows, decode(model, test, chunk_samples=7)), "decide alike in chunks of any size")
    require(_same(rows, decode(_reloaded(model), test)), "decide alike once saved and loaded")
    flat = replace(test, data_uv=np.zeros_like(test.data_uv))
    require(not any(row.choice for row in decode(model, flat)), "select nothing from flat EEG")
    spoiled_uv = test.data_uv.copy()
    spoiled_uv[0], spoiled_uv[:, ::200] = np.nan, np.nan
    spoiled = decode(model, replace(test, data_uv=spoiled_uv))
    require(all(0 <= row.probability <= 1 for row in spoiled), "bear a dead channel and lost data")
    shuffled = calibrate([_mislabelled(train)], name)
    require(not shuffled.quality.usable, "call a calibration with meaningless labels unusable")


def _simulated(paradigm: str, seed: int) -> Recording:
    person = {"simulation.seed": seed, "simulation.strength": 2.0, "simulation.lapse_share": 0.0}
    return simulated_calibration(paradigm, changed(Settings(), person))


def _same(rows: list[Row], others: list[Row]) -> bool:
    return all(
        (one.choice, one.seconds) == (other.choice, other.seconds)
        and abs(one.probability - other.probability) < 1e-6
        for one, other in zip(rows, others, strict=True)
    )


def _reloaded(model: Model) -> Model:
    with tempfile.TemporaryDirectory() as folder:
        model.save(Path(folder) / "check.model")
        return load_model(Path(folder) / "check.model")


def _mislabelled(recording: Recording) -> Recording:
    """Each true target gets the labels in turn, so that they tell nothing even by luck."""
    targets = [trial.target for trial in recording.trials]
    dealt = np.empty(len(targets), dtype=object)
    dealt[np.argsort(targets, kind="stable")] = np.resize(sorted(set(targets)), len(targets))
    if list(dealt) == targets:  # each target came up only once
        dealt = np.roll(dealt, 1)
    pairs = zip(recording.trials, dealt, strict=True)
    return replace(recording, trials=tuple(replace(t, target=str(new)) for t, new in pairs))
