"""The replay, driven in a real browser."""

import os
import shutil

import networkx as nx
import pytest
from logs import log_every_fault

import congest
from congest.traces.replay import render_page

HOSTILE = """</script><img src=x onerror="document.title='owned'">'"{{data}}<!--"""


@pytest.fixture(scope="module")
def browser():
    if not (chromium := shutil.which("chromium")):
        (pytest.fail if os.environ.get("CONGEST_REQUIRE_BROWSER") else pytest.skip)("chromium is not on PATH")
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        flags = ["--disable-gpu", "--disable-background-networking", "--disable-component-update"]
        yield playwright.chromium.launch(executable_path=chromium, args=flags)


@pytest.fixture
def show(browser, tmp_path):
    """Open a page. Any console error or request fails the test."""
    page = browser.new_page(viewport={"width": 1200, "height": 800})
    faults = []
    page.on("console", lambda message: message.type == "error" and faults.append(message.text))
    page.on("pageerror", faults.append)
    page.on("request", lambda request: request.url.endswith("/page.html") or faults.append(request.url))

    def show(html=None, **options):
        html = html or render_page(congest.read_trace(tmp_path / "log"), **options)
        (tmp_path / "page.html").write_text(html, "utf-8")
        page.goto((tmp_path / "page.html").as_uri())
        return page

    yield show
    page.close()
    assert faults == []


def picture(page):
    page.evaluate("() => new Promise(requestAnimationFrame)")
    return hash(page.evaluate("document.getElementById('map').toDataURL()"))


def click_node(page, index):
    picture(page)
    x, y = page.evaluate("i => [screenX[i], screenY[i]]", index)
    page.locator("#map").click(position={"x": x, "y": y})


async def flood(node):
    with node.phase(HOSTILE):
        if not node.input:
            await node.wait()
        node.log.info(HOSTILE, **{"depth": node.round, HOSTILE: HOSTILE})
        node.broadcast("</script>")
    with node.phase("rest"):
        while node.round < 1000:
            await node.wait(until=1000)
        node.broadcast(0)


@pytest.fixture
def flooded(tmp_path):
    graph = nx.path_graph([HOSTILE, "b", "c", "d", "e"])
    graph.name = HOSTILE
    return congest.run(graph, flood, inputs={HOSTILE: True}, trace=tmp_path / "log", trace_level="messages")


def test_stepping_scrubbing_and_playing_change_what_is_shown(show, flooded):
    page = show()
    pictures = set()
    for key, status in [("Home", "Round 0 "), ("ArrowRight", "Round 1 "), ("ArrowRight", "Round 2 ")]:
        page.keyboard.press(key)
        assert page.inner_text("#status").startswith(status)
        pictures.add(picture(page))
    assert len(pictures) == 3

    width = page.locator("#scrub").bounding_box()["width"]
    page.locator("#scrub").click(position={"x": width * 5 / 7, "y": 20})
    assert page.inner_text("#status").startswith("Round 5 ")
    page.click("#forward")
    assert page.inner_text("#status") == "Round 1,001 of 1,001 · rest · 8 messages, 8 bits"

    page.select_option("#speed", "10")
    page.keyboard.press("Home")
    page.click("#play")
    page.locator("#status", has_text="the end").wait_for()
    assert page.inner_text("#play") == "Play"


def test_names_and_values_stay_text(show, flooded):
    page = show()
    click_node(page, 0)
    page.select_option("#field", HOSTILE)
    for part in ("#title", "#inspector h3", "#inspector .entry", "#phases"):
        assert HOSTILE in page.locator(part).first.text_content()
    assert 'to b: "</script>" (72 bits)' in page.inner_text("#inspector")
    assert (page.title(), page.locator("img").count()) == (HOSTILE, 0)


def test_a_users_field_colours_the_nodes_and_the_map_pans_zooms_and_darkens(show, flooded):
    page = show()
    assert page.input_value("#field") == "depth"
    assert page.inner_text("#legend").split()[:5] == ["0", "1", "2", "3", "4"]

    def drag():
        page.mouse.move(300, 200)
        page.mouse.down()
        page.mouse.move(380, 260)
        page.mouse.up()

    pictures = [picture(page)]
    for action in (
        lambda: page.select_option("#field", ""),
        drag,
        lambda: page.click("#zoom-in"),
        lambda: page.click("#theme"),
    ):
        action()
        pictures.append(picture(page))
    assert len(set(pictures)) == 5


def test_each_layer_of_shortest_paths_draws_something_and_stretch_is_right(show, tmp_path):
    graph = congest.load_graph("grid:3x40")
    paths = congest.sssp(
        graph,
        0,
        1,
        profile=congest.Profile(reach=40),
        engine="direct",
        trace=tmp_path / "log",
        trace_level="nodes",
    )
    page = show()
    for box in page.locator("#layers input").all():
        box.uncheck()
    bare = picture(page)
    for layer in ("BFS tree", "Centers", "Overlay", "Hop set", "Final tree"):
        page.get_by_label(layer).check()
        assert picture(page) != bare, layer
        page.get_by_label(layer).uncheck()
    assert {"type", "stretch"} <= set(page.locator("#field option").all_inner_texts())
    page.fill("#find", "77")
    stretch = paths.distances[77] / nx.dijkstra_path_length(graph, 0, 77)
    assert f"estimate {paths.distances[77]:,}, by {paths.parents[77]}" in page.inner_text("#inspector")
    assert f"stretch {stretch:.6g}" in page.inner_text("#inspector")


