from bci_robot.decoders.paradigm.method import Method

METHODS = (Method("hum", "default", "HumDecoder", "takes the loudest channel"),)
STORED_CLASSES = {"HumDecoder": ".decoder.HumDecoder"}
