"""Writing files that only their owner can read, and that are never left half written."""

import errno
import os
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from bci_robot.runtime.errors import BciRobotError


def check_writable(folder: Path) -> Path:
    """Refuse, before any work, a folder that cannot be written. Gives its nearest existing one."""
    whole = folder.absolute()
    existing = next(each for each in (whole, *whole.parents) if os.path.exists(each))  # noqa: PTH110
    if not (existing.is_dir() and os.access(existing, os.W_OK | os.X_OK)):
        raise BciRobotError(f"Cannot write in {folder}. Choose a folder that you may write in.")
    return existing


def make_private_folder(folder: Path) -> Path:
    """Create `folder` and any missing parents, closed to other users."""
    try:
        for missing in reversed([each for each in (folder, *folder.parents) if not each.exists()]):
            missing.mkdir(mode=0o700, exist_ok=True)
    except OSError as error:
        raise _cannot_write(folder, error) from error
    return folder


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """Yield a scratch path of the same name, which replaces `path` once it is whole on disk."""
    make_private_folder(path.parent)
    try:
        if path.exists() and not path.is_file():  # or root would replace /dev/null
            raise BciRobotError(f"{path} is not an ordinary file. Choose another name.")
        with tempfile.TemporaryDirectory(prefix=".saving-", dir=path.parent) as folder:
            scratch = Path(folder) / path.name
            yield scratch
            scratch.chmod(0o600)
            with scratch.open("rb+") as written:
                os.fsync(written.fileno())
            scratch.replace(path)
    except OSError as error:
        raise _cannot_write(path, error) from error


def write_private(path: Path, content: str | bytes) -> None:
    with replacing(path) as scratch:
        scratch.write_bytes(content.encode() if isinstance(content, str) else content)


def _cannot_write(path: Path, error: OSError) -> BciRobotError:
    fix = "Free some space" if error.errno == errno.ENOSPC else "Choose another place"
    return BciRobotError(f"Cannot write {path}: {error.strerror or error}. {fix}.")
