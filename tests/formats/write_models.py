"""Stores a small model of each method, fitted to made-up signals, with the rows it decides.

    python -m tests.formats.write_models [--replace] [--corrected MODEL...]

A released model must open and decide the same for ever, so this only adds those that are missing.
`--replace` is for models that no release has held. Where a released decoder's probabilities were
wrong, `--corrected` stores today's rows beside the released ones, whose choices they must keep.
"""

import argparse
import json
from dataclasses import asdict
from pathlib import Path

from bci_robot.decoders.methods import all_methods
from bci_robot.decoders.model import calibrate, load_model
from bci_robot.decoders.model_file import VERSION
from bci_robot.decoders.offline import decode
from tests.decoders import synthetic

FOLDER = Path(__file__).parent / "models"


def path_of(method):
    return FOLDER / f"{method.paradigm}-{method.name}-{VERSION}.bci"


def corrected_path(path):
    return path.with_suffix(".corrected.json")


def decided(path):
    model = load_model(path)
    return [asdict(row) for row in decode(model, synthetic.later(model.paradigm))]


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--replace", action="store_true", help="also rewrite those that exist")
    parser.add_argument("--corrected", nargs="+", type=Path, default=[], metavar="MODEL")
    args = parser.parse_args()
    for path in args.corrected:
        corrected_path(path).write_text(json.dumps(decided(path), indent=1) + "\n")
    FOLDER.mkdir(exist_ok=True)
    for method in all_methods():
        path = path_of(method)
        if args.replace or not path.exists():
            calibrate([synthetic.calibration(method.paradigm)], method.name).save(path)
            path.with_suffix(".json").write_text(json.dumps(decided(path), indent=1) + "\n")
            print(f"{path.name}: {path.stat().st_size} bytes")


if __name__ == "__main__":
    main()
