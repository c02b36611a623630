import subprocess
from dataclasses import replace
from xml.etree import ElementTree

import numpy as np
import pytest

from bci_robot.home.floor import Box, Floor
from bci_robot.home.home import load_home
from bci_robot.sim.gazebo.harmonic import install
from bci_robot.sim.gazebo.world import world_sdf
from tests.support import require

FLAT = load_home()
ODD_LABEL = 'Canapé 沙发 </a> :: ${1/0} $(find x) "&'
HOME = replace(
    FLAT, furniture=tuple(each.model_copy(update={"label": ODD_LABEL}) for each in FLAT.furniture)
)


@pytest.fixture
def complaints(tmp_path):
    """What sdformat says against a world."""
    require(install.is_installed(), "Gazebo Harmonic: run python -m bci_robot.sim.gazebo")
    installation, _ = install.prepare()

    def complaints(text):
        (tmp_path / "world.sdf").write_text(text, encoding="utf-8")
        command = [installation.gz, "sdf", "--check", tmp_path / "world.sdf"]
        done = subprocess.run(command, capture_output=True, env=installation.environment())
        return done.stderr or done.returncode

    return complaints


@pytest.mark.gazebo
@pytest.mark.parametrize("flavour", ["classic", "harmonic"])
def test_sdformat_accepts_the_world_and_would_refuse_a_broken_one(complaints, flavour):
    text = world_sdf(HOME, flavour)
    assert not complaints(text)
    assert complaints(text.replace("collision_1", "collision_0"))


def test_labels_survive_as_names_and_give_xacro_nothing_to_run():
    text = world_sdf(HOME, "harmonic")
    assert "$" not in text and 'name="furniture_0_Canapé_沙发' in text


def test_the_world_holds_the_same_obstacles_as_the_map():
    boxes = []
    for shape in ElementTree.fromstring(world_sdf(FLAT, "classic")).iter("collision"):
        if size := shape.findtext("geometry/box/size"):
            x_m, y_m, *_, yaw_rad = map(float, shape.findtext("pose").split())
            width_m, depth_m, height_m = map(float, size.split())
            boxes.append(Box(x_m, y_m, width_m, depth_m, yaw_rad, height_m))
    assert np.array_equal(Floor.from_boxes(boxes).blocked, FLAT.floor.blocked)
