"""The methods as scikit-learn estimators."""

from bci_robot.runtime.lazy import lazy_names

__all__, __getattr__, __dir__ = lazy_names(
    __name__,
    {
        "decoders.p300.on_epochs": ("P300Classifier",),
        "decoders.ssvep.on_epochs": ("SsvepClassifier",),
        "decoders.imagery.on_epochs": ("ImageryClassifier",),
        "decoders.p300.epoch_decoder": ("EpochDecoder",),
        "decoders.p300.lda": ("ShrinkageLda",),
        "decoders.p300.shape": ("ShapeDecoder",),
        "decoders.p300.shape_classifier": ("ShapeClassifier",),
        "decoders.p300.stepwise": ("StepwiseLda",),
        "decoders.p300.wavelet": ("WaveletDecoder", "WaveletFeatures"),
        "decoders.ssvep.detectors": ("Cca", "FilterBankCca", "Msi", "SpectralSnr"),
        "decoders.ssvep.swarm.channels": ("ChannelSelector",),
        "decoders.ssvep.swarm.transforms": ("AntTransform", "ParticleTransform"),
        "decoders.ssvep.window_decoder": ("SsvepWindowDecoder",),
        "decoders.imagery.window_decoder": ("ImageryWindowDecoder",),
        "decoders.imagery.csp": ("Csp", "CspLda"),
        "decoders.imagery.online": ("OnlineCsp", "OnlineLoop", "online_epoch"),
    },
)
