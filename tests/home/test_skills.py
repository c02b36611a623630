import pytest

from bci_robot.display.page.files import Files
from bci_robot.display.page.menu_editor import MenuEditor
from bci_robot.home.home import load_home
from bci_robot.home.menu_edit import EditedIcon, revision_of, save_menu
from bci_robot.runtime.errors import BciRobotError
from tests.robot.skilled_home import ARM, SKILLS, skilled_home
from tests.support import ROOT

BOOL = "type: std_msgs/msg/Bool"


@pytest.mark.parametrize(
    ("skill", "words"),
    [
        ("steps: []", "at least 1"),
        ("steps: [{topic: a}]", "give the topic's type"),
        ("steps: [{topic: a, type: 'os.system'}]", "give the topic's type"),
        ("steps: [{service: a, type: std_msgs/msg/Bool}]", "my_msgs/srv/Name"),
        (f"steps: [{{topic: a b, {BOOL}}}]", "no ROS name"),
        (f"steps: [{{topic: /bci/_internal/heartbeat, {BOOL}}}]", "this program's own"),
        (f"steps: [{{topic: a, service: b, {BOOL}}}]", "exactly one of"),
        (f"steps: [{{topic: a, drives: true, {BOOL}}}]", "are for actions"),
        ("steps: [{go_to: hall, say: hello}]", "a step has one of"),
        ("steps: [{go_to: hall, deadline_s: 3}]", "means nothing beside go_to"),
        ("steps: [{go_to: hal}]", "Did you mean hall"),
        ("steps: [{task: bring}]", "task and target go together"),
        ("steps: [{task: bring, target: hall}]", "Give the task go"),
        ("steps: [{task: skill, target: own}]", "cannot be a step"),
        ("confirm: false, steps: [come_back]", "must be confirmed"),
        ("confirm: false, steps: [{task: find, target: drink}]", "must be confirmed"),
        ("confirm: false, steps: [{topic: a, type: geometry_msgs/Twist}]", "must be confirmed"),
        ("confirm: false, steps: [{action: a, type: nav2_msgs/Spin}]", "must be confirmed"),
        ("confirm: false, steps: [{action: a, type: b/C, drives: true}]", "must be confirmed"),
    ],
)
def test_a_wrong_skill_is_refused_with_its_line(tmp_path, skill, words):
    path = skilled_home(tmp_path, f"skills:\n  own: {{{skill}}}\n")
    with pytest.raises(BciRobotError, match=words) as error:
        load_home(path)
    assert f"line {len(path.read_text().splitlines())}:" in str(error.value)


def test_the_stored_file_of_version_2_keeps_its_skills_and_its_arm():
    home = load_home(ROOT / "tests/formats/home-v2.yaml")
    assert [call.name for _, call in home.calls()] == [
        "arm/pick",
        "arm/give",
        "lamp",
        "unlock",
        "push",
    ]
    assert [home.errands[id].task for id in ("lamp", "door", "tea")] == ["skill", "skill", "bring"]


def test_an_arm_needs_actions(tmp_path):
    with pytest.raises(BciRobotError, match="Stop can cancel only an action"):
        load_home(skilled_home(tmp_path, ARM.replace("{action: arm/hand", "{service: arm/hand")))


def test_skills_survive_the_menu_editor_which_offers_them(tmp_path):
    home = load_home(skilled_home(tmp_path, SKILLS + ARM))
    described = MenuEditor(home, Files({}), lambda: None)._describe()
    offered = {(each["task"], each["target"]) for each in described["errands"]}
    assert {("skill", "door"), ("bring", "drink")} <= offered
    menu = [EditedIcon.model_validate(icon.model_dump()) for icon in reversed(home.menu)]
    saved = save_menu(home, menu, revision_of(home.path))
    assert (saved.skills, saved.arm, saved.errands) == (home.skills, home.arm, home.errands)
