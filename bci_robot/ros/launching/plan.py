"""Prepares a launch: `python -m bci_robot.ros.launching.plan REQUEST`.

`ros2 launch` runs in ROS's own Python, which may not have this package. So the launch files send
their arguments here as JSON, and get back a line of JSON that says what to start. The files and
the domain that it names last until standard input closes.
"""

import json
import os
import signal
import sys
import tempfile
from contextlib import ExitStack
from pathlib import Path
from typing import Any

from bci_robot.config.settings import Settings
from bci_robot.config.settings_file import changed, flattened
from bci_robot.ros.launching import nav2_parameters
from bci_robot.ros.launching.environment import child_environment
from bci_robot.ros.launching.interfaces import ensure_built
from bci_robot.ros.launching.isolation import loopback_variables, own_domain
from bci_robot.ros.launching.parameter_file import read_parameters
from bci_robot.ros.wiring import Wiring, take_wiring
from bci_robot.runtime.errors import BciRobotError
from bci_robot.runtime.terminal import tell
from bci_robot.stack.checks import check_settings
from bci_robot.stack.nodes import ROBOT_SIDE, USER_SIDE, nodes_for

_SIDES = {"user": USER_SIDE, "robot": ROBOT_SIDE, "both": USER_SIDE + ROBOT_SIDE}


def plan(request: dict[str, Any], keep: ExitStack) -> dict[str, Any]:
    """`request` has a parameter file, `changes` over it, a `side`, and some switches."""
    folder = Path(keep.enter_context(tempfile.TemporaryDirectory(prefix="bci-robot-launch-")))
    given = read_parameters(request["params_file"]) | request["changes"]
    sim_time = str(given.pop("use_sim_time", False)).lower() == "true"
    wiring = take_wiring(given)
    settings = changed(Settings(), given)
    side = _SIDES[request["side"]]
    simulated = bool(settings.simulation.ask or settings.simulation.person)
    if simulated:
        settings = _as_demo(settings, given, request.get("headless", False), folder)
    laser_robot = request.get("laser_robot", False)
    if laser_robot:  # a simulated person may drive this Nav2, since its robot is simulated too
        check_settings(changed(settings, {"robot.kind": "mock"}))
    check_settings(changed(settings, {"simulation.ask": ()}) if laser_robot else settings)
    if simulated and "dialogue" in side:
        from bci_robot.stack.demo import with_models

        settings = with_models(settings, folder, tell, "paradigm" not in given)
    ensure_built()
    settings = changed(settings, {"run_folder": str(folder / "run")})
    lab_nav2: dict[str, Any] = {}
    if request.get("lab_params_file"):
        wiring, lab_nav2 = _lab_nav2(request["lab_params_file"], wiring, folder)
    (folder / "settings.json").write_text(settings.model_dump_json(), encoding="utf-8")

    node_names = [
        node_name for node_name in side if node_name in (*nodes_for(settings), "tasks", "gate")
    ]
    helpers = ["markers"] if request.get("markers") and "tasks" in node_names else []
    in_gazebo = settings.robot.kind == "gazebo" and "mock_robot" in node_names
    if in_gazebo:
        from bci_robot.ros.launching import harmonic

        settings = harmonic.with_gazebo(settings, over_ros=True)
        helpers = harmonic.helper_nodes(settings)
    variables = child_environment()
    if request.get("local_only"):
        domain_id = keep.enter_context(own_domain())
        variables |= loopback_variables(domain_id)
        tell(f"On this host alone, in ROS_DOMAIN_ID={domain_id}.")
    answer: dict[str, Any] = {
        "node_names": node_names + helpers,
        "peers": node_names,
        "settings": str(folder / "settings.json"),
        "namespace": settings.robot.namespace.strip("/"),
        "use_sim_time": sim_time,
        "lab_nav2": lab_nav2,
        "variables": {
            key: value for key, value in variables.items() if os.environ.get(key) != value
        },
        "parameters": _write_parameters(folder / "parameters.yaml", settings, wiring, sim_time),
    }
    if in_gazebo:
        theirs, namespace = request.get("nav2_params_file", ""), settings.robot.namespace
        answer["nav2_commands"] = harmonic.helper_commands(
            settings, wiring, folder, variables, theirs, namespace
        )
    if laser_robot and "tasks" in node_names:
        from bci_robot.ros.launching.nav2_bringup import server_commands

        answer["node_names"].append("laser_robot")
        answer["nav2_commands"] = server_commands(
            settings, wiring, folder, namespace=settings.robot.namespace
        )
    return answer


def _lab_nav2(path: str, wiring: Wiring, folder: Path) -> tuple[Wiring, dict[str, Any]]:
    """A lab's Nav2 behind the gate, which then sends where the collision monitor used to."""
    values = nav2_parameters.read_nav2_parameters(path)
    if wiring.velocity_out_topic == Wiring().velocity_out_topic:
        topic = nav2_parameters.base_topic(values, wiring)
        wiring = wiring.model_copy(update={"velocity_out_topic": topic})
    gated = folder / "gated_nav2.yaml"
    gated.write_text(nav2_parameters.gated_text(path, wiring), encoding="utf-8")
    return wiring, {"params_file": str(gated), "remappings": nav2_parameters.remappings(wiring)}


def _as_demo(settings: Settings, given: dict[str, Any], headless: bool, folder: Path) -> Settings:
    from bci_robot.stack.demo import demo_settings

    demo = demo_settings(settings, headless, over_ros=True)
    if settings.robot.kind == "nav2":
        demo = changed(demo, {"robot.speed_up": 1.0, "simulation.speed": 1.0})
    report = settings.simulation.report or (str(folder / "report.json") if headless else "")
    return changed(demo, {**given, "simulation.report": report})


def _write_parameters(path: Path, settings: Settings, wiring: Wiring, sim_time: bool) -> str:
    values = flattened(settings) | {f"wiring.{k}": v for k, v in wiring.model_dump().items()}
    del values["run_folder"]  # the supervisor gives it
    # ROS cannot read an empty list. In JSON every string is quoted, so `no` stays text.
    values = {name: "" if value == () else value for name, value in values.items()}
    text = json.dumps(
        {"/**": {"ros__parameters": {**values, "use_sim_time": sim_time}}}, ensure_ascii=False
    )
    path.write_text(text, encoding="utf-8")
    return str(path)


def main() -> None:
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    with ExitStack() as keep:
        try:
            answer = plan(json.loads(sys.argv[1]), keep)
        except BciRobotError as error:
            answer = {"error": str(error)}
        except KeyboardInterrupt:
            return
        for number in (signal.SIGINT, signal.SIGTERM):
            signal.signal(number, signal.SIG_IGN)
        print(json.dumps(answer), flush=True)
        sys.stdin.read()


if __name__ == "__main__":
    main()
