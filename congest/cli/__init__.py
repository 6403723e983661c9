"""The `congest` command."""

import importlib
import sys
from collections.abc import Collection

import typer

from congest.cli import streams
from congest.launch import launched_rank

# Each command's module, and its line in `congest --help`.
_COMMANDS = {
    "sssp": ("sssp", "Approximate shortest paths, by passing real messages."),
    "compare": ("compare", "Run the algorithms, profiles and solvers on one network."),
    "diameter": ("diameter", "Estimate the weighted diameter."),
    "hopset": ("hopset", "Build a hop set on one machine."),
    "info": ("info", "Show how a graph was read, and its shape."),
    "run": ("run", "Run your own protocol, or a bundled one."),
    "list": ("bundled", "List the bundled protocols."),
    "sweep": ("sweep", "Run many experiments in parallel, and resume them."),
    "plot": ("plot", "Draw a sweep's results, with fitted exponents."),
    "trace": ("trace", "Summarise, query or compare logs."),
    "view": ("view", "Turn a log into a replay for the browser."),
}


def build_app(arguments: Collection[str]) -> typer.Typer:
    """Import only the commands that `arguments` name, so that listing them all is quick."""
    app = typer.Typer(
        add_completion=False, no_args_is_help=True, pretty_exceptions_enable=False, rich_markup_mode=None
    )
    app.callback()(_describe)
    for name, (module, summary) in _COMMANDS.items():
        command = importlib.import_module(f"congest.cli.{module}").command if name in arguments else _describe
        app.command(name, short_help=summary)(command)
    return app


def _describe() -> None:
    """Run distributed graph algorithms node by node, with every round and bit counted."""


def main() -> None:
    with streams.watching():
        _run()


def _run() -> None:
    app = build_app(sys.argv[1:])
    if launched_rank() and {"mpi", "--engine=mpi", "sweep"}.intersection(sys.argv[1:]):
        if "--help" in sys.argv:
            return
        try:
            sys.exit(app(prog_name="congest", standalone_mode=False))
        except Exception as error:
            if not hasattr(error, "format_message"):
                raise
            sys.exit(2)  # A mistake in the options, which rank 0 explains.
    app(prog_name="congest")
