"""The dialogue node."""

from bci_robot.config.settings import Settings
from bci_robot.dialogue.charging import ChargingTrips
from bci_robot.dialogue.component import DialogueComponent
from bci_robot.dialogue.dialogue import Dialogue
from bci_robot.dialogue.habits import Habits
from bci_robot.home.home import load_home
from bci_robot.runtime.component import Component
from bci_robot.setup.profiles import ProfileHabits
from bci_robot.stack.nodes import nodes_for


def build(settings: Settings) -> list[Component]:
    speed = settings.simulation.speed
    dialogue = Dialogue(load_home(settings.home), ProfileHabits() if settings.record else Habits())
    watched = sorted({*nodes_for(settings), "tasks", "gate"} - {"dialogue"})
    timeout_s = settings.link_timeout_s * speed
    component = DialogueComponent(dialogue, watched, timeout_s, 0.05 * speed)
    trips = ChargingTrips(settings.robot, dialogue.words, watched, timeout_s)
    component.unasked_task = lambda: trips.task_id
    return [component, trips]
