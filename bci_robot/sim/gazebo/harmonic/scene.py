"""Who and what is in Harmonic's world, and which of them the camera must find for itself."""

from bci_robot.config.settings import Settings
from bci_robot.home.home import Home
from bci_robot.messages.errands import People, Whereabouts
from bci_robot.messages.navigation import Detections, Pose
from bci_robot.robot.markers import opencv_reason
from bci_robot.sim.gazebo.harmonic.crowd import Crowd
from bci_robot.sim.robot.planner import Planner
from bci_robot.sim.robot.scene import Scene

_CAMERA_FAULTS = {"objects_missing", "false_detections", "person_vanishes", "person_swaps_id"}


def no_markers_reason(home: Home, settings: Settings) -> str:
    """Why all detections come from geometry; "" if markers are found in the images."""
    if not home.markers():
        return "The home file has no markers."
    if faults := _CAMERA_FAULTS.intersection(settings.robot.faults):
        return f"The fault {min(faults)} is set."
    return opencv_reason()


class RenderedScene(Scene):
    """`look` reports only what carries no marker, since no image could give that a name."""

    def __init__(self, home: Home, settings: Settings, faults: set[str]) -> None:
        planner = Planner(home.floor)
        super().__init__(home, planner, faults, settings.simulation.seed)
        self.crowd = Crowd(self.walks, planner, home.start_pose(), settings.robot.radius_m)
        markers = {} if no_markers_reason(home, settings) else home.markers()
        self.markers = {id: number for number, id in markers.items()}
        sought = {**home.objects, **home.people}
        self._marked_classes = {sought[id].detected_as for id in self.markers}

    def people(self, time_s: float) -> People:
        poses = self.crowd.poses
        present = (each.id for each in super().people(time_s).present)
        return People(tuple(Whereabouts(id, poses[id].x_m, poses[id].y_m) for id in present))

    def look(self, pose: Pose, people: People) -> Detections:
        seen = super().look(pose, people).seen
        return Detections(tuple(each for each in seen if each.class_id not in self._marked_classes))
