"""EEG from Lab Streaming Layer."""

import os
from contextlib import suppress
from pathlib import Path
from typing import Any

import numpy as np

from bci_robot.config.paths import cache_folder, install_advice
from bci_robot.config.private_files import write_private
from bci_robot.config.sections.eeg import EegSettings
from bci_robot.eeg.channel_kinds import ChannelLabel, kind_by_label
from bci_robot.eeg.channels import apply_montage, microvolts_per, unique_names
from bci_robot.eeg.clock import ClockBridge, SampleClock
from bci_robot.eeg.limits import check_shape
from bci_robot.eeg.source import Source
from bci_robot.messages.eeg import Chunk, StreamInfo
from bci_robot.runtime.errors import WordedError

THIS_MACHINE_ONLY = """\
[ports]
IPv6 = disable
[multicast]
ResolveScope = machine
ListenAddress = 127.0.0.1
[lab]
KnownPeers = {127.0.0.1}
[log]
level = -3
"""


def load_pylsl() -> Any:
    """pylsl, looking no further than this machine unless the user has configured LSL."""
    places = ("lsl_api.cfg", Path.home() / "lsl_api/lsl_api.cfg", "/etc/lsl_api/lsl_api.cfg")
    if "LSLAPICFG" not in os.environ and not any(Path(str(place)).exists() for place in places):
        write_private(cache_folder() / "lsl_api.cfg", THIS_MACHINE_ONLY)
        os.environ["LSLAPICFG"] = str(cache_folder() / "lsl_api.cfg")
    try:
        import pylsl
    except (ImportError, RuntimeError) as error:
        words = f"LSL needs pylsl and its liblsl: {install_advice('lsl')}."
        raise WordedError(words, "library") from error
    return pylsl


class LslSource(Source):
    slow = reopens = True

    def __init__(self, settings: EegSettings) -> None:
        self._settings = settings
        self._inlet: Any = None

    def open(self, now_s: float) -> StreamInfo:
        self._lsl = load_pylsl()
        wait_s = self._settings.timeout_s or 5
        found = self._find(wait_s)
        rate_hz = found.nominal_srate()
        check_shape(f"The LSL stream {found.name()!r}", found.channel_count(), rate_hz)
        try:
            self._inlet = self._lsl.StreamInlet(found, 30, recover=False)
            labels, kinds, units = _described(self._inlet.info(wait_s))
            self._correction_s = self._inlet.time_correction(wait_s)
            self._inlet.open_stream(wait_s)
        except RuntimeError as error:
            raise WordedError(
                f"The LSL stream {found.name()!r} does not answer. Check its program and firewall.",
                "lsl_gone",
            ) from error
        own = [
            name if kind_by_label(ChannelLabel(name, kind, unit)) == "eeg" else "-"
            for name, kind, unit in zip(unique_names(labels), kinds, units, strict=True)
        ]
        self._used, names = apply_montage(own, self._settings.channels)
        scales = [microvolts_per(self._settings.lsl_unit or units[index]) for index in self._used]
        self._scales = np.array(scales)[:, None]
        self._clock, self._bridge = SampleClock(rate_hz), ClockBridge(max_age_s=2.0)
        return StreamInfo(names, rate_hz)

    def read(self, now_s: float) -> list[Chunk]:
        try:
            samples, stamps_s = self._inlet.pull_chunk(0.0, 4096)
        except RuntimeError as error:
            raise WordedError(
                "The LSL stream has gone. Start its program again.", "lsl_gone"
            ) from error
        with suppress(RuntimeError):  # the last correction serves until there is a newer one
            self._correction_s = self._inlet.time_correction(0.0)
        stamps_s = np.array(stamps_s) + self._correction_s
        times_s = self._bridge(stamps_s, self._lsl.local_clock(), now_s)
        if not len(times_s):
            return []
        return self._clock.add(np.array(samples, float).T[self._used] * self._scales, times_s)

    def close(self) -> None:
        self._inlet = None

    def _find(self, wait_s: float) -> Any:
        name, deadline_s = self._settings.lsl_name, self._lsl.local_clock() + wait_s
        while True:
            seen = {each.uid(): each for each in self._lsl.resolve_streams(1.0)}.values()
            found = [
                each
                for each in seen
                if (each.name() == name if name else each.type().lower() == "eeg")
                and each.channel_format() != self._lsl.cf_string
            ]
            if len(found) == 1:
                return found[0]
            if found or self._lsl.local_clock() > deadline_s:
                break
        names = ", ".join(sorted(repr(each.name()) for each in seen)) or "none"
        raise WordedError(
            f"{len(found)} LSL streams match {name or 'the type EEG'} (seen: {names}). "
            "Start the stream, or set eeg.lsl_name to one of them.",
            *("lsl_several" if found else "lsl_none", names),
        )


def _described(info: Any) -> list[list[str]]:
    """The label, type and unit of each channel; empty where the stream does not say."""
    columns: list[list[str]] = [[], [], []]
    channel = info.desc().child("channels").child("channel")
    for _ in range(info.channel_count()):
        for column, field in zip(columns, ("label", "type", "unit"), strict=True):
            column.append(channel.child_value(field))
        channel = channel.next_sibling("channel")
    return columns
