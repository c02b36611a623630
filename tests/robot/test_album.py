import base64
import io

import numpy as np
from PIL import Image

from bci_robot.config.settings import Settings
from bci_robot.display.kept_pictures import PictureKeeper
from bci_robot.messages.navigation import Detection, Detections
from bci_robot.messages.pictures import CameraAudience, CameraView, FoundPicture, SeenObjects
from bci_robot.sim.robot.drawn_camera import colour_of
from bci_robot.stack import stimulus
from tests.robot.rig import Rig
from tests.support import Tap


def shows(jpeg, id):
    """The share of the picture's middle third that has this object's colour."""
    rgb = np.asarray(Image.open(io.BytesIO(base64.b64decode(jpeg)))).astype(int)
    middle = np.array_split(rgb, 3, axis=1)[1]
    return (np.abs(middle - colour_of(id)).max(axis=2) < 25).mean()


def seen(tap):
    return {each.id: each for each in tap.of(SeenObjects)[-1].objects}


def test_a_find_ends_with_a_picture_and_the_object_becomes_an_icon_until_it_is_gone():
    tap = Tap(CameraView, FoundPicture, SeenObjects)
    with Rig(others=[tap]) as rig:
        rig.publish(CameraAudience(True))
        rig.run(5)
        assert not tap.of(CameraView)
        began_s = rig.loop.now_s
        assert rig.do("find", "remote").outcome == "succeeded"
        n_views = len(tap.of(CameraView))
        assert 1.8 < n_views / (rig.loop.now_s - began_s) <= 2.1
        rig.run(5)
        assert len(tap.of(CameraView)) == n_views
        (found,) = tap.of(FoundPicture)
        assert shows(found.jpeg, "remote") > 0.04 > 10 * shows(tap.of(CameraView)[0].jpeg, "remote")
        assert shows(seen(tap)["remote"].jpeg, "remote") > 0.04
        rig.publish(CameraAudience(False))
        rig.robot.faults.add("objects_missing")
        assert rig.do("find", "remote").reason == "not_found"
        assert "remote" not in seen(tap)
        assert len(tap.of(CameraView)) == n_views


def test_a_class_that_the_home_file_does_not_list_becomes_an_icon_that_can_be_sought():
    tap = Tap(SeenObjects)
    names = ("tea_cup", "person", "56", "<b>", "carer")
    with Rig(others=[tap]) as rig:
        frame = Detections(tuple(Detection(name, 0.9, 3.4, 3.0) for name in names))
        rig.publish(frame, frame, frame, Detections((Detection("glimpse", 0.9, 3.0, 3.0),)))
        rig.run(2)
        assert {id: each.label for id, each in seen(tap).items()} == {"unlisted.tea_cup": "Tea cup"}
        id = rig.ask("find", "unlisted.tea_cup")
        while id not in rig.results:
            rig.publish(frame)
            rig.run(0.5)
        assert rig.results[id].outcome == "succeeded"


def test_an_icon_goes_when_its_object_has_not_been_seen_for_long():
    tap = Tap(SeenObjects)
    with Rig(others=[tap]) as rig:
        rig.publish(*[Detections((Detection("drink", 0.9, 9.0, 1.0),))] * 3)
        album = rig.nodes["tasks"][0].component._equipment.album
        for hours, ids in ((0, {"drink"}), (3.9, {"drink"}), (4.1, set())):
            album.review(rig.loop.now_s + 3600 * hours)
            rig.run(0.2)
            assert seen(tap).keys() == ids


def test_pictures_are_kept_only_if_the_settings_say_so(tmp_path, monkeypatch):
    monkeypatch.setenv("BCI_ROBOT_DATA", str(tmp_path))

    def keepers(**camera):
        settings = Settings(camera=camera, page={"serve": False}, simulation={"unpaced": True})
        return [each for each in stimulus.build(settings) if isinstance(each, PictureKeeper)]

    assert not keepers()
    (keeper,) = keepers(keep_pictures=True)
    keeper.handle(FoundPicture("unlisted.tea cup", base64.b64encode(b"jpeg").decode()), 0.0)
    (kept,) = (tmp_path / "pictures").glob("*-unlisted_tea_cup.jpg")
    assert (kept.read_bytes(), kept.stat().st_mode & 0o777) == (b"jpeg", 0o600)
