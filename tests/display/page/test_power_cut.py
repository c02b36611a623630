import subprocess
import sys
from contextlib import contextmanager

import pytest

from bci_robot.config.settings import Settings
from bci_robot.stack.demo import demo_settings, with_models
from tests.display.page.rig import acknowledge

pytestmark = pytest.mark.browser


@contextmanager
def until_killed(*words):
    command = [sys.executable, "-m", "bci_robot", "start", "--no-ros", *words]
    with subprocess.Popen(command, stderr=subprocess.PIPE, text=True) as stack:
        try:
            yield next(line for line in stack.stderr if "#token=" in line).split()[-1]
        finally:
            stack.kill()


def test_an_open_page_flashes_again_with_no_click(open_page, data_folder, tmp_path):
    asked = Settings(simulation={"ask": ["kitchen"], "strength": 3})
    model = with_models(demo_settings(asked, True, False), tmp_path).models[0]
    words = ["--board", "simulated", "--model", model, "--no-browser", "--port", "0"]
    with until_killed(*words, "--set=page.speak=false", "--set=link_timeout_s=3") as url:
        page = open_page(url)
        acknowledge(page)
        page.locator(".option.lit").first.wait_for(state="attached")
    page.wait_for_timeout(1500)
    assert not page.locator(".option.lit").count()
    with until_killed("--resume") as again:
        assert again == url
        page.locator(".option.lit").first.wait_for(state="attached")
