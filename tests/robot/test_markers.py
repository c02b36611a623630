import re
from dataclasses import replace

import numpy as np
import pytest

from bci_robot.home.home import load_home
from bci_robot.robot.markers import MarkerDetector, marker_sheet
from bci_robot.runtime.errors import BciRobotError

cv2 = pytest.importorskip("cv2", reason="needs the vision extra")

CAMERA = np.array([[600.0, 0, 320], [0, 600, 240], [0, 0, 1]])
HOME = load_home()


def printed(home, label):
    """The marker as it is on the sheet, with a white edge of one cell, and its size in metres."""
    found = re.search(
        rf'{label}</h1><svg width="(\d+)mm".*?0 0 (\d).*?d="(.*?)"', marker_sheet(home)
    )
    cells = np.full((int(found[2]) + 2,) * 2, 235, np.uint8)
    for column, row in re.findall(r"M(\d) (\d)", found[3]):
        cells[int(row) + 1, int(column) + 1] = 25
    return np.kron(cells, np.ones((40, 40), np.uint8)), int(found[1]) / 1000 * len(cells) / int(
        found[2]
    )


def photograph(paper, side_m, position_m, turn_rad=(0, 0, 0)):
    """A blurred, noisy view, drawn at three times the size and then reduced."""
    square = np.float32([(0, 0), (1, 0), (1, 1), (0, 1)])
    corners_m = np.c_[(square - 0.5) * side_m, np.zeros(4)]
    pixels, _ = cv2.projectPoints(
        corners_m, np.float64(turn_rad), np.float64(position_m), CAMERA, None
    )
    warp = cv2.getPerspectiveTransform(square * len(paper) - 0.5, np.float32(pixels) * 3 + 1)
    image = cv2.warpPerspective(paper, warp, (1920, 1440), borderValue=140)
    image = cv2.GaussianBlur(
        cv2.resize(image, (640, 480), interpolation=cv2.INTER_AREA), (0, 0), 0.6
    )
    return np.clip(image + np.random.default_rng(0).normal(0, 3, image.shape), 0, 255).astype(
        np.uint8
    )


@pytest.mark.parametrize("family", ["aruco", "apriltag"])
@pytest.mark.parametrize(
    ("position_m", "turn_rad"),
    [((0, 0, 0.6), (0, 0, 0)), ((0.4, -0.2, 1.5), (0, 0.7, 0)), ((-0.8, 0.3, 2.8), (0.3, 0, 1.5))],
)
def test_a_printed_marker_is_named_and_placed_to_within_5_percent(family, position_m, turn_rad):
    home = replace(HOME, marker_family=family)
    image = photograph(*printed(home, "Medicines"), position_m, turn_rad)
    (marker,) = MarkerDetector(home).detect(np.dstack([image] * 3), CAMERA.ravel(), np.zeros(5))
    assert (marker.class_id, marker.number) == ("medicines", 5) and marker.score > 0.8
    assert (marker.x_m, marker.y_m, marker.z_m) == pytest.approx(
        position_m, abs=0.05 * position_m[2]
    )


def test_clutter_and_other_peoples_markers_are_not_reported():
    detector = MarkerDetector(replace(HOME, people={}))
    clutter = np.kron(np.random.default_rng(1).integers(0, 2, (48, 64)) * 255, np.ones((10, 10)))
    assert detector.detect(clutter.astype(np.uint8), CAMERA) == ()
    assert detector.detect(photograph(*printed(HOME, "Carer"), (0, 0, 1)), CAMERA) == ()


@pytest.mark.parametrize(
    ("image", "camera", "fix"),
    [
        (np.zeros((9, 9), np.uint8), np.zeros(9), "Calibrate"),
        (np.zeros((9, 9), np.uint16), CAMERA, "mono8"),
        (np.zeros((0, 0), np.uint8), CAMERA, "mono8"),
    ],
)
def test_an_unusable_camera_is_named(image, camera, fix):
    with pytest.raises(BciRobotError, match=fix):
        MarkerDetector(HOME).detect(image, camera)


def test_a_label_stays_text_on_the_sheet():
    thing = HOME.objects["drink"].model_copy(update={"label": "<script>é"})
    assert "&lt;script&gt;é" in marker_sheet(replace(HOME, objects={"drink": thing}))
