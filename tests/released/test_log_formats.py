"""A log that a release stored opens whole."""

import networkx as nx
from logs import SAMPLE, read, relay

import congest


def test_a_log_equals_the_stored_sample_of_its_format(engine, tmp_path):
    faults = congest.Faults(link_failures=[congest.LinkFailure("c", "b", 50, one_way=True)])
    options = {"engine": engine, "trace": tmp_path / "log", "trace_level": "messages", "faults": faults}
    congest.run(nx.path_graph("abc"), relay, inputs={"a": True}, **options)
    first, *rest = read(SAMPLE)
    assert read(tmp_path / "log") == [first | {"engine": engine}, *rest]


def test_the_stored_sample_opens_whole():
    records = list(congest.read_trace(SAMPLE))
    assert [record.kind for record in records] == [line["kind"] for line in read(SAMPLE)]
    assert {record.kind for record in records} == {"run", "phase", "round", "node", "message", "fault", "end"}
    heard = next(record for record in records if record.kind == "node")
    assert (heard.round, heard.node, heard.event, heard.fields) == (1, 1, "heard", {"senders": [0]})
