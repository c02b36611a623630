"""Reading text as people save it."""

import codecs
import stat
from pathlib import Path

from bci_robot.runtime.errors import BciRobotError

MAX_TEXT_BYTES = 1 << 20
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def check_file(path: Path, max_bytes: int) -> int:
    """The size of `path`, which must be an ordinary, readable file within the limit."""
    try:
        status = path.stat()
        if not stat.S_ISREG(status.st_mode):
            raise BciRobotError(f"{path} is not a file. Give the path of a file.")
        path.open("rb").close()
    except (OSError, ValueError) as error:
        cause = getattr(error, "strerror", None) or error
        raise BciRobotError(f"Cannot read {path}: {cause}. Check the path.") from error
    if status.st_size > max_bytes:
        raise BciRobotError(
            f"{path} is larger than the limit of {max_bytes / 2**20:g} MiB. "
            "Check that it is the right file, or split it."
        )
    return status.st_size


def read_text(path: str | Path, max_bytes: int = MAX_TEXT_BYTES) -> str:
    """The file's text with plain line ends, from UTF-8, UTF-16 or UTF-32."""
    path = Path(path)
    check_file(path, max_bytes)
    text = _decode(path.read_bytes(), path).lstrip("\ufeff").rstrip("\x1a")
    if "\0" in text:
        raise BciRobotError(f"{path} is not a text file. Check that it is the right file.")
    return text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")


def _decode(content: bytes, path: Path) -> str:
    encoding = next((name for mark, name in _MARKS if content.startswith(mark)), "utf-8")
    even, odd = content[0:200:2], content[1:200:2]
    if encoding == "utf-8" and max(even.count(0), odd.count(0)) > len(even) / 2:
        encoding = "utf-16-be" if even.count(0) > odd.count(0) else "utf-16-le"
    try:
        return content.decode(encoding)
    except UnicodeDecodeError as error:
        if encoding != "utf-8" or b"\0" in content:
            raise BciRobotError(
                f"{path} is not a text file, or is cut short. Check that it is the right file."
            ) from error
        # ° and µ have the same bytes in the Windows code pages; letters do not.
        if content.translate(None, b"\xb0\xb5").isascii():
            return content.decode("latin-1")
        line = content.count(b"\n", 0, error.start) + 1
        raise BciRobotError(
            f"{path}, line {line}: the text is in an old code page, and the file does not say "
            "which. Save it as UTF-8."
        ) from error
