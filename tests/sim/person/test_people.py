import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from bci_robot.decoders.p300.paradigm import PARADIGM
from bci_robot.messages.eeg import StreamInfo
from bci_robot.messages.stimulus import Flash, Option, Round
from bci_robot.recordings.recording import Recording
from bci_robot.runtime.loop import Loop
from bci_robot.sim.person.eeg import SimulatedEeg
from bci_robot.sim.person.recorded import RecordedPerson, Tape, person_recording
from bci_robot.sim.person.simulated import SimulatedPerson
from tests.support import Tap, real_data


def samples(source, times_s):
    return np.hstack([chunk.data_uv for time_s in times_s for chunk in source.read(time_s)])


@given(st.lists(st.floats(0, 45), max_size=8))
def test_simulated_eeg_does_not_depend_on_when_it_is_read(times_s):
    once, often = SimulatedEeg(seed=3), SimulatedEeg(seed=3)
    for eeg in (once, often):
        PARADIGM.respond_to_flash(eeg, 19.8)
    np.testing.assert_allclose(samples(often, [*sorted(times_s), 45]), samples(once, [45]))


@pytest.mark.parametrize(
    ("lapse_share", "items", "responds"), [(0, (2,), 1), (0, (1,), 0), (1, (2,), 0)]
)
def test_only_an_attended_flash_evokes_a_response(lapse_share, items, responds):
    eeg = SimulatedEeg()
    person = SimulatedPerson(eeg, lapse_share=lapse_share)
    person.handle(Round(1, options=(Option("1"), Option("2")), cue="2"), 0)
    person.handle(Flash(1.0, items, 1), 1)
    response = (samples(eeg, [2]) - samples(SimulatedEeg(), [2]))[eeg.info.channels.index("Pz")]
    assert (response.max() > 3) == responds
    assert not responds or 1.25 < response.argmax() / 250 < 1.43


def test_a_tape_jumps_and_loops_without_a_step():
    tape = Tape(Recording(StreamInfo(("Cz",), 100.0), np.arange(1000.0)[None]))
    tape.open(50.0)
    before = samples(tape, [51])
    assert tape.jump(8.0) == pytest.approx(51 - 8)
    assert np.abs(np.diff(np.hstack([before, samples(tape, [56])]))).max() < 1.1


@pytest.mark.parametrize(("person", "columns"), [("p300-uam/p01", 6), ("p300-panel/p01", 3)])
def test_the_wanted_item_flashes_when_the_really_attended_one_did(person, columns):
    recording = person_recording(real_data("eeg", person), "test")
    n_items = len({item for flash in recording.flashes for item in flash.items})
    recorded, tap = RecordedPerson(recording, lambda _: "5"), Tap(Flash)
    with Loop([recorded, tap]) as loop:
        options = tuple(Option(str(item)) for item in range(n_items))
        loop.publish(Round(1, options=options, columns=columns, lead_s=1, max_s=40))
        loop.run(45)
    (trial,) = recorded.uses
    attended = [int(trial.target) in flash.items for flash in recording.flashes_in(trial)]
    assert [5 in flash.items for flash in tap.of(Flash)] == attended
