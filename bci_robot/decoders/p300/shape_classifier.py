"""The shape method's calibration: templates, channels, stimulations and a linear score."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from bci_robot.decoders.linear import LinearSvm, TwoClasses
from bci_robot.decoders.p300.shape_code import (
    N_SEGMENTS,
    Rounding,
    auroc,
    chain_code,
    chain_distance,
    sample_points,
    shape_vector,
)
from bci_robot.decoders.p300.stepwise import StepwiseLda, detrended

GOOD_AUROC = 0.8
PASSABLE_AUROC = 0.6
_TEMPLATE_SHARE = 180 / 480
"""Of the target epochs, in the thesis."""


@dataclass(frozen=True, eq=False)
class ChannelModel:
    """The fit of the round in which `channel` did best. It draws on every channel."""

    channel: int
    templates: np.ndarray
    """Points, shape (n_channels, n_segments + 1)."""
    sources: np.ndarray
    """Which target epochs were averaged into the templates."""
    features: np.ndarray
    """Columns of the channels' shape vectors, side by side."""
    weights: np.ndarray
    intercept: float


class ShapeClassifier(TwoClasses):
    """Scores averaged epochs by their likeness to the person's own P300 (Alvarado-González).

    It is fitted on single epochs, shape (n_epochs, n_channels, n_times), and scores averages.

    Parameters
    ----------
    stimulations : int, default=15
        The most epochs in an average.
    search : bool, default=True
        Try ever fewer stimulations, for as long as some channel's distance to its template tells
        targets apart with an AUROC of 0.8.
    template_epochs : int, default=180
        How many are averaged into a template; never more than three eighths of the targets.
    n_averages : int, default=1000
        How many are drawn from each class to fit the weights. 0 takes the thesis' few disjoint
        averages.
    max_features : int, default=60
        The most shape features that a channel's model holds.
    classifier : str, default="swlda"
        What weighs the features that stepwise regression selects: "swlda" or "svm".
    combine : str, default="sum"
        "sum" averages the scores of the kept channels' models; "best" takes the best channel's.
    n_segments : int, default=16
        The number of straight segments that stand for a curve in its chain code.
    rounding : str, default="nearest"
        How a segment's slope becomes a whole number: "nearest" or "ceiling".
    random_state : int or None, default=0
        Seeds the random draws, so that a fit can be repeated.

    Attributes
    ----------
    classes_ : ndarray, shape (2,)
        The labels, sorted. A positive score speaks for the second.
    aurocs_ : dict of int to ndarray
        For each number of stimulations tried, each channel's mean AUROC.
    stimulations_ : int
        The number that was chosen.
    channels_ : ndarray, shape (n_kept,)
        The channels that were kept, best first.
    models_ : list
        The template and weights of each.
    suitable_ : bool
        Whether any channel tells targets apart well enough.
    """

    def __init__(
        self,
        stimulations: int = 15,
        search: bool = True,
        template_epochs: int = 180,
        n_averages: int = 1000,
        max_features: int = 60,
        classifier: Literal["swlda", "svm"] = "swlda",
        combine: Literal["sum", "best"] = "sum",
        n_segments: int = N_SEGMENTS,
        rounding: Rounding = "nearest",
        random_state: int | None = 0,
    ) -> None:
        self.stimulations = stimulations
        self.search = search
        self.template_epochs = template_epochs
        self.n_averages = n_averages
        self.max_features = max_features
        self.classifier = classifier
        self.combine = combine
        self.n_segments = n_segments
        self.rounding = rounding
        self.random_state = random_state

    def points(self, epochs: np.ndarray) -> np.ndarray:
        """Shape (..., n_segments + 1). The points of an average are the average of the points."""
        return sample_points(detrended(epochs), self.n_segments)

    def decision_function(self, X: np.ndarray) -> np.ndarray:
        return self.score_points(self.points(np.asarray(X, dtype=float)))

    def score_points(self, points: np.ndarray) -> np.ndarray:
        models = self.models_[:1] if self.combine == "best" else self.models_
        return np.mean([self.score_with(model, points) for model in models], axis=0)

    def score_with(self, model: ChannelModel, points: np.ndarray) -> np.ndarray:
        return self._vectors(model.templates, points)[:, model.features] @ model.weights + (
            model.intercept
        )

    def _learn(self, X: np.ndarray, is_target: np.ndarray) -> None:
        points = self.points(X)
        draws = _Draws(points[is_target], points[~is_target], self)
        self.aurocs_: dict[int, np.ndarray] = {}
        for k in range(draws.most, 0 if self.search else draws.most - 1, -1):
            rounds = [draws.round(k) for _ in range(len(draws.targets) // k)]
            scores = np.array([self._aurocs(draws, each) for each in rounds])
            self.aurocs_[k] = scores.mean(axis=0)
            passed = self.aurocs_[k].max() >= GOOD_AUROC
            if passed or k == draws.most:
                self.stimulations_ = k
                winners = [rounds[best] for best in scores.argmax(axis=0)]
            if not passed:
                break
        mean = self.aurocs_[self.stimulations_]
        kept = mean >= GOOD_AUROC if mean.max() >= GOOD_AUROC else mean > PASSABLE_AUROC
        self.suitable_ = bool(kept.any())
        self.channels_ = np.argsort(-mean, kind="stable")[: max(1, kept.sum())]
        # Only the winning rounds' weights are ever used, so only they are fitted.
        self.models_ = [self._model(int(each), draws, winners[each]) for each in self.channels_]

    def _aurocs(self, draws: "_Draws", chosen: "_Round") -> np.ndarray:
        template, targets, others = (
            chain_code(points, self.rounding) for points in draws.averages(chosen)
        )
        return auroc(chain_distance(template, targets), chain_distance(template, others))

    def _model(self, channel: int, draws: "_Draws", chosen: "_Round") -> ChannelModel:
        if self.n_averages:
            chosen = draws.redrawn(chosen, self.n_averages)
        templates, targets, others = draws.averages(chosen)
        vectors = self._vectors(templates, np.concatenate([others, targets]))
        labels = np.repeat([0, 1], [len(others), len(targets)])
        stepwise = StepwiseLda(max_features=self.max_features)
        stepwise.fit(vectors, labels)
        features = stepwise.selected_
        weights, intercept = stepwise.coef_[features], stepwise.intercept_
        if self.classifier == "svm" and features.size and len(targets) > 1:
            # The thesis keeps one of its leave-one-out machines at random.
            rows = draws.random.permutation(len(labels))[1:]
            machine = LinearSvm()
            machine.fit(vectors[rows][:, features], labels[rows])
            weights, intercept = machine.coef_, machine.intercept_
        return ChannelModel(channel, templates, chosen.sources, features, weights, intercept)

    def _vectors(self, templates: np.ndarray, points: np.ndarray) -> np.ndarray:
        return shape_vector(templates, points, self.rounding).reshape(len(points), -1)


@dataclass(frozen=True, eq=False)
class _Round:
    """Which epochs make a template, and which make each of the averages compared with it."""

    sources: np.ndarray
    targets: np.ndarray
    others: np.ndarray


class _Draws:
    """Random averages. Every channel uses the same epochs, so that a row is one observation."""

    def __init__(self, targets: np.ndarray, others: np.ndarray, owner: ShapeClassifier) -> None:
        if min(len(targets), len(others)) < 4:
            raise ValueError("needs at least 4 epochs of each class")
        self.targets, self.others = targets, others
        self.random = np.random.default_rng(owner.random_state)
        self._n_sources = min(owner.template_epochs, round(_TEMPLATE_SHARE * len(targets)))
        spare = min(len(targets) - self._n_sources, len(others))
        self.most = max(1, min(owner.stimulations, spare // 2))
        self._n_averages = spare // self.most

    def round(self, k: int) -> _Round:
        sources, rest = np.split(self.random.permutation(len(self.targets)), [self._n_sources])
        size = self._n_averages * k
        others = self.random.choice(len(self.others), size, replace=False)
        return _Round(sources, rest[:size].reshape(-1, k), others.reshape(-1, k))

    def redrawn(self, chosen: _Round, n_averages: int) -> _Round:
        """The same template with more averages, which then share epochs."""
        k = chosen.targets.shape[1]
        rest = np.setdiff1d(np.arange(len(self.targets)), chosen.sources)
        targets, others = (
            np.array([self.random.choice(pool, k, replace=False) for _ in range(n_averages)])
            for pool in (rest, np.arange(len(self.others)))
        )
        return _Round(chosen.sources, targets, others)

    def averages(self, chosen: _Round) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        return (
            self.targets[chosen.sources].mean(axis=0),
            self.targets[chosen.targets].mean(axis=1),
            self.others[chosen.others].mean(axis=1),
        )
