"""Starts the real Nav2 for a simulated robot, with our gate at the end of its velocity chain.

The robot must publish `odom`, `scan` and the transforms from `odom` to its base and its laser.
`server_commands` says what to run, and either a launch file or `running` runs it.
"""

import ctypes
import signal
import subprocess
import threading
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import yaml

from bci_robot.config.settings import Settings
from bci_robot.config.text_files import read_text
from bci_robot.home.home import load_home
from bci_robot.home.nav2_map import write_map
from bci_robot.ros.launching.environment import NO_LOG_FILE, child_environment, prefixes
from bci_robot.ros.launching.nav2_parameters import WithoutAliases
from bci_robot.ros.wiring import Wiring
from bci_robot.runtime.errors import BciRobotError

PARAMETERS = Path(__file__).with_name("nav2_simulated.yaml")
SCAN_TOPIC = "scan"
SERVERS = {
    "map_server": "nav2_map_server",
    "amcl": "nav2_amcl",
    "controller_server": "nav2_controller",
    "planner_server": "nav2_planner",
    "behavior_server": "nav2_behaviors",
    "velocity_smoother": "nav2_velocity_smoother",
    "collision_monitor": "nav2_collision_monitor",
    "bt_navigator": "nav2_bt_navigator",
}
"""Each server's package, in the order of activation. Once the last accepts goals, all are up."""
RESPAWN_S = 2.0
_MANAGER = {"lifecycle_manager": "nav2_lifecycle_manager"}
_BEFORE_THE_SMOOTHER = ("controller_server", "behavior_server", "velocity_smoother")
_PR_SET_PDEATHSIG = 1


def missing_reason() -> str:
    """Empty when a Nav2 is sourced, else one line with the cause and the fix."""
    for name, package in (SERVERS | _MANAGER).items():
        if not _executable(package, name):
            return (
                f"Nav2 is not sourced (there is no {package}): "
                "install ros-jazzy-navigation2 and source its setup.bash."
            )
    return ""


def server_commands(
    settings: Settings,
    wiring: Wiring,
    folder: Path,
    *,
    sim_time: bool = False,
    params_file: str = "",
    namespace: str = "",
) -> dict[str, list[str]]:
    """The command line of each of Nav2's nodes. The map and the parameters go in `folder`."""
    if reason := missing_reason():
        raise BciRobotError(reason)
    namespace = f"/{namespace.strip('/')}"
    nodes = _parameters(settings, wiring, folder, params_file or str(PARAMETERS), namespace)
    path = folder / "nav2.yaml"
    content = {f"{namespace.rstrip('/')}/{name}": values for name, values in nodes.items()}
    # ROS's parser knows no aliases.
    path.write_text(yaml.dump(content, Dumper=WithoutAliases), encoding="utf-8")
    commands = {}
    for name, package in (SERVERS | _MANAGER).items():
        remaps = [f"__ns:={namespace}"]
        remaps += [f"/tf:={wiring.tf_topic}", f"/tf_static:={wiring.tf_static_topic}"]
        remaps += ["cmd_vel:=cmd_vel_nav"] if name in _BEFORE_THE_SMOOTHER else []
        commands[name] = [
            _executable(package, name),
            *NO_LOG_FILE,
            *("--params-file", str(path), "-p", f"use_sim_time:={str(sim_time).lower()}"),
            *(word for remap in remaps for word in ("-r", remap)),
        ]
    return commands


