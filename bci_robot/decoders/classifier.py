"""What the decoders round a scikit-learn classifier share."""

import numpy as np
from sklearn.base import BaseEstimator, clone

from bci_robot.decoders.base import Decoder

_N_PROBES = 64
_MOST_DRIFT = 0.25
"""Of the scores' spread: how far a refitted classifier's may lie from the calibration's."""


class ClassifierDecoder(Decoder):
    """A decoder that leaves the scoring of epochs to a classifier.

    A model file cannot hold another library's classifier without pickle. It holds what that was
    fitted on instead, and `refit` makes it again.
    """

    classifier: BaseEstimator | None

    def _classifier(self) -> BaseEstimator:
        """Unfitted, for epochs of shape (n_epochs, n_channels, n_times)."""
        return self.classifier

    def _fit(self, epochs: np.ndarray, labels: np.ndarray) -> BaseEstimator:
        classifier = clone(self._classifier())
        # Seeded, so that fitting it again gives the classifier that was judged.
        arguments = classifier.get_params().items()
        seeds = {name: 0 for name, x in arguments if name.endswith("random_state") and x is None}
        return classifier.set_params(**seeds).fit(epochs.astype(float), labels)

    def _learn(self, epochs: np.ndarray, labels: np.ndarray) -> None:
        """Fit the classifier that will be used."""
        self.classifier_ = self._fit(epochs, labels)
        self.__dict__.pop("training_set_", None)
        if not type(self).__module__.startswith("bci_robot.") or self._is_given_one():
            self.training_set_ = (epochs, labels, self._probe(epochs))

    def _is_given_one(self) -> bool:
        return isinstance(getattr(self, "classifier", None), BaseEstimator)

    def refit(self) -> bool:
        """Make `classifier_` from `training_set_`, and say whether it scores as it did then."""
        epochs, labels, before = self.training_set_
        self.classifier_ = self._fit(epochs, labels)
        drift = np.sqrt(np.mean((self._probe(epochs) - before) ** 2))
        return bool(drift <= _MOST_DRIFT * before.std() + 1e-9)

    def live_scores(self, epoch: np.ndarray) -> np.ndarray | None:
        """One epoch's scores, or None: many a lab's classifier cannot bear a dead channel."""
        try:
            with np.errstate(all="ignore"):
                scores = class_scores(self.classifier_, epoch[None])[0]
        except (ValueError, ArithmeticError):
            if not hasattr(self, "training_set_"):  # one of ours, so the model is damaged
                raise
            return None
        return scores if np.isfinite(scores).all() else None

    def _probe(self, epochs: np.ndarray) -> np.ndarray:
        return class_scores(self.classifier_, epochs[:: -(-len(epochs) // _N_PROBES)])


def class_scores(classifier: BaseEstimator, epochs: np.ndarray) -> np.ndarray:
    """Shape (n_epochs, n_classes), classes sorted; the higher the likelier, on any scale."""
    epochs = np.asarray(epochs, dtype=float)
    if hasattr(classifier, "decision_function"):
        scores = np.asarray(classifier.decision_function(epochs), dtype=float)
        return np.outer(scores, [-0.5, 0.5]) if scores.size == len(epochs) else scores
    if hasattr(classifier, "predict_proba"):
        return np.log(np.clip(classifier.predict_proba(epochs), 1e-6, None))
    return 1.0 * np.equal.outer(classifier.predict(epochs), classifier.classes_)
