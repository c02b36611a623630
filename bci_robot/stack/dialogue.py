"""The dialogue role."""

from bci_robot.dialogue.dialogue import Dialogue
from bci_robot.dialogue.habits import Habits
from bci_robot.dialogue.part import DialoguePart
from bci_robot.parts import Part
from bci_robot.robot.home import load_home
from bci_robot.session.profiles import ProfileHabits
from bci_robot.settings import Settings
from bci_robot.stack.roles import roles_for


def build(settings: Settings) -> list[Part]:
    speed = settings.simulation.speed
    dialogue = Dialogue(load_home(settings.home), ProfileHabits() if settings.record else Habits())
    watched = sorted({*roles_for(settings), "tasks", "gate"} - {"dialogue"})
    return [DialoguePart(dialogue, watched, settings.link_timeout_s * speed, 0.05 * speed)]
