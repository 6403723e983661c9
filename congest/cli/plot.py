"""`congest plot`."""

from pathlib import Path
from typing import Annotated

import attrs
import typer

from congest.cli import options, report
from congest.cli.files import writing
from congest.cli.terminal import plain_messages
from congest.files.kinds import FIGURE
from congest.sweeps.plotting import arrange_results, render


def command(
    results: Annotated[
        list[Path],
        typer.Argument(metavar="RESULTS...", help="Files from `congest sweep`, one for each panel."),
    ],
    *,
    output: Annotated[
        Path | None,
        typer.Option(
            "--output", "-o", metavar="FILE", help=".svg, .png or .pdf. By default RESULTS as .svg."
        ),
    ] = None,
    x: Annotated[
        list[str] | None,
        typer.Option("--x", metavar="FIELD", help="nodes, graph, epsilon, … By default nodes."),
    ] = None,
    y: Annotated[
        list[str] | None, typer.Option("--y", metavar="FIELD", help="rounds, messages, … By default rounds.")
    ] = None,
    where: Annotated[
        list[str] | None,
        typer.Option(
            metavar="FIELD=VALUE", help="Draw only these runs. Repeat a field to allow more values."
        ),
    ] = None,
    titles: Annotated[
        list[str] | None, typer.Option("--title", metavar="TEXT", help="A panel's title.")
    ] = None,
    reference: Annotated[
        bool, typer.Option("--reference", help="Add √n + D, for the hop diameter D.")
    ] = False,
    linear: Annotated[bool, typer.Option("--linear", help="Use no logarithmic axes.")] = False,
    as_json: options.AsJson = False,
) -> None:
    """Draw a measure against a parameter, with the range over seeds and the fitted exponents.

    Repeat --x, --y and --title to give each panel its own.
    """
    with plain_messages():
        tests: dict[str, list[str]] = {}
        for text in where or ():
            for field, value in options.parse_assignments("--where", [text]).items():
                tests.setdefault(field, []).append(value)
        panels, names = arrange_results(results, x or "nodes", y or "rounds", tests, reference=reference)
        output = output or results[0].with_suffix(".svg")
        with writing(*results, output=(output, FIGURE)):
            render(panels, titles or names, output, linear=linear)
        fits = [
            (number, panel, series.name, fit)
            for number, panel in enumerate(panels, 1)
            for series in panel.series
            if (fit := series.fit)
        ]
        if as_json:
            listed = [
                {"panel": number, "x": panel.x, "y": panel.y, "series": name, **attrs.asdict(fit)}
                for number, panel, name, fit in fits
            ]
            report.print_json({"output": str(output), "fits": listed})
            return
        if fits:
            rows = [(name, number, f"{panel.y} by {panel.x}", fit) for number, panel, name, fit in fits]
            report.print_table(("Series", "Panel", "Fit", "Exponent"), rows)
        report.print_line(f"Wrote {output}")
