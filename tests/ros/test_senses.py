"""What other people's odometry, detectors and cameras publish."""

import math
from dataclasses import astuple

import numpy as np
import pytest
import yaml

from bci_robot.cli import main
from bci_robot.home.home import load_home
from bci_robot.messages.navigation import Detections, Odometry, Pose
from bci_robot.ros.adapters import geometry
from bci_robot.ros.adapters.transforms import Transform
from bci_robot.ros.wiring import Wiring, namespace_arguments
from tests.support import Tap, require

pytestmark = pytest.mark.ros

OPTICAL = Transform((0.0, 0.0, 1.0), (-0.5, 0.5, -0.5, 0.5))
USUAL = Wiring(base_frame="base")


class Robot:
    """Best-effort publishers. It stands at (1, 2) on the map, facing along y."""

    def __init__(self, nodes, wiring=USUAL, namespace=""):
        from nav_msgs.msg import Odometry as OdometryMessage
        from tf2_msgs.msg import TFMessage
        from vision_msgs.msg import Detection3DArray

        from bci_robot.ros.adapters.adapter import qos
        from bci_robot.ros.adapters.perception import Perception

        self.nodes, self.node = nodes, nodes.open(*namespace_arguments(namespace))
        make, lossy = self.node.create_publisher, qos(5, lossy=True)
        self.tf = make(TFMessage, "tf", lossy)
        self.odom = make(OdometryMessage, "odom", lossy)
        self.seen = make(Detection3DArray, "detections", lossy)
        self.link(make(TFMessage, "tf_static", qos(1, latched=True)), "base", "camera", OPTICAL)
        self.tap = Tap(Odometry, Detections)
        nodes.loop(self.tap, adapters=lambda node: [Perception(node, wiring)], namespace=namespace)

    def link(self, publisher, parent, child, transform, time_s=0.0):
        from geometry_msgs.msg import TransformStamped

        link = TransformStamped(child_frame_id=child)
        geometry.set_header(link.header, parent, time_s)
        geometry.set_transform(link.transform.translation, link.transform.rotation, transform)
        publisher.publish(publisher.msg_type(transforms=[link]))

    def stand(self, localised=True, wheels=(2, 0), base_in_tf=True):
        if localised:
            self.link(self.tf, "map", "odom", Transform.planar(1, 0, math.pi / 2), 7.0)
        if base_in_tf:
            self.link(self.tf, "odom", "base", Transform.planar(2, 0, 0), 7.0)
        message = self.odom.msg_type()
        geometry.set_header(message.header, "odom", 7.0)
        geometry.set_pose(message.pose.pose, Pose(*wheels))
        self.odom.publish(message)

    def show(self, *detections):
        """What the tasks get of these and of one that is surely good."""
        message = self.seen.msg_type(detections=[*detections, detection(("control", 1), centre=2)])
        geometry.set_header(message.header, "camera", 7.0)
        self.nodes.until(self.sightings, lambda: (self.stand(), self.seen.publish(message)))
        return [astuple(each)[:4] for each in self.sightings() if each.class_id != "control"]

    def sightings(self):
        frames = [each.seen for each in self.tap.of(Detections)]
        return next((seen for seen in frames if "control" in [d.class_id for d in seen]), ())


def detection(*results, centre=0.0, pose=0.0, frame=""):
    """`centre` and `pose` are depths."""
    from vision_msgs.msg import Detection3D, ObjectHypothesisWithPose

    message = Detection3D()
    message.header.frame_id, message.bbox.center.position.z = frame, float(centre)
    for class_id, score in results:
        result = ObjectHypothesisWithPose()
        result.hypothesis.class_id, result.hypothesis.score = class_id, float(score)
        result.pose.pose.position.z = float(pose)
        message.results.append(result)
    return message


def test_odometry_is_withheld_until_it_can_be_put_on_the_map(nodes):
    robot = Robot(nodes)
    nodes.until(robot.odom.get_subscription_count)
    robot.stand(localised=False)
    nodes.spin(0.3)
    assert not robot.tap.of(Odometry)
    nodes.until(lambda: robot.tap.of(Odometry), robot.stand)
    odometry = robot.tap.of(Odometry)[0]
    assert (*astuple(odometry.pose), odometry.time_s) == pytest.approx((1, 2, math.pi / 2, 7))


def place_of(robot, **standing):
    robot.nodes.until(lambda: robot.tap.of(Odometry), lambda: robot.stand(**standing))
    return astuple(robot.tap.of(Odometry)[-1].pose)[:2]


def test_the_pose_is_that_of_tf_and_not_of_the_raw_wheels(nodes):
    assert place_of(Robot(nodes), wheels=(1.7, 1.7)) == pytest.approx((1, 2))


def test_the_odometrys_pose_serves_where_tf_has_no_base(nodes):
    assert place_of(Robot(nodes), wheels=(3, 0), base_in_tf=False) == pytest.approx((1, 3))


