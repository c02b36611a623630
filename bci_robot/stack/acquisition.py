"""The acquisition node: a headset, or a person who stands in for one."""

from collections.abc import Callable
from pathlib import Path

from bci_robot.config.sections.eeg import EegSettings
from bci_robot.config.settings import Settings
from bci_robot.decoders.paradigm.lookup import paradigms_of
from bci_robot.eeg.acquisition import Acquisition
from bci_robot.eeg.source import Source
from bci_robot.messages.dialogue import Offer
from bci_robot.runtime.component import Component, Messages
from bci_robot.sim.person.eeg import SimulatedEeg
from bci_robot.sim.person.scripted_user import ScriptedUser
from bci_robot.sim.person.simulated import SimulatedPerson
from bci_robot.sim.person.witness import Witness
from bci_robot.stack.run_memory import RunMemory
from bci_robot.stack.sources import make_source

READ_EVERY_S = 0.02
LIVE_READ_EVERY_S = 0.04
"""Against a clock, each read wakes three processes, so the usual reads are this far apart."""
CONFIRMING_READ_EVERY_S = 0.01
SLOWEST_READ_S = 0.25


class ReadingPace(Component):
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


def build(settings: Settings) -> list[Component]:
    simulation = settings.simulation
    period_s = min(READ_EVERY_S * simulation.speed, SLOWEST_READ_S)
    # A person's own board may be unplugged. The page then says so, and offers the others.
    waits = settings.page.serve and bool(settings.run_folder) and _is_remembered(settings)
    scripted = settings.study_block or simulation.ask or simulation.person
    if settings.eeg.board in ("", "simulated") or (waits and not scripted):
        open_source, person = _stand_in(settings, period_s)
    else:
        open_source, person = make_source, []
    if simulation.unpaced:
        return [Acquisition(open_source, settings.eeg, period_s, waits), *person]
    acquisition = Acquisition(open_source, settings.eeg, max(period_s, LIVE_READ_EVERY_S), waits)
    confirming_period_s = min(CONFIRMING_READ_EVERY_S * simulation.speed, period_s)
    return [acquisition, ReadingPace(acquisition, confirming_period_s), *person]


def _is_remembered(settings: Settings) -> bool:
    return bool(settings.user or RunMemory(Path(settings.run_folder)).read("acquisition").board)


def _stand_in(
    settings: Settings, period_s: float
) -> tuple[Callable[[EegSettings], Source], list[Component]]:
    simulation = settings.simulation
    report = Path(simulation.report) if simulation.report else None
    witness = Witness(settings.alarm.unreadable_s if simulation.faults else 0.0)
    scripted_user = ScriptedUser(simulation.ask, simulation.repeat, report, witness)
    if settings.study_block:
        from bci_robot.sim.person.participant import Participant

        scripted_user = Participant(simulation.seed)
    stand_in: Source
    movements: list[Component] = []
    person: Component
    if simulation.person:
        from bci_robot.sim.person.recorded import RecordedPerson, person_recording

        recording = person_recording(simulation.person, "test")
        person = RecordedPerson(recording, scripted_user.intent, simulation.seed, period_s)
        stand_in, weaken, scripted_user.notes = person.tape, person.tape.weaken, person.notes
    else:
        stand_in = SimulatedEeg(
            simulation.strength, simulation.seed, simulation.rate_hz, simulation.channels
        )
        person = SimulatedPerson(
            stand_in,
            scripted_user.intent,
            simulation.lapse_share,
            simulation.seed,
            simulation.wandering,
        )
        weaken = stand_in.weaken
        # With nothing to ask, the switch is a real person's, and nobody else may press it.
        for paradigm in paradigms_of(settings) if simulation.ask else ():
            movements += paradigm.stand_ins(settings, scripted_user.intent, stand_in)
    components: list[Component] = [person, *movements, scripted_user, *[witness] * bool(report)]
    if simulation.faults:
        # It loads scipy.signal, 45 MB that this node otherwise does without.
        from bci_robot.sim.person.faults import FaultTrigger, FaultySource

        stand_in = FaultySource(stand_in, simulation.faults, weaken, simulation.seed)
        components.append(FaultTrigger(stand_in))

    def open_source(chosen: EegSettings) -> Source:
        return stand_in if chosen.board == "simulated" else make_source(chosen)

    return open_source, components
