"""axe-core, Deque's accessibility checker. npm fetches it into build/ at the first use."""

import shutil
import subprocess
import tarfile
import tempfile
from functools import cache
from pathlib import Path

from tests.support import require

VERSION = "4.14.1"
_KEPT = Path(__file__).parents[3] / "build" / f"axe-core-{VERSION}.js"
_RUN = """async () => {
    const { violations } = await axe.run(document, { preload: false, resultTypes: ["violations"] });
    return violations
        .filter(({ impact }) => ["serious", "critical"].includes(impact))
        .flatMap(({ id, nodes }) => nodes.map((at) => `${id}, ${at.target}: ${at.failureSummary}`));
}"""


@cache
def _source():
    if not _KEPT.exists():
        require(npm := shutil.which("npm"), "npm, to fetch axe-core")
        _KEPT.parent.mkdir(exist_ok=True)
        with tempfile.TemporaryDirectory(dir=_KEPT.parent) as folder:
            fetch = [npm, "pack", "--ignore-scripts", "--silent", f"axe-core@{VERSION}"]
            subprocess.run(fetch, cwd=folder, check=True, timeout=120)
            script = Path(folder, "axe.js")
            with tarfile.open(Path(folder, f"axe-core-{VERSION}.tgz")) as package:
                script.write_bytes(package.extractfile("package/axe.min.js").read())
            script.replace(_KEPT)  # whole or not at all, since two workers may get here at once
    return _KEPT.read_text(encoding="utf-8")


def serious_violations(page):
    """What axe-core rates serious or critical on the page as it stands, a line each."""
    if not page.evaluate("'axe' in window"):
        page.evaluate(f"() => {{ {_source()}\n }}")
    return page.evaluate(_RUN)
