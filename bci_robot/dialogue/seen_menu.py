"""The submenu of what the robot has lately seen."""

from bci_robot.home.home import Home
from bci_robot.home.schema import Icon, walk
from bci_robot.messages.pictures import SEEN_PICTURE, SeenObjects

SEEN_MENU = "lately.seen"
"""No id in a home file has a full stop."""


def seen_menu(seen: SeenObjects, home: Home, label: str, task: str) -> Icon | None:
    """An object with no picture takes that of its own icon, or a plain one."""
    own = {icon.target: icon.icon for icon in walk(home.menu) if icon.icon}
    icons = tuple(
        Icon.model_construct(
            id=f"seen.{each.id}",
            label=each.label,
            icon=SEEN_PICTURE + each.id if each.jpeg else own.get(each.id, "object"),
            task=task,
            target=each.id,
        )
        for each in seen.objects
    )
    return (
        Icon.model_construct(id=SEEN_MENU, label=label, icon="seen", menu=icons) if icons else None
    )
