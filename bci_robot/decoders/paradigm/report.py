"""A calibration's report, as a paradigm sees it."""

from collections.abc import Iterable, Sequence
from typing import Any, Protocol


class ReportPage(Protocol):
    colours: Sequence[str]
    grey: str

    def heading(self, text: str) -> None: ...

    def paragraph(self, text: str) -> None: ...

    def table(self, header: Sequence[str], rows: Iterable[Sequence[object]]) -> None: ...

    def new_figure(
        self, n_panels: int = 1, columns: int = 1, height_in: float = 3.2, share: bool = False
    ) -> tuple[Any, list]:
        """A Matplotlib figure as wide as the page, and its axes."""

    def figure(self, figure: Any, caption: str) -> None: ...
