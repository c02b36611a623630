"""`bci-robot rewire`"""

import argparse
from pathlib import Path

from bci_robot.runtime.errors import BciRobotError


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", metavar="FILE", help="Nav2's parameter file, which is not changed")
    parser.add_argument("-o", "--output", metavar="FILE", required=True, help="the file to write")
    parser.add_argument(
        "--params-file", metavar="FILE", help="the launch's parameters, if it renames topics"
    )


def run(args: argparse.Namespace) -> None:
    from bci_robot.config.private_files import write_private
    from bci_robot.ros.launching import nav2_parameters as nav2
    from bci_robot.ros.launching.parameter_file import read_parameters
    from bci_robot.ros.wiring import take_wiring

    wiring = take_wiring(read_parameters(args.params_file) if args.params_file else {})
    values, source, output = nav2.read_nav2_parameters(args.file), args.file, Path(args.output)
    if output.exists() and output.samefile(source):
        raise BciRobotError(f"{output} is the file to be read. Choose another name with -o.")
    write_private(output, nav2.gated_text(source, wiring))
    output.chmod(Path(source).stat().st_mode & 0o666 | 0o600)  # Nav2 may run as another user
    print(f"Wrote {output}. Start Nav2 with it: the gate is then last before the base.")
    if (topic := nav2.base_topic(values, wiring)) != wiring.velocity_out_topic:
        print(f"Your base listens on {topic}: set wiring.velocity_out_topic to that.")
    for node_name, (rule, target) in zip(nav2.UNMONITORED, nav2.remappings(wiring), strict=True):
        if any(True for _ in nav2.sections(values, node_name)):
            print(
                f"{node_name} has no parameter for its output. Remap {rule}:={target}, or start "
                "Nav2 through robot.launch.py's nav2_params_file, which does."
            )
