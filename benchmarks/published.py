"""Regenerates docs/research/published-methods.md: published figures beside ours and our default's.

python -m benchmarks.published [RECORDINGS] [--only shape,wavelets,swarms,imagery]
"""

# ruff: noqa: E501 - the page's own text

import argparse
import re
import sys
from importlib import import_module
from pathlib import Path

from benchmarks.arguments import add_recordings, use_one_core

ROOT = Path(__file__).resolve().parent.parent
SECTIONS = ("shape", "wavelets", "swarms", "imagery")
INTRODUCTION = """\
# Published methods

bci-robot implements several published methods beside its own defaults, so that they can be compared
on equal terms. Each is a scikit-learn estimator, is chosen with `--method NAME`, is saved as a model
and, where it yields a decision, runs live. To compare them on your own recordings, see
[offline.md](offline.md#evaluate).

This page sets each source's headline figures beside ours. No source's exact data and protocol were
available, so read the differences before comparing columns. `python -m benchmarks.published
RECORDINGS` writes the page, where `RECORDINGS` holds `eeg/<set>/<person>/`; `--only shape` renews one
section. Do not edit it by hand.
"""


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    add_recordings(parser)
    parser.add_argument("--only", default=",".join(SECTIONS), help="the sections to renew")
    parser.add_argument("--output", type=Path, default=ROOT / "docs/research/published-methods.md")
    args = parser.parse_args()
    names = args.only.split(",")
    if not set(names) <= set(SECTIONS):
        parser.error(f"the sections are {', '.join(SECTIONS)}")
    use_one_core()
    for name in names:
        print(f"{name}...", file=sys.stderr)
        text = import_module(f"benchmarks.published_{name}").section(args.recordings)
        _replace_section(args.output, name, text)


def _replace_section(page: Path, name: str, text: str) -> None:
    before = page.read_text(encoding="utf-8") if page.exists() else ""
    _, *parts = re.split(r"<!-- (\w+) -->\n", before)
    texts = {**dict(zip(parts[::2], parts[1::2], strict=True)), name: text}
    sections = [f"<!-- {each} -->\n{texts[each].strip()}\n" for each in SECTIONS if each in texts]
    page.write_text("\n".join([INTRODUCTION, *sections]), encoding="utf-8")


if __name__ == "__main__":
    main()
