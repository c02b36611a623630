"""Reading and writing the maps of Nav2's map server."""

import math
import warnings
from pathlib import Path
from typing import Any, Literal

import numpy as np
import yaml
from pydantic import BaseModel, ConfigDict, Field

from bci_robot.config.private_files import write_private
from bci_robot.config.text_files import check_file
from bci_robot.config.yaml_files import read_yaml
from bci_robot.home.floor import MAX_CELLS, Floor
from bci_robot.home.schema import Metres

MAX_PIXELS = 80_000_000
"""Of the image, margins included. Pillow takes a larger one for an attack."""
UNKNOWN_GREY = 205
"""What SLAM programs write where they have seen nothing."""
MAX_EDGES = 1_000_000
"""Between solid and open pixels along the rows. Each pair of them may become a box to draw."""
_WHITE = 3 * 255


class _Description(BaseModel):
    model_config = ConfigDict(allow_inf_nan=False)

    image: str
    resolution: float = Field(ge=0.005, le=1)
    origin: tuple[Metres, Metres, Any]
    """Map savers have written a yaw of -nan. It is not used."""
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
    check_file(image_path, 4 * MAX_PIXELS + 4096)
    too_large = file.error(["image"], f"the image has over {MAX_PIXELS:,} pixels. Crop it.")
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("error", Image.DecompressionBombWarning)
            with Image.open(image_path, formats=("PPM", "PNG", "BMP")) as image:
                if image.width * image.height > MAX_PIXELS:
                    raise too_large
                left, _, _, bottom = box = _inside_margins(image)
                corner = (left, image.height - bottom)
                levels, transparent = _levels(image.crop(box))
    except (Image.DecompressionBombError, Image.DecompressionBombWarning) as error:
        raise too_large from error
    except (OSError, ValueError, SyntaxError) as error:
        raise file.error(
            ["image"], f"{image_path} is not a whole PGM, PNG or BMP image. Save the map again."
        ) from error
    shade = np.arange(_WHITE + 1, dtype=np.float32) / _WHITE
    if described.mode == "raw":
        occupancy = np.round(shade * 255) / 100
    else:
        occupancy = shade if described.negate else 1 - shade
    solid = ((occupancy >= described.occupied_thresh) & (occupancy <= 1))[levels] & ~transparent
    free = (occupancy <= described.free_thresh)[levels] & ~transparent
    if np.count_nonzero(solid[:, 1:] != solid[:, :-1]) > MAX_EDGES:
        raise file.error(["image"], "the image is too speckled for a map. Clean it, or crop it.")
    unmapped = (free & (levels == 3 * UNKNOWN_GREY))[::-1]
    cell_m, (x_m, y_m, _) = described.resolution, described.origin
    origin_m = (x_m + corner[0] * cell_m, y_m + corner[1] * cell_m)
    floor = Floor(~free[::-1], solid[::-1], origin_m, cell_m, unmapped if unmapped.any() else None)
    return floor.pooled(math.ceil(math.sqrt(free.size / MAX_CELLS)))


def _inside_margins(image: Any) -> tuple[int, int, int, int]:
    """The left, top, right and bottom of what is not blank, if the whole is too much to keep."""
    if image.width * image.height > MAX_CELLS:
        grey = np.asarray(image if image.mode.startswith("I") else image.convert("L"))
        columns, rows = (np.flatnonzero((grey != grey[0, 0]).any(axis=axis)) for axis in (0, 1))
        if len(rows):
            return int(columns[0]), int(rows[0]), int(columns[-1]) + 1, int(rows[-1]) + 1
    return 0, 0, image.width, image.height


def _levels(image: Any) -> tuple[np.ndarray, np.ndarray]:
    """Each pixel's red, green and blue added up, and whether it is at all transparent."""
    if image.mode.startswith("I"):
        levels = (np.asarray(image, dtype=np.float32).clip(0, 65535) * (_WHITE / 65535)).round()
        return levels.astype(np.uint16), np.zeros(levels.shape, dtype=bool)
    pixels = np.asarray(image.convert("RGBA"))
    return pixels[..., :3].sum(axis=2, dtype=np.uint16), pixels[..., 3] < 255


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
