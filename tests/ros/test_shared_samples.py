import dataclasses
import sys

import numpy as np
import pytest

from bci_robot.messages.eeg import Chunk
from bci_robot.ros import shared_samples
from bci_robot.ros.shared_samples import N_SLOTS, SampleReader, SampleWriter
from bci_robot.ros.topic_names import crossing

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="the ROS nodes need Linux")


@pytest.fixture
def ends():
    writer, reader = SampleWriter(), SampleReader()
    writer.start(0.0)
    yield writer, reader
    writer.close(0.0)
    reader.close(0.0)


def chunk_of(n_samples, lost_before=0):
    data_uv = np.random.default_rng(n_samples).normal(size=(n_samples, 3)).T
    data_uv[0, :1] = np.nan
    return Chunk(data_uv, np.arange(n_samples) / 250, lost_before)


@pytest.mark.parametrize("n_samples", [0, 1, 31, 32, 100])
def test_samples_come_through_unchanged_however_many(ends, n_samples, monkeypatch):
    monkeypatch.setattr(shared_samples, "SLOT_BYTES", 1024)
    writer, reader = ends
    sent = chunk_of(n_samples, lost_before=3)
    parts = [part for notice in writer.handle(sent, 0) for part in reader.handle(notice, 0)]
    np.testing.assert_array_equal(np.hstack([part.data_uv for part in parts]), sent.data_uv)
    np.testing.assert_array_equal(np.hstack([part.times_s for part in parts]), sent.times_s)
    assert [part.lost_before for part in parts] == [3] + [0] * (len(parts) - 1)


def test_a_reader_that_fell_behind_never_gets_other_samples_than_it_was_told_of(ends):
    writer, reader = ends
    notices = [writer.handle(chunk_of(5), 0)[0] for _ in range(N_SLOTS + 2)]
    assert [len(reader.handle(notice, 0)) for notice in notices] == [0, 0] + [1] * N_SLOTS


def test_a_notice_from_another_host_is_dropped_and_a_restarted_writer_is_followed(ends):
    writer, reader = ends
    (notice,) = writer.handle(chunk_of(5), 0)
    for change in ({"name": "bci-robot-eeg-other"}, {"process": 0}, {"descriptor": 1}):
        assert not reader.handle(dataclasses.replace(notice, **change), 0)
    assert reader.handle(notice, 0)
    writer.close(0.0)
    writer.start(0.0)
    assert reader.handle(writer.handle(chunk_of(7), 0)[0], 0)[0].times_s.size == 7


def test_no_internal_topic_has_a_field_of_samples():
    fields = {field.name for kind in crossing() for field in dataclasses.fields(kind)}
    assert Chunk not in crossing() and {name for name in fields if "_uv" in name} == set()
