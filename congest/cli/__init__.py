"""The `congest` command."""

import typer

from congest.cli import bundled, compare, diameter, hopset, info, run, sssp, trace, view

app = typer.Typer(
    add_completion=False, no_args_is_help=True, pretty_exceptions_enable=False, rich_markup_mode=None
)
app.command("sssp")(sssp.command)
app.command("diameter")(diameter.command)
app.command("hopset")(hopset.command)
app.command("info")(info.command)
app.command("compare")(compare.command)
app.command("run")(run.command)
app.command("list")(bundled.command)
app.command("trace")(trace.command)
app.command("view")(view.command)


@app.callback()
def _describe() -> None:
    """Run distributed graph algorithms node by node, with every round and bit counted."""


def main() -> None:
    app(prog_name="congest")
