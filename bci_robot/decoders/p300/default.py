"""The default P300 decoder."""

from bci_robot.decoders.p300.epoch_decoder import LdaDecoder


class P300Decoder(LdaDecoder):
    """The default P300 decoder."""
