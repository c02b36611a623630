"""Naming the files that are not read, so that nobody looks for damage that is not there."""

import re
from contextlib import suppress
from pathlib import Path

_EXPORT = "Export the recording as EDF, BDF, FIF or a text table."
_STARTS = {
    rb"(%[^\n]*\n)*([0-9A-F]{2}(,[0-9A-F]{4,6}){4,19},?\r?\n){2}": (
        "an OpenBCI SD-card file, in hexadecimal. Convert it with the OpenBCI GUI, which knows "
        "the gains."
    ),
    rb"PK\x03\x04": "a zip archive, a spreadsheet or a model. Unpack it, or save the sheet as CSV.",
    rb"\xd0\xcf\x11\xe0": "a spreadsheet or another office document. Save the sheet as CSV.",
    rb"\x93NUMPY": f"a NumPy array, with no rate or channel names. {_EXPORT}",
    rb"\x89HDF": f"an HDF5 file. {_EXPORT}",
    rb"\x1f\x8b": "compressed with gzip. Unpack it.",
    rb"\x80[\x02-\x05]": f"a Python pickle, which could run code. {_EXPORT}",
    rb"version https://git-lfs": "a Git LFS pointer, and not the data. Run `git lfs pull`.",
    rb"(/annex/objects/|(\.\./)*\.git/annex/)": "a git-annex pointer. Run `datalad get` on it.",
    rb"(?i)\s*<(!doctype html|html)": "a web page. Download the file itself.",
}
_SUFFIXES = {
    ".vmrk": "part of a BrainVision recording. Give its .vhdr file.",
    ".fdt": "part of an EEGLAB recording. Give its .set file.",
    ".ov": "in OpenViBE's own format. Convert it to CSV or GDF with openvibe-convert.",
    ".muse": "in the Muse's own format. Convert it to CSV with MusePlayer.",
}
_NIHON_KOHDEN = (b"EEG-", b"QI-403", b"DAE-")


def what_it_is(path: Path, start: bytes) -> str:
    """What a file that begins with `start` is, and what to do; "" if it may be a recording."""
    name = path.name.lower()
    if name.endswith(".eeg") and not start.startswith(_NIHON_KOHDEN):
        return _SUFFIXES[".vmrk"]
    if name.endswith(("_events.tsv", "_channels.tsv", "_eeg.json")):
        return "a BIDS side file. Give the recording beside it."
    if name.endswith(("-epo.fif", "_epo.fif", "-ave.fif", "_ave.fif")):
        return "cut into epochs. Give the continuous recording."
    if name.endswith((".fif.gz", ".xdf.gz", ".xdfz")):
        return ""
    known = (what for pattern, what in _STARTS.items() if re.match(pattern, start))
    return _SUFFIXES.get(path.suffix.lower()) or next(known, "")


def matlab_file(path: Path) -> str:
    """The same for a MATLAB file that has a layout of its own."""
    from scipy.io import whosmat

    held = ""
    with suppress(Exception):  # the names only help
        held = f" (it holds {', '.join(each[0] for each in whosmat(path))[:100]})"
    return f"a MATLAB file{held}, but not EEGLAB's or FieldTrip's continuous data. {_EXPORT}"
