"""The methods, and the classes that their models hold. Nothing is imported until asked for."""

from __future__ import annotations

from dataclasses import dataclass, field
from importlib import import_module
from typing import TYPE_CHECKING, Any

from bci_robot.messages.stimulus import Paradigm
from bci_robot.runtime.errors import BciRobotError

if TYPE_CHECKING:
    from bci_robot.decoders.base import Decoder


@dataclass(frozen=True)
class Method:
    paradigm: Paradigm
    name: str
    decoder: str
    """Its class, by the name in `STORED_CLASSES`."""
    summary: str
    arguments: dict[str, Any] = field(default_factory=dict)


# fmt: off
METHODS = (
    Method("p300", "default", "P300Decoder", "stops when sure, abstains when idle"),
    Method("p300", "lda", "LdaDecoder", "shrinkage LDA on single flashes"),
    Method("p300", "shape", "ShapeDecoder", "chain-code shape features, SWLDA"),
    Method("p300", "shape-svm", "ShapeDecoder", "the same, SVM", {"classifier": "svm"}),
    Method("p300", "swlda", "SwldaDecoder", "the BCI2000 baseline"),
    Method("p300", "wavelet", "WaveletDecoder", "filtered DWT, Fisher's discriminant"),
    *(Method("p300", f"wavelet-{name}", "WaveletDecoder", name, {"strategy": name})
      for name in ("temporal", "dwt", "wpt", "denoised-dwt", "denoised-wpt")),
    Method("ssvep", "default", "SsvepDecoder", "stops when sure, abstains when idle"),
    Method("ssvep", "ants", "SwarmDecoder", "CCA on channels that ants pick"),
    Method("ssvep", "particles", "SwarmDecoder", "the same, by particles", {"search": "particles"}),
    Method("ssvep", "cca", "DetectorDecoder", "canonical correlation", {"detector": "cca"}),
    Method("ssvep", "fbcca", "DetectorDecoder", "filter-bank CCA", {"detector": "fbcca"}),
    Method("ssvep", "msi", "DetectorDecoder", "synchronisation index", {"detector": "msi"}),
    Method("ssvep", "snr", "DetectorDecoder", "spectral SNR", {"detector": "snr"}),
    Method("imagery", "default", "ImageryDecoder", "follows drift, can abstain"),
    Method("imagery", "csp", "CspDecoder", "power-normalised CSP with LDA"),
    Method("imagery", "online", "OnlineDecoder", "CSP refitted trial by trial"),
)
# fmt: on

STORED_CLASSES = {
    "P300Decoder": "p300.default.P300Decoder",
    "P300Response": "p300.response.ResponseModel",
    "LdaDecoder": "p300.epoch_decoder.LdaDecoder",
    "ShrinkageLda": "p300.lda.ShrinkageLda",
    "ShapeDecoder": "p300.shape.ShapeDecoder",
    "ShapeScale": "p300.shape.ScoreScale",
    "ShapeClassifier": "p300.shape_classifier.ShapeClassifier",
    "ShapeChannel": "p300.shape_classifier.ChannelModel",
    "SwldaDecoder": "p300.stepwise.SwldaDecoder",
    "Bci2000Classifier": "p300.stepwise.Bci2000Classifier",
    "StepwiseLda": "p300.stepwise.StepwiseLda",
    "WaveletDecoder": "p300.wavelet.WaveletDecoder",
    "WaveletClassifier": "p300.wavelet.WaveletClassifier",
    "WaveletFeatures": "p300.wavelet.WaveletFeatures",
    "FisherLda": "linear.FisherLda",
    "SsvepDecoder": "ssvep.default.SsvepDecoder",
    "SsvepResponse": "ssvep.response.Response",
    "SwarmDecoder": "ssvep.swarm.decoder.SwarmDecoder",
    "DetectorDecoder": "ssvep.untrained.DetectorDecoder",
    "ImageryDecoder": "imagery.default.ImageryDecoder",
    "CalibratedReadout": "imagery.default.CalibratedReadout",
    "TangentReadout": "imagery.tangent.TangentReadout",
    "CspDecoder": "imagery.published.CspDecoder",
    "CspLda": "imagery.csp.CspLda",
    "OnlineDecoder": "imagery.published.OnlineDecoder",
    "OnlineCsp": "imagery.online.OnlineCsp",
}
"""All that a model file may hold: each name in files, and its class below `bci_robot.decoders`.

Users' models hold these names, so they never change. A class that moves changes only its path.
"""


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
    return stored_class(row.decoder)(**row.arguments)


def stored_class(name: str) -> Any:
    module, _, attribute = STORED_CLASSES[name].rpartition(".")
    return getattr(import_module(f"bci_robot.decoders.{module}"), attribute)


def stored_name(kind: type) -> str | None:
    """None for a class that model files cannot hold."""
    names = {f"bci_robot.decoders.{path}": name for name, path in STORED_CLASSES.items()}
    return names.get(f"{kind.__module__}.{kind.__name__}")
