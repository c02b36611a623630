"""The shape method's part of a calibration report."""

from collections.abc import Sequence

import numpy as np

from bci_robot.decoders.p300.shape import ShapeDecoder
from bci_robot.decoders.p300.shape_classifier import GOOD_AUROC
from bci_robot.decoders.p300.shape_code import chain_code, sample_points, tortuosity
from bci_robot.decoders.p300.stepwise import speller_offsets
from bci_robot.decoders.paradigm.report import ReportPage


def add_shape(page: ReportPage, decoder: ShapeDecoder, channels: Sequence[str]) -> None:
    shape = decoder.shape_
    best = shape.models_[0]
    name, points_uv = channels[best.channel], best.templates[best.channel]
    chain = chain_code(points_uv, shape.rounding)
    times_ms = 1000 * sample_points(speller_offsets(decoder.rate_hz_)) / decoder.rate_hz_

    page.heading("Template and chain")
    figure, (curve, code) = page.new_figure(2, height_in=2.2)
    code.sharex(curve)
    curve.plot(times_ms, points_uv, "o-", color=page.colours[1])
    curve.set(ylabel="µV")
    bars = code.bar((times_ms[:-1] + times_ms[1:]) / 2, chain, 0.8 * np.diff(times_ms))
    code.bar_label(bars)
    code.axhline(0, color=page.grey, linewidth=0.8)
    code.margins(y=0.2)
    code.set(xlabel="ms after the flash", ylabel="chain, hundredths")
    page.figure(
        figure,
        f"The template at {name}, the mean of {len(best.sources)} target epochs, and its chain: "
        f"{' '.join(map(str, chain))}. Its tortuosity is {tortuosity(chain):.2f}.",
    )

    page.heading("Channels and stimulations")
    page.paragraph(
        f"Calibration chose {shape.stimulations_} stimulations and kept "
        f"{', '.join(channels[each] for each in shape.channels_)}, best first."
    )
    figure, (axes,) = page.new_figure()
    tried = sorted(shape.aurocs_)
    aurocs = np.array([shape.aurocs_[k] for k in tried])
    axes.plot(tried, aurocs, ".-", color=page.grey, alpha=0.4, linewidth=1)
    for channel, colour in zip(shape.channels_, page.colours, strict=False):
        axes.plot(tried, aurocs[:, channel], "o-", color=colour, label=channels[channel])
    axes.axhline(GOOD_AUROC, color=page.grey, linestyle=":")
    axes.set(xlabel="stimulations averaged", ylabel="AUROC", xticks=tried)
    figure.legend(loc="outside right upper", frameon=False)
    page.figure(
        figure,
        "How well each channel's distance to its template tells targets from other flashes. "
        f"Ever fewer stimulations are tried until no channel reaches {GOOD_AUROC}.",
    )
