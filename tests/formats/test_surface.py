"""What programs were written against keeps working.

`python -m tests.formats.test_surface` adds today's surface to the list, and never removes from it.
"""

import argparse
import inspect
from pathlib import Path

import bci_robot
from bci_robot import estimators
from bci_robot.cli import COMMANDS, build_parser
from bci_robot.config.settings_file import public_names
from bci_robot.decoders.methods import all_methods
from bci_robot.home.task_kinds import TASKS

RELEASED = Path(__file__).with_name("surface.txt")


def words_of(parser, before):
    yield before
    for action in parser._actions:
        if isinstance(action, argparse._SubParsersAction):
            for name, inner in action.choices.items():
                yield from words_of(inner, f"{before} {name}")
        elif action.dest != "help":
            for flag in action.option_strings or [action.dest.upper()]:
                yield from (f"{before} {flag} {each}".strip() for each in action.choices or [""])


def arguments_of(module):
    for name in module.__all__:
        found, path = getattr(module, name), f"{module.__name__}.{name}"
        yield path
        # Users catch the first and are handed the second; they construct neither.
        if found not in (bci_robot.BciRobotError, bci_robot.TaskRobot):
            for place, each in enumerate(inspect.signature(found).parameters.values()):
                where = "keyword" if each.kind is each.KEYWORD_ONLY else place
                yield f"{path} {where} {each.name}"


def surface():
    for name in COMMANDS:
        yield from words_of(build_parser(name)._actions[-1].choices[name], f"bci-robot {name}")
    yield from (f"method {row.paradigm} {row.name}" for row in all_methods())
    yield from (f"task {name}" for name in TASKS)
    yield from (f"setting {name}" for name in public_names())
    for module in (bci_robot, estimators):
        yield from arguments_of(module)


def released():
    return set(RELEASED.read_text("utf-8").splitlines())


def test_no_released_command_flag_setting_name_or_argument_is_gone():
    assert released()
    assert released() - set(surface()) == set()


if __name__ == "__main__":
    RELEASED.write_text("\n".join(sorted({*released(), *surface()})) + "\n", "utf-8")
