"""The motor-imagery methods, and the classes that their models hold. It imports none of them."""

from bci_robot.decoders.paradigm.method import Method

# fmt: off
METHODS = (
    Method("imagery", "default", "ImageryDecoder", "follows drift, can abstain"),
    Method("imagery", "csp", "CspDecoder", "power-normalised CSP with LDA"),
    Method("imagery", "online", "OnlineDecoder", "CSP refitted trial by trial"),
)
# fmt: on

STORED_CLASSES = {
    "ImageryDecoder": ".default.ImageryDecoder",
    "CalibratedReadout": ".default.CalibratedReadout",
    "TangentReadout": ".tangent.TangentReadout",
    "CspDecoder": ".published.CspDecoder",
    "CspLda": ".csp.CspLda",
    "OnlineDecoder": ".published.OnlineDecoder",
    "OnlineCsp": ".online.OnlineCsp",
}
