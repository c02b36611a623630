"""Stores a small model of each method, fitted to made-up signals, with the rows it decides.

    python -m tests.formats.write_models [--replace]

A released model must open and decide the same for ever, so this only adds those that are missing.
`--replace` is for models that no release has held.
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


def decided(path):
    model = load_model(path)
    return [asdict(row) for row in decode(model, synthetic.later(model.paradigm))]


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--replace", action="store_true", help="also rewrite those that exist")
    replacing = parser.parse_args().replace
    FOLDER.mkdir(exist_ok=True)
    for method in all_methods():
        path = path_of(method)
        if replacing or not path.exists():
            calibrate([synthetic.calibration(method.paradigm)], method.name).save(path)
            path.with_suffix(".json").write_text(json.dumps(decided(path), indent=1) + "\n")
            print(f"{path.name}: {path.stat().st_size} bytes")


if __name__ == "__main__":
    main()
