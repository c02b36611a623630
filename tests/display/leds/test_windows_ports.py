import pytest
import serial

from bci_robot.display.leds.ports import open_port
from bci_robot.runtime.errors import BciRobotError


@pytest.mark.parametrize(
    ("error", "cause"),
    [
        ("PermissionError(13, 'Acceso denegado.', None, 5)", "another program is using it"),
        ("FileNotFoundError(2, 'The system cannot find the file specified.', None, 2)", "no such"),
    ],
)
def test_the_cause_is_found_in_the_text_that_pyserial_raises(monkeypatch, error, cause):
    def refuse(port, *_, **__):  # as serialwin32.py does, with no errno
        raise serial.SerialException(f"could not open port {port!r}: {error}")

    monkeypatch.setattr(serial, "Serial", refuse)
    with pytest.raises(BciRobotError, match=cause):
        open_port("COM3")
