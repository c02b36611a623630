"""The section of a calibration's report that shows the response to an edge."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from bci_robot.decoders.cvep.codes import GRID_HZ
from bci_robot.decoders.cvep.response import N_LAGS, fit_response, unpacked
from bci_robot.decoders.paradigm.report import ReportPage

_MOST_SHOWN = 3


def add_response(page: ReportPage, decoder: Any, channels: Sequence[str]) -> None:
    if not getattr(decoder, "sums_", None):
        return
    terms = fit_response(unpacked(decoder.sums_)).terms
    signed_uv, unsigned_uv = terms.reshape(len(terms), N_LAGS, 2).cumsum(axis=1).transpose(2, 0, 1)
    times_ms = 1000 * (decoder.delay_s_ + np.arange(N_LAGS) / GRID_HZ)
    strongest = np.argsort(-np.square(terms).sum(axis=1))[:_MOST_SHOWN]
    page.heading("Response")
    figure, panels = page.new_figure(len(strongest), len(strongest), share=True)
    for axes, row in zip(panels, strongest, strict=True):
        for name, sign, colour in zip(
            ("light on", "light off"), (1, -1), page.colours, strict=False
        ):
            wave_uv = unsigned_uv[row] + sign * signed_uv[row]
            axes.plot(times_ms, wave_uv - wave_uv.mean(), color=colour, label=name)
        axes.set(title=channels[decoder.rows_[row]], xlabel="ms after the edge", ylabel="µV")
    panels[0].legend(frameon=False)
    page.figure(
        figure,
        "The response to one edge of a code, where it is largest. Its window begins "
        f"{1000 * decoder.delay_s_:.0f} ms after the edge: about that much is the delay of the "
        "display and the link, which is allowed for.",
    )
