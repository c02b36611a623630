"""Small files in other programs' layouts."""

import struct

import edfio
import numpy as np


def noise_uv(n_channels, n_samples):
    return np.random.default_rng(0).normal(0, 10, (n_channels, n_samples)).round(3)


def pulses(n_samples, codes, rest=0.0, length=5):
    values = np.full(n_samples, rest)
    for at, code in codes.items():
        values[at : at + length] = code
    return values


def timed(recording):
    return [(round(event.onset_s, 3), event.name) for event in recording.events]


def lost(recording):
    return np.flatnonzero(np.isnan(recording.data_uv).all(axis=0)).tolist()


def write_table(path, columns, title="", separator=",", header=True):
    rows = [list(columns)] * header + list(zip(*columns.values(), strict=True))
    path.write_text(title + "".join(separator.join(map(str, row)) + "\n" for row in rows))
    return path


def write_edf(path, signals, seconds, annotations=None, unit="uV"):
    signals = [
        edfio.EdfSignal(
            np.asarray(values, float),
            len(values) / seconds,
            label=name,
            physical_dimension=unit,
            physical_range=(-500, 500),
        )
        for name, values in signals.items()
    ]
    notes = annotations and [edfio.EdfAnnotation(at_s, None, text) for at_s, text in annotations]
    edfio.Edf(signals, annotations=notes).write(path)
    return path


def write_xdf(path, *streams):
    """Each stream is (type, declared rate, stamps, {label: values}); values may be text."""

    def chunk(tag, content):
        return struct.pack("<BIH", 4, len(content) + 2, tag) + content

    def cell(value):
        if isinstance(value, str):
            return bytes([1, len(value.encode())]) + value.encode()
        return struct.pack("<d", value)

    content = b"XDF:" + chunk(1, b"<info><version>1.0</version></info>")
    for number, (kind, rate_hz, stamps_s, channels) in enumerate(streams, 1):
        rows = list(zip(*channels.values(), strict=True))
        labels = "".join(f"<channel><label>{name}</label></channel>" for name in channels)
        header = (
            f"<info><name>s{number}</name><type>{kind}</type><nominal_srate>{rate_hz}"
            f"</nominal_srate><channel_count>{len(channels)}</channel_count><channel_format>"
            f"{'string' if isinstance(rows[0][0], str) else 'double64'}</channel_format>"
            f"<desc><channels>{labels}</channels></desc></info>"
        )
        samples = b"".join(
            struct.pack("<Bd", 8, at_s) + b"".join(map(cell, row))
            for at_s, row in zip(stamps_s, rows, strict=True)
        )
        content += chunk(2, struct.pack("<I", number) + header.encode())
        content += chunk(3, struct.pack("<IBI", number, 4, len(rows)) + samples)
    path.write_bytes(content)
    return path
