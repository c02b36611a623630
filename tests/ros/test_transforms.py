import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.spatial.transform import Rotation

from bci_robot.ros.adapters.transforms import Frames, Transform

ORIGIN = (0.0, 0.0, 0.0)


@given(st.integers(0, 2**31))
def test_a_lookup_across_branches_agrees_with_matrices(seed):
    chance, frames, to_root = np.random.default_rng(seed), Frames(), {"0": np.eye(4)}
    for child in range(1, 7):
        parent, step = str(chance.integers(child)), np.eye(4)
        turn = Rotation.from_quat(chance.normal(size=4))
        step[:3, :3], step[:3, 3] = turn.as_matrix(), chance.normal(size=3)
        frames.add(parent, str(child), Transform(tuple(step[:3, 3]), tuple(turn.as_quat())), 1.0)
        to_root[str(child)] = to_root[parent] @ step
    target, source = map(str, chance.integers(7, size=2))
    expected = np.linalg.inv(to_root[target]) @ to_root[source] @ [1, 2, 3, 1]
    assert frames.lookup(target, source, 1.0).apply((1, 2, 3)) == pytest.approx(expected[:3])


def test_a_moving_frame_is_interpolated_the_short_way_round():
    frames = Frames()
    frames.add("map", "base", Transform.planar(2, 0, -3.0), 11.0)
    frames.add("map", "base", Transform.planar(0, 0, 3.0), 10.0)
    halfway = frames.lookup("map", "base", 10.5)
    assert (halfway.shift[0], abs(halfway.yaw_rad)) == pytest.approx((1, math.pi))


def test_a_frame_that_has_gone_silent_is_lost_unless_it_is_static():
    frames = Frames()
    frames.add("map", "odom", Transform(), 10.0)
    frames.add("/odom", "/camera", Transform(), 10.0, static=True)
    assert frames.lookup("map", "camera", 12.0)
    assert frames.lookup("map", "camera", 60.0) is None
    assert frames.lookup("odom", "camera", 60.0)


def test_a_restarted_simulator_replaces_the_old_history():
    frames = Frames()
    frames.add("map", "odom", Transform.planar(9, 0, 0), 500.0)
    frames.add("map", "odom", Transform.planar(1, 0, 0), 0.1)
    assert frames.lookup("map", "odom", 0).apply(ORIGIN)[0] == 1


def test_loops_and_nan_give_no_answer():
    frames = Frames()
    frames.add("a", "b", Transform(), 1.0)
    frames.add("b", "a", Transform(), 1.0)
    frames.add("map", "c", Transform((math.nan, 0, 0)), 1.0)
    assert frames.lookup("map", "a", 1.0) is None
    assert frames.lookup("map", "c", 1.0) is None
