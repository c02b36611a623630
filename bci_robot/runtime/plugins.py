"""A lab's own code, found through the entry points of installed packages."""

from dataclasses import dataclass
from functools import cache
from pkgutil import resolve_name
from typing import Any, Literal

from bci_robot.runtime.errors import BciRobotError
from bci_robot.runtime.terminal import printable

Group = Literal["decoder", "task"]


@dataclass(frozen=True)
class Plugin:
    group: Group
    name: str
    reference: str
    """As `module:name`."""
    package: str
    version: str
    rival: str = ""
    """Another package that offers a plug-in of this name."""

    def load(self) -> Any:
        if self.rival:
            raise self.broken(f"{self.rival} offers one of the same name")
        try:
            found = resolve_name(self.reference)
        except (Exception, SystemExit) as error:
            raise self.broken(error) from error
        if not callable(found):
            raise self.broken(f"{self.reference} is not a function")
        return found

    def broken(self, cause: object) -> BciRobotError:
        if isinstance(cause, BaseException):
            cause = f"{type(cause).__name__}: {cause}"
        words = printable(" ".join(str(cause).split()))[:300].rstrip(".")
        return BciRobotError(
            f"The {self.group} plug-in {self.name} of {self.package} {self.version} does not work: "
            f"{words}. Repair, update or uninstall that package."
        )


@cache
def installed_plugins(group: Group) -> dict[str, Plugin]:
    """By name. None of them is imported, so a broken one harms only whoever asks for it."""
    from importlib.metadata import distributions

    found: dict[str, Plugin] = {}
    seen = set()
    for each in distributions():
        # `entry_points()` would give up on all packages over one whose list is damaged.
        try:
            points = list(each.entry_points.select(group=f"bci_robot.{group}s"))
            package, version = (each.name, each.version) if points else ("", "")
        except (TypeError, ValueError, KeyError, OSError):
            continue
        if package in seen:  # an older copy, later on the path
            continue
        seen.add(package)
        for point in points:
            name = point.name.lower() if group == "task" else point.name
            rival = found[name].package if name in found else ""
            reference = point.value.partition("[")[0].replace(" ", "")
            found[name] = Plugin(group, name, reference, package, version, rival)
    return found
