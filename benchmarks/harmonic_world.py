"""Whether Gazebo Harmonic's world agrees with the map: `python -m benchmarks.harmonic_world`

A laser is dropped at each place of the example flat, and each ray's end is compared with the map
that Nav2 is given. It needs `gz` (Harmonic), `unshare` and `ip`, and no ROS.
"""

import argparse
import os
import re
import shutil
import signal
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np

from bci_robot.home.home import load_home
from bci_robot.sim.gazebo.world import world_sdf

# Gazebo announces itself on every interface, and finds its peers by multicast.
LOOPBACK_ONLY = 'ip link set lo up multicast on && ip route add 224.0.0.0/4 dev lo && exec "$@"'
ANGLES_RAD = np.radians(np.arange(-180, 180))
TOLERANCE_CELLS = 2
LASER = """
<sdf version='1.6'><model name='{name}'><pose>{x_m} {y_m} 0.02 0 0 0</pose><link name='link'>
  <collision name='body'><geometry><box><size>0.2 0.2 0.02</size></box></geometry></collision>
  <sensor name='laser' type='gpu_lidar'>
    <pose>0 0 0.15 0 0 0</pose><topic>{name}</topic><update_rate>1</update_rate>
    <ray><range><min>0.05</min><max>20</max></range><scan><horizontal><samples>{count}</samples>
      <min_angle>{first}</min_angle><max_angle>{last}</max_angle></horizontal></scan></ray>
  </sensor>
</link></model></sdf>
""".replace("\n", "")


def gz(*words):
    return subprocess.run(
        ["gz", *words], check=True, capture_output=True, text=True, timeout=120
    ).stdout


def scan_m(name, pose):
    angles = {"count": len(ANGLES_RAD), "first": ANGLES_RAD[0], "last": ANGLES_RAD[-1]}
    model = LASER.format(name=name, x_m=pose.x_m, y_m=pose.y_m, **angles)
    gz(
        *("service", "-s", "/world/default/create", "--timeout", "60000"),
        *("--reqtype", "gz.msgs.EntityFactory", "--reptype", "gz.msgs.Boolean"),
        *("--req", f'sdf: "{model}"'),
    )
    heard = gz("topic", "--echo", "--topic", f"/{name}", "--num", "1")
    return np.array(re.findall(r"ranges: (\S+)", heard)[: len(ANGLES_RAD)], dtype=float)


def agrees(floor, pose, angle_rad, range_m):
    """The ray ends at an obstacle of the map, and has passed through the heart of none."""
    if not np.isfinite(range_m):
        return False
    way = np.array([np.cos(angle_rad), np.sin(angle_rad)])
    start, end = (pose.x_m, pose.y_m), tuple((pose.x_m, pose.y_m) + range_m * way)
    row, column = floor.cell(*end)
    hit = floor.blocked[row - 1 : row + 2, column - 1 : column + 2].any()
    # Cells are drawn generously, so a ray that grazes a corner is clear a little to one side.
    side = TOLERANCE_CELLS * floor.cell_m * np.array([-way[1], way[0]])
    short = end - 2 * TOLERANCE_CELLS * floor.cell_m * way
    return hit and any(
        not floor.blocked[floor.cells_between(start, tuple(short + shift * side))].any()
        for shift in np.linspace(-2, 2, 17)
    )


def compare(folder):
    home = load_home()
    world = folder / "world.sdf"
    world.write_text(world_sdf(home, "harmonic"), encoding="utf-8")
    command = ["gz", "sim", "-s", "-r", "--headless-rendering", str(world)]
    print(gz("sim", "--versions").strip())
    n_wrong = 0
    with subprocess.Popen(command) as server:
        try:
            for index, place in enumerate(home.places):
                pose = home.pose(place)
                rays = zip(ANGLES_RAD, scan_m(f"laser_{index}", pose), strict=True)
                n_right = sum(agrees(home.floor, pose, *ray) for ray in rays)
                print(f"{place}: {n_right} of {len(ANGLES_RAD)} rays agree with the map")
                n_wrong += len(ANGLES_RAD) - n_right
        finally:
            server.send_signal(signal.SIGINT)
    return n_wrong


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--isolated", action="store_true", help=argparse.SUPPRESS)
    args = parser.parse_args()
    if missing := [tool for tool in ("gz", "unshare", "ip") if not shutil.which(tool)]:
        parser.error(f"install {' and '.join(missing)} first")
    if not args.isolated:
        again = [sys.executable, "-m", "benchmarks.harmonic_world", "--isolated"]
        fence = ["unshare", "--net", "--map-root-user", "sh", "-c", LOOPBACK_ONLY, "-"]
        return subprocess.run(fence + again, env=os.environ | {"GZ_IP": "127.0.0.1"}).returncode
    with tempfile.TemporaryDirectory() as folder:
        return int(compare(Path(folder)) > 0)


if __name__ == "__main__":
    raise SystemExit(main())
