import json

import pytest

from tests.support import RECORDINGS, run_command

pytestmark = pytest.mark.ros


@pytest.mark.timeout(400)
def test_a_person_whose_headset_falls_off_is_not_driven_far_over_ros(ros):
    """A recorded person where the recordings are at hand, and else the simulated one."""
    person = RECORDINGS / "eeg" / "p300-panel" / "p02"
    settings = ("robot.speed_up=1", "simulation.faults=headset_off_quiet", "alarm.unreadable_s=20")
    done = run_command(
        *("demo", "--headless", "--ask", "carer:stop", "--json"),
        *(("--person", person) if person.exists() else ()),
        *(word for setting in settings for word in ("--set", setting)),
        timeout=380,
    )
    assert "over ROS 2" in done.stderr and done.stdout, done.stderr
    report = json.loads(done.stdout)
    assert 0 < report["tasks"][0]["metres"] <= 5
    assert report["alarms"] == ["signal"]
