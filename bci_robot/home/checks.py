"""The rules that tie a home file's entries together, and the defaults that follow from them."""

import difflib
import re
import unicodedata
from collections.abc import Collection, Sequence
from pathlib import Path
from typing import Any

from bci_robot.config.paths import shipped
from bci_robot.config.yaml_files import Keys, YamlFile
from bci_robot.home.schema import (
    MAX_MENU_DEPTH,
    MAX_MENU_ICONS,
    MAX_WALL_CORNERS,
    HomeFile,
    Icon,
)
from bci_robot.home.skill_schema import Skill
from bci_robot.home.task_kinds import task_kinds
from bci_robot.home.text_fields import MAX_TEXT
from bci_robot.home.words import PAGE, Words
from bci_robot.runtime.errors import BciRobotError

RESERVED_IDS = ("wake", "sleep", "say", "recalibrate", "help", "stop", "yes", "no", "quit", "back")
IMAGE_SUFFIXES = (".svg", ".png", ".jpg", ".jpeg", ".webp", ".gif")
_GROUPS = ("places", "objects", "people", "skills")
_NOT_STEPS = ("follow", "help", "skill")
"""Tasks that no skill can chain: they end only by Stop or a carer, or could call themselves."""


def checked(home: HomeFile, file: YamlFile, unfinished: bool) -> HomeFile:
    """`home` with references resolved and defaults filled in; or the first error in it."""
    _check_floor(home, file)
    if not re.fullmatch(r"[A-Za-z]{2,3}([-_][A-Za-z0-9]{2,8}){0,2}", home.language):
        raise file.error(["language"], "language is not a language code. Write one such as en.")
    if not home.places and not unfinished:
        raise file.error(["places"], "there are no places. Add one, or run `bci-robot place NAME`.")
    _check_ids(home, file)
    _check_words(home, file)
    # Until its places are saved, an unfinished file may well name some that are not there.
    if unfinished:
        return home
    language, *region = re.split("[-_]", home.language)
    filled: dict[str, Any] = {"language": "-".join([language.lower(), *region])}
    for group in _GROUPS:
        filled[group] = {id: _entry(home, group, id, file) for id in getattr(home, group)}
    if home.user.place:
        place = _resolve(home.user.place, home.places, "places", file, ("user", "place"))
        filled["user"] = home.user.model_copy(update={"place": place})
    if home.carer:
        filled["carer"] = _resolve(home.carer, home.people, "people", file, ("carer",))
    else:
        filled["carer"] = "carer" if "carer" in home.people else next(iter(home.people), "")
    home = home.model_copy(update=filled)
    _check_detections(home, file)
    return home.model_copy(update={"menu": _menu(home, file)})


def id_problem(id: str) -> str:
    """Why `id` cannot name anything, with the fix; "" if it can."""
    if same_id(id) in RESERVED_IDS:
        return f"the dialogue keeps the id {id} for itself. Choose another; the label is free."
    allowed = all(unicodedata.category(each)[0] in "LMN" or each in "_-' " for each in id)
    if not (allowed and 0 < len(id) <= 64 and id[0].isalnum()):
        return f"{id[:40]!r} cannot be an id. Use up to 64 letters, digits, spaces, _ and -."
    return ""


def same_id(id: str) -> str:
    """Ids that differ only in case, in spacing or in how accents are encoded are one id."""
    return re.sub("[- ]", "_", unicodedata.normalize("NFC", id).strip().casefold())


def _check_floor(home: HomeFile, file: YamlFile) -> None:
    if bool(home.map) == bool(home.walls_m):
        raise file.error(["map"], "a home needs either walls_m or map. Give exactly one of them.")
    if home.map and home.furniture:
        raise file.error(["furniture"], "a map already shows the furniture. Remove this list.")
    if sum(map(len, home.walls_m)) > MAX_WALL_CORNERS:
        raise file.error(["walls_m"], f"over {MAX_WALL_CORNERS} corners. Use a Nav2 map instead.")
    if home.map and not _is_file(file.path.parent / home.map):
        raise file.error(
            ["map"], f"there is no file {home.map}. Give the map's YAML file, from this folder."
        )


