import numpy as np
import pytest

from bci_robot import BciRobotError, to_epochs
from bci_robot.estimators import ImageryClassifier, P300Classifier, SsvepClassifier
from tests.decoders import synthetic


def labelled(recording):
    """The labels are numbers, and only the events have names."""
    epochs = to_epochs(recording)
    return epochs, epochs.events[:, 2]


@pytest.mark.parametrize(
    ("kind", "paradigm"),
    [(P300Classifier, "p300"), (SsvepClassifier, "ssvep"), (ImageryClassifier, "imagery")],
)
def test_mne_epochs_and_arrays_in_any_order_are_classified_alike(kind, paradigm):
    fitted = kind().fit(*labelled(synthetic.calibration(paradigm)))
    epochs, labels = (each[:30] for each in labelled(synthetic.later(paradigm)))
    chances = fitted.predict_proba(epochs)
    assert np.mean(fitted.classes_[chances.argmax(axis=1)] == labels) > 0.9
    backwards = fitted.predict_proba(epochs.get_data(units="uV")[::-1])
    np.testing.assert_allclose(backwards[::-1], chances, atol=1e-9)


def test_numbered_classes_of_flicker_need_their_frequencies():
    epochs, labels = labelled(synthetic.calibration("ssvep"))
    with pytest.raises(BciRobotError, match="frequencies_hz"):
        SsvepClassifier(128.0).fit(epochs.get_data(), labels)
    fitted = SsvepClassifier(128.0, (13, 17, 21, 0)).fit(epochs.get_data(), labels)
    assert fitted.score(epochs, labels) > 0.9
