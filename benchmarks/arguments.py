"""What the benchmarks on real recordings share on their command lines."""

import argparse
import os
from pathlib import Path


def add_recordings(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "recordings",
        type=_recordings_folder,
        nargs="?",
        default=os.getenv("BCI_ROBOT_RECORDINGS", ""),
        help="holds eeg/SET/PERSON/ (default: $BCI_ROBOT_RECORDINGS)",
    )


def use_one_core() -> None:
    """Call before numpy loads, so that costs are those of one core."""
    os.environ["OMP_NUM_THREADS"] = os.environ["OPENBLAS_NUM_THREADS"] = "1"


def _recordings_folder(name: str) -> Path:
    if not name or not Path(name, "eeg").is_dir():
        raise argparse.ArgumentTypeError(
            "name the folder that holds eeg/, or set BCI_ROBOT_RECORDINGS"
        )
    return Path(name)
