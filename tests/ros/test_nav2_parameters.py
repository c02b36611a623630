import pytest
import yaml

from bci_robot.cli import main
from bci_robot.ros.launching.nav2_parameters import sections

THEIRS = """\
controller_server:
  ros__parameters:
    controller_frequency: 20.0
velocity_smoother:
  ros__parameters:
    velocity_timeout: 1.0
collision_monitor:
  ros__parameters:
    cmd_vel_out_topic: "cmd_vel"  # to the base
"""


@pytest.fixture
def rewire(tmp_path, capsys):
    def run(content, output="gated.yaml"):
        source, written = tmp_path / "nav2.yaml", tmp_path / output
        source.write_bytes(content.encode() if isinstance(content, str) else content)
        status = main(["rewire", str(source), "-o", str(written)])
        text = written.read_text(encoding="utf-8") if written.exists() else ""
        return status, "".join(capsys.readouterr()), text

    return run


@pytest.mark.parametrize(
    "content",
    [THEIRS, THEIRS.replace("\n", "\r\n"), THEIRS.encode("utf-8-sig"), THEIRS.encode("utf-16")],
    ids=["plain", "crlf", "bom", "utf-16"],
)
def test_two_values_change_and_the_comments_stay(rewire, content):
    wanted = THEIRS.replace('"cmd_vel"', "cmd_vel_ungated").replace("out: 1.0", "out: 0.2")
    assert rewire(content)[::2] == (0, wanted)
    assert rewire(wanted)[2] == wanted


@pytest.mark.parametrize(
    "text",
    [
        "/robot1/collision_monitor: {ros__parameters: {a: 1}}",
        "robot1: {collision_monitor: {ros__parameters: {a: 1, cmd_vel_out_topic: cmd_vel}}}",
        "/**/collision_monitor: {ros__parameters: {a: 1}}",
        "/**: {collision_monitor: {ros__parameters: {a: 1}}}",
    ],
)
def test_the_monitor_is_found_in_any_namespace(rewire, text):
    ours = list(sections(yaml.safe_load(rewire(text)[2]), "collision_monitor"))
    assert ours == [{"a": 1, "cmd_vel_out_topic": "cmd_vel_ungated"}]


def test_a_slow_controller_is_not_made_to_stutter(rewire):
    assert "velocity_timeout: 0.4\n" in rewire(THEIRS.replace("20.0", "5.0"))[2]


def test_what_a_parameter_cannot_mend_is_said(rewire):
    text = THEIRS.replace('"cmd_vel"', "base/cmd_vel") + "docking_server: {ros__parameters: {}}"
    said = rewire(text)[1]
    assert "listens on base/cmd_vel: set wiring.velocity_out_topic" in said
    assert "docking_server:cmd_vel:=cmd_vel_ungated" in said


@pytest.mark.parametrize(
    ("text", "output", "words"),
    [
        ("amcl: {ros__parameters: {}}", "gated.yaml", "no collision_monitor"),
        ("", "gated.yaml", "no collision_monitor"),
        ("a: [1", "gated.yaml", "line"),
        ("a: !!python/object:os.stat {}", "gated.yaml", "tags"),
        (THEIRS, "nav2.yaml", "Choose another name"),
    ],
)
def test_a_mistake_gets_one_line_and_changes_nothing(rewire, text, output, words):
    status, said, written = rewire(text, output)
    assert (status, said.count("\n")) == (1, 1) and words in said
    assert written in ("", text)
