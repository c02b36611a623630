"""Runs the demo's three errands in Gazebo Harmonic and draws the robot's true track.

python -m benchmarks.gazebo_track [PICTURE] [further flags of demo, such as --person FOLDER]
"""

import math
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np
from matplotlib.figure import Figure
from matplotlib.patches import Rectangle

from bci_robot.home.home import load_home

DEMO = "demo --robot gazebo --headless --ask kitchen,medicines,carer"


def draw(track, picture):
    home = load_home()
    figure = Figure(figsize=(7, 5.6), layout="constrained")
    axes = figure.subplots()
    for boxes, colour in ((home.furnishings, "#d9d2c5"), (home.walls, "#333333")):
        for box in boxes:
            corner = box.x_m - box.width_m / 2, box.y_m - box.depth_m / 2
            turn = {"angle": math.degrees(box.yaw_rad), "rotation_point": "center"}
            axes.add_patch(Rectangle(corner, box.width_m, box.depth_m, color=colour, lw=0, **turn))
    for place in home.places.values():
        axes.plot(*place.at_m, "+", color="#555555")
        axes.annotate(place.label, place.at_m, (3, -13), textcoords="offset points", fontsize=8)
    axes.plot(*home.objects["medicines"].at_m, "*", color="C1", markersize=11, label="medicines")
    odometry = track["odometry_x_m"], track["odometry_y_m"]
    axes.plot(*odometry, "--", color="#999999", lw=1, label="by wheel odometry alone")
    dots = axes.scatter(track["x_m"], track["y_m"], 5, track["time_s"], zorder=3, label="true")
    figure.colorbar(dots, label="simulated time (s)", shrink=0.7)
    axes.set(aspect="equal", xlabel="x (m)", ylabel="y (m)")
    figure.legend(loc="outside lower center", ncols=3, frameon=False, fontsize=8)
    figure.savefig(picture, dpi=110)


def main(picture="gazebo-track.png", *flags):
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder, "track.csv")
        words = [*DEMO.split(), "--set", f"gazebo.track_file={file}", *flags]
        status = subprocess.run([sys.executable, "-m", "bci_robot", *words]).returncode
        if not file.exists():
            return status or 1
        track = np.genfromtxt(file, delimiter=",", names=True)
    draw(track, picture)
    return int(status or track["touching"].any())


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
