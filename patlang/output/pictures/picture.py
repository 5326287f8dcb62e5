"""A path or word, or one beside its image, as terminal text, SVG or TikZ."""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple

from patlang.output.pictures.panels import Mark, Panel, PathPanel, Stroke, WordPanel
from patlang.output.pictures.scene import lay_out_scene
from patlang.output.pictures.svg import scene_to_svg
from patlang.output.pictures.terminal import draw_as_text
from patlang.output.pictures.tikz import scene_to_tikz
from patlang.support.digits import integer_text
from patlang.support.errors import PatlangError

__all__ = ["Mark", "PathPanel", "Picture", "Stroke", "WordPanel"]

# The bound on each panel's width, height and number of marks.
LARGEST_PANEL = 2_000
_TERMINAL_COLUMNS = 120
_TERMINAL_ROWS = 30


@dataclass(frozen=True)
class Picture:
    """Panels in a row, joined by arrows that bear the name `arrow`.

    Any picture can be made; one beyond `LARGEST` is refused when it is drawn.
    """

    panels: tuple[Panel, ...]
    arrow: str = ""

    @property
    def fits_terminal(self) -> bool:
        """Whether the text has at most 120 columns and 30 rows. It never raises."""
        for size in map(_size, self.panels):
            if size.width > _TERMINAL_COLUMNS or size.height > _TERMINAL_ROWS:
                return False
            if size.marks > LARGEST_PANEL:
                return False
        lines = draw_as_text(self.panels, self.arrow).split("\n")
        return len(lines) <= _TERMINAL_ROWS and max(map(len, lines)) <= _TERMINAL_COLUMNS

    def __str__(self) -> str:
        return draw_as_text(self._drawable_panels(), self.arrow)

    def to_svg(self) -> str:
        return scene_to_svg(lay_out_scene(self._drawable_panels(), self.arrow))

    def to_tikz(self) -> str:
        """A `tikzpicture`, shrunk if need be to fit a page. It needs the package tikz alone."""
        return scene_to_tikz(lay_out_scene(self._drawable_panels(), self.arrow))

    to_latex = to_tikz
    _repr_svg_ = to_svg

    def _drawable_panels(self) -> tuple[Panel, ...]:
        """The panels, unless one is too large to draw."""
        if any(max(_size(panel)) > LARGEST_PANEL for panel in self.panels):
            raise PatlangError(
                f"the picture is too large: its width, its height and its number of marks "
                f"can each be at most {LARGEST_PANEL:,}",
                "draw a smaller object, or mark a rarer pattern",
            )
        return self.panels


class _PanelSize(NamedTuple):
    """The width and height of a panel in characters, and its number of marks."""

    width: int
    height: int
    marks: int


def _size(panel: Panel) -> _PanelSize:
    """The size of a panel, found without drawing it."""
    if isinstance(panel, WordPanel):
        width = sum(len(integer_text(letter)) for letter in panel.letters)
        return _PanelSize(width, len(panel.levels) + 1, len(panel.marks))
    heights = panel.heights
    width = sum(stroke.columns for stroke in panel.strokes)
    return _PanelSize(width, max(heights) - min(heights), len(panel.marks))