def test_in_a_namespace_its_own_tf_comes_before_the_global_one(nodes):
    robot = Robot(nodes, namespace="tb4")
    own, robot.tf = robot.tf, robot.node.create_publisher(robot.tf.msg_type, "/tf", 5)
    assert place_of(robot) == pytest.approx((1, 2))

    def stand_apart():
        robot.link(own, "map", "odom", Transform(), 7.0)
        robot.link(own, "odom", "base", Transform.planar(5, 0, 0), 7.0)
        robot.stand()

    nodes.until(lambda: robot.tap.of(Odometry)[-1].pose == Pose(5, 0), stand_apart)


def from_depthai(x_m, y_m, z_m):
    """As depthai-ros's SpatialDetectionConverter fills it in: the box is in pixels."""
    message = detection(("15", 0.9))
    geometry.set_vector(message.bbox.center.position, (150, 120, 0))
    geometry.set_vector(message.bbox.size, (80, 200, 0.01))
    geometry.set_vector(message.results[0].pose.pose.position, (x_m, y_m, z_m))
    return message


def test_depthais_metres_are_used_and_never_its_pixels(nodes):
    with_depth, without = from_depthai(0.5, 0.2, 2), from_depthai(0, 0, 0)
    assert Robot(nodes).show(with_depth, without) == [
        ("15", 0.9, pytest.approx(1.5), pytest.approx(4))
    ]


def test_a_detector_whose_y_points_up_is_turned_over(nodes):
    message = from_depthai(1, 0.5, 0)
    message.header.frame_id = "base"
    seen = Robot(nodes, Wiring(base_frame="base", detections_y_up=True)).show(message)
    assert seen[0][2:] == pytest.approx((1.5, 3))


@pytest.mark.parametrize("number", [0, 15])
def test_a_home_file_may_name_a_class_by_its_number(tmp_path, number):
    path = tmp_path / "home.yaml"
    assert main(["home", "example", str(path)]) == 0
    content = yaml.safe_load(path.read_text(encoding="utf-8"))
    content["people"]["carer"]["detected_as"] = number
    path.write_text(yaml.safe_dump(content), encoding="utf-8")
    assert load_home(path).people["carer"].detected_as == str(number)


def test_a_detection_is_placed_by_its_best_result_and_whichever_position_is_set(nodes):
    seen = Robot(nodes).show(
        detection(("cup", 0.2), ("phone", 0.9), ("nan", math.nan), centre=3),
        detection(("remote", 0.8), pose=1),
        detection(("book", 0.7), centre=1, frame="base"),
    )
    assert [each[:2] for each in seen] == [("phone", 0.9), ("remote", 0.8), ("book", 0.7)]
    assert np.array([each[2:] for each in seen]) == pytest.approx(
        np.array([(1, 5), (1, 3), (1, 2)])
    )


def test_a_detection_that_cannot_be_placed_is_dropped(nodes):
    unusable = (
        detection(centre=1),
        detection(("no position", 1)),
        detection(("not finite", 1), centre=math.nan),
        detection(("unknown frame", 1), centre=1, frame="elsewhere"),
    )
    assert Robot(nodes).show(*unusable) == []


def test_a_marker_in_a_padded_image_reaches_the_tasks_at_its_place_on_the_map(nodes):
    from importlib.util import find_spec

    require(find_spec("cv2"), "OpenCV")
    import cv2
    from sensor_msgs.msg import CameraInfo, Image

    from bci_robot.robot.markers import MarkerDetector, _dictionary
    from bci_robot.ros.nodes.markers import Markers

    home, robot = load_home(), Robot(nodes)
    Markers(nodes.open(), Wiring(), MarkerDetector(home))
    grey = np.full((480, 644), 255, np.uint8)
    grey[180:300, 260:380] = _dictionary(home).generateImageMarker(3, 120)
    rows = cv2.cvtColor(grey, cv2.COLOR_GRAY2BGR)
    image = Image(height=480, width=640, step=644 * 3, encoding="bgr8", data=rows.tobytes())
    geometry.set_header(image.header, "camera", 7.0)
    info = CameraInfo(k=[600.0, 0, 319.5, 0, 600, 239.5, 0, 0, 1])
    images = robot.node.create_publisher(Image, "camera/image_raw", 1)
    infos = robot.node.create_publisher(CameraInfo, "camera/camera_info", 1)

    def sightings():
        return [each for frame in robot.tap.of(Detections) for each in frame.seen]

    nodes.until(sightings, lambda: (robot.stand(), infos.publish(info), images.publish(image)))
    seen, depth_m = sightings()[0], home.marker_size_m * 600 / 120
    assert seen.class_id == "phone"
    assert (seen.x_m, seen.y_m) == pytest.approx((1, 2 + depth_m), abs=0.02)


@pytest.mark.parametrize(("encoding", "n_bytes"), [("32FC1", 4), ("mono8", 3), ("rgb8", 4)])
def test_an_image_that_cannot_be_read_is_refused_in_words(ros, encoding, n_bytes):
    from sensor_msgs.msg import Image

    from bci_robot.ros.nodes.markers import brightness
    from bci_robot.runtime.errors import BciRobotError

    with pytest.raises(BciRobotError, match="image"):
        brightness(Image(height=2, width=2, step=2, encoding=encoding, data=bytes(n_bytes)))
