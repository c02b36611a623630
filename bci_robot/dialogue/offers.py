"""What each state of the dialogue offers, and the event that each of its cells stands for."""

from bci_robot.dialogue import speller
from bci_robot.dialogue.habits import Habits
from bci_robot.dialogue.menus import RARE_WEIGHTS, Menus
from bci_robot.dialogue.states import STATES
from bci_robot.messages.dialogue import Offer, Purpose

ABOUT_HELP = ("help", "end_alarm")
"""While one of these is the subject, Help is not offered again."""


def menu_offer(offer_id: int, menus: Menus, habits: Habits) -> Offer:
    cells = menus.cells
    prior = habits.weights([cell.id for cell in cells])
    return Offer(offer_id, "choose", cells, menus.columns, prior)


def spelling_offer(offer_id: int, keyboard: speller.Speller) -> Offer:
    return Offer(offer_id, "spell", keyboard.cells(), speller.COLUMNS)


def small_offer(
    offer_id: int, purpose: Purpose, menus: Menus, ids: tuple[str, ...], confirms: float = 0.0
) -> Offer:
    prior = tuple(RARE_WEIGHTS.get(each, 1.0) for each in ids)
    return Offer(offer_id, purpose, menus.controls(*ids), prior=prior, confirms=confirms)


def small_menu(state: str, subject: str, offer_quit: bool) -> tuple[str, ...]:
    help_ = () if subject in ABOUT_HELP else ("help",)
    return {
        "asleep": ("wake", *help_, *["quit"] * offer_quit),
        "confirming": ("yes", "no", *help_),
        "executing": ("stop", *help_),
        "checking_in": ("carry_on", "stop", *help_),
    }[state]


def event_of(cell: str, state: str, subject: str, menus: Menus, robot_reachable: bool) -> str:
    if cell == "help":
        return "help" if "help" in STATES[state].expects else "maybe_help"
    if state == "spelling":
        return cell if cell in ("speak", "back") else "type"
    if state == "choosing":
        if cell in menus.errands and not menus.errands[cell].confirm:
            return "harmless_errand" if robot_reachable else "unreachable"
        kinds = {"errand": [*menus.errands], "open": [*menus.submenus], "answer": [*menus.answers]}
        if event := next((event for event, ids in kinds.items() if cell in ids), ""):
            return event
    if cell != "yes":
        return cell
    if subject in menus.errands:
        return "yes_errand" if robot_reachable else "yes_unreachable"
    return f"yes_{subject}"
