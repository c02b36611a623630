"""How far the robot goes on trust, how help is called, and how long recordings are kept."""

from pydantic import Field

from bci_robot.config.strict_model import StrictModel


class SafetySettings(StrictModel):
    stop_distance_m: float = Field(
        3.0, ge=0.5, le=50, description="how far the robot may drive in the person's stop time"
    )
    check_in_m: float = Field(
        18.0, ge=1, le=1000, description="how far it drives before it asks for a sign of life"
    )
    check_in_s: float = Field(
        180.0, ge=10, le=3600, description="how long it works before it asks for one"
    )
    offer_quit: bool = Field(False, description="let the person end the program")


class AlarmSettings(StrictModel):
    unreadable_s: float = Field(
        120.0, ge=5, le=3600, description="how long a fault may last before it raises the alarm"
    )
    command: tuple[str, ...] = Field((), description="a program and its arguments, run on an alarm")
    webhook: str = Field(
        "",
        pattern=r"^(https?://[^\s/?#]+[!-~]*)?$",
        description="an http or https address to which an alarm is posted",
    )
    repeat_s: float = Field(
        60.0, ge=1, le=3600, description="how often both are repeated until a carer answers"
    )


class StorageSettings(StrictModel):
    keep_days: int = Field(
        0,
        ge=0,
        le=36500,
        description="delete the user's older recordings and log; 0 deletes nothing",
    )
    warn_days: float = Field(
        14.0, ge=0, le=365, description="warn when the disk has room for fewer days of recording"
    )