def test_bellman_ford_from_several_sources_shows_the_first(show, tmp_path):
    graph, log = congest.load_graph("path:6"), {"trace": tmp_path / "log", "trace_level": "nodes"}
    congest.multi_source(graph, [0, 5], algorithm="bellman-ford", **log)
    page = show()
    shown = page.evaluate("['estimate', 'stretch'].map(field => valueAt(field, 4, Infinity))")
    assert shown == [nx.dijkstra_path_length(graph, 0, 4), 1]


def test_real_coordinates_are_used(show, tmp_path):
    graph = congest.load_graph("topohub:sndlib/polska")
    congest.sssp(graph, algorithm="bellman-ford", trace=tmp_path / "log")
    page = show()
    picture(page)
    xs, ys = page.evaluate("[Array.from(screenX), Array.from(screenY)]")
    for axis, on_screen in enumerate([xs, [-y for y in ys]]):
        assert max(graph, key=on_screen.__getitem__) == max(graph, key=lambda v: graph.nodes[v]["pos"][axis])
    assert "only each round's totals" in page.inner_text("#notice")


def test_a_long_log_is_thinned_to_fit_and_says_so(show, tmp_path):
    async def protocol(node):
        while node.round < 1500:
            node.broadcast(node.round)
            await node.next_round()
            node.log.info("tick", count=node.round)

    congest.run(nx.path_graph(3), protocol, engine="direct", trace=tmp_path / "log", trace_level="messages")
    empty = len(render_page(congest.read_trace(tmp_path / "log"), page_bytes=3000))
    page = show(page_bytes=40_000)
    assert (tmp_path / "page.html").stat().st_size <= empty + 40_000
    assert "thinned" in page.inner_text("#notice")
    click_node(page, 1)
    assert "tick: count 1,500" in page.inner_text("#inspector")


def test_a_failed_run_of_one_node_still_has_a_page(show, tmp_path):
    async def protocol(node):
        raise KeyError("lost")

    with pytest.raises(KeyError):
        congest.run(nx.empty_graph(1), protocol, trace=tmp_path / "log", trace_level="nodes")
    assert "The run failed: KeyError: 'lost'" in show().inner_text("#notice")


def test_a_result_shows_itself_in_a_notebook(show, flooded):
    page = show("<link rel=icon href=data:,><meta charset=utf-8>" + flooded._repr_html_())
    assert "the end" in page.frame_locator("iframe").locator("#status").inner_text()
    without_log = congest.run(nx.path_graph(5), flood, inputs={0: True})
    assert HOSTILE in show("<link rel=icon href=data:,>" + without_log._repr_html_()).inner_text("table")


def test_a_lost_message_is_not_shown_as_received(show, tmp_path):
    async def greet(node):
        node.broadcast("hi")
        await node.next_round()

    faults = congest.Faults(link_failures=[congest.LinkFailure("b", "a", one_way=True)], crashes={"d": 1})
    congest.run(nx.path_graph("abcd"), greet, faults=faults, trace=tmp_path / "log", trace_level="messages")
    page = show()
    shown = {}
    for index, name in enumerate("abcd"):
        click_node(page, index)
        lines = page.locator("#inspector .entry span:last-child").all_text_contents()
        shown[name] = [line.partition(":")[0] for line in lines if '"hi"' in line]
    assert shown == {
        "a": ["to b", "lost on the way from b"],
        "b": ["from a", "to c, lost on the way to a", "from c"],
        "c": ["from b", "to b, lost on the way to d", "from d"],
        "d": ["lost on the way from c", "to c"],
    }


@pytest.mark.parametrize("algorithm", ["hkn", "bellman-ford"])
def test_long_ids_and_several_sources_keep_their_tree(show, tmp_path, algorithm):
    ids = {v: 2**63 + v for v in range(5)}
    options = {"ids": ids, "algorithm": algorithm, "trace": tmp_path / "log", "trace_level": "nodes"}
    congest.multi_source(nx.path_graph(5), [0, 4], **options)
    page = show()
    parents = page.evaluate("[0, 1, 2, 3, 4].map((node) => idsIn('by')(node, about.rounds))")
    assert parents == [[], [0], [1], [2], [3]]
    click_node(page, 3)
    assert f"ID {2**63 + 3} " in page.inner_text("#inspector")


def test_faults_show_on_the_map_and_in_the_inspector(show, tmp_path):
    log_every_fault(tmp_path / "log")
    page = show()
    assert "ended by stop_when" in page.inner_text("#notice")
    for layer in (
        "Lost",
        "Delayed",
        "Replaced",
        "Byzantine",
        "Crashed",
    ):
        page.evaluate(f"goTo({2 if 'Crashed' in layer else 1})")
        before = picture(page)
        page.locator("#layers").get_by_label(layer).uncheck()
        assert picture(page) != before, layer
    click_node(page, 2)
    lines = page.locator("#inspector .entry span:last-child").all_text_contents()
    assert "a message to b was lost" in lines
    assert 'from b: 0 (1 bit), delayed until round 2, replaced by "lie"' in lines
    assert "to b, lost on the way to a: 0 (1 bit)" in lines  # It is held up until after the crash.
