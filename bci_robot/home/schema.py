"""What a home file may hold, and its limits."""

from collections.abc import Iterable, Iterator
from typing import Annotated, Any, Literal, TypeVar

from pydantic import BeforeValidator, Field, model_validator

from bci_robot.config.strict_model import Document, StrictModel
from bci_robot.home.skill_schema import Arm, Skill
from bci_robot.home.text_fields import LongText, Text

VERSION = 2
MAX_COORDINATE_M = 10_000.0
MAX_ENTRIES = 500
MAX_WALL_CORNERS = 5000
MAX_MENU_ICONS = 60
MAX_MENU_DEPTH = 6
MAX_MARKER = 249


def _listed(value: Any) -> Any:
    return [value] if isinstance(value, str | int) else value


def _pair(value: Any) -> Any:
    if not isinstance(value, list | tuple) or len(value) != 2:
        raise ValueError("needs two numbers. Write them as [1.5, 2].")
    return value


Nested = TypeVar("Nested")
Metres = Annotated[float, Field(ge=-MAX_COORDINATE_M, le=MAX_COORDINATE_M)]
Length = Annotated[float, Field(ge=0.01, le=100)]
Point = Annotated[tuple[Metres, Metres], BeforeValidator(_pair)]


class Furniture(StrictModel):
    label: Text = ""
    at_m: Point
    size_m: Annotated[tuple[Length, Length], BeforeValidator(_pair)]
    height_m: Length = 0.75
    facing_deg: float = 0.0


class Place(StrictModel):
    label: Text = ""
    at_m: Point
    facing_deg: float = 0.0


class Sought(StrictModel):
    """Something that the robot looks for."""

    label: Text = ""
    likely: Annotated[tuple[str, ...], BeforeValidator(_listed)] = ()
    marker: int | None = Field(None, ge=0, le=MAX_MARKER)
    detected_as: Text = ""


class Object(Sought):
    at_m: Point | None = None


class Person(Sought):
    walks_m: tuple[Point, ...] = Field((), max_length=50)


class User(StrictModel):
    at_m: Point | None = None
    place: str = ""


class Icon(StrictModel):
    id: str
    label: Text = ""
    icon: str = ""
    """A shipped icon's name or an image's absolute path; "" shows the label alone."""
    task: str = ""
    target: str = ""
    say: Text = ""
    """A quick answer, spoken after one selection."""
    menu: tuple["Icon", ...] = Field((), max_length=MAX_MENU_ICONS)

    @model_validator(mode="before")
    @classmethod
    def _id_alone(cls, value: Any) -> Any:
        return {"id": str(value)} if isinstance(value, str | int) else value


def walk(menu: Iterable[Nested]) -> Iterator[Nested]:
    """Every icon of a menu and of its submenus."""
    for icon in menu:
        yield icon
        yield from walk(icon.menu)  # type: ignore[attr-defined]


class HomeFile(Document):
    version: Literal[1, 2]
    name: Text = "Home"
    language: str = "en"
    walls_m: tuple[Annotated[tuple[Point, ...], Field(min_length=2)], ...] = ()
    map: str = ""
    furniture: tuple[Furniture, ...] = Field((), max_length=MAX_ENTRIES)
    user: User = User()
    places: dict[str, Place] = Field({}, max_length=MAX_ENTRIES)
    objects: dict[str, Object] = Field({}, max_length=MAX_ENTRIES)
    people: dict[str, Person] = Field({}, max_length=MAX_ENTRIES)
    carer: str = ""
    skills: dict[str, Skill] = Field({}, max_length=MAX_ENTRIES)
    arm: Arm | None = None
    marker_family: Literal["aruco", "apriltag"] = "aruco"
    marker_size_m: float = Field(0.15, ge=0.02, le=1)
    columns: int = Field(4, ge=1, le=10)
    menu: tuple[Icon, ...] = Field((), max_length=MAX_MENU_ICONS)
    phrases: tuple[Text, ...] = Field((), max_length=MAX_ENTRIES)
    words: dict[str, LongText] = Field({}, max_length=MAX_ENTRIES)
