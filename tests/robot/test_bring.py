import json
import math
import re

import pytest

from bci_robot.home.home import EXAMPLE_HOME, load_home
from bci_robot.messages.calls import Call
from bci_robot.messages.skills import Carrying, Loaded, LoadWanted, RobotSpeech
from bci_robot.robot.cargo import Cargo
from tests.robot.rig import Rig
from tests.robot.skilled_home import ARM, skilled_home
from tests.support import Tap

HOME = load_home()


def is_back(rig):
    return math.dist(rig.at_m, HOME.places["armchair"].at_m) < 0.4


def test_the_robot_fetches_someone_to_load_its_tray_and_brings_it():
    tap = Tap(RobotSpeech, LoadWanted)
    with Rig(others=[tap]) as rig:
        result = rig.result(id := rig.ask("bring", "medicines"))
        assert (result.outcome, result.place) == ("succeeded", "bedroom")
        assert is_back(rig)
        assert rig.phases(id)[-2:] == ["asking", "carrying"]
    said = [each.text for each in tap.of(RobotSpeech)]
    assert "Medicines" in said[0]
    assert said[-1] == "Thank you."
    assert [each.object for each in tap.of(LoadWanted)] == ["", "medicines", ""]


def test_with_nobody_in_earshot_it_goes_to_find_someone(tmp_path):
    home = tmp_path / "home.yaml"
    text = EXAMPLE_HOME.read_text(encoding="utf-8")
    text = re.sub("walks_m: .*", "walks_m: [[5.6, 7.2]]", text)
    home.write_text(text, encoding="utf-8")
    tap = Tap(RobotSpeech)
    with Rig(home, others=[tap]) as rig:
        assert rig.result(id := rig.ask("bring", "drink")).outcome == "succeeded"
        assert "seeking_helper" in rig.phases(id)
    assert any("follow me" in each.text and "Kitchen" in each.text for each in tap.of(RobotSpeech))


@pytest.mark.parametrize(
    ("arm", "fault", "reason"),
    [
        ("", "nobody_comes", "nobody_came"),
        ("", "objects_missing", "not_found"),
        ("", "drops_load", "dropped"),
        (ARM, "drops_load", "dropped"),
        (ARM, "skills_fail", "pick_failed"),
    ],
    ids=["nobody", "not there", "off the tray", "out of the hand", "no grip"],
)
def test_each_failure_is_brought_back_to_the_person(tmp_path, arm, fault, reason):
    with Rig(skilled_home(tmp_path, arm), faults=(fault,), helper_wait_s=15) as rig:
        result = rig.do("bring", "remote" if fault == "objects_missing" else "drink")
        assert (result.outcome, result.reason) == ("failed", reason)
        assert is_back(rig)


def test_an_arm_picks_it_up_where_it_was_seen_and_hands_it_over(tmp_path):
    tap = Tap(Call, RobotSpeech)
    with Rig(skilled_home(tmp_path, ARM), others=[tap]) as rig:
        assert rig.result(id := rig.ask("bring", "remote")).outcome == "succeeded"
        assert rig.phases(id)[-3:] == ["picking", "carrying", "handing_over"]
    pick, hand_over = tap.of(Call)
    assert (pick.name, hand_over.name) == ("arm/pick", "arm/hand_over")
    x_m = json.loads(pick.fields_json)["nested_field"]["float64_value"]
    assert x_m == pytest.approx(HOME.objects["remote"].at_m[0], abs=0.1)
    assert not tap.of(RobotSpeech)


def test_a_press_during_a_check_in_counts_and_one_before_the_request_does_not():
    with Rig(faults=("nobody_comes",), helper_wait_s=10) as rig:
        id = rig.ask("bring", "remote")
        rig.publish(Loaded(True))
        rig.reach("asking")
        rig.run(5)
        assert rig.phase == "asking"
        rig.caller.paused = True
        rig.run(30)
        rig.publish(Loaded(True), Loaded(False))
        rig.run(30)
        rig.caller.paused = False
        assert rig.result(id).outcome == "succeeded"


def test_what_an_earlier_errand_left_on_the_sensor_is_no_load_and_a_jolt_is_no_drop():
    cargo = Cargo()
    cargo.hear(Carrying(True), 0.0)
    cargo.expect()
    cargo.hear(Carrying(True), 1.0)
    assert not cargo.loaded
    cargo.hear(Carrying(False), 2.0)
    assert not cargo.is_dropped(9.0)
    for time_s, holds in ((10.0, True), (11.0, False), (11.5, True)):
        cargo.hear(Carrying(holds), time_s)
    assert cargo.loaded
    assert not cargo.is_dropped(20.0)
