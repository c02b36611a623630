"""The model file: a zip of `model.json` and `arrays.bin`. It holds data alone, never code.

`arrays.bin` holds the arrays' values, little-endian, in C order. In `decoder`, numbers, strings and
lists are plain JSON, and anything else is an object with a `type`:

    object       `class` (a name from a fixed table), constructor `arguments`, `learned` values
    array        `dtype`, `shape`, and `offset` into `arrays.bin`
    tuple, dict  `items`; a dict's are pairs
    float        `text`: "nan", "inf" or "-inf"
    stream       `channels`, `rate_hz`
    plugin       the plug-in's `name`, `package` and `version`, and its `learned` values
"""

import io
import json
import math
import re
import zipfile
from collections.abc import Callable
from dataclasses import fields
from pathlib import Path
from typing import Any

import numpy as np
from sklearn.base import BaseEstimator

from bci_robot.config.private_files import write_private
from bci_robot.decoders.methods import stored_class, stored_classes, stored_name
from bci_robot.decoders.plugin_models import plugin_behind, revive
from bci_robot.messages.eeg import StreamInfo
from bci_robot.runtime.errors import BciRobotError

FORMAT = "bci-robot model"
UPGRADES: list[Callable[[dict[str, Any]], dict[str, Any]]] = []
"""The first turns a `model.json` of version 1 into one of version 2, and so on.

Renaming or reshaping a stored argument or learned value takes one more.
"""
VERSION = 1 + len(UPGRADES)
MAX_BYTES = 256 * 2**20
MAX_JSON_BYTES = 8 * 2**20
_MAX_DEPTH = 32
_MAX_DIRECTORY_BYTES = 4096
_LEARNED_NAME = re.compile(r"[a-zA-Z]\w*_")
_DTYPE = re.compile(r"\|b1|\|[iu]1|<[iu][248]|<f[48]|<c(8|16)|<U[1-9]\d{0,3}")


def write_model_file(path: Path, header: dict[str, Any], estimator: BaseEstimator) -> None:
    arrays = bytearray()
    content = {"format": FORMAT, "version": VERSION, **header}
    content["decoder"] = _encode_decoder(estimator, header.get("method", ""), arrays)
    text = json.dumps(content, indent=1, allow_nan=False).encode()
    if len(text) > MAX_JSON_BYTES or len(arrays) > MAX_BYTES:
        raise BciRobotError(f"The model is too large to save as {path}. Use fewer channels.")
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as archive:
        # A bare ZipInfo carries no date, so the same model gives the same bytes.
        for name, data in (("model.json", text), ("arrays.bin", bytes(arrays))):
            archive.writestr(zipfile.ZipInfo(name), data, zipfile.ZIP_DEFLATED)
    write_private(path, packed.getvalue())


def read_model_file(path: Path) -> tuple[dict[str, Any], Any]:
    """The header and the estimator."""
    try:
        content, arrays = _read_members(path)
        node, decoding = content.pop("decoder"), _Decoding(arrays)
        if isinstance(node, dict) and node["type"] == "plugin":
            return content, revive(path, node, decoding.learned(node, 0))
        return content, decoding.value(node)
    except BciRobotError:
        raise
    except OSError as error:
        if isinstance(error, PermissionError):
            raise BciRobotError(f"Cannot read the model {path}: {error.strerror}.") from error
        raise damaged(path, error) from error
    except Exception as error:  # zipfile, zlib, json and numpy each have errors of their own
        raise damaged(path, error) from error


def damaged(path: Path, cause: object) -> BciRobotError:
    if isinstance(cause, KeyError):
        cause = f"it lacks {cause}"
    words = "".join(c if c.isprintable() else " " for c in str(cause)[:160])
    return BciRobotError(
        f"{path} is not a usable model: {words}. Make one with `bci-robot calibrate`."
    )


def _read_members(path: Path) -> tuple[dict[str, Any], bytes]:
    if not path.is_file():
        raise BciRobotError(f"No such model: {path}. Make one with `bci-robot calibrate`.")
    _check_envelope(path)
    with zipfile.ZipFile(path) as archive:
        if "model.json" not in archive.namelist():
            raise ValueError("it is another kind of zip file")
        content = json.loads(_read_member(archive, "model.json", MAX_JSON_BYTES))
        if not isinstance(content, dict) or content.get("format") != FORMAT:
            raise ValueError("it is another program's model")
        if type(content["version"]) is not int or content["version"] < 1:
            raise ValueError("it has no version")
        if content["version"] > VERSION:
            raise BciRobotError(
                f"{path} is a version {content['version']} model, and this bci-robot reads up to "
                f"version {VERSION}. Update bci-robot."
            )
        for upgrade in UPGRADES[content["version"] - 1 :]:
            content = upgrade(content)
        return content, _read_member(archive, "arrays.bin", MAX_BYTES)


def _check_envelope(path: Path) -> None:
    size = path.stat().st_size
    if not size:
        raise ValueError("it is empty")
    with path.open("rb") as file:
        if file.read(2) != b"PK":
            raise ValueError("it is another kind of file")
        if size > MAX_BYTES:
            raise ValueError(f"it is larger than {MAX_BYTES >> 20} MiB")
        file.seek(max(0, size - 22))
        end = file.read()
    # The zip's closing record gives the size of its directory, which zipfile would read whole.
    if not end.startswith(b"PK\x05\x06"):
        raise ValueError("it is cut short")
    if int.from_bytes(end[12:16], "little") > _MAX_DIRECTORY_BYTES:
        raise ValueError("it is another kind of zip file")


