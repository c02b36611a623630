"""Naming channels."""

from collections.abc import Sequence

from bci_robot.runtime.errors import WordedError


def numbered_channels(count: int) -> tuple[str, ...]:
    return tuple(f"EEG{number + 1}" for number in range(count))


def apply_montage(own: Sequence[str], montage: Sequence[str]) -> tuple[list[int], tuple[str, ...]]:
    """Which of a device's inputs are in use, and their names. A "-" marks an unused one."""
    names = [name.strip() for name in montage or own]
    if len(names) != len(own):
        raise WordedError(
            f"{len(names)} channel names were given for {len(own)} inputs. "
            "Name every input in order, with - for an unused one.",
            *("channel_count", str(len(names)), str(len(own))),
        )
    used = [index for index, name in enumerate(names) if name not in ("-", "")]
    folded = [names[index].casefold() for index in used]
    if twice := next((names[i] for i in used if folded.count(names[i].casefold()) > 1), ""):
        words = f"Two channels are named {twice!r}. Give each its own name."
        raise WordedError(words, "channel_twice", twice)
    return used, tuple(names[index] for index in used)


def unique_names(names: Sequence[str]) -> tuple[str, ...]:
    """A file's or a stream's own names, with numbers in place of empty or repeated ones."""
    unique: dict[str, str] = {}
    for number, name in enumerate(names, 1):
        name = " ".join(name.split()) or f"EEG{number}"
        while name.casefold() in unique:
            name = f"{name}-{number}"
        unique[name.casefold()] = name
    return tuple(unique.values())


def microvolts_per(unit: str) -> float:
    """The µV in one `unit`; 1 for a unit that is unknown."""
    unit = unit.strip().lower().removesuffix("s").replace("volt", "v").replace("milli", "m")
    return {"v": 1e6, "mv": 1e3, "nv": 1e-3, "nanov": 1e-3}.get(unit, 1.0)
