"""The arguments that put Nav2's own Gazebo Harmonic robot in our home, behind our gate."""

from pathlib import Path

import yaml

from bci_robot.config.settings import Settings
from bci_robot.config.text_files import read_text
from bci_robot.home.home import load_home
from bci_robot.home.nav2_map import write_map
from bci_robot.ros.wiring import Wiring
from bci_robot.runtime.errors import BciRobotError
from bci_robot.sim.gazebo.world import world_sdf


def simulation_arguments(
    settings: Settings, wiring: Wiring, nav2_params_file: str, folder: Path
) -> dict[str, str]:
    """For `nav2_bringup`'s `tb3_simulation_launch.py`. The files that they name go in `folder`."""
    home = load_home(settings.home)
    start = home.start_pose()
    world, params = folder / "world.sdf", folder / "nav2.yaml"
    world.write_text(world_sdf(home, "harmonic"), encoding="utf-8")
    try:
        nav2 = yaml.safe_load(read_text(nav2_params_file))
        nav2["collision_monitor"]["ros__parameters"]["cmd_vel_out_topic"] = wiring.velocity_in_topic
        # That launch file tells Gazebo where the robot starts, but not AMCL.
        nav2["amcl"]["ros__parameters"] |= {
            "set_initial_pose": True,
            "initial_pose": {"x": start.x_m, "y": start.y_m, "z": 0.0, "yaw": start.yaw_rad},
        }
    except (KeyError, TypeError, yaml.YAMLError):
        raise BciRobotError(
            f"{nav2_params_file} sets up no amcl or no collision_monitor. "
            "Start from nav2_bringup's nav2_params.yaml."
        ) from None
    params.write_text(yaml.safe_dump(nav2), encoding="utf-8")
    map_path = home.map_path
    if not map_path:
        map_path = folder / "map.yaml"
        write_map(home.floor, map_path)
    return {
        "world": str(world),
        "map": str(map_path),
        "params_file": str(params),
        "x_pose": f"{start.x_m:.3f}",
        "y_pose": f"{start.y_m:.3f}",
        "yaw": f"{start.yaw_rad:.4f}",
    }