def _read_member(archive: zipfile.ZipFile, name: str, limit: int) -> bytes:
    member = archive.getinfo(name)
    if member.file_size > limit:
        raise ValueError(f"its {name} unpacks to more than {limit >> 20} MiB")
    # Only these two unpack a bounded amount at a time.
    if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
        raise ValueError(f"its {name} is compressed in an unknown way")
    with archive.open(member) as file:
        return file.read(member.file_size + 1)


def _encode_decoder(estimator: BaseEstimator, method: str, arrays: bytearray) -> Any:
    """A plug-in's decoder is stored as its name and what it learned, if its class is not ours."""
    try:
        return _encode(estimator, arrays)
    except _CannotHold:
        if (plugin := plugin_behind(estimator, method)) is None:
            raise
    arrays.clear()
    learned = {name: each for name, each in vars(estimator).items() if _is_learned(name)}
    if "training_set_" in learned:
        del learned["classifier_"]
    return {
        "type": "plugin",
        "name": plugin.name,
        "package": plugin.package,
        "version": plugin.version,
        "learned": {name: _encode(each, arrays) for name, each in learned.items()},
    }


def _encode(value: Any, arrays: bytearray) -> Any:
    """Plain JSON for plain values, and an object with a `type` for the rest."""
    if isinstance(value, np.generic):
        value = value.item()
    if isinstance(value, float) and not math.isfinite(value):
        return {"type": "float", "text": repr(value)}
    if value is None or isinstance(value, bool | int | float | str):
        return value
    if isinstance(value, list):
        return [_encode(each, arrays) for each in value]
    if isinstance(value, StreamInfo):
        return {"type": "stream", "channels": list(value.channels), "rate_hz": value.rate_hz}
    if type(value) is tuple:
        return {"type": "tuple", "items": _encode(list(value), arrays)}
    if isinstance(value, dict):
        return {"type": "dict", "items": _encode([list(pair) for pair in value.items()], arrays)}
    if isinstance(value, np.ndarray):
        little = value.astype(value.dtype.newbyteorder("<"))
        if not _DTYPE.fullmatch(little.dtype.str):
            raise _CannotHold(f"an array of {value.dtype}")
        offset = len(arrays)
        arrays += little.tobytes()
        return {"type": "array", "dtype": little.dtype.str, "shape": value.shape, "offset": offset}
    return _encode_object(value, arrays)


def _encode_object(value: Any, arrays: bytearray) -> dict[str, Any]:
    if not (class_name := stored_name(type(value))):
        raise _CannotHold(f"a {type(value).__name__}")
    if isinstance(value, BaseEstimator):
        arguments = value.get_params(deep=False)
        learned = {name: each for name, each in vars(value).items() if _is_learned(name)}
    else:
        arguments = {each.name: getattr(value, each.name) for each in fields(value)}
        learned = {}
    return {
        "type": "object",
        "class": class_name,
        "arguments": {name: _encode(each, arrays) for name, each in arguments.items()},
        "learned": {name: _encode(each, arrays) for name, each in learned.items()},
    }


def _is_learned(name: str) -> bool:
    return bool(_LEARNED_NAME.fullmatch(name)) and name != "fitted_on_"  # the header holds that


class _CannotHold(BciRobotError):
    def __init__(self, what: str) -> None:
        super().__init__(
            f"A model file cannot hold {what}. Keep this model in memory, or install its decoder "
            "as a plug-in that keeps only plain values and a classifier."
        )


class _Decoding:
    def __init__(self, arrays: bytes) -> None:
        self._arrays = arrays
        self._unclaimed = len(arrays)

    def value(self, node: Any, depth: int = 0) -> Any:
        if depth > _MAX_DEPTH:
            raise ValueError("it is nested too deeply")
        if isinstance(node, list):
            return [self.value(each, depth + 1) for each in node]
        if not isinstance(node, dict):
            return node
        match node["type"]:
            case "float":
                return float(node["text"])
            case "tuple":
                return tuple(self.value(node["items"], depth + 1))
            case "dict":
                return dict(self.value(node["items"], depth + 1))
            case "stream":
                return StreamInfo(tuple(map(str, node["channels"])), float(node["rate_hz"]))
            case "array":
                return self._array(node)
            case "object":
                return self._object(node, depth + 1)
        raise ValueError(f"it holds a value of the unknown type {node['type']!r}")

    def _array(self, node: dict[str, Any]) -> np.ndarray:
        shape = node["shape"]
        if not _DTYPE.fullmatch(node["dtype"]):
            raise ValueError(f"it holds an array of {node['dtype']!r}")
        if len(shape) > 8 or not all(type(n) is int and 0 <= n <= MAX_BYTES for n in shape):
            raise ValueError("an array has an impossible shape")
        dtype, count = np.dtype(node["dtype"]), math.prod(shape)
        # Many arrays that claim the same bytes could otherwise fill the memory.
        self._unclaimed -= count * dtype.itemsize
        if self._unclaimed < 0:
            raise ValueError("its arrays are larger than their data")
        return np.frombuffer(self._arrays, dtype, count, node["offset"]).reshape(shape).copy()

    def _object(self, node: dict[str, Any], depth: int) -> Any:
        arguments = {name: self.value(each, depth) for name, each in node["arguments"].items()}
        if node["class"] not in stored_classes():
            raise ValueError(f"it needs {node['class']!r}, which this bci-robot does not have")
        built = stored_class(node["class"])(**arguments)
        for name, each in self.learned(node, depth).items():
            setattr(built, name, each)
        return built

    def learned(self, node: dict[str, Any], depth: int) -> dict[str, Any]:
        for name in node["learned"]:
            if not _is_learned(name):
                raise ValueError(f"it sets {name!r}, which is not a learned value")
        return {name: self.value(each, depth) for name, each in node["learned"].items()}
