"""The table of methods. Nothing is imported until a method is asked for."""

from __future__ import annotations

from dataclasses import dataclass, field
from importlib import import_module
from typing import TYPE_CHECKING, Any

from bci_robot.errors import BciRobotError
from bci_robot.stimulus.messages import Paradigm

if TYPE_CHECKING:
    from bci_robot.decoders.base import Decoder


@dataclass(frozen=True)
class Method:
    paradigm: Paradigm
    name: str
    decoder: str
    """The class, by its dotted path below `bci_robot.decoders`."""
    summary: str
    arguments: dict[str, Any] = field(default_factory=dict)


# fmt: off
METHODS = (
    Method("p300", "default", "p300.default.P300Decoder", "stops when sure, abstains when idle"),
    Method("p300", "lda", "p300.epoch_decoder.LdaDecoder", "shrinkage LDA on single flashes"),
    Method("p300", "shape", "p300.shape.ShapeDecoder", "chain-code shape features, SWLDA"),
    Method("p300", "shape-svm", "p300.shape.ShapeDecoder", "the same, SVM", {"classifier": "svm"}),
    Method("p300", "swlda", "p300.stepwise.SwldaDecoder", "the BCI2000 baseline"),
    Method("p300", "wavelet", "p300.wavelet.WaveletDecoder", "filtered DWT, Fisher's discriminant"),
    *(Method("p300", f"wavelet-{name}", "p300.wavelet.WaveletDecoder", name, {"strategy": name})
      for name in ("temporal", "dwt", "wpt", "denoised-dwt", "denoised-wpt")),
    Method("ssvep", "default", "ssvep.default.SsvepDecoder", "stops when sure, abstains when idle"),
    Method("ssvep", "ants", "ssvep.swarm.decoder.SwarmDecoder", "CCA on channels that ants pick"),
    Method("ssvep", "particles", "ssvep.swarm.decoder.SwarmDecoder", "the same, by particles",
           {"search": "particles"}),
    Method("ssvep", "cca", "ssvep.untrained.DetectorDecoder", "canonical correlation",
           {"detector": "cca"}),
    Method("ssvep", "fbcca", "ssvep.untrained.DetectorDecoder", "filter-bank CCA",
           {"detector": "fbcca"}),
    Method("ssvep", "msi", "ssvep.untrained.DetectorDecoder", "synchronisation index",
           {"detector": "msi"}),
    Method("ssvep", "snr", "ssvep.untrained.DetectorDecoder", "spectral SNR", {"detector": "snr"}),
    Method("imagery", "default", "imagery.default.ImageryDecoder", "follows drift, can abstain"),
    Method("imagery", "csp", "imagery.published.CspDecoder", "power-normalised CSP with LDA"),
    Method("imagery", "online", "imagery.published.OnlineDecoder", "CSP refitted trial by trial"),
)
# fmt: on


def method_names(paradigm: Paradigm | None = None) -> tuple[str, ...]:
    """The names `--method` takes, for one paradigm or for any."""
    return tuple(dict.fromkeys(row.name for row in METHODS if paradigm in (None, row.paradigm)))


def find_method(paradigm: Paradigm, name: str) -> Method:
    for row in METHODS:
        if (row.paradigm, row.name) == (paradigm, name):
            return row
    raise BciRobotError(
        f"There is no {paradigm} method {name!r}. Choose from: {', '.join(method_names(paradigm))}."
    )


def make_decoder(paradigm: Paradigm, method: str = "default") -> Decoder:
    """An uncalibrated decoder."""
    row = find_method(paradigm, method)
    module, _, name = row.decoder.rpartition(".")
    return getattr(import_module(f"bci_robot.decoders.{module}"), name)(**row.arguments)
