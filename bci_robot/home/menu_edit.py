"""Saving a carer's changes to the menu in the home file, keeping its comments."""

import hashlib
import io
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import yaml
from pydantic import Field

from bci_robot.config.private_files import replacing
from bci_robot.config.strict_model import StrictModel
from bci_robot.config.text_files import read_text
from bci_robot.home.checks import same_id
from bci_robot.home.edit import end_of, own_home, read_back, write_keeping_line_ends
from bci_robot.home.home import Home
from bci_robot.home.schema import MAX_MENU_ICONS, VERSION, Icon, walk
from bci_robot.runtime.errors import BciRobotError

PHOTO_PIXELS = 512
_EDITED = ("label", "icon", "say", "task", "target")


class EditedIcon(StrictModel):
    """All that the page may change. An icon's other keys stay as the file has them."""

    id: str
    label: str = ""
    icon: str = ""
    say: str = ""
    task: str = ""
    target: str = ""
    menu: tuple["EditedIcon", ...] = Field((), max_length=MAX_MENU_ICONS)


@dataclass
class _Written:
    """An icon as the file has it."""

    keys: dict[str, Any] = field(default_factory=dict)
    above: list[str] = field(default_factory=list)
    beside: str = ""


def revision_of(path: Path) -> str:
    return hashlib.sha256(read_text(path).encode()).hexdigest()


def save_menu(home: Home, menu: Sequence[EditedIcon], revision: str) -> Home:
    """Write `menu` into the file of `home`, unless that has changed since `revision`."""
    path = own_home(home.path)
    if revision != revision_of(path):
        raise BciRobotError(f"{path} has changed meanwhile. Reload the page, and edit it again.")
    if not menu:
        raise BciRobotError("The menu needs at least one icon.")
    text = read_text(path).rstrip("\n") + "\n"
    root: Any = yaml.compose(text, yaml.BaseLoader)
    if root.flow_style:
        raise BciRobotError(f"{path} is written on one line, in braces. Edit its menu by hand.")
    pairs = {same_id(key.value): (key, value) for key, value in root.value}
    written: dict[str, _Written] = {}
    start = end = len(text)
    if "menu" in pairs:
        key, listed = pairs["menu"]
        start = key.start_mark.index - key.start_mark.column
        end = text.index("\n", max(end_of(listed), key.end_mark.index) - 1) + 1
        written = _read_icons(text, listed, start, end)
    indent = " " * root.value[0][0].start_mark.column
    before = {icon.id: icon for icon in walk(home.menu)}
    head = written.pop("", _Written())
    lines = [f"menu:{head.beside}", *_lines(menu, written, before, "  ")]
    # What was said of an icon that is gone may still matter.
    lines += [f"  {line.strip()}" for gone in written.values() for line in _comments_of(gone)]
    text = text[:start] + "".join(f"{indent}{line}\n" for line in lines) + text[end:]
    if any(icon.menu or icon.say for icon in menu):
        text = re.sub(r"(?im)^(\s*version\s*:\s*)1\b", rf"\g<1>{VERSION}", text, count=1)
    saved = read_back(text, path)
    write_keeping_line_ends(path, text)
    return saved


def save_photo(home: Home, content: bytes) -> str:
    """Keep a small copy beside the home file, without its metadata. Returns its path from there."""
    from PIL import Image, ImageOps

    folder = own_home(home.path).parent
    try:
        with Image.open(io.BytesIO(content), formats=("JPEG", "PNG", "WEBP", "GIF")) as photo:
            if photo.width * photo.height > Image.MAX_IMAGE_PIXELS:  # type: ignore[operator]
                raise ValueError("too large")
            photo.thumbnail((PHOTO_PIXELS, PHOTO_PIXELS))
            small = ImageOps.exif_transpose(photo).convert("RGBA")
    except (OSError, ValueError, Image.DecompressionBombError) as error:
        raise BciRobotError("That is no photo that can be read. Use a JPEG or PNG.") from error
    name = f"photos/{hashlib.sha256(content).hexdigest()[:12]}.png"
    small.info.clear()
    with replacing(folder / name) as scratch:
        small.save(scratch)
    return name


