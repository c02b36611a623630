"""Which cells are right on a menu, for a participant who follows the cue."""

from bci_robot.messages.dialogue import DialogueStatus, Offer
from bci_robot.messages.study import StudyCue

Wanted = tuple[str, ...] | None
"""The quickest way comes first. Empty where nothing should be selected; None if nobody knows."""


def right_cells(cue: StudyCue, offer: Offer, status: DialogueStatus) -> Wanted:
    """After a wrong selection, the right one is that which undoes it."""
    if cue.kind == "idle":
        return ()
    if cue.kind not in ("ask", "stop"):
        return None
    icon, _, detail = cue.request.partition(":")
    is_wanted = status.subject == icon and detail != "no"
    match offer.purpose:
        case "wake":
            return ("wake",)
        case "choose":
            ways = tuple(cell.id for cell in offer.cells if icon in (cell.id, *cell.holds))
            return ways or ("back",)
        case "confirm":
            return ("yes",) if is_wanted or status.subject == "end_alarm" else ("no",)
        case "stop" if cue.kind == "stop" or not is_wanted:
            return ("stop",)
        case "stop":
            return ("carry_on",) if status.state == "checking_in" else ()
        case "spell":
            return _right_keys(detail.lower(), status.typed.lower(), offer, icon == "say")
    return None


def verdict_of(choice: str, wanted: Wanted) -> str:
    """right, wrong or abstained; false or quiet where nothing was wanted; "" with no truth."""
    if wanted is None:
        return ""
    if not wanted:
        return "false" if choice else "quiet"
    if not choice:
        return "abstained"
    return "right" if choice in wanted else "wrong"


def _right_keys(text: str, typed: str, offer: Offer, is_to_spell: bool) -> tuple[str, ...]:
    if not is_to_spell:
        return ("back",)
    if typed.strip() == text:
        return ("speak",)
    if not text.startswith(typed):
        return ("delete",)
    completions = (
        cell.id
        for cell in offer.cells
        if cell.id.startswith("text:")
        and f"{text} ".startswith(cell.id.removeprefix("text:").lower())
    )
    letter = text[len(typed)]
    return (*completions, "space" if letter == " " else f"letter:{letter.upper()}")
