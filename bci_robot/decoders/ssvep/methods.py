"""The SSVEP methods, and the classes that their models hold. It imports none of them."""

from bci_robot.decoders.paradigm.method import Method

# fmt: off
METHODS = (
    Method("ssvep", "default", "SsvepDecoder", "stops when sure, abstains when idle"),
    Method("ssvep", "ants", "SwarmDecoder", "CCA on channels that ants pick"),
    Method("ssvep", "particles", "SwarmDecoder", "the same, by particles", {"search": "particles"}),
    Method("ssvep", "cca", "DetectorDecoder", "canonical correlation", {"detector": "cca"}),
    Method("ssvep", "fbcca", "DetectorDecoder", "filter-bank CCA", {"detector": "fbcca"}),
    Method("ssvep", "msi", "DetectorDecoder", "synchronisation index", {"detector": "msi"}),
    Method("ssvep", "snr", "DetectorDecoder", "spectral SNR", {"detector": "snr"}),
)
# fmt: on

STORED_CLASSES = {
    "SsvepDecoder": ".default.SsvepDecoder",
    "SsvepResponse": ".response.Response",
    "SwarmDecoder": ".swarm.decoder.SwarmDecoder",
    "DetectorDecoder": ".untrained.DetectorDecoder",
}
