"""The default motor-imagery decoder as a scikit-learn classifier."""

from bci_robot.decoders.base import Decoder
from bci_robot.decoders.imagery.default import ImageryDecoder
from bci_robot.decoders.on_epochs import DecoderOnEpochs


class ImageryClassifier(DecoderOnEpochs):
    """The default motor-imagery decoder, on epochs of a second or more that start at the cue.

    It takes `mne.Epochs`, or an array (n_epochs, n_channels, n_times) in µV or volts.
    Each epoch is judged alone, so the decoder's following of drift plays no part.

    Parameters
    ----------
    rate_hz : float, default=250.0
        The sampling rate of an array. `mne.Epochs` tell their own.

    Attributes
    ----------
    classes_ : ndarray, shape (n_classes,)
        The labels, sorted.
    targets_ : list of str
        Each class's name in the decoder.
    model_ : Model
        The calibrated decoder, with its cross-validated `quality`.
    """

    def __init__(self, rate_hz: float = 250.0) -> None:
        self.rate_hz = rate_hz

    def _decoder(self) -> Decoder:
        return ImageryDecoder()
