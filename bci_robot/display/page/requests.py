"""What a page may send. Anything else closes its socket."""

from typing import Annotated, Any, Literal

from pydantic import BaseModel, ConfigDict, Field, TypeAdapter

from bci_robot.config.sections.page import MAX_LAG_S
from bci_robot.messages.dialogue import Alarm, AlarmAction
from bci_robot.messages.eeg import Connect
from bci_robot.messages.errands import Stop
from bci_robot.messages.presses import Switch
from bci_robot.messages.setup import ActionName, SetupAction
from bci_robot.messages.skills import Loaded
from bci_robot.messages.stimulus import FlickerConsent
from bci_robot.messages.study import CueReply, OperatorNote

MAX_MESSAGE_BYTES = 16_384
MAX_MESSAGES_PER_S = 200

Count = Annotated[int, Field(ge=0, lt=2**31)]
Id = Annotated[int, Field(ge=0, lt=2**63)]
Line = Annotated[str, Field(max_length=200, pattern=r"^[^\x00-\x1f\x7f]*$")]
ELECTRODE_NAMES: TypeAdapter[list[str]] = TypeAdapter(Annotated[list[Line], Field(max_length=256)])
Trouble = Literal["", "measuring", "hidden", "no_vsync", "slow", "dropping", "silent", "cut_short"]


class PageMessage(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True, strict=True, allow_inf_nan=False)


class PageCommand(PageMessage):
    """A click or a key that stands for one message of the stack. Any page may send it."""

    def message(self) -> Any:
        raise NotImplementedError


class StopPressed(PageCommand):
    type: Literal["Stop"]

    def message(self) -> Stop:
        return Stop("page")


class ConsentGiven(PageCommand):
    type: Literal["FlickerConsent"]
    granted: bool

    def message(self) -> FlickerConsent:
        return FlickerConsent(self.granted)


class AlarmEnded(PageCommand):
    type: Literal["EndAlarm"]

    def message(self) -> Alarm:
        return Alarm(active=False)


class TrayLoaded(PageCommand):
    type: Literal["Loaded"]

    def message(self) -> Loaded:
        return Loaded(True)


class AlarmClicked(PageCommand):
    type: Literal["AlarmAction"]
    name: Literal["test", "break"]
    minutes: float = Field(0.0, ge=0, le=24 * 60)

    def message(self) -> AlarmAction:
        return AlarmAction(self.name, self.minutes)


class SwitchMoved(PageCommand):
    type: Literal["Switch"]
    closed: bool

    def message(self) -> Switch:
        return Switch(self.closed)


class SetupClicked(PageCommand):
    type: Literal["SetupAction"]
    name: ActionName
    value: Line = ""
    profile: Line = ""

    def message(self) -> SetupAction:
        return SetupAction(self.name, self.value, self.profile)


class BoardChosen(PageCommand):
    type: Literal["Connect"]
    board: Line
    serial_port: Line = ""
    mac_address: Line = ""
    ip_address: Line = ""
    ip_port: int = Field(0, ge=0, le=65535)
    channels: tuple[Line, ...] = Field((), max_length=256)

    def message(self) -> Connect:
        return Connect(**self.model_dump(exclude={"type"}))


class NoteWritten(PageCommand):
    type: Literal["OperatorNote"]
    text: Line

    def message(self) -> OperatorNote:
        return OperatorNote(self.text)


class CueAnswered(PageCommand):
    type: Literal["CueReply"]
    step: Count
    answer: Line = ""

    def message(self) -> CueReply:
        return CueReply(self.step, self.answer)


class Ping(PageMessage):
    type: Literal["Ping"]
    sent_ms: float


class Report(PageMessage):
    """How a page is doing: twice a second, and at once when it changes."""

    type: Literal["Report"]
    stage: bool
    """Its view shows the menu, so it could be the stimulus."""
    traces: bool
    """Its view draws the EEG."""
    trouble: Trouble = ""
    refresh_hz: float = Field(0.0, ge=0, le=100_000)
    dropped_frames: Count = 0


class TakeOver(PageMessage):
    type: Literal["TakeOver"]


class TrainingInSight(PageMessage):
    type: Literal["TrainingInSight"]


class TrainingChoice(PageMessage):
    """Again or Finish, on a training's result."""

    type: Literal["TrainingChoice"]
    again: bool


class Began(PageMessage):
    """Times from pages are on the server's `time.perf_counter`."""

    type: Literal["Onset"]
    round_id: Id
    time_s: float


class Flashed(PageMessage):
    type: Literal["Flash"]
    round_id: Id
    time_s: float
    items: tuple[Count, ...] = Field(min_length=1, max_length=256)


class Appeared(PageMessage):
    type: Literal["Frames"]
    round_id: Id
    steps: tuple[Count, ...] = Field(min_length=1, max_length=256)
    after_s: tuple[Annotated[float, Field(ge=0, le=3600)], ...] = Field(max_length=256)


class PatchLit(PageMessage):
    """One flash of the timing check."""

    type: Literal["PatchLit"]
    time_s: float
    first: bool
    last: bool


class UseLag(PageMessage):
    type: Literal["UseLag"]
    lag_s: float = Field(ge=-MAX_LAG_S, le=MAX_LAG_S)


_Any = (
    StopPressed
    | ConsentGiven
    | AlarmEnded
    | SwitchMoved
    | AlarmClicked
    | TrayLoaded
    | SetupClicked
    | BoardChosen
    | NoteWritten
    | CueAnswered
    | Ping
    | Report
    | TakeOver
    | TrainingInSight
    | TrainingChoice
    | Began
    | Flashed
    | Appeared
    | PatchLit
    | UseLag
)
_ADAPTER: TypeAdapter[PageMessage] = TypeAdapter(Annotated[_Any, Field(discriminator="type")])


def parse(text: str) -> PageMessage:
    """Raises `ValueError` for anything that is not one of the messages above."""
    return _ADAPTER.validate_json(text)
