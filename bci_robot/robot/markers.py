"""Finding a home's ArUco or AprilTag markers in camera images, and printing them."""

import html
from dataclasses import dataclass
from typing import Any

import numpy as np

from bci_robot.config.paths import install_advice
from bci_robot.home.home import Home
from bci_robot.runtime.errors import BciRobotError

_DICTIONARIES = {"aruco": "DICT_5X5_250", "apriltag": "DICT_APRILTAG_36h11"}
SURE_SIDE_PX = 30.0
"""A smaller marker scores less, as its distance is then poorly known."""


@dataclass(frozen=True)
class Marker:
    """In the camera's optical frame: x to the right, y down and z ahead."""

    class_id: str
    number: int
    score: float
    x_m: float
    y_m: float
    z_m: float


class MarkerDetector:
    def __init__(self, home: Home) -> None:
        self._cv2 = cv2 = _opencv()
        self._classes = {
            number: _sought(home, id).detected_as for number, id in _used(home).items()
        }
        parameters = cv2.aruco.DetectorParameters()
        parameters.cornerRefinementMethod = cv2.aruco.CORNER_REFINE_SUBPIX
        parameters.cornerRefinementWinSize = 2
        self._detector = cv2.aruco.ArucoDetector(_dictionary(home), parameters)
        square = np.array([(-1, 1, 0), (1, 1, 0), (1, -1, 0), (-1, -1, 0)], dtype=float)
        self._corners_m = square * home.marker_size_m / 2

    def detect(
        self, image: np.ndarray, camera_matrix: np.ndarray, distortion: np.ndarray | None = None
    ) -> tuple[Marker, ...]:
        """The home's markers in `image`, of shape (rows, columns) or (rows, columns, 1, 3 or 4).

        `camera_matrix` and `distortion` are the `k` and `d` of the camera's `CameraInfo`.
        """
        cv2 = self._cv2
        matrix, coefficients = _lens(camera_matrix, distortion)
        outlines, numbers, _ = self._detector.detectMarkers(self._grey(image))
        markers = []
        for outline, number in zip(outlines, np.ravel(numbers).tolist(), strict=False):
            if number not in self._classes:
                continue
            corners = outline.reshape(4, 2).astype(float)
            solved, rotation, position = cv2.solvePnP(
                self._corners_m, corners, matrix, coefficients, flags=cv2.SOLVEPNP_SQPNP
            )
            if not (solved and np.isfinite(position).all()):
                continue
            expected, _ = cv2.projectPoints(
                self._corners_m, rotation, position, matrix, coefficients
            )
            side_px = np.linalg.norm(corners - np.roll(corners, 1, axis=0), axis=1).max()
            misfit = np.linalg.norm(expected.reshape(4, 2) - corners, axis=1).mean() / side_px
            score = float(min(1.0, side_px / SURE_SIDE_PX) * max(0.0, 1 - 5 * misfit))
            markers.append(Marker(self._classes[number], number, score, *position.ravel().tolist()))
        return tuple(markers)

    def _grey(self, image: np.ndarray) -> np.ndarray:
        channels = image.shape[2] if image.ndim == 3 else 1
        if (
            image.dtype != np.uint8
            or image.ndim not in (2, 3)
            or channels not in (1, 3, 4)
            or not image.size
        ):
            raise BciRobotError(
                f"Cannot look for markers in a {image.dtype} image of shape {image.shape}. "
                "Use the camera's mono8, rgb8 or bgr8 image."
            )
        image = np.ascontiguousarray(image)
        # Markers are black and white, so the order of the colours does not matter.
        return image if channels == 1 else self._cv2.cvtColor(image, self._cv2.COLOR_BGR2GRAY)


def marker_cells(home: Home, number: int) -> np.ndarray:
    """A marker's square of cells, with its black border: 0 for black and 255 for white."""
    dictionary = _dictionary(home)
    return dictionary.generateImageMarker(number, dictionary.markerSize + 2)


def opencv_reason() -> str:
    """Empty when markers can be found and drawn, else the cause and the fix."""
    try:
        _opencv()
    except BciRobotError as error:
        return str(error)
    return ""


def marker_sheet(home: Home) -> str:
    """A web page that prints each of the home's markers at its true size, one to a sheet."""
    side_mm = 1000 * home.marker_size_m
    sheets = []
    for number, id in sorted(_used(home).items()):
        pattern = marker_cells(home, number)
        cells, black = len(pattern), np.argwhere(pattern == 0)
        path = "".join(f"M{column} {row}h1v1h-1z" for row, column in black)
        sheets.append(
            f"<section><h1>{html.escape(home.label(id))}</h1>"
            f'<svg width="{side_mm:g}mm" height="{side_mm:g}mm" viewBox="0 0 {cells} {cells}" '
            f'style="margin:{side_mm / cells / 1.5:.0f}mm 0" shape-rendering="crispEdges">'
            f'<path d="{path}"/></svg>'
            f"<p>{home.marker_family} {number}. Print at 100 %: the black square must measure "
            f"{side_mm:g} mm. Leave a white edge round it.</p></section>"
        )
    style = (
        "body{font-family:sans-serif;text-align:center;background:white;color:black}"
        "section+section{break-before:page}"
    )
    return (
        f'<!doctype html>\n<meta charset="utf-8"><title>{html.escape(home.name)}</title>'
        f"<style>{style}</style>\n" + "\n".join(sheets) + "\n"
    )


def _lens(
    camera_matrix: np.ndarray, distortion: np.ndarray | None
) -> tuple[np.ndarray, np.ndarray]:
    matrix = np.asarray(camera_matrix, dtype=float).ravel()
    given = np.asarray(() if distortion is None else distortion, dtype=float).ravel()
    usable = matrix.size == 9 and given.size <= 14 and np.isfinite([*matrix, *given]).all()
    if not (usable and matrix[0] > 0 and matrix[4] > 0):
        raise BciRobotError(
            "The camera is not calibrated, so markers have no distance. "
            "Calibrate it with ROS's camera_calibration."
        )
    return matrix.reshape(3, 3), np.pad(given, (0, 14 - given.size))


def _sought(home: Home, id: str) -> Any:
    return home.objects.get(id) or home.people[id]


def _used(home: Home) -> dict[int, str]:
    if markers := home.markers():
        return markers
    raise BciRobotError(f"{home.path} has no markers. Add `marker: 0` to an object or a person.")


def _dictionary(home: Home) -> Any:
    aruco = _opencv().aruco
    return aruco.getPredefinedDictionary(getattr(aruco, _DICTIONARIES[home.marker_family]))


def _opencv() -> Any:
    try:
        import cv2
    except ImportError:
        cv2 = None  # type: ignore[assignment]
    if not hasattr(getattr(cv2, "aruco", None), "ArucoDetector"):
        raise BciRobotError(f"Markers need OpenCV 4.8 or newer: {install_advice('vision')}.")
    return cv2
