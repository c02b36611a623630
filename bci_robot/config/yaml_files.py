"""Reading YAML as people write it, with the line of each mistake."""

import copy
import difflib
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise
from pathlib import Path
from typing import Any, TypeVar, get_args

import yaml
from pydantic import BaseModel, ValidationError

from bci_robot.config.text_files import MAX_TEXT_BYTES, read_text
from bci_robot.runtime.errors import BciRobotError

MAX_DEPTH = 20
MAX_VALUES = 100_000
"""Counted with every alias written out."""

Keys = tuple[str | int, ...]
Model = TypeVar("Model", bound=BaseModel)

_NUMBER = re.compile(r"[-+]?(0|[1-9][0-9]{0,17})(\.[0-9]+)?([eE][-+]?[0-9]{1,2})?")
# 1,234 may be a thousand, so it is left for the user to settle.
_DECIMAL_COMMA = re.compile(r"[-+]?(0,[0-9]+|[0-9]+,([0-9]{1,2}|[0-9]{4,}))")


@dataclass(frozen=True)
class YamlFile:
    """A YAML file's values, and where each stands.

    `data` holds dicts with text keys, lists, text, None, booleans (only `true` and `false`) and
    plainly written numbers. An empty file is an empty dict.
    """

    path: Path
    data: Any
    _lines: dict[Keys, int]
    _spellings: dict[Keys, str]

    def line(self, *keys: str | int) -> int:
        """The line of the value at `keys`, or of the nearest thing that would hold it."""
        found: Keys = ()
        for key in map(_plain, keys):
            if (*found, key) in self._lines:
                found = (*found, key)
        return self._lines.get(found, 1)

    def error(self, keys: Sequence[str | int], message: str) -> BciRobotError:
        """The error to raise about the value at `keys`. `message` gives the cause and the fix."""
        return _error(self.path, self.line(*keys), message)

    def check_version(self, newest: int) -> None:
        """Before all else, since a newer file may well hold keys that are unknown here."""
        for key, value in self.data.items() if isinstance(self.data, dict) else ():
            if _plain(key) == "version" and str(value).isdecimal() and float(value) > newest:
                raise self.error([key], f"version {value!s:.20} is too new. Update bci-robot.")

    def validate(self, model: type[Model], context: Any = None) -> Model:
        """The data as `model`, forgiving letter case and decimal commas where it expects others."""
        data = copy.deepcopy(self.data)
        names = set(_field_names(model, set()))
        for _ in range(2 * MAX_DEPTH):
            try:
                return model.model_validate(data, context=context)
            except ValidationError as error:
                problems = error.errors()
            if not [problem for problem in problems if self._mend(data, problem, names)]:
                break
        # A misspelt key also makes the real one missing; the spelling is the better clue.
        problem = min(problems, key=lambda each: each["type"] != "extra_forbidden")
        raise self.error(problem["loc"], _explain(problem, names))

    def _mend(self, data: Any, problem: Any, names: set[str]) -> bool:
        holder, keys, value = None, [], data
        for key in problem["loc"]:  # which also names the members of unions
            if key in (range(len(value)) if isinstance(value, list) else _keys(value)):
                holder, value = value, value[key]
                keys.append(key)
        kind = problem["type"]
        if kind == "extra_forbidden" and isinstance(holder, dict):
            name = str(_plain(keys[-1]))
            if name in names and name not in holder:
                holder[name] = holder.pop(keys[-1])
                return True
        if holder is None or isinstance(value, dict | list):
            return False
        mended = value
        if kind == "string_type":
            mended = self._spellings.get(tuple(map(_plain, keys)), value)
        elif kind == "float_parsing" and _DECIMAL_COMMA.fullmatch(str(value)):
            mended = float(value.replace(",", "."))
        elif kind == "literal_error" and repr(str(value).lower()) in problem["msg"]:
            mended = str(value).lower()
        elif kind == "literal_error" and value in re.findall(r"[^ ,]+", problem["ctx"]["expected"]):
            mended = _scalar(value)  # version: "1"
        holder[keys[-1]] = mended
        return bool(mended != value)


def read_yaml(path: str | Path, max_bytes: int = MAX_TEXT_BYTES) -> YamlFile:
    """Read one YAML document. Tags are never acted on."""
    path = Path(path)
    text = read_text(path, max_bytes).replace("\xa0", " ")
    builder = _Builder(path)
    loader = getattr(yaml, "CBaseLoader", yaml.BaseLoader)
    try:
        # Composing recurses, so the size of the tree is checked on the flat events first.
        builder.check_size(yaml.parse(text, loader))
        root = yaml.compose(text, loader)
    except yaml.YAMLError as error:
        mark = getattr(error, "problem_mark", None)
        cause = getattr(error, "problem", None) or getattr(error, "reason", "")
        raise _error(
            path,
            mark.line + 1 if mark else text.count("\n", 0, getattr(error, "position", 0)) + 1,
            f"not valid YAML ({cause}). Indent with spaces, close brackets, and put text with "
            "punctuation in quotes.",
        ) from error
    data = builder.value(root, (), root.start_mark.line + 1) if root else None
    return YamlFile(path, {} if data is None else data, builder.lines, builder.spellings)


