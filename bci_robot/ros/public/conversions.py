"""Our reports as the messages of `bci_robot_msgs`, and that package's requests as ours."""

import math
from array import array
from typing import Any

import numpy as np
from bci_robot_msgs import msg

from bci_robot.dialogue.errand_report import ErrandReport
from bci_robot.eeg.described import DescribedChunk
from bci_robot.messages.asking import SuppliedSelection
from bci_robot.messages.dialogue import DialogueStatus, Offer
from bci_robot.ros.adapters.convert import ros_text
from bci_robot.ros.public.outlet import Stamp
from bci_robot.selection.selection_report import SelectionReport, SignalReport


class Conversions:
    """Each method takes a report and the time at which it was made."""

    def __init__(self, stamp: Stamp) -> None:
        self._stamp = stamp

    def eeg(self, report: DescribedChunk, _now_s: float) -> Any:
        chunk = report.chunk
        return self._made(
            msg.Eeg,
            float(chunk.times_s[0]),
            channels=[ros_text(name) for name in report.info.channels],
            rate_hz=float(report.info.rate_hz),
            lost_before=max(int(chunk.lost_before), 0),
            data_uv=array("d", np.asarray(chunk.data_uv, np.float64).T.tobytes()),
        )

    def signal_quality(self, report: SignalReport, now_s: float) -> Any:
        return self._made(
            msg.SignalQuality,
            now_s,
            streaming=bool(report.signal.alive),
            can_select=not report.problem,
            problem=report.problem,
            lost_samples=max(int(report.signal.lost_samples), 0),
            electrodes=[
                msg.Electrode(name=ros_text(each.name), state=each.state, rms_uv=float(each.rms_uv))
                for each in report.signal.channels
            ],
        )

    def menu(self, offer: Offer, now_s: float) -> Any:
        items = [
            # The path of a family's photo is nobody else's business.
            msg.MenuItem(id=c.id, label=ros_text(c.label), icon=c.icon * c.icon.isidentifier())
            for c in offer.cells
        ]
        return self._made(msg.Menu, now_s, id=offer.id, purpose=offer.purpose, items=items)

    def selection(self, report: SelectionReport, now_s: float) -> Any:
        selection = report.selection
        return self._made(
            msg.Selection,
            selection.time_s or now_s,
            menu_id=selection.offer_id,
            item_id=selection.cell,
            probability=float(selection.probability),
            probabilities=array("d", report.probabilities),
            supplied=selection.supplied,
        )

    def dialogue_state(self, status: DialogueStatus, now_s: float) -> Any:
        return self._made(
            msg.DialogueState,
            now_s,
            state=status.state,
            subject=status.subject,
            prompt=status.prompt,
        )

    def errand_status(self, report: ErrandReport, now_s: float) -> Any:
        request, progress, result = report.request, report.progress, report.result
        fields: dict[str, Any] = {"id": request.id, "task": request.kind, "target": request.target}
        if result:
            fields |= {"state": result.outcome, "place": result.place}
            fields |= {"reason": result.reason, "message": result.message}
        else:
            fields |= {"state": msg.ErrandStatus.RUNNING, "phase": progress.phase}
            fields |= {"place": progress.place, "remaining_m": float(progress.remaining_m)}
            fields["remaining_s"] = float(progress.remaining_s)
        return self._made(msg.ErrandStatus, now_s, **fields)

    def _made(self, kind: Any, time_s: float, **fields: Any) -> Any:
        message = kind(**{k: ros_text(v) if isinstance(v, str) else v for k, v in fields.items()})
        self._stamp(message.header, time_s)
        return message


def supplied_selection(message: Any) -> SuppliedSelection:
    """A probability that was left at 0, or is none, counts as 1."""
    is_given = math.isfinite(message.probability) and 0 < message.probability <= 1
    return SuppliedSelection(
        message.menu_id, message.item_id, message.probability if is_given else 1.0
    )
