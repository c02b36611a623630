"""BrainVision recordings whose three files were renamed, or have been parted."""

import os
import re
from pathlib import Path

from bci_robot.runtime.errors import BciRobotError

_COMPANIONS = {b"DataFile": (".eeg", ".dat"), b"MarkerFile": (".vmrk",)}


def mended_header(path: Path, scratch: Path) -> tuple[Path, list[str]]:
    """`path`, or a copy of it in `scratch` that names the files which are really there."""
    header, notes = path.read_bytes(), []
    beside = {each.name.lower(): each for each in path.absolute().parent.iterdir()}
    for key, suffixes in _COMPANIONS.items():
        if not (line := re.search(rb"(?mi)^%b *= *([^\r\n]*)" % key, header)):
            continue
        named = os.fsdecode(line[1].strip())
        found = path.absolute().parent / named
        if not found.is_file():
            own = (named, *(path.stem + suffix for suffix in suffixes))
            if not (there := [beside[name.lower()] for name in own if name.lower() in beside]):
                if key == b"DataFile":
                    raise BciRobotError(
                        f"{path} keeps its samples in {named[:80]}, which is not there. "
                        "Put the .vhdr, .vmrk and .eeg files in one folder."
                    )
                notes.append(f"Its marker file {named[:80]} is not there, so it has no events.")
                found = scratch / "none.vmrk"
                found.write_text(
                    "Brain Vision Data Exchange Marker File, Version 1.0\n[Marker Infos]\n"
                )
            else:
                found = there[0]
                notes.append(f"It names {named[:80]}, which is not there; {found.name} was read.")
        header = header.replace(
            line[0], key + b"=" + str(found).encode(_encoding(header), "replace")
        )
    if not notes:
        return path, []
    (scratch / "mended.vhdr").write_bytes(header)
    return scratch / "mended.vhdr", notes


def _encoding(header: bytes) -> str:
    return "cp1252" if re.search(rb"(?i)codepage *= *ansi", header) else "utf-8"
