"""One decoder for each paradigm. A factory takes nothing and gives an uncalibrated decoder."""

import numpy as np
from pyriemann.estimation import Covariances, XdawnCovariances
from pyriemann.tangentspace import TangentSpace
from sklearn.discriminant_analysis import LinearDiscriminantAnalysis
from sklearn.linear_model import LogisticRegression
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import FunctionTransformer

from bci_robot import Decoder
from bci_robot.estimators import EpochDecoder, ImageryWindowDecoder, SsvepWindowDecoder


def xdawn() -> Decoder:
    """P300: xDAWN covariances in the tangent space."""
    covariances = XdawnCovariances(2, estimator="lwf", xdawn_estimator="lwf")
    return EpochDecoder(classifier=make_pipeline(covariances, TangentSpace(), LogisticRegression()))


def spectrum() -> Decoder:
    """SSVEP: shrinkage LDA on the spectrum."""
    lda = LinearDiscriminantAnalysis(solver="lsqr", shrinkage="auto")
    return SsvepWindowDecoder(make_pipeline(FunctionTransformer(_log_spectrum), lda))


def riemann() -> Decoder:
    """Motor imagery: covariances in the tangent space."""
    pipeline = make_pipeline(Covariances("lwf"), TangentSpace(), LogisticRegression())
    return ImageryWindowDecoder(pipeline)


def _log_spectrum(windows_uv: np.ndarray) -> np.ndarray:
    """From 5 to 44 Hz, over spatially whitened channels. In a window of 1 s, bin n is at n Hz."""
    bins = np.fft.rfft(windows_uv)[..., 5:45]
    covariances = (bins @ bins.conj().swapaxes(1, 2)).real + 1e-3 * np.eye(bins.shape[1])
    return np.log(np.sum(bins.conj() * np.linalg.solve(covariances, bins), axis=1).real)
