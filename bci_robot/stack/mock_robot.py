"""The mock_robot node: a simulated robot, with Gazebo's physics or without."""

from bci_robot.config.settings import Settings
from bci_robot.home.home import Home, load_home
from bci_robot.runtime.component import Component
from bci_robot.sim.robot.drawn_camera import DrawnCamera
from bci_robot.sim.robot.household import Housemate, LoadSensor, MockServers, SimulatedWorld
from bci_robot.sim.robot.mock_robot import MockRobot


def build(settings: Settings, has_marker_node: bool = False) -> list[Component]:
    home = load_home(settings.home)
    if settings.robot.kind != "gazebo":
        return _with_drawn_camera(home, settings, MockRobot(home, settings))
    from bci_robot.sim.gazebo.choice import prepared

    if prepared(settings.gazebo.version) == "harmonic":
        return _in_harmonic(home, settings, has_marker_node)
    from bci_robot.sim.gazebo.classic.base import GazeboBase

    return _with_drawn_camera(home, settings, MockRobot(home, settings, GazeboBase(home)))


def _with_drawn_camera(home: Home, settings: Settings, robot: MockRobot) -> list[Component]:
    camera = DrawnCamera(home, robot, settings.simulation.speed / settings.camera.rate_hz)
    return [robot, camera, *_household(home, settings, robot)]


def _household(home: Home, settings: Settings, world: SimulatedWorld) -> list[Component]:
    sensor = LoadSensor(world, 0.25 * min(settings.simulation.speed, 2.0))
    return [sensor, Housemate(home, world, sensor), MockServers(home, world, sensor)]


def _in_harmonic(home: Home, settings: Settings, has_marker_node: bool) -> list[Component]:
    from bci_robot.sim.gazebo.harmonic.robots import DrivenRobot, MarkerFinder, SelfNavigatingRobot
    from bci_robot.sim.gazebo.harmonic.scene import no_markers_reason

    kind = DrivenRobot if settings.gazebo.navigator == "nav2" else SelfNavigatingRobot
    robot = kind(home, settings)
    components = [robot, *_household(home, settings, robot)]
    if has_marker_node or no_markers_reason(home, settings):
        return components
    return [*components, MarkerFinder(home)]
