"""A cued SSVEP experiment: `bci-robot trials`, which records it and writes a report."""

from pathlib import Path
from runpy import run_path
from types import SimpleNamespace

from launch.actions import ExecuteProcess, OpaqueFunction

from launch import LaunchDescription

shared = SimpleNamespace(**run_path(str(Path(__file__).with_name("shared.py"))))

FLAGS = {
    "on": "Where the lights are: leds or screen",
    "leds": "The LED board's serial port, auto or simulated",
    "board": "The EEG board's name, or simulated",
    "serial_port": "The EEG board's serial port",
    "channels": "The electrodes in order, separated by commas",
    "frequencies": "In Hz, separated by commas",
    "repeats": "Trials of each frequency",
    "seconds": "The length of a trial",
    "seed": "Seeds the order of the trials",
}


def start(context):
    given = context.launch_configurations
    words = [f"--{name.replace('_', '-')}={given[name]}" for name in FLAGS if given[name]]
    if shared.is_set(context, "headless"):
        words.append("--headless")
    if shared.is_set(context, "accept_flicker_risk"):
        words.append("--accept-flicker-risk")
    command = [given["python"], "-m", "bci_robot", "trials", "-o", given["output"], *words]
    return [ExecuteProcess(cmd=command, name="trials", output="screen", on_exit=shared.end_all)]


def generate_launch_description():
    return LaunchDescription(
        [
            shared.argument("output", None, "The folder for the recording and the report"),
            *(
                shared.argument(name, "", f"{text}; empty for the default")
                for name, text in FLAGS.items()
            ),
            shared.argument(
                "accept_flicker_risk",
                "false",
                "The person knows that flicker can provoke seizures, and agrees. LEDs need this",
                shared.BOOLEAN,
            ),
            shared.argument("headless", "false", "With board:=simulated: no page", shared.BOOLEAN),
            shared.python_argument(),
            OpaqueFunction(function=start),
        ]
    )
