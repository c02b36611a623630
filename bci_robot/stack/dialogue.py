"""The dialogue node."""

from bci_robot.config.settings import Settings
from bci_robot.dialogue.alarm import AlarmKeeper
from bci_robot.dialogue.charging import ChargingTrips
from bci_robot.dialogue.component import DialogueComponent
from bci_robot.dialogue.habits import Habits
from bci_robot.dialogue.hosting import HostingDialogue, QuestionDesk
from bci_robot.dialogue.remote_alarm import RemoteAlarm
from bci_robot.home.home import load_home
from bci_robot.runtime.component import Component
from bci_robot.runtime.jobs import Jobs
from bci_robot.setup.profiles import ProfileHabits
from bci_robot.stack.nodes import ROBOT_SIDE, USER_SIDE, nodes_for
from bci_robot.stack.session_log import dialogue_side


def build(settings: Settings) -> list[Component]:
    speed, jobs = settings.simulation.speed, Jobs(at_once=settings.simulation.unpaced)
    safety = settings.safety
    if "quit" in (request.partition(":")[0] for request in settings.simulation.ask):
        safety = safety.model_copy(update={"offer_quit": True})
    # In a study, what was asked for under one condition must not help the next.
    habits = ProfileHabits(jobs) if settings.record and not settings.study_block else Habits()
    has_robot = settings.robot.kind != "none"
    dialogue = HostingDialogue(load_home(settings.home), habits, safety, has_robot)
    dialogue.seen_task = settings.camera.seen_task
    if settings.robot.kind in ("mock", "gazebo"):
        dialogue.leeway.speed_up = settings.robot.speed_up
    robot_side = ("tasks", "gate") if has_robot else ()
    watched = sorted({*nodes_for(settings), *robot_side} - {"dialogue"})
    timeout_s = settings.link_timeout_s * speed
    component = DialogueComponent(dialogue, watched, timeout_s, 0.05 * speed)
    trips = ChargingTrips(settings.robot, dialogue.words, watched, timeout_s)
    component.unasked_task = lambda: trips.task_id
    user_nodes, robot_nodes = (
        [name for name in watched if name in side] for side in (USER_SIDE, ROBOT_SIDE)
    )
    keeper = AlarmKeeper(settings.alarm, dialogue.words, user_nodes, robot_nodes, timeout_s)
    remote = RemoteAlarm(settings.alarm, dialogue.words, jobs)
    desk = QuestionDesk(dialogue, 0.5 * speed)
    # The log comes first, and so closes last.
    return [*dialogue_side(settings), component, desk, *[trips] * has_robot, keeper, remote]
