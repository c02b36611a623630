"""rclpy's private names change between patch releases, so none may appear in the project."""

import ast
import re
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
UNPROMISED = re.compile(r"rclpy\.(impl|experimental|(\w+\.)*_[a-z])")
NOT_RCLPY = {"self", "cls", "super()", "os"}
MADE_BY_RCLPY = {"ClientGoalHandle", "ServerGoalHandle", "Task", "WaitSet"}
ON_NATIVE_HANDLES = {"pointer", "take_message", "take_response", "service_take_request"}


def is_private(name):
    return bool(re.match(r"_[a-zA-Z]", name)) or name in ON_NATIVE_HANDLES


def private_uses(source):
    """Any object may be rclpy's, so every private attribute of another object counts."""
    tree = ast.parse(source)
    for node in ast.walk(tree):
        match node:
            case ast.Import(names):
                yield from (each.name for each in names if UNPROMISED.match(each.name))
            case ast.ImportFrom(str(module), names):
                yield from filter(UNPROMISED.match, (f"{module}.{each.name}" for each in names))
            case ast.Attribute(owner, name) if ast.unparse(owner) not in NOT_RCLPY:
                if is_private(name) or UNPROMISED.match(ast.unparse(node)):
                    yield ast.unparse(node)
            case ast.Call(ast.Name("getattr" | "hasattr" | "setattr"), [_, ast.Constant(name), *_]):
                if is_private(name):
                    yield name
            case ast.Call(ast.Name("import_module"), [ast.Constant(name)]):
                if UNPROMISED.match(name):
                    yield name
            case ast.Call(ast.Name(name) | ast.Attribute(_, name)) if name in MADE_BY_RCLPY:
                yield name
            case ast.ClassDef(bases=bases) if re.search(
                r"Node|Executor|Action(Client|Server)", " ".join(map(ast.unparse, bases))
            ):
                yield from inherited_private_uses(node)


def inherited_private_uses(subclass):
    ours = {each.name for each in subclass.body if isinstance(each, ast.FunctionDef)}
    used = [each for each in ast.walk(subclass) if isinstance(each, ast.Attribute)]
    ours |= {each.attr for each in used if isinstance(each.ctx, ast.Store)}
    return (each.attr for each in used if is_private(each.attr) and each.attr not in ours)


def test_no_file_that_touches_ros_uses_a_private_name():
    found = {}
    for folder in ("bci_robot", "launch", "benchmarks", "tests"):
        for path in (ROOT / folder).rglob("*.py"):
            source = path.read_text(encoding="utf-8")
            if "ros" in path.relative_to(ROOT).parts or re.search(r"(from|import) rclpy", source):
                found[str(path.relative_to(ROOT))] = list(private_uses(source))
    assert "bci_robot/ros/inbox.py" in found
    assert {path: names for path, names in found.items() if names} == {}


@pytest.mark.parametrize(
    "source",
    [
        "from rclpy.impl.implementation_singleton import rclpy_implementation",
        "from rclpy import _rclpy_pybind11",
        "import rclpy.impl.rcutils_logger",
        "rclpy.impl.implementation_singleton",
        "import_module('rclpy._rclpy_pybind11')",
        "subscription._callback_type.name",
        "self._client._client_handle",
        "hasattr(each, '_action_type')",
        "subscription.handle.take_message(kind, False)",
        "ClientGoalHandle(client, UUID(), None)",
        "class Ours(Node):\n def count(self): return len(self._subscriptions)",
    ],
)
def test_the_check_finds_each_way_to_a_private_name(source):
    assert list(private_uses(source))