def _check_ids(home: HomeFile, file: YamlFile) -> None:
    taken: dict[str, str] = {}
    for group in _GROUPS:
        for id in getattr(home, group):
            if problem := id_problem(id):
                raise file.error([group, id], problem)
            if same_id(id) in taken:
                raise file.error(
                    [group, id], f"{id} is already in {taken[same_id(id)]}. Rename it."
                )
            taken[same_id(id)] = group


def _check_words(home: HomeFile, file: YamlFile) -> None:
    for key, text in home.words.items():
        if key != "vocabulary" and not key.startswith(PAGE) and len(text) > MAX_TEXT:
            raise file.error(["words", key], f"this is over {MAX_TEXT} characters. Shorten it.")
    if home.words:
        try:
            Words(home.language, home.words)
        except BciRobotError as error:
            raise file.error(["words"], str(error)) from error


def _entry(home: HomeFile, group: str, id: str, file: YamlFile) -> Any:
    entry = getattr(home, group)[id]
    filled = {"label": entry.label or _as_words(id)}
    if group == "skills":
        filled["steps"] = _steps(entry, home, file, (group, id, "steps"))
    elif group != "places":
        filled["detected_as"] = entry.detected_as or id
        likely = [
            _resolve(place, home.places, "places", file, (group, id, "likely", index))
            for index, place in enumerate(entry.likely)
        ]
        filled["likely"] = tuple(dict.fromkeys(likely or home.places))
    return entry.model_copy(update=filled)


def _steps(skill: Skill, home: HomeFile, file: YamlFile, place: Keys) -> Any:
    targets = [id for group in _GROUPS if group != "skills" for id in getattr(home, group)]
    steps = []
    for index, step in enumerate(skill.steps):
        keys, filled = (*place, index), {}
        if step.go_to:
            filled["go_to"] = _resolve(step.go_to, targets, "places, objects or people", file, keys)
        elif step.task.lower() in _NOT_STEPS:
            raise file.error(keys, f"the task {step.task} cannot be a step. Give it its own icon.")
        elif step.task:
            errand = _errand(Icon(id="step", task=step.task, target=step.target), home, file, keys)
            filled = {"task": errand["task"], "target": errand["target"]}
        steps.append(step.model_copy(update=filled))
    return tuple(steps)


def _check_detections(home: HomeFile, file: YamlFile) -> None:
    for field in ("marker", "detected_as"):
        owners: dict[Any, str] = {}
        for group in ("objects", "people"):
            for id, entry in getattr(home, group).items():
                value = getattr(entry, field)
                if value is not None and owners.setdefault(value, id) != id:
                    raise file.error(
                        [group, id, field], f"{owners[value]} has {field} {value}. Choose another."
                    )


def _menu(home: HomeFile, file: YamlFile) -> tuple[Icon, ...]:
    ids = [id for group in _GROUPS for id in getattr(home, group)]
    if not home.menu and len(ids) > MAX_MENU_ICONS:
        raise file.error(["menu"], f"a menu holds {MAX_MENU_ICONS} icons. List them under menu.")
    known: dict[str, Icon] = {}

    def checked_menu(menu: Sequence[Icon], place: Keys, depth: int) -> tuple[Icon, ...]:
        if depth > MAX_MENU_DEPTH:
            raise file.error(place, f"menus may be {MAX_MENU_DEPTH} deep. Move this one up.")
        icons: dict[str, Icon] = {}
        for index, written in enumerate(menu):
            keys = (*place, index)
            icon = _icon(written, home, file, keys)
            first = known.setdefault(same_id(icon.id), icon)
            if same_id(icon.id) in icons:
                raise file.error(keys, f"{icon.id} is in the menu twice. Remove one.")
            if first is not icon and (icon.menu or _meaning(icon) != _meaning(first)):
                raise file.error(keys, f"{icon.id} names another icon already. Rename one.")
            inner = checked_menu(icon.menu, (*keys, "menu"), depth + 1) if icon.menu else ()
            icons[same_id(icon.id)] = icon.model_copy(update={"menu": inner})
        return tuple(icons.values())

    return checked_menu(home.menu or [Icon(id=id) for id in ids], ("menu",), 1)


