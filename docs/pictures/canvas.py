"""Just enough SVG for the manual's pictures. The output depends on no font or library version."""

from html import escape

Point = tuple[float, float]

WIDTH = 540
INK, FAINT = "#22272e", "#c5cad1"
# From Okabe and Ito's palette, which readers with colour blindness can tell apart.
BLUE, ORANGE, GREEN, RED = "#0072b2", "#e69f00", "#009e73", "#d55e00"
PALE_BLUE, PALE_ORANGE = "#cfe6f5", "#fbe6b8"


class Canvas:
    def __init__(self, height: int) -> None:
        self._height = height
        self._shapes: list[str] = []

    def line(self, start: Point, end: Point, colour: str, width: float) -> None:
        self._stroke(f"M{_xy(start)}L{_xy(end)}", colour, width)

    def arc(self, start: Point, end: Point, rise: float, colour: str, width: float) -> None:
        """Join two points of one level, from left to right. A negative `rise` goes below them."""
        radii = (end[0] - start[0]) / 2, abs(rise)
        self._stroke(f"M{_xy(start)}A{_xy(radii)} 0 0 {int(rise > 0)} {_xy(end)}", colour, width)

    def dot(self, at: Point, radius: float, fill: str, outline: str = "none") -> None:
        self._shapes.append(
            f'<circle cx="{at[0]:g}" cy="{at[1]:g}" r="{radius:g}" fill="{fill}" stroke="{outline}"/>'
        )

    def text(
        self, at: Point, text: object, colour: str = INK, size: int = 15, anchor: str = "middle"
    ) -> None:
        self._shapes.append(
            f'<text x="{at[0]:g}" y="{at[1] + 0.35 * size:g}" fill="{colour}" font-size="{size}" '
            f'text-anchor="{anchor}">{escape(str(text))}</text>'
        )

    def legend(self, *entries: tuple[str, float, str]) -> None:
        """Along the bottom, a stroke of each colour and width with its meaning."""
        y = self._height - 16
        for place, (colour, width, meaning) in enumerate(entries):
            x = 24 + place * (WIDTH - 24) // len(entries)
            self.line((x, y), (x + 18, y), colour, width)
            self.text((x + 32, y), meaning, anchor="start")

    def svg(self) -> str:
        size = f'width="{WIDTH}" height="{self._height}"'
        return "\n".join(
            [
                f'<svg xmlns="http://www.w3.org/2000/svg" {size} viewBox="0 0 {WIDTH} {self._height}" '
                'font-family="sans-serif" stroke-linecap="round">',
                f'<rect {size} rx="6" fill="white"/>',
                *self._shapes,
                "</svg>\n",
            ]
        )

    def _stroke(self, path: str, colour: str, width: float) -> None:
        self._shapes.append(f'<path d="{path}" fill="none" stroke="{colour}" stroke-width="{width:g}"/>')


def _xy(point: Point) -> str:
    return f"{point[0]:g} {point[1]:g}"
