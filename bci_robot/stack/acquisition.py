"""The acquisition role: a headset, or a person who stands in for one."""

from pathlib import Path

from bci_robot.eeg.acquisition import Acquisition
from bci_robot.eeg.settings import EegSettings
from bci_robot.eeg.source import Source
from bci_robot.eeg.sources import make_source
from bci_robot.parts import Part
from bci_robot.settings import Settings
from bci_robot.sim.eeg import SimulatedEeg
from bci_robot.sim.person import SimulatedPerson
from bci_robot.sim.wishes import Wishes

READ_EVERY_S = 0.01
"""A sample waits up to this long, which is most of the way from it to a goal."""
SLOWEST_READ_S = 0.25


def build(settings: Settings) -> list[Part]:
    simulation = settings.simulation
    period_s = min(
        READ_EVERY_S * simulation.speed * (2 if simulation.unpaced else 1), SLOWEST_READ_S
    )
    if settings.eeg.board not in ("", "simulated"):
        return [Acquisition(make_source, settings.eeg, period_s)]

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

    return [Acquisition(open_source, settings.eeg, period_s), person, wishes]