def _meaning(icon: Icon) -> dict[str, Any]:
    return icon.model_dump(exclude={"label", "icon"})


def _icon(icon: Icon, home: HomeFile, file: YamlFile, keys: Keys) -> Icon:
    if problem := id_problem(icon.id):
        raise file.error(keys, problem)
    is_submenu = "menu" in icon.model_fields_set
    if is_submenu and not icon.menu:
        raise file.error((*keys, "menu"), "this submenu is empty. List its icons, or remove it.")
    if is_submenu + bool(icon.say) + bool(icon.task or icon.target) > 1:
        raise file.error(keys, "an icon has a menu, or words to say, or a task. Keep one of them.")
    if is_submenu or icon.say:
        filled = {"label": icon.label or icon.say or _as_words(icon.id)}
        pictures = (icon.id, "menu" if is_submenu else "say")
    else:
        filled = _errand(icon, home, file, keys)
        pictures = (filled["id"], filled["target"])
    picture = _picture(icon.icon, file, (*keys, "icon")) if icon.icon else ""
    filled["icon"] = picture or next(filter(_is_shipped, map(same_id, pictures)), "")
    return icon.model_copy(update=filled)


def _errand(icon: Icon, home: HomeFile, file: YamlFile, keys: Keys) -> dict[str, str]:
    groups = {id: group for group in _GROUPS for id in getattr(home, group)}
    what = "places, objects, people or skills" if home.skills else "places, objects or people"
    target = _resolve(icon.target or icon.id, groups, what, file, (*keys, "target"))
    fitting = [name for name, kind in task_kinds().items() if groups[target] in kind.targets]
    task = icon.task.lower() or fitting[0]
    if task not in task_kinds():
        fix = f"Give the task {' or '.join(fitting)}, or install the plug-in that has it."
        raise file.error((*keys, "task"), f"there is no task {task[:40]!r}. {fix}")
    if task not in fitting:
        raise file.error(
            (*keys, "task"),
            f"{target} is one of the {groups[target]}. Give the task {' or '.join(fitting)}.",
        )
    return {
        "id": icon.id if icon.target else target,
        "label": icon.label or getattr(home, groups[target])[target].label,
        "task": task,
        "target": target,
    }


def _as_words(id: str) -> str:
    words = id.replace("_", " ")
    return words[0].upper() + words[1:]


def _picture(name: str, file: YamlFile, keys: Keys) -> str:
    if Path(name).suffix.lower() not in IMAGE_SUFFIXES:
        names = sorted(path.stem for path in shipped("stimulus", "icons").glob("*.svg"))
        return _resolve(name, names, "shipped icons, nor an SVG, PNG or JPEG file", file, keys)
    path = file.path.parent.absolute() / name
    if not _is_file(path):
        raise file.error(keys, f"there is no image {name}. Give its path from this folder.")
    return str(path)


def _is_shipped(name: str) -> bool:
    return shipped("stimulus", "icons", f"{name}.svg").is_file()


def _is_file(path: Path) -> bool:
    try:
        return path.is_file()
    except OSError:
        return False


def _resolve(name: str, known: Collection[str], what: str, file: YamlFile, keys: Keys) -> str:
    if name in known:
        return name
    ids = {same_id(id): id for id in known}
    if same_id(name) in ids:
        return ids[same_id(name)]
    close = difflib.get_close_matches(same_id(name[:64]), ids, 1)
    fix = f"Did you mean {ids[close[0]]}?" if close else "Add it, or correct the name."
    raise file.error(keys, f"{name[:40]!r} is not one of the {what}. {fix}")
