"""The LED board's timing, from the pin edges of the real firmware in simavr.

Run as `python -m benchmarks.led_timing`. Time is simulated, so every machine gives the same.
"""

import numpy as np

from bci_robot.display.leds.frames import Light
from bci_robot.sim.leds.chip import LED_PINS, SYNC_PIN
from tests.display.leds.bench import Bench, dark_since_s, fill_the_line, grid_fit

FREQUENCIES_HZ = (1.0, 7.51, 13.33, 29.99, 47.11, 60.0)


def measure(clock_error: float) -> dict[str, float]:
    bench = Bench(clock_error=clock_error, boot_s=2.0).connect()
    ready_s = bench.now_s
    fill_the_line(bench.board)
    bench.driver.flicker([Light(hz, 0, 50, 30) for hz in FREQUENCIES_HZ], 60, bench.now_s)
    bench.run(30)
    died_s = bench.now_s
    bench.run(2, host=False)
    bench.close()
    errors = [
        (abs(measured_hz - hz), jitter_s)
        for pin, hz in zip(LED_PINS, FREQUENCIES_HZ, strict=True)
        for lit in (True, False)
        for measured_hz, jitter_s in [grid_fit(bench.board.times_s(pin, lit)[:-1])]
    ]
    error_hz, jitter_s = np.max(errors, axis=0)
    onset_error_s = bench.shown[0].onset_s - bench.board.times_s(SYNC_PIN, True)[0]
    return {
        "worst frequency error, Hz": error_hz,
        "edge jitter, peak to peak, ms": 1000 * jitter_s,
        "error of the reported onset, ms": 1000 * abs(onset_error_s),
        "dark after the host dies, s": dark_since_s(bench.board) - died_s,
        "ready after opening the port, s": ready_s,
    }


def main() -> None:
    exact, off = measure(0.0), measure(0.005)
    print(f"{'':34}{'exact clock':>14}{'0.5 % fast':>14}")
    for name in exact:
        print(f"{name:34}{exact[name]:14.5f}{off[name]:14.5f}")


if __name__ == "__main__":
    main()
