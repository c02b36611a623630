"""How menus are flashed and flickered."""

from datetime import time
from typing import Annotated, Literal

from pydantic import Field, model_validator

from bci_robot.config.strict_model import StrictModel


class StimulusSettings(StrictModel):
    timing: Literal["page", "virtual", "recorded"] = Field(
        "page",
        description="what times the screen: the browser, an ideal screen, or a recorded person",
    )
    layout: Literal["grid", "rsvp"] = Field(
        "grid", description="P300 cells flash where they stand, or appear in turn in the centre"
    )
    flash_pattern: Literal["auto", "rows_columns", "single"] = Field(
        "auto", description="how P300 cells are grouped"
    )
    flash_period_s: float = Field(0.2, ge=0.05, le=2, description="from one flash to the next")
    flash_lit_s: float = Field(0.1, ge=0.01, le=1, description="how long a flash lasts")
    adaptive: bool = Field(True, description="flash the leading candidates more often")
    wake_every_s: float = Field(
        20.0,
        ge=0,
        le=120,
        description="between the resting screen's chances to wake; 0 never rests",
    )
    night_wake_every_s: float = Field(45.0, ge=0, le=120, description="the same, at night")
    night: str = Field(
        "",
        pattern=r"^(([01]?\d|2[0-3]):[0-5]\d-([01]?\d|2[0-3]):[0-5]\d)?$",
        description="when the resting screen is darker still, such as 22:00-07:00",
    )
    flicker_on: Literal["leds", "screen"] = Field("leds", description="where SSVEP flickers")
    codes_on: Literal["screen", "leds"] = Field("screen", description="where c-VEP shows its codes")
    frequencies_hz: tuple[Annotated[float, Field(ge=1, le=60)], ...] = Field(
        (6.0, 7.5, 13.0, 14.0), min_length=3, max_length=6, description="one per SSVEP light"
    )

    @property
    def grouping(self) -> Literal["auto", "rows_columns", "single"]:
        return "single" if self.layout == "rsvp" else self.flash_pattern

    def is_night(self, clock: time) -> bool:
        if not self.night:
            return False
        start, end = (time(*map(int, each.split(":"))) for each in self.night.split("-"))  # type: ignore[arg-type]
        return start <= clock < end if start <= end else not end <= clock < start

    @model_validator(mode="after")
    def _check(self) -> "StimulusSettings":
        if self.flash_lit_s >= self.flash_period_s:
            raise ValueError("flash_lit_s must be shorter than flash_period_s")
        if len(set(self.frequencies_hz)) < len(self.frequencies_hz):
            raise ValueError("each light needs a frequency of its own in frequencies_hz")
        return self
