"""The acquisition role: a headset, or a person who stands in for one."""

from collections.abc import Callable
from pathlib import Path

from bci_robot.dialogue.messages import Offer
from bci_robot.eeg.acquisition import Acquisition
from bci_robot.eeg.settings import EegSettings
from bci_robot.eeg.source import Source
from bci_robot.eeg.sources import make_source
from bci_robot.parts import Messages, Part
from bci_robot.settings import Settings
from bci_robot.sim.eeg import SimulatedEeg
from bci_robot.sim.person import SimulatedPerson
from bci_robot.sim.wishes import Wishes

READ_EVERY_S = 0.02
CONFIRMING_READ_EVERY_S = 0.005
SLOWEST_READ_S = 0.25


class ReadingPace(Part):
    """Reads more often while the next sample may send a goal.

    A sample waits for the next read, but reads are most of the stack's processor time.
    """

    subscribes = (Offer,)

    def __init__(self, acquisition: Acquisition, confirming_period_s: float) -> None:
        self._acquisition = acquisition
        self._usual_period_s = acquisition.period_s
        self._confirming_period_s = confirming_period_s

    def handle(self, message: Offer, now_s: float) -> Messages:
        confirming = message.purpose == "confirm"
        self._acquisition.period_s = (
            self._confirming_period_s if confirming else self._usual_period_s
        )
        return ()


def build(settings: Settings) -> list[Part]:
    simulation = settings.simulation
    period_s = min(READ_EVERY_S * simulation.speed, SLOWEST_READ_S)
    if settings.eeg.board in ("", "simulated"):
        open_source, person = _stand_in(settings, period_s)
    else:
        open_source, person = make_source, []
    acquisition = Acquisition(open_source, settings.eeg, period_s)
    if simulation.unpaced:
        return [acquisition, *person]
    confirming_period_s = min(CONFIRMING_READ_EVERY_S * simulation.speed, period_s)
    return [acquisition, ReadingPace(acquisition, confirming_period_s), *person]


def _stand_in(
    settings: Settings, period_s: float
) -> tuple[Callable[[EegSettings], Source], list[Part]]:
    simulation = settings.simulation
    report = Path(simulation.report) if simulation.report else None
    wishes = Wishes(simulation.ask, simulation.repeat, report)
    stand_in: Source
    person: Part
    if simulation.person:
        from bci_robot.sim.recorded_person import RecordedPerson, person_recording

        recording = person_recording(simulation.person, "test")
        person = RecordedPerson(recording, wishes.intent, simulation.seed, period_s)
        stand_in, wishes.notes = person.tape, person.notes
    else:
        stand_in = SimulatedEeg(
            simulation.strength, simulation.seed, simulation.rate_hz, simulation.channels
        )
        person = SimulatedPerson(stand_in, wishes.intent, simulation.lapse_share, simulation.seed)

    def open_source(chosen: EegSettings) -> Source:
        return stand_in if chosen.board == "simulated" else make_source(chosen)

    return open_source, [person, wishes]
