"""A calibrated decoder, with what is needed to use it again."""

import math
import warnings
from collections.abc import Sequence
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Annotated

import numpy as np
from pydantic import BaseModel, Field, ValidationError
from sklearn.base import clone

from bci_robot.decoders.adapting import AdaptedSelector, StreamAdapter
from bci_robot.decoders.base import Decoder, learn
from bci_robot.decoders.labels import paradigm_of
from bci_robot.decoders.learning import NOT_SHOWN, LearningDecoder
from bci_robot.decoders.methods import find_method, make_decoder
from bci_robot.decoders.model_file import damaged, read_model_file, write_model_file
from bci_robot.decoders.paradigm.lookup import paradigm_named
from bci_robot.decoders.selector import Selector
from bci_robot.messages.decoding import Quality, Question
from bci_robot.messages.eeg import Chunk, StreamInfo
from bci_robot.recordings.recording import Recording
from bci_robot.runtime.errors import BciRobotError

_BLANK_TRIAL_S = 15.0


@dataclass(frozen=True, eq=False)
class Model:
    paradigm: str
    method: str
    info: StreamInfo
    targets: tuple[str, ...]
    """What could be selected in calibration: items and frequencies rising, classes by name."""
    trial_s: float
    """The typical length of a calibration trial."""
    quality: Quality
    decoder: Decoder

    def selector(self, info: StreamInfo) -> Selector:
        """A selector for a stream, which may differ in channel order, letter case, unit or rate."""
        adapter = StreamAdapter(self.info, info, self.paradigm)
        return AdaptedSelector(self.decoder.selector(), adapter)

    def save(self, path: str | Path) -> None:
        quality = {
            name: None if isinstance(value, float) and not math.isfinite(value) else value
            for name, value in asdict(self.quality).items()
        }
        header = _Header(
            paradigm=self.paradigm,
            method=self.method,
            channels=self.info.channels,
            rate_hz=self.info.rate_hz,
            targets=self.targets,
            trial_s=self.trial_s,
            quality=_StoredQuality.model_validate(quality),
        )
        write_model_file(Path(path), header.model_dump(), self.decoder)


def calibrate(recordings: Sequence[Recording], method: str = "default") -> Model:
    """Fit `method` to labelled recordings. Check `quality.usable` before relying on the model."""
    paradigm = paradigm_of(recordings, unlabelled=True)
    plugin = find_method(paradigm, method).plugin
    try:
        if (decoder := make_decoder(paradigm, method)).needs_labels:
            paradigm_of(recordings)  # says what is missing
        return fit_in_place(decoder, recordings, method)
    except Exception as error:
        if plugin is None or isinstance(error, BciRobotError):
            raise
        raise plugin.broken(error) from error


def blank_model(
    paradigm: str, method: str, info: StreamInfo, like: Sequence[Recording] = ()
) -> Model | None:
    """A model that knows nothing of its person, or None if the method needs a calibration.

    It takes its targets and a trial's length from the recordings `like`, but none of their EEG.
    """
    if not isinstance(decoder := make_decoder(paradigm, method), LearningDecoder):
        return None
    decoder.start_blank(info, like)
    targets = paradigm_named(paradigm).targets(like) or ("0",)
    lengths_s = [trial.duration_s for each in like for trial in each.trials]
    trial_s = float(np.median(lengths_s or [_BLANK_TRIAL_S]))
    quality = Quality(False, 0.0, trial_s, 0, NOT_SHOWN)
    return Model(paradigm, method, info, targets, trial_s, quality, decoder)


def calibrate_decoder(decoder: Decoder, recordings: Sequence[Recording], method: str) -> Model:
    """The same for a copy of a decoder with arguments of your own, under the name `method`."""
    return fit_in_place(clone(decoder), recordings, method)


def fit_in_place(decoder: Decoder, recordings: Sequence[Recording], method: str) -> Model:
    return Model(decoder.paradigm, method, *learn(decoder, recordings), decoder)


def load_model(path: str | Path) -> Model:
    path = Path(path)
    content, decoder = read_model_file(path)
    try:
        header = _Header.model_validate(content)
    except ValidationError as error:
        where = ".".join(map(str, error.errors()[0]["loc"]))
        raise damaged(path, f"its {where} is missing or wrong") from error
    if not isinstance(decoder, Decoder) or decoder.paradigm != header.paradigm:
        raise damaged(path, f"it holds no {header.paradigm} decoder")
    stored = header.quality
    accuracy, seconds = (math.nan if x is None else x for x in (stored.accuracy, stored.seconds))
    quality = Quality(stored.usable, accuracy, seconds, stored.n_trials, stored.cause)
    info = StreamInfo(header.channels, header.rate_hz)
    model = Model(
        header.paradigm, header.method, info, header.targets, header.trial_s, quality, decoder
    )
    try:
        _rehearse(model)
    except Exception as error:
        raise damaged(path, f"its decoder does not run ({error})") from error
    return model


def _rehearse(model: Model) -> None:
    """Decide one trial of noise, so that a broken model fails now and not in front of its user."""
    rate_hz, random = model.info.rate_hz, np.random.default_rng(0)
    if getattr(model.decoder, "rate_hz_", rate_hz) != rate_hz:
        raise ValueError("it has another rate than the model")
    model.decoder.baseline(paradigm_named(model.paradigm).signal_band_hz)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        selector = model.selector(model.info)
        paradigm = paradigm_named(model.paradigm)
        codes = paradigm.rehearsal_codes(model.targets)
        selector.begin(
            Question(1.0, model.targets, 2.5, forced=True, paradigm=model.paradigm, codes=codes)
        )
        for flash in paradigm.rehearsal(1.0, model.targets):
            selector.flash(flash)
        for times_s in np.array_split(np.arange(round(4 * rate_hz)) / rate_hz, 16):
            noise_uv = random.normal(0, 10, (len(model.info.channels), times_s.size))
            selector.push(Chunk(noise_uv, times_s))
        selector.finish()


_Name = Annotated[str, Field(max_length=256)]


class _StoredQuality(BaseModel):
    usable: bool
    accuracy: float | None
    seconds: float | None
    n_trials: int
    cause: str = ""


class _Header(BaseModel):
    paradigm: _Name
    method: _Name
    channels: tuple[_Name, ...] = Field(min_length=1, max_length=1024)
    rate_hz: float = Field(gt=0, le=50_000)
    targets: tuple[_Name, ...] = Field(min_length=1, max_length=4096)
    trial_s: float = Field(gt=0, allow_inf_nan=False)
    quality: _StoredQuality
