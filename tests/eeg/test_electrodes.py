import mne
import pytest

from bci_robot.eeg.channel_kinds import ChannelLabel, kind_by_label
from bci_robot.eeg.electrodes import plain_name, scalp_row, standard_electrode, suggest_electrode


def test_every_electrode_of_mnes_10_05_layout_is_known_in_any_case():
    layout = next(name for name in mne.channels.get_builtin_montages() if name.endswith("1005"))
    names = mne.channels.make_standard_montage(layout).ch_names
    assert [standard_electrode(name.upper()) for name in names] == names


@pytest.mark.parametrize("name", ["PO7", "po7", "Po7.", "EEG PO7", "EEG.PO7", "EEG PO7-REF"])
def test_spellings_of_one_channel_are_equal(name):
    assert (plain_name(name), scalp_row(name), suggest_electrode(name)) == ("po7", "po", "")


@pytest.mark.parametrize(
    ("typed", "meant"),
    [
        *{"P07": "PO7", "0z": "Oz", "01": "O1", "P0z": "POz", "Fpl": "Fp1", "zC": "Cz"}.items(),
        *{"C 3": "C3", "C03": "C3", "OP8": "PO8", "Czz": "Cz", "TP1O": "TP10"}.items(),
        *((other, "") for other in ("banana", "EEG1", "E12", "-", "")),
    ],
)
def test_a_mistyped_name_gets_the_electrode_that_was_meant(typed, meant):
    assert suggest_electrode(typed) == meant


def test_no_electrode_is_mistaken_for_another_kind_of_channel():
    names = [*mne.channels.make_standard_montage("biosemi256").ch_names, "EXG1", "Temporal L"]
    names += ["EEG T3-REF", "Fpz-Cz", "Iz", "M1", "TP10", "Ch 1", "Channel 12", "EEG Channel 3"]
    assert {kind_by_label(ChannelLabel(name, "EEG", "uV")) for name in names} == {"eeg"}
