"""Runs three errands in Gazebo and draws the robot's track.

python -m benchmarks.gazebo_track [PICTURE]
"""

import math
import sys

from matplotlib.figure import Figure
from matplotlib.patches import Rectangle

from bci_robot.home.home import load_home
from bci_robot.messages.errands import Stop
from bci_robot.messages.navigation import Odometry
from tests.robot.rig import Rig

ERRANDS = (("go", "kitchen"), ("find", "medicines"), ("follow", "carer"))
FOLLOW_S = 30.0


def main(picture="gazebo-track.png"):
    home = load_home()
    figure = Figure(figsize=(7, 6), layout="constrained")
    axes = figure.subplots()
    for boxes, colour in ((home.furnishings, "#d9d2c5"), (home.walls, "#333333")):
        for box in boxes:
            corner = box.x_m - box.width_m / 2, box.y_m - box.depth_m / 2
            turn = {"angle": math.degrees(box.yaw_rad), "rotation_point": "center"}
            axes.add_patch(Rectangle(corner, box.width_m, box.depth_m, color=colour, lw=0, **turn))
    for place in home.places.values():
        axes.plot(*place.at_m, "+", color="#555555")
        axes.annotate(place.label, place.at_m, (3, -13), textcoords="offset points", fontsize=8)
    axes.plot(*home.objects["medicines"].at_m, "*", color="C1", markersize=11)

    failed = False
    with Rig(kind="gazebo", speed=4) as rig:
        for kind, target in ERRANDS:
            rig.tap.timed.clear()
            began_s, id = rig.robot.time_s, rig.ask(kind, target)
            if kind == "follow":
                rig.reach("following", within_s=3000)
                end_s = rig.robot.time_s + FOLLOW_S
                rig.run(3000, lambda end_s=end_s: rig.robot.time_s > end_s)
                rig.publish(Stop("benchmark"))
            outcome = rig.result(id, within_s=3000).outcome
            failed |= outcome != "succeeded"
            label = f"{kind} {target}: {outcome}, {rig.robot.time_s - began_s:.0f} s"
            poses = [each.pose for each in rig.tap.of(Odometry)]
            axes.plot([pose.x_m for pose in poses], [pose.y_m for pose in poses], label=label)
            print(label)
    axes.set(aspect="equal", xlabel="x (m)", ylabel="y (m)")
    figure.legend(loc="outside lower center", ncols=3, frameon=False, fontsize=8)
    figure.savefig(picture, dpi=110)
    return failed or rig.robot.contacts > 0


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
