"""`bci-robot demo`"""

from __future__ import annotations

import argparse
import json
import tempfile
from pathlib import Path
from typing import TYPE_CHECKING, Any

from bci_robot.cli.stack_options import add_setting_flags, flag_changes, run_stack, uses_ros
from bci_robot.runtime.terminal import tell

if TYPE_CHECKING:
    from bci_robot.config.settings import Settings


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--ask",
        dest="set:simulation.ask",
        metavar="ICON,...",
        help="what the person asks for: icon ids, ICON:no, ICON:stop, say:TEXT or answer.ID",
    )
    parser.add_argument(
        "--person",
        dest="set:simulation.person",
        metavar="FOLDER",
        help="replay a real person's train_raw.fif and test_raw.fif",
    )
    parser.add_argument(
        "--robot", dest="set:robot.kind", choices=("mock", "gazebo", "none"), help="default: mock"
    )
    parser.add_argument("--headless", action="store_true", help="no page, and faster than life")
    parser.add_argument("--json", action="store_true", help="print the outcomes as JSON")
    parser.add_argument("--no-ros", action="store_true", help="run in one process, without ROS")
    chosen = ("--paradigm", "--method", "--caution", "--home", "--model")
    add_setting_flags(parser, (*chosen, "--seed", "--port", "--no-browser", "--gazebo-window"))


def run(args: argparse.Namespace) -> int:
    from bci_robot.config.settings import Settings
    from bci_robot.config.settings_file import changed, load_settings
    from bci_robot.stack.checks import check_settings
    from bci_robot.stack.demo import demo_settings, with_models

    flags = flag_changes(args)
    asked = changed(load_settings(args.settings) if args.settings else Settings(), flags)
    over_ros = uses_ros(args.no_ros, asked)
    settings = changed(demo_settings(asked, args.headless, over_ros, "page.port" in flags), flags)
    check_settings(settings)
    with tempfile.TemporaryDirectory(prefix="bci-robot-demo-") as scratch:
        report = Path(scratch) / "report.json"
        settings = with_models(settings, Path(scratch), tell, "paradigm" not in flags)
        tell(_plan(settings, over_ros))
        run_stack(changed(settings, {"simulation.report": str(report)}), over_ros)
        outcome = json.loads(report.read_text())
    _print(outcome, args.json)
    succeeded = [task for task in outcome["tasks"] if task["outcome"] == "succeeded"]
    return int(len(succeeded) < len(settings.simulation.ask))


def _plan(settings: Settings, over_ros: bool) -> str:
    simulation = settings.simulation
    how = "over ROS 2" if over_ros else "in one process"
    end = " Ctrl-C ends it." if simulation.repeat else ""
    return f"Running {how}. The person asks for: {', '.join(simulation.ask)}.{end}"


def _print(outcome: dict[str, Any], as_json: bool) -> None:
    for note in outcome.get("notes", ()):
        tell(note)
    if as_json:
        print(json.dumps(outcome))
        return
    for task in outcome["tasks"]:
        print(f"{task['icon']}: {task['outcome']} after {task['seconds']:.0f} s")
    if outcome["alarms"]:
        print(f"The alarm sounded: {', '.join(outcome['alarms'])}")