@contextmanager
def running(
    commands: Mapping[str, list[str]], variables: Mapping[str, str], log: Path
) -> Iterator[dict[str, "subprocess.Popen[bytes]"]]:
    """Nav2's processes by name. One that dies is started again; none outlives this process.

    It does not wait for them to become active: the first errand does.
    """
    processes: dict[str, subprocess.Popen[bytes]] = {}
    begun, ending = threading.Event(), threading.Event()
    environment = {**child_environment(), **variables}
    prctl = ctypes.CDLL(None).prctl

    def keep_up() -> None:
        # The kernel sends the signal when the thread that started a process ends.
        while not ending.is_set():
            for name, command in commands.items():
                if name not in processes or processes[name].poll() is not None:
                    processes[name] = subprocess.Popen(
                        command,
                        env=environment,
                        stdin=subprocess.DEVNULL,
                        stdout=output,
                        stderr=output,
                        start_new_session=True,
                        preexec_fn=lambda: prctl(_PR_SET_PDEATHSIG, signal.SIGKILL),
                    )
            begun.set()
            ending.wait(RESPAWN_S)

    with log.open("ab") as output:
        keeper = threading.Thread(target=keep_up, daemon=True)
        keeper.start()
        try:
            while not begun.wait(0.1):
                if not keeper.is_alive():
                    raise BciRobotError("Nav2 could not be started: check its installation.")
            yield processes
        finally:
            ending.set()
            keeper.join()
            for process in processes.values():
                process.kill()
                process.wait()


def _executable(package: str, name: str) -> str:
    paths = (prefix / "lib" / package / name for prefix in prefixes())
    return next((str(path) for path in paths if path.is_file()), "")


def _parameters(
    settings: Settings, wiring: Wiring, folder: Path, params_file: str, namespace: str
) -> dict[str, Any]:
    home, robot = load_home(settings.home), settings.robot
    start, map_path = home.start_pose(), home.map_path
    if not map_path:
        map_path = folder / "map.yaml"
        write_map(home.floor, map_path)
    base, world, odometry = wiring.base_frame, wiring.map_frame, wiring.odometry_topic
    # A costmap is a node in a namespace of its own.
    scan = f"{namespace.rstrip('/')}/{SCAN_TOPIC}"
    costmap = {
        "robot_base_frame": base,
        "robot_radius": robot.radius_m,
        "obstacle_layer": {"scan": {"topic": scan}},
    }
    ours: dict[str, dict[str, Any]] = {
        "map_server": {"yaml_filename": str(map_path), "frame_id": world},
        "amcl": {
            "base_frame_id": base,
            "global_frame_id": world,
            "set_initial_pose": True,
            "initial_pose": {"x": start.x_m, "y": start.y_m, "z": 0.0, "yaw": start.yaw_rad},
        },
        "bt_navigator": {"global_frame": world, "robot_base_frame": base, "odom_topic": odometry},
        "controller_server": {
            "odom_topic": odometry,
            "FollowPath": {"desired_linear_vel": robot.max_linear_m_s},
        },
        "local_costmap/local_costmap": costmap,
        "global_costmap/global_costmap": {**costmap, "global_frame": world},
        "behavior_server": {"global_frame": world, "robot_base_frame": base},
        "velocity_smoother": {
            "max_velocity": [robot.max_linear_m_s, 0.0, robot.max_angular_rad_s],
            "min_velocity": [-robot.max_linear_m_s, 0.0, -robot.max_angular_rad_s],
        },
        "collision_monitor": {"base_frame_id": base, "cmd_vel_out_topic": wiring.velocity_in_topic},
        "lifecycle_manager": {"node_names": list(SERVERS), "autostart": True},
    }
    try:
        nodes = dict(_by_node(yaml.safe_load(read_text(params_file))))
    except (AttributeError, yaml.YAMLError):
        raise BciRobotError(
            f"{params_file} is not a Nav2 parameter file. Start from {PARAMETERS}."
        ) from None
    for name, values in ours.items():
        nodes[name] = _merged(nodes.get(name, {}), values)
    return {name: {"ros__parameters": values} for name, values in nodes.items()}


def _by_node(tree: Any, path: str = "") -> Iterator[tuple[str, Any]]:
    for key, value in tree.items():
        if key == "ros__parameters":
            yield path, value
        else:
            yield from _by_node(value, f"{path}/{key}".lstrip("/"))


def _merged(below: Any, above: Any) -> Any:
    if not (isinstance(below, dict) and isinstance(above, dict)):
        return above
    return below | {key: _merged(below.get(key), value) for key, value in above.items()}
