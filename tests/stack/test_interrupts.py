import signal
import sys

import pytest

from bci_robot.messages.navigation import BaseVelocity
from bci_robot.messages.stimulus import Round
from bci_robot.recordings.files import read_recording
from bci_robot.setup.profiles import Profile
from bci_robot.stack.in_process import make_loop
from benchmarks.long_day import day_settings
from tests.support import Tap


@pytest.fixture(scope="module")
def settings(tmp_path_factory):
    return day_settings(tmp_path_factory.mktemp("models"), **{"simulation.strength": 3})


@pytest.mark.parametrize("n_calls", [1, 37, 290, 1013, 4409, 9001])
def test_ctrl_c_inside_any_call_leaves_it_still_dark_and_recorded(settings, n_calls):
    def interrupt_at_the_nth_call(frame, event, _):
        nonlocal n_calls
        n_calls -= "bci_robot" in frame.f_code.co_filename
        if not n_calls:
            sys.settrace(None)
            signal.raise_signal(signal.SIGINT)

    tap, loop = Tap(BaseVelocity, Round), make_loop(settings)
    loop.components.insert(0, tap)  # the first component is the last to close
    with pytest.raises(KeyboardInterrupt), loop:
        assert loop.run(
            90, until=lambda: any(each.linear_m_s for each in tap.of(BaseVelocity)[-1:])
        )
        assert tap.of(Round)[-1].options
        sys.settrace(interrupt_at_the_nth_call)
        loop.run(30)

    assert tap.of(BaseVelocity)[-1] == BaseVelocity(0, 0)
    assert not tap.of(Round)[-1].options
    (path,) = Profile.of("").wearing("simulated").recordings.glob("*.bcirec")
    assert read_recording(path).duration_s > loop.now_s - 1
