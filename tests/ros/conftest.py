import os
from contextlib import suppress
from unittest.mock import patch

import pytest

from bci_robot.ros.launching.interfaces import ensure_built, unavailable_reason
from bci_robot.runtime.errors import BciRobotError
from tests.support import require


def pytest_collection_finish(session):
    """The first build takes longer than a test may."""
    wanted = any(item.get_closest_marker("ros") for item in session.items)
    if wanted and not session.config.option.collectonly:
        with suppress(BciRobotError):
            ensure_built()


@pytest.fixture(scope="module")
def ros(tmp_path_factory):
    """Keeps the tests, and all that they start, on loopback and in a domain of their own."""
    reason = unavailable_reason()
    require(not reason, f"ROS 2. {reason}")
    from benchmarks.ros_rig import isolated

    folder = tmp_path_factory.mktemp("ros")
    variables = {"BCI_ROBOT_DATA": str(folder), "ROS_LOG_DIR": str(folder)}
    with patch.dict(os.environ, variables), isolated() as domain_id:
        yield domain_id


@pytest.fixture
def nodes(ros):
    """Opens nodes in this process. Each is a DDS participant, as a separate process would be."""
    from tests.ros.local import LocalNodes

    with LocalNodes() as local:
        yield local
