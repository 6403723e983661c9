"""How a result shows itself in a notebook."""

import html
from typing import Any

from congest.errors import InputError
from congest.traces.reader import Trace
from congest.traces.records import EndRecord

# A notebook stores its outputs.
_PAGE_BYTES = 6_000_000


def result_html(result: Any) -> str:
    """Return the replay if the run's log is still there, and else a table of its phases."""
    if result.trace is not None:
        from congest.traces.replay import render_page  # Every run imports this module, and few need that.

        try:
            trace = Trace(result.trace)
            end = next(record for record in trace if isinstance(record, EndRecord))
            if (end.rounds, end.messages, end.bits) == (result.rounds, result.messages, result.bits):
                page = html.escape(render_page(trace, _PAGE_BYTES))
                frame = 'title="Replay" sandbox="allow-scripts" style="width:100%;height:680px;border:0"'
                return f'<iframe {frame} srcdoc="{page}"></iframe>'
        except InputError:
            pass
    rows = "".join(
        f"<tr><th>{html.escape(getattr(cost, 'name', 'total'))}</th>"
        f"<td>{cost.rounds:,}</td><td>{cost.messages:,}</td><td>{cost.bits:,}</td></tr>"
        for cost in (*result.phases, result)
    )
    summary = f"<p><code>{html.escape(repr(result))}</code></p>"
    if not result.phases:
        return summary
    return (
        f"{summary}<table><tr><th>Phase</th><th>Rounds</th><th>Messages</th><th>Bits</th></tr>{rows}</table>"
        '<p>For a replay, run with <code>trace="run.jsonl", trace_level="nodes"</code>.</p>'
    )
