import os
import subprocess
import sys
from importlib import invalidate_caches

import pytest

from bci_robot.runtime.plugins import installed_plugins
from tests.support import ROOT


@pytest.fixture
def put_on_path(monkeypatch):
    """Makes a folder's packages installed, for this process and those that it starts."""

    def put(folder):
        monkeypatch.syspath_prepend(folder)
        inherited = filter(None, [os.environ.get("PYTHONPATH")])
        monkeypatch.setenv("PYTHONPATH", os.pathsep.join([str(folder), *inherited]))
        installed_plugins.cache_clear()

    yield put
    installed_plugins.cache_clear()


@pytest.fixture(scope="session")
def example_folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("site")
    pip = [sys.executable, "-m", "pip", "install", "--quiet", "--no-deps", "--no-build-isolation"]
    source = ROOT / "examples" / "lab_plugins"
    subprocess.run([*pip, "--no-index", "--target", folder, source], check=True)
    return folder


@pytest.fixture
def example(example_folder, put_on_path):
    """The example package, really built and installed outside the checkout."""
    put_on_path(example_folder)


@pytest.fixture
def install(tmp_path, put_on_path):
    """Installs `source` as the package my-lab, with the named functions as plug-ins."""

    def install(source, decoders=(), tasks=(), version="1.0"):
        folder = tmp_path / "site"
        record = folder / "my_lab.dist-info"
        record.mkdir(parents=True, exist_ok=True)
        (folder / "my_lab.py").write_text(source)
        (record / "METADATA").write_text(f"Name: my-lab\nVersion: {version}\n")
        lines = ["[bci_robot.decoders]", *(f"{name} = my_lab:{name}" for name in decoders)]
        lines += ["[bci_robot.tasks]", *(f"{name} = my_lab:{name}" for name in tasks)]
        (record / "entry_points.txt").write_text("\n".join(lines))
        sys.modules.pop("my_lab", None)
        invalidate_caches()
        put_on_path(folder)
        return record

    yield install
    sys.modules.pop("my_lab", None)
