"""The mock answers as the real Nav2 did: `python -m benchmarks.nav2_answers` recorded that."""

import json

import pytest

from benchmarks import nav2_answers
from tests.robot.rig import Rig

COVERED = "under an object that the map lacks"
RECORDED = json.loads(nav2_answers.TABLE.read_text())


def mock_answer(case, *faults):
    operator = nav2_answers.Operator()
    with Rig(nav2_answers.ROOMS, others=[operator], faults=faults) as rig:
        operator.loop = rig.loop
        return nav2_answers.run_case(operator, case)


def test_both_spend_over_a_minute_and_several_recoveries_on_a_covered_goal():
    # How that ends differs from one run of Nav2 to the next, so the mock shows the worse end.
    for answer in (mock_answer(COVERED, "goal_covered"), RECORDED[COVERED]):
        assert answer["time_s"] > 60 and answer["recoveries"] > 1


@pytest.mark.parametrize("case", [case for case in nav2_answers.CASES if case != COVERED])
def test_the_mock_answers_as_nav2_did(case):
    mock, real = mock_answer(case), RECORDED[case]
    assert (mock["status"], mock["code"]) == (real["status"], real["code"])
    assert abs(mock["recoveries"] - real["recoveries"]) <= real["recoveries"] / 3
    assert abs(mock["time_s"] - real["time_s"]) <= 2 + real["time_s"] / 3
