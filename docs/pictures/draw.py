"""Draw the pictures of docs/algorithm.md from a real run: `python docs/pictures/draw.py`."""

from collections.abc import Callable, Iterable
from itertools import pairwise
from pathlib import Path

from canvas import BLUE, FAINT, GREEN, INK, ORANGE, PALE_BLUE, PALE_ORANGE, RED, Canvas, Point
from story import Story

ROW = 12
BALLS_OF = 18, 42


def on_grid(node: int) -> Point:
    row, step = divmod(node, ROW)
    return 28 + 44 * (ROW - 1 - step if row % 2 else step), 28 + 46 * row


def on_line(node: int, level: int) -> Point:
    return 22 + 8.5 * node, level


def network(story: Story) -> Canvas:
    canvas = Canvas(268)
    town, country, heavy = sorted({weight for _, _, weight in story.graph.edges(data="weight")})
    styles = {town: (BLUE, 6), country: (ORANGE, 6), heavy: (FAINT, 1.5)}
    for u, v, weight in story.graph.edges(data="weight"):
        canvas.line(on_grid(u), on_grid(v), *styles[weight])
    _grid_nodes(canvas, story, str)
    canvas.legend(*((*style, f"weight {weight:,}") for weight, style in styles.items()))
    return canvas


def tree(story: Story) -> Canvas:
    canvas = Canvas(268)
    for u, v in story.graph.edges:
        is_branch = story.parents[u] == v or story.parents[v] == u
        canvas.line(on_grid(u), on_grid(v), *((GREEN, 5) if is_branch else (FAINT, 1.5)))
    _grid_nodes(canvas, story, story.depths.get)
    canvas.legend((GREEN, 5, "the tree, with each node's depth"))
    return canvas


def centers(story: Story) -> Canvas:
    canvas = Canvas(268)
    fine, coarse = sorted(set(story.types.values()) - {None})
    pale, strong = {fine: PALE_BLUE, coarse: PALE_ORANGE, None: "white"}, {fine: BLUE, coarse: ORANGE}
    for node in BALLS_OF:
        for u, v in pairwise(story.ball(node)):
            canvas.line(on_grid(u), on_grid(v), "#e3e6ea", 40)
    for u, v in pairwise(sorted(story.graph)):
        canvas.line(on_grid(u), on_grid(v), INK, 1.5)
    for node, kind in sorted(story.types.items()):
        if node in story.centers:
            canvas.dot(on_grid(node), 17, strong.get(kind, INK), INK)
            canvas.text(on_grid(node), node, INK if kind == coarse else "white")
        else:
            canvas.dot(on_grid(node), 12, pale[kind], FAINT)
            canvas.text(on_grid(node), node, size=13)
    canvas.legend((BLUE, 14, f"type {fine}"), (ORANGE, 14, f"type {coarse}"), ("#e3e6ea", 18, "a ball"))
    return canvas


def overlay(story: Story) -> Canvas:
    canvas, level, way = Canvas(146), 88, story.fewest_hops(with_hop_set=False)
    _arcs(canvas, story.overlay.edges, level, FAINT, 1.5)
    _arcs(canvas, pairwise(way), level, BLUE, 3.5)
    _road(canvas, story, level)
    canvas.legend((FAINT, 1.5, "overlay edge"), (BLUE, 3.5, f"{len(way) - 1} hops to center {way[-1]}"))
    return canvas


def hop_set(story: Story) -> Canvas:
    canvas, level, way = Canvas(166), 108, story.fewest_hops(with_hop_set=True)
    _arcs(canvas, story.hop_set.edges, level, RED, 1.5)
    for hop in pairwise(way):
        _arcs(canvas, [hop], level, RED if hop in story.hop_set.edges else BLUE, 4.5)
    _road(canvas, story, level, story.hubs)
    canvas.legend((RED, 3, "hop-set edge"), (BLUE, 3, "overlay edge"), (GREEN, 14, "priority 1"))
    return canvas


def estimate(story: Story) -> Canvas:
    canvas, level, node = Canvas(150), 108, max(story.graph)
    center, distance, way = story.last_stretch(node)
    canvas.arc(on_line(0, level), on_line(center, level), 72, BLUE, 3.5)
    canvas.text((on_line(center // 2, 0)[0], 20), f"{distance:,}, heard over the tree", BLUE)
    canvas.arc(on_line(center, level), on_line(node, level), 50, GREEN, 3.5)
    canvas.text((532, 42), f"+ {way:,}", GREEN, anchor="end")
    _road(canvas, story, level)
    canvas.dot(on_line(node, level), 5, GREEN)
    canvas.text((532, level + 26), f"node {node}: {distance + way:,}", anchor="end")
    return canvas


def _grid_nodes(canvas: Canvas, story: Story, caption: Callable[[int], object]) -> None:
    for node in sorted(story.graph):
        canvas.dot(on_grid(node), 14, "white" if node else INK, INK)
        canvas.text(on_grid(node), caption(node), INK if node else "white")


def _arcs(canvas: Canvas, edges: Iterable[tuple[int, int]], level: int, colour: str, width: float) -> None:
    for u, v in sorted(map(sorted, edges)):
        canvas.arc(on_line(u, level), on_line(v, level), 12 + 3 * (v - u), colour, width)


def _road(canvas: Canvas, story: Story, level: int, hubs: Iterable[int] = ()) -> None:
    """The road pulled straight, with its centers."""
    canvas.line(on_line(0, level), on_line(max(story.graph), level), INK, 1)
    for node in sorted(story.graph):
        canvas.dot(on_line(node, level), 2, INK)
    for center in story.centers:
        canvas.dot(on_line(center, level), 12, GREEN if center in hubs else "white", INK)
        canvas.text(on_line(center, level), center, "white" if center in hubs else INK, 14)


def pictures(story: Story) -> dict[Path, str]:
    return {
        Path(__file__).with_name(f"{draw.__name__.replace('_', '-')}.svg"): draw(story).svg()
        for draw in (network, tree, centers, overlay, hop_set, estimate)
    }


if __name__ == "__main__":
    for path, svg in pictures(Story()).items():
        path.write_text(svg, "utf-8")