def _lines(
    menu: Sequence[EditedIcon], written: dict[str, _Written], before: dict[str, Icon], indent: str
) -> Iterator[str]:
    for icon in menu:
        old = written.get(same_id(icon.id), _Written())
        keys = {"id": icon.id, **old.keys}
        was = before.get(icon.id, Icon(id=icon.id))
        keys |= {k: getattr(icon, k) for k in _EDITED if getattr(icon, k) != getattr(was, k)}
        keys = {name: value for name, value in keys.items() if value != ""}
        above, beside = old.above, old.beside
        old.above, old.beside = [], ""
        yield from (indent + comment for comment in above)
        if icon.menu:
            for number, pair in enumerate(keys.items()):
                entry = _flow(dict([pair]))[1:-1]
                yield f"{indent}  {entry}" if number else f"{indent}- {entry}{beside}"
            yield f"{indent}  menu:"
            yield from _lines(icon.menu, written, before, f"{indent}    ")
        else:
            yield f"{indent}- {_flow(keys) if len(keys) > 1 else _flow([icon.id])[1:-1]}{beside}"


def _flow(value: Any) -> str:
    options: Any = {"allow_unicode": True, "sort_keys": False, "width": 10**6}
    return str(yaml.safe_dump(value, default_flow_style=True, **options)).strip()


def _comments_of(icon: _Written) -> list[str]:
    return [*icon.above, *filter(None, [icon.beside])]


def _read_icons(text: str, listed: Any, start: int, end: int) -> dict[str, _Written]:
    """By id, with "" for the key's own line. A comment goes with the icon beside or below it."""
    written, spans = {"": _Written()}, [(start, start, "")]

    def read(sequence: Any) -> None:
        for node in sequence.value if isinstance(sequence, yaml.SequenceNode) else ():
            pairs = {same_id(k.value): v for k, v in node.value} if node.id == "mapping" else {}
            inner, id_ = pairs.pop("menu", None), same_id(pairs.pop("id", node).value)
            keys = {name: _value(text, value, name in _EDITED) for name, value in pairs.items()}
            written.setdefault(id_, _Written(keys))
            first = node.start_mark.index
            spans.append((first, first if inner else end_of(node), id_))
            read(inner)

    read(listed)
    for at, comment in _comments(text, start, end):
        line_start = text.rfind("\n", 0, at) + 1
        on_line = [id_ for first, _, id_ in spans if line_start <= first < at]
        around = [id_ for first, last, id_ in spans if first < at and line_start <= last]
        below = [id_ for first, _, id_ in spans if first > at]
        owner = written[(on_line[-1:] or around or below or [spans[-1][2]])[0]]
        if on_line and not owner.beside:
            owner.beside = f"  {comment}"
        else:
            owner.above.append(comment)
    return written


def _value(text: str, node: Any, is_text: bool) -> Any:
    """A label such as No must stay a word."""
    if is_text:
        return node.value
    source = " " * node.start_mark.column + text[node.start_mark.index : end_of(node)]
    try:
        return yaml.safe_load(source)
    except yaml.YAMLError as error:
        raise BciRobotError("The menu uses YAML aliases. Edit it by hand.") from error


def _comments(text: str, start: int, end: int) -> Iterator[tuple[int, str]]:
    hidden = list(text)
    for token in yaml.scan(text):
        if isinstance(token, yaml.ScalarToken):
            first, last = token.start_mark.index, token.end_mark.index
            hidden[first:last] = text[first:last].replace("#", " ")
    for found in re.compile(r"#.*").finditer("".join(hidden), start, end):
        yield found.start(), found[0].rstrip()
