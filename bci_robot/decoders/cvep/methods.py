"""The c-VEP methods, and the classes that their models hold. It imports none of them."""

from bci_robot.decoders.paradigm.method import Method

METHODS = (
    Method("cvep", "default", "CvepDecoder", "learns the response to edges; stops when sure"),
    Method("cvep", "unsupervised", "UnsupervisedCvepDecoder", "the same with no labels, in use"),
)

STORED_CLASSES = {
    "CvepDecoder": ".default.CvepDecoder",
    "UnsupervisedCvepDecoder": ".unsupervised.UnsupervisedCvepDecoder",
}
