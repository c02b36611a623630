"""The P300 methods, and the classes that their models hold. It imports none of them."""

from bci_robot.decoders.paradigm.method import Method

# fmt: off
METHODS = (
    Method("p300", "default", "P300Decoder", "stops when sure, abstains when idle"),
    Method("p300", "unsupervised", "UnsupervisedP300Decoder", "the same with no labels, in use"),
    Method("p300", "lda", "LdaDecoder", "shrinkage LDA on single flashes"),
    Method("p300", "shape", "ShapeDecoder", "chain-code shape features, SWLDA"),
    Method("p300", "shape-svm", "ShapeDecoder", "the same, SVM", {"classifier": "svm"}),
    Method("p300", "swlda", "SwldaDecoder", "the BCI2000 baseline"),
    Method("p300", "wavelet", "WaveletDecoder", "filtered DWT, Fisher's discriminant"),
    *(Method("p300", f"wavelet-{name}", "WaveletDecoder", name, {"strategy": name})
      for name in ("temporal", "dwt", "wpt", "denoised-dwt", "denoised-wpt")),
)
# fmt: on

STORED_CLASSES = {
    "P300Decoder": ".default.P300Decoder",
    "P300Response": ".response.ResponseModel",
    "UnsupervisedP300Decoder": ".unsupervised.UnsupervisedP300Decoder",
    "P300Round": ".seen_round.SeenRound",
    "LdaDecoder": ".epoch_decoder.LdaDecoder",
    "ShrinkageLda": ".lda.ShrinkageLda",
    "ShapeDecoder": ".shape.ShapeDecoder",
    "ShapeScale": ".shape.ScoreScale",
    "ShapeClassifier": ".shape_classifier.ShapeClassifier",
    "ShapeChannel": ".shape_classifier.ChannelModel",
    "SwldaDecoder": ".stepwise.SwldaDecoder",
    "Bci2000Classifier": ".stepwise.Bci2000Classifier",
    "StepwiseLda": ".stepwise.StepwiseLda",
    "WaveletDecoder": ".wavelet.WaveletDecoder",
    "WaveletClassifier": ".wavelet.WaveletClassifier",
    "WaveletFeatures": ".wavelet.WaveletFeatures",
    "FisherLda": "bci_robot.decoders.linear.FisherLda",
}
