"""The public topics and the action of the user's side."""

from functools import partial

from bci_robot_msgs import msg
from rclpy.node import Node

from bci_robot.config.settings import Settings
from bci_robot.dialogue.errand_report import ErrandReporter
from bci_robot.eeg.described import ChunkDescriber
from bci_robot.messages.dialogue import DialogueStatus, Offer
from bci_robot.ros.adapters.adapter import Adapter
from bci_robot.ros.public.conversions import Conversions
from bci_robot.ros.public.outlet import Echo, Outlet, stamper
from bci_robot.selection.selection_report import SelectionReporter, SignalReporter
from bci_robot.stack.nodes import stack_clock


def user_side_adapters(node: Node, node_name: str, settings: Settings) -> list[Adapter]:
    speed = settings.simulation.speed
    to = Conversions(stamper(stack_clock(settings), speed))
    events, state = partial(Outlet, node), partial(Outlet, node, latched=True, speed=speed)
    if node_name == "dialogue":
        from bci_robot.ros.public.ask_server import AskServer

        return [
            state(Echo(Offer), msg.Menu, "bci/menu", to.menu),
            state(Echo(DialogueStatus), msg.DialogueState, "bci/dialogue_state", to.dialogue_state),
            state(ErrandReporter(speed), msg.ErrandStatus, "bci/errand_status", to.errand_status),
            AskServer(node),
        ]
    if node_name == "decoder":
        return [
            events(SelectionReporter(), msg.Selection, "bci/selection", to.selection),
            state(SignalReporter(), msg.SignalQuality, "bci/signal_quality", to.signal_quality),
        ]
    from bci_robot.decoders.paradigm.lookup import accepts_supplied
    from bci_robot.ros.public.supplied import SuppliedSelections

    adapters: list[Adapter] = [SuppliedSelections(node)] if accepts_supplied(settings) else []
    if settings.ros.publish_eeg:
        adapters.append(events(ChunkDescriber(), msg.Eeg, "bci/eeg", to.eeg))
    return adapters
