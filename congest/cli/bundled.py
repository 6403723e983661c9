"""`congest list`."""

from congest.cli import options, report
from congest.cli.terminal import console
from congest.protocols.table import BUNDLED


def command(as_json: options.AsJson = False) -> None:
    """List the bundled protocols that `congest run` takes by name."""
    if as_json:
        listed = [
            {"name": name, "guarantee": each.guarantee, "rounds": each.rounds}
            for name, each in BUNDLED.items()
        ]
        report.print_json({"protocols": listed})
        return
    for name, entry in BUNDLED.items():
        console().print(name, style="bold")
        report.print_line(f"    {entry.guarantee}; rounds: {entry.rounds}")
