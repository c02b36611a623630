"""`bci-robot home`: check a home file, and make what follows from it."""

import argparse
import json
import os
from pathlib import Path
from string import Template
from typing import TYPE_CHECKING

from bci_robot.cli.skill_check import skill_verdicts
from bci_robot.cli.stack_options import add_setting_flags, settings_from
from bci_robot.config.private_files import write_private
from bci_robot.runtime.errors import BciRobotError

if TYPE_CHECKING:
    from collections.abc import Sequence

    from bci_robot.home.home import Home
    from bci_robot.home.schema import Icon

_OUTPUTS = {
    "map": ("write a Nav2 map: a YAML file, and a PGM image beside it", "map.yaml"),
    "world": ("write an SDF world for Gazebo", "world.sdf"),
    "markers": ("write a web page that prints the markers at their true size", "markers.html"),
}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    actions = parser.add_subparsers(dest="action", metavar="ACTION", required=True)

    def action(name: str, summary: str) -> argparse.ArgumentParser:
        return actions.add_parser(name, help=summary, description=summary)

    example = action("example", "write a home file to start from")
    example.add_argument("output", type=Path, metavar="FILE", help="the new home file")
    example.add_argument(
        "--map", type=Path, help="your robot's Nav2 map, in place of the example flat"
    )
    readers = {"check": action("check", "check a home file, and that each place can be reached")}
    add_setting_flags(readers["check"], ())
    readers["check"].add_argument(
        "--offline", action="store_true", help="do not look for the servers that its skills name"
    )
    for name, (summary, default) in _OUTPUTS.items():
        readers[name] = reader = action(name, summary)
        reader.add_argument(
            "-o", "--output", type=Path, default=Path(default), help=f"default: {default}"
        )
    for reader in readers.values():
        reader.add_argument(
            "home", nargs="?", default="", metavar="FILE", help="default: the example flat"
        )
    readers["world"].add_argument(
        "--gazebo", choices=("harmonic", "classic"), default="harmonic", help="default: harmonic"
    )
    for writer in (example, *map(readers.__getitem__, _OUTPUTS)):
        writer.add_argument("--overwrite", action="store_true", help="replace a file that is there")


def run(args: argparse.Namespace) -> int:
    from bci_robot.home.home import load_home

    if args.action == "example":
        _check_free(args.output, args.overwrite, args.map)
        write_private(args.output, _example(args.map, args.output))
        print(f"Wrote {args.output}")
        return 0
    home = load_home(args.home)
    if args.action == "check":
        robot = settings_from(args).robot
        return _check(home, robot.radius_m) | _check_skills(home, robot.namespace, args.offline)
    _check_free(args.output, args.overwrite, home.path, home.map_path)
    if args.action == "map":
        _write_map(home, args.output, args.overwrite)
    elif args.action == "world":
        from bci_robot.sim.gazebo.world import world_sdf

        write_private(args.output, world_sdf(home, args.gazebo))
    else:
        from bci_robot.robot.markers import marker_sheet

        write_private(args.output, marker_sheet(home))
    print(f"Wrote {args.output}")
    return 0


def _check(home: "Home", radius_m: float) -> int:
    from bci_robot.home.task_kinds import task_kinds
    from bci_robot.robot.plugin_tasks import plugin_task
    from bci_robot.sim.robot.survey import map_warnings, survey

    floor = f"on the map {home.map_path}" if home.map_path else "drawn with walls"
    print(f"{home.name} ({home.language}), {floor}")
    for heading, ids in (
        ("Places", home.places),
        ("Objects", home.objects),
        ("People", home.people),
    ):
        print(f"{heading}: {', '.join(map(home.label, ids)) or 'none'}")
    print(f"Menu: {_outline(home.menu)}")
    print(f"Help fetches: {home.label(home.carer) or 'nobody, so it only raises the alarm'}")
    problems = survey(home, radius_m)
    warnings = map_warnings(home)
    for line in (*problems, *warnings):
        print(line)
    if not problems and len(warnings) < 2:
        print(f"Every place can be reached. The robot's radius is taken as {radius_m:g} m.")
    steps = [step for skill in home.skills.values() for step in skill.steps if step.task]
    for task in [icon.task for icon in home.errands.values()] + [step.task for step in steps]:
        if plugin := task_kinds()[task].plugin:
            plugin_task(plugin)
    return 1 if problems else 0


def _check_skills(home: "Home", namespace: str, offline: bool) -> int:
    verdicts = list(skill_verdicts(home, namespace, live=not offline))
    for _, line in verdicts:
        print(line)
    return int(any(state in ("wrong", "missing") for state, _ in verdicts))


def _outline(menu: "Sequence[Icon]") -> str:
    return ", ".join(f"{i.id} ({_outline(i.menu)})" if i.menu else i.id for i in menu)


def _write_map(home: "Home", output: Path, overwrite: bool) -> None:
    from bci_robot.home.nav2_map import write_map

    if home.map_path:
        raise BciRobotError(f"{home.path} already names a map. Give Nav2 {home.map_path}.")
    if output.suffix.lower() not in (".yaml", ".yml"):
        raise BciRobotError(f"{output} is no name for a map's YAML file. End it in .yaml.")
    _check_free(output.with_suffix(".pgm"), overwrite)
    write_map(home.floor, output)


def _example(map_path: Path | None, output: Path) -> str:
    from bci_robot.home.home import EXAMPLE_HOME
    from bci_robot.home.nav2_map import read_map

    if map_path is None:
        return EXAMPLE_HOME.read_text(encoding="utf-8")
    read_map(map_path)
    relative = os.path.relpath(map_path.resolve(), output.resolve().parent)
    template = Template(EXAMPLE_HOME.with_name("on_a_map.template").read_text(encoding="utf-8"))
    return template.substitute(map=json.dumps(relative, ensure_ascii=False))


def _check_free(output: Path, overwrite: bool, *inputs: Path | None) -> None:
    if not os.path.exists(output):  # noqa: PTH110 (Path.exists raises on too long a name)
        return
    if output.is_dir() or any(each and each.exists() and output.samefile(each) for each in inputs):
        raise BciRobotError(f"{output} is a folder, or a file being read. Choose another name.")
    if not overwrite:
        raise BciRobotError(f"{output} is already there. Choose another name, or add --overwrite.")
