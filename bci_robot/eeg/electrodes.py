"""The names of electrodes in the 10-05 system, however people and programs spell them."""

import re
from collections.abc import Sequence

_ROWS = (
    "N Fp AFp AF AFF F FFC FFT FC FT FCC FTT C T CCP TTP CP TP CPP TPP P PPO PO POO O OI I "
    "NFp A M Cb"
)
_SPELLING = {row.casefold(): row for row in _ROWS.split()}
# Rows that do not run from the midline to 10.
_PLACES = {
    **dict.fromkeys(("Fp", "O", "I", "OI", "N", "NFp"), "z 1 2"),
    **dict.fromkeys(("FFC", "FC", "FCC", "C", "CCP", "CP", "CPP"), "z 1 2 3 4 5 6"),
    **dict.fromkeys(("FFT", "FT", "FTT", "TTP", "TP", "TPP"), "7 8 9 10"),
    **dict.fromkeys(("A", "M", "Cb"), "1 2"),
    "O": "z 1 2 9 10",
    "T": "1 2 3 4 5 6 7 8 9 10",  # T1 to T6 are the older 10-20 names
}
_STANDARD = {
    f"{row}{place}{half}".casefold(): f"{row}{place}{half}"
    for row in _SPELLING.values()
    for place in _PLACES.get(row, "z 1 2 3 4 5 6 7 8 9 10").split()
    for half in (("",) if place == "z" else ("", "h"))
}
_LOOK_ALIKES = {"0": "o", "o": "0", "l": "1", "i": "1", "s": "z", "2": "z"}


def plain_name(channel: str) -> str:
    """The form in which two names of one channel are equal: "EEG Fp1-REF." gives "fp1"."""
    name = channel.casefold().strip(" .")
    return name.removeprefix("eeg").removesuffix("-ref").strip(" .-_:") or name


def scalp_row(channel: str) -> str:
    """The letters of its electrode, which tell the part of the head: "PO7-A1" gives "po"."""
    return plain_name(channel).partition("-")[0].rstrip("0123456789z")


def likely_rows(channels: Sequence[str], best_first: Sequence[str], most: int) -> tuple[int, ...]:
    """Up to `most` channels, by a ranking of electrodes and of scalp rows, in lower case.

    Of channels that it does not name, some are taken from all over.
    """
    stride = max(1, len(channels) // most)

    def rank(row: int) -> tuple[int, bool]:
        names = plain_name(channels[row]).partition("-")[0], scalp_row(channels[row])
        places = [best_first.index(name) for name in names if name in best_first]
        return min(places, default=len(best_first)), row % stride != stride - 1

    return tuple(sorted(sorted(range(len(channels)), key=rank)[:most]))


def standard_electrode(channel: str) -> str:
    """The electrode in its standard spelling, such as "FCz"; "" if the channel names none."""
    return _STANDARD.get(plain_name(channel).partition("-")[0].strip(), "")


def suggest_electrode(channel: str) -> str:
    """The electrode that a mistyped name was meant to be: "P07" gives "PO7", and "0z" "Oz".

    It is "" if the name is standard already, or like no electrode.
    """
    if standard_electrode(channel):
        return ""
    name = re.sub(r"[\W_]", "", plain_name(channel))[:8]
    places = range(len(name))
    guesses = [
        name,
        *(name[:at] + _LOOK_ALIKES.get(name[at], name[at]) + name[at + 1 :] for at in places),
        *(name[:at] + name[at + 1] + name[at] + name[at + 2 :] for at in places[:-1]),
        re.sub(r"(?<=[a-z])0(?=\d)", "", name),
        re.sub(r"(.)\1", r"\1", name),
    ]
    return next((_STANDARD[guess] for guess in guesses if guess in _STANDARD), "")
