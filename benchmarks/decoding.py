"""The default decoders beside the usual pipelines, on real recordings.

python -m benchmarks.decoding [RECORDINGS] [--only p300] [--plot FILE] [--reliability FILE]
"""

import argparse
import math
from collections.abc import Sequence
from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING

from benchmarks.arguments import add_recordings, use_one_core

if TYPE_CHECKING:
    from benchmarks.figures import Curve, Figure

PARADIGMS = ("p300", "ssvep", "cvep", "unsupervised")
MOST_COLUMNS = 4


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    add_recordings(parser)
    parser.add_argument("--only", choices=PARADIGMS)
    parser.add_argument("--plot", type=Path, default=Path("accuracy-against-time.png"))
    parser.add_argument("--reliability", type=Path, default=Path("reliability.png"))
    args = parser.parse_args()
    use_one_core()
    from benchmarks import reliability

    curves, stated, n_figures = [], [], 0
    for paradigm in [args.only] if args.only else PARADIGMS:
        results = import_module(f"benchmarks.{paradigm}").run(args.recordings)
        print(table(results.figures), flush=True)
        n_figures += len(results.figures)
        curves += results.curves
        stated += results.stated
    if not n_figures:
        parser.error(f"{args.recordings / 'eeg'} holds no p300-*, ssvep-* or cvep-* set")
    print(table(list(reliability.figures(stated))))
    print("Brackets hold 95 % intervals.")
    if curves:
        draw(curves, args.plot)
        reliability.draw(stated, args.reliability)
        print(f"The plots are {args.plot} and {args.reliability}.")


def table(figures: "Sequence[Figure]") -> str:
    """A heading for each set, and a line for each method."""
    sets: dict[str, dict[str, list[str]]] = {}
    for each in figures:
        interval = "" if math.isnan(each.low) else f" [{each.low:.1f}, {each.high:.1f}]"
        cell = (
            f"{each.name} {each.value:.{2 if abs(each.value) < 10 else 1}f}{interval} {each.unit}"
        )
        sets.setdefault(each.set, {}).setdefault(each.method, []).append(cell.strip())
    lines = []
    for name, methods in sets.items():
        width = max(map(len, methods))
        lines.append(name)
        lines += [f"  {method:{width}}  {'; '.join(cells)}" for method, cells in methods.items()]
        lines.append("")
    return "\n".join(lines)


def draw(curves: "Sequence[Curve]", path: Path) -> None:
    from matplotlib.figure import Figure as Drawing

    names = list(dict.fromkeys(curve.set for curve in curves))
    n_rows = math.ceil(len(names) / MOST_COLUMNS)
    n_columns = math.ceil(len(names) / n_rows)
    drawing = Drawing(figsize=(3.6 * n_columns, 3.2 * n_rows), layout="constrained")
    for place, name in enumerate(names, start=1):
        axes = drawing.add_subplot(n_rows, n_columns, place)
        for curve in curves:
            if curve.set == name:
                ours = curve.method.startswith("default")
                axes.plot(curve.seconds, curve.right, label=curve.method, lw=2.2 if ours else 1.1)
        axes.set(title=name, xlabel="seconds", ylabel="right if forced, %", ylim=(0, 101))
        axes.grid(alpha=0.3)
        axes.legend(fontsize="small", loc="lower right")
    path.parent.mkdir(parents=True, exist_ok=True)
    drawing.savefig(path, dpi=110)


if __name__ == "__main__":
    main()
