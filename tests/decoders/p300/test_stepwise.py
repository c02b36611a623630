import numpy as np
import pytest
import statsmodels.api as sm
from scipy import signal
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler
from sklearn.svm import SVC

from bci_robot.decoders.linear import MAX_FEATURES, LinearSvm
from bci_robot.decoders.p300.stepwise import StepwiseLda, detrended
from bci_robot.runtime.errors import BciRobotError


def correlated(seed, n_rows=80, n_features=10):
    random = np.random.default_rng(seed)
    X = random.normal(size=(n_rows, n_features)) @ random.normal(size=(n_features, n_features))
    cause = X[:, 0] - X[:, 3]
    X[:, 5] = cause + random.normal(0, 2, n_rows)  # a proxy: it enters first, and may leave later
    return X + 5, np.where(cause + random.normal(0, 1, n_rows) > 0, 1, -1)


def regression(X, y, columns):
    return sm.OLS(y, np.column_stack([np.ones(len(y)), X[:, columns]])).fit()


def stepwise_by_statsmodels(X, y):
    chosen, n_removed = [], 0
    while True:
        inside = regression(X, y, chosen).pvalues[1:]
        others = set(range(X.shape[1])) - set(chosen)
        outside = {each: regression(X, y, [*chosen, each]).pvalues[-1] for each in others}
        if chosen and inside.max() > 0.15:
            chosen.pop(inside.argmax())
            n_removed += 1
        elif outside and min(outside.values()) < 0.10:
            chosen.append(min(outside, key=outside.get))
        else:
            return chosen, n_removed


def test_selection_p_values_and_weights_agree_with_statsmodels():
    n_removed = 0
    for seed in range(12):
        X, y = correlated(seed)
        ours = StepwiseLda().fit(X, y)
        chosen, removals = stepwise_by_statsmodels(X, y)
        theirs = regression(X, y, chosen)
        assert ours.selected_.tolist() == chosen
        np.testing.assert_allclose(ours.p_values_, theirs.pvalues[1:], rtol=1e-6)
        np.testing.assert_allclose(ours.decision_function(X), theirs.fittedvalues, atol=1e-9)
        n_removed += removals
    assert n_removed, "no case made a feature leave"


def test_constant_and_repeated_features_stay_out():
    X, y = correlated(0)
    padded = np.column_stack([X, np.full(len(X), 0.1), X])
    np.testing.assert_allclose(
        StepwiseLda().fit(padded, y).decision_function(padded),
        StepwiseLda().fit(X, y).decision_function(X),
    )


def test_few_rows_keep_the_model_small():
    X, y = correlated(0, n_rows=40, n_features=340)
    assert len(StepwiseLda().fit(X, y).selected_) == 10
    assert len(StepwiseLda(max_features=3).fit(X, y).selected_) == 3


def test_a_feature_that_is_the_label_is_all_that_is_chosen():
    X, y = correlated(0)
    assert StepwiseLda().fit(np.column_stack([X, y]), y).selected_.tolist() == [10]


def test_too_many_features_are_refused_before_any_work():
    with pytest.raises(BciRobotError, match="fewer channels"):
        StepwiseLda().fit(np.zeros((4, MAX_FEATURES + 1)), [0, 1, 0, 1])


def test_the_stored_svm_scores_as_scikit_learns_own():
    X, y = correlated(1)
    theirs = make_pipeline(StandardScaler(), SVC(kernel="linear")).fit(X, y)
    ours = LinearSvm().fit(X, y)
    np.testing.assert_allclose(ours.decision_function(X), theirs.decision_function(X), atol=1e-2)


def test_detrending_agrees_with_scipy():
    epochs = np.random.default_rng(0).normal(size=(3, 2, 51)).cumsum(axis=-1)
    np.testing.assert_allclose(detrended(epochs), signal.detrend(epochs), atol=1e-10)
