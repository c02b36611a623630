"""Saving a place in a home file, leaving the rest of its text as it is."""

import json
import math
import os
import re
import tempfile
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

import yaml

from bci_robot.config.private_files import write_private
from bci_robot.config.text_files import read_text
from bci_robot.home.checks import id_problem, same_id
from bci_robot.home.home import EXAMPLE_HOME, Home, load_home
from bci_robot.messages.navigation import Pose
from bci_robot.runtime.errors import BciRobotError


def own_home(path: str | Path) -> Path:
    """The path of a home file that may be changed."""
    path = Path(os.path.expanduser(path or EXAMPLE_HOME)).resolve()  # noqa: PTH111
    if path == EXAMPLE_HOME:
        raise BciRobotError(
            "The example flat cannot be changed. Name a home file of your own with --home; "
            "`bci-robot home example FILE` makes one."
        )
    return path


def save_place(path: str | Path, id: str, pose: Pose, label: str = "") -> bool:
    """Add the place `id`, or move it if it is there already (True)."""
    path = own_home(path)
    home = load_home(path, unfinished=True)
    if problem := id_problem(id):
        raise BciRobotError(f"Cannot save the place: {problem}")
    if same_id(id) in map(same_id, [*home.objects, *home.people]):
        raise BciRobotError(f"{id} is an object or a person in {path}. Choose another name.")
    if not (home.floor.holds(pose.x_m, pose.y_m) and math.isfinite(pose.yaw_rad)):
        raise BciRobotError(
            f"The robot is at ({pose.x_m:.2f}, {pose.y_m:.2f}), off the map of {path}. "
            "Check that the file names the map that the robot uses."
        )
    at_m = (round(pose.x_m, 2), round(pose.y_m, 2))
    fields = {"label": _quoted(label)} if label else {}
    fields["at_m"] = f"[{at_m[0]}, {at_m[1]}]"
    fields["facing_deg"] = str(round(math.degrees(pose.yaw_rad)))

    known = next((each for each in home.places if same_id(each) == same_id(id)), "")
    text = read_text(path).rstrip("\n") + "\n"
    entry = ", ".join(f"{name}: {value}" for name, value in fields.items())
    # Should an edit fail, the check below finds the place unchanged.
    with suppress(yaml.YAMLError):
        if not known:
            text = _set(text, ("places", id), f"{{{entry}}}")
        for name, value in fields.items() if known else ():
            text = _set(text, ("places", known, name), value)

    try:
        places = read_back(text, path, unfinished=True).places
    except UnfitText:
        places = {}
    after = {each: place.at_m for each, place in places.items()}
    before = {each: place.at_m for each, place in home.places.items()}
    if after != {**before, known or id: at_m}:
        raise BciRobotError(
            f"Cannot add to the places of {path} as they are written, or the label is not plain "
            f"text. Write it in yourself: {{{entry}}}."
        )
    write_keeping_line_ends(path, text)
    return bool(known)


def write_keeping_line_ends(path: Path, text: str) -> None:
    write_private(path, text.replace("\n", "\r\n") if b"\r" in path.read_bytes() else text)


class UnfitText(BciRobotError):
    """The edited text is no valid home file."""


def read_back(text: str, path: Path, unfinished: bool = False) -> Home:
    """Read `text` as a file beside the original, whose map and photos it may name."""
    folder = path.parent
    try:
        handle, name = tempfile.mkstemp(prefix=".saving-", dir=folder)
    except OSError as error:
        raise BciRobotError(
            f"Cannot write in {folder}: {error.strerror}. Move the file."
        ) from error
    try:
        with os.fdopen(handle, "w", encoding="utf-8") as trial:
            trial.write(text)
        return replace(load_home(name, unfinished=unfinished), path=path)
    except OSError as error:
        raise BciRobotError(f"Cannot write in {folder}: {error.strerror}. Free space.") from error
    except (BciRobotError, UnicodeError) as error:
        cause = re.sub(rf"^{re.escape(name)}[^:]*(:\d+)*: ", "", str(error))
        raise UnfitText(f"Nothing was saved: {cause}") from error
    finally:
        Path(name).unlink()


def _set(text: str, keys: tuple[str, ...], value: str) -> str:
    """`text` with `value` at `keys`, of which only the last two may be missing."""
    node: Any = yaml.compose(text, yaml.BaseLoader)
    for depth, name in enumerate(keys):
        rest = keys[depth + 1 :]
        pair = next((pair for pair in node.value if same_id(pair[0].value) == same_id(name)), None)
        if pair is None:
            line = f"{_quoted(name)}:"
            if not rest:
                return _append(text, node, f"{line} {value}")
            return _set(_append(text, node, line), keys, value)
        key, found = pair
        if not rest:
            if _is_flow(found) or not isinstance(found, yaml.CollectionNode):
                return text[: found.start_mark.index] + value + text[end_of(found) :]
            return f"{text[: key.end_mark.index]}: {value}{text[end_of(found) :]}"
        if not isinstance(found, yaml.MappingNode):
            entry = f"{_quoted(rest[0])}: {value}"
            if found.value or _is_flow(node):
                return f"{text[: key.end_mark.index]}: {{{entry}}}{text[end_of(found) :]}"
            return _add_line(text, key.end_mark.index, key.start_mark.column + 2, entry)
        node = found
    return text


def _append(text: str, mapping: yaml.MappingNode, entry: str) -> str:
    if not _is_flow(mapping):
        return _add_line(text, end_of(mapping), mapping.value[0][0].start_mark.column, entry)
    at = end_of(mapping.value[-1][1]) if mapping.value else mapping.end_mark.index - 1
    return text[:at] + (", " if mapping.value else "") + entry + text[at:]


def _add_line(text: str, after: int, indent: int, entry: str) -> str:
    at = text.index("\n", after - 1) + 1
    return f"{text[:at]}{' ' * indent}{entry}\n{text[at:]}"


def end_of(node: yaml.Node) -> int:
    """Where the last value stops. A block's own end lies past the comments that follow it."""
    if isinstance(node, yaml.CollectionNode) and node.value and not node.flow_style:
        last = node.value[-1]
        return end_of(last[1] if isinstance(last, tuple) else last)
    return int(node.end_mark.index)


def _is_flow(node: yaml.Node) -> bool:
    return bool(getattr(node, "flow_style", False))


def _quoted(text: str) -> str:
    is_plain = re.fullmatch(r"[^\W\d_][\w ]*\w", text) and yaml.safe_load(text) == text
    return text if is_plain else json.dumps(text, ensure_ascii=False)