class _Builder:
    def __init__(self, path: Path) -> None:
        self.lines: dict[Keys, int] = {}
        self.spellings: dict[Keys, str] = {}
        self._path = path
        self._n_values = 0

    def check_size(self, events: Iterator[yaml.Event]) -> None:
        depth = 0
        for count, event in enumerate(events):
            depth += isinstance(event, yaml.CollectionStartEvent)
            depth -= isinstance(event, yaml.CollectionEndEvent)
            self._check(depth, count // 2, event.start_mark.line + 1 if event.start_mark else 1)

    def value(self, node: yaml.Node, keys: Keys, line: int) -> Any:
        self._n_values += 1
        self._check(len(keys), self._n_values, line)
        self.lines[keys] = line
        if node.tag and not re.fullmatch(r"tag:yaml\.org,2002:(str|seq|map)", node.tag):
            raise _error(self._path, line, "YAML tags (!...) are not read. Put it in quotes.")
        if isinstance(node, yaml.MappingNode):
            self._check_commas(node, [part for pair in node.value for part in pair])
            return self._mapping(node, keys)
        if isinstance(node, yaml.SequenceNode):
            self._check_commas(node, node.value)
            return [
                self.value(item, (*keys, index), item.start_mark.line + 1)
                for index, item in enumerate(node.value)
            ]
        self.spellings[keys] = node.value
        return node.value if getattr(node, "style", None) else _scalar(node.value)

    def _mapping(self, node: yaml.MappingNode, keys: Keys) -> dict[str, Any]:
        merged: dict[str, Any] = {}
        own: dict[str, Any] = {}
        for key, item in sorted(node.value, key=lambda pair: pair[0].value != "<<"):
            line = key.start_mark.line + 1
            if not isinstance(key, yaml.ScalarNode):
                raise _error(self._path, line, "a key must be a name. Remove its brackets.")
            if key.value in own:
                raise _error(self._path, line, f"{key.value[:40]!r} is given twice. Keep one.")
            if key.value != "<<":
                own[key.value] = self.value(item, (*keys, _plain(key.value)), line)
                continue
            for source in item.value if isinstance(item, yaml.SequenceNode) else [item]:
                if not isinstance(source, yaml.MappingNode) or any(
                    name.value == "<<" for name, _ in source.value
                ):
                    raise _error(self._path, line, "<< takes keys with no << of their own.")
                merged = {**self.value(source, keys, self.lines[keys]), **merged}
        return {**merged, **own}

    def _check_commas(self, node: yaml.Node, items: list[Any]) -> None:
        """[1,5, 2] is three numbers to YAML, but was meant as two."""
        pairs = list(pairwise(items))
        tight = [
            (left, right)
            for left, right in pairs
            if right.start_mark.index == left.end_mark.index + 1
            and re.fullmatch(r"[-+]?[0-9]+,[0-9]+", f"{_text(left)},{_text(right)}")
        ]
        spaced = any(right.start_mark.index > left.end_mark.index + 1 for left, right in pairs)
        if getattr(node, "flow_style", False) and tight and spaced:
            left, right = (each.value[:20] for each in tight[0])
            raise _error(
                self._path,
                tight[0][0].start_mark.line + 1,
                f"{left},{right} could be one number or two. "
                f"Write {left}.{right}, or put a space after the comma.",
            )

    def _check(self, depth: int, n_values: int, line: int) -> None:
        if depth > MAX_DEPTH:
            raise _error(self._path, line, f"nested more than {MAX_DEPTH} deep. Flatten it.")
        if n_values > MAX_VALUES:
            raise _error(
                self._path, line, f"more than {MAX_VALUES} values, counting aliases. Shorten it."
            )


def _text(node: yaml.Node) -> str:
    return node.value if isinstance(node, yaml.ScalarNode) else ""


def _scalar(text: str) -> Any:
    if number := _NUMBER.fullmatch(text):
        return float(text) if number[2] or number[3] else int(text)
    words = {"": None, "~": None, "null": None, "true": True, "false": False}
    return words.get(text.lower(), text)


def _plain(key: str | int) -> str | int:
    return re.sub("[- ]", "_", key.strip().lower()) if isinstance(key, str) else key


def _keys(value: Any) -> Any:
    return value if isinstance(value, dict) else ()


def _field_names(kind: Any, seen: set[type]) -> Iterator[str]:
    for inner in get_args(kind):
        yield from _field_names(inner, seen)
    if isinstance(getattr(kind, "model_fields", None), dict) and kind not in seen:
        seen.add(kind)
        for name, field in kind.model_fields.items():
            yield field.alias or name
            yield from _field_names(field.annotation, seen)


def _explain(problem: Any, names: set[str]) -> str:
    where = ".".join(str(key)[:40] for key in problem["loc"]) or "the file"
    kind, given = problem["type"], problem["input"]
    if kind == "missing":
        return f"{where} is missing. Add it."
    if kind == "extra_forbidden":
        key = str(problem["loc"][-1])[:40]
        close = difflib.get_close_matches(str(_plain(key)), sorted(names - {key}), 1, 0.7)
        if key in names or not close:
            return f"{where} is not a key known here. Check its indentation, or remove it."
        return f"{where} is not a known key. Did you mean {close[0]}?"
    if kind in ("value_error", "assertion_error"):
        cause = problem["msg"].partition(", ")[2]
        return f"{where}: {cause}" if problem["loc"] else cause
    wanted = re.sub(r"^\w+ should", "should", problem["msg"]).split(", unable to")[0]
    if kind in ("model_type", "dict_type", "model_attributes_type"):
        wanted = "should hold `key: value` lines"
    wanted = wanted.replace("valid tuple", "list").replace(" after validation", "")
    found = "" if isinstance(given, dict | list | tuple) else f", not {given!r:.40}"
    fix = "Write decimals with a point." if re.search(r"\d,\d", found) else "Correct it."
    return f"{where} {wanted}{found.replace('None', 'empty')}. {fix}"


def _error(path: Path, line: int, message: str) -> BciRobotError:
    return BciRobotError(f"{path}, line {line}: {' '.join(message.split())}")
