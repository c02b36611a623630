"""Reading and writing the maps of Nav2's map server."""

import warnings
from pathlib import Path
from typing import Literal

import numpy as np
import yaml
from pydantic import BaseModel, ConfigDict, Field

from bci_robot.config.private_files import write_private
from bci_robot.config.text_files import check_file
from bci_robot.config.yaml_files import read_yaml
from bci_robot.home.floor import MAX_CELLS, Floor
from bci_robot.home.schema import Metres

MAX_EDGES = 1_000_000
"""Between solid and open pixels along the rows. Each pair of them may become a box to draw."""


class _Description(BaseModel):
    model_config = ConfigDict(allow_inf_nan=False)

    image: str
    resolution: float = Field(ge=0.005, le=1)
    origin: tuple[Metres, Metres, float]
    occupied_thresh: float = Field(ge=0, le=1)
    free_thresh: float = Field(ge=0, le=1)
    negate: bool = False
    mode: Literal["trinary", "scale", "raw"] = "trinary"


def read_map(path: Path) -> Floor:
    """The floor that a map's YAML file describes. Like Nav2's costmaps, it ignores origin yaw."""
    from PIL import Image

    file = read_yaml(path)
    described = file.validate(_Description)
    image_path = path.parent / described.image
    check_file(image_path, 4 * MAX_CELLS + 4096)
    too_large = file.error(["image"], f"the image has over {MAX_CELLS:,} pixels. Crop it.")
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("error", Image.DecompressionBombWarning)
            with Image.open(image_path, formats=("PPM", "PNG", "BMP")) as image:
                if image.width * image.height > MAX_CELLS:
                    raise too_large
                if image.mode.startswith("I"):
                    shade = np.asarray(image, dtype=np.float32) / 65535
                    unknown = np.zeros(shade.shape, dtype=bool)
                else:
                    pixels = np.asarray(image.convert("RGBA"))
                    shade = pixels[..., :3].mean(axis=2, dtype=np.float32) / 255
                    unknown = pixels[..., 3] < 255
    except (Image.DecompressionBombError, Image.DecompressionBombWarning) as error:
        raise too_large from error
    except (OSError, ValueError, SyntaxError) as error:
        raise file.error(
            ["image"], f"{image_path} is not a whole PGM, PNG or BMP image. Save the map again."
        ) from error
    if described.mode == "raw":
        occupancy = np.round(shade * 255) / 100
        unknown = occupancy > 1
    else:
        occupancy = shade if described.negate else 1 - shade
    solid = (occupancy >= described.occupied_thresh) & ~unknown
    free = (occupancy <= described.free_thresh) & ~unknown
    if np.count_nonzero(solid[:, 1:] != solid[:, :-1]) > MAX_EDGES:
        raise file.error(["image"], "the image is too speckled for a map. Clean it, or crop it.")
    return Floor(~free[::-1], solid[::-1], described.origin[:2], described.resolution)


def write_map(floor: Floor, path: Path) -> Path:
    """Write the YAML file at `path` and a PGM image beside it, whose path is returned."""
    image_path = path.with_suffix(".pgm")
    rows, columns = floor.blocked.shape
    pixels = np.where(floor.blocked[::-1], 0, 254).astype(np.uint8)
    write_private(image_path, f"P5\n{columns} {rows}\n255\n".encode() + pixels.tobytes())
    description = {
        "image": image_path.name,
        "mode": "trinary",
        "resolution": floor.cell_m,
        "origin": [round(floor.origin_m[0], 6), round(floor.origin_m[1], 6), 0.0],
        "negate": 0,
        "occupied_thresh": 0.65,
        "free_thresh": 0.196,
    }
    text = yaml.safe_dump(description, sort_keys=False, default_flow_style=None, allow_unicode=True)
    write_private(path, text)
    return image_path
