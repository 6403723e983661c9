"""`simulate_sssp` under trio and asyncio."""

import asyncio
import inspect
import threading

import oracles
import pytest
import trio

import congest

GRID = congest.load_graph("grid:5x5")
HOSTS = pytest.mark.parametrize("host", [trio.run, lambda main: asyncio.run(main())], ids=["trio", "asyncio"])


@HOSTS
@pytest.mark.parametrize(
    "options",
    [{}, {"engine": "direct"}, {"model": "clique"}, {"model": "streaming"}, {"algorithm": "bellman-ford"}],
    ids=str,
)
def test_it_gives_what_sssp_gives(host, options):
    paths = host(lambda: congest.simulate_sssp(GRID, 7, 0.25, **options))
    oracles.check_paths(GRID, 7, 0.25, paths.distances, paths.parents)
    assert paths == congest.sssp(GRID, 7, 0.25, **options)


def test_it_is_an_async_function_with_the_arguments_of_sssp():
    assert inspect.iscoroutinefunction(congest.simulate_sssp)
    assert inspect.signature(congest.simulate_sssp) == inspect.signature(congest.sssp)


@HOSTS
def test_errors_and_warnings_reach_the_caller(host):
    with pytest.raises(congest.InputError, match="99"):
        host(lambda: congest.simulate_sssp(GRID, 99))
    apart = GRID.copy()
    apart.add_node(25)
    with pytest.warns(UserWarning, match="25 of 26 nodes"):
        host(lambda: congest.simulate_sssp(apart, 0))


class Hold:
    """A `progress` that holds a run until the test has asked for it to be cancelled."""

    def __init__(self, is_beside_trio):
        self.is_beside_trio = is_beside_trio
        self.started, self.go_on, self.calls = threading.Event(), threading.Event(), 0

    def __call__(self, _):
        self.calls += 1
        self.started.set()
        assert self.go_on.wait(60)
        if self.is_beside_trio:  # A stream has a thread of its own, which could outrun the request.
            trio.from_thread.run_sync(lambda: None)


@pytest.mark.parametrize("options", [{}, {"engine": "direct"}, {"model": "streaming"}], ids=str)
def test_asyncio_gathers_several_runs_and_cancels_one(options, tmp_path):
    hold = Hold(is_beside_trio="model" in options)
    logged = {} if "model" in options else {"trace": tmp_path / "log"}

    async def main():
        long = congest.simulate_sssp(congest.load_graph("path:400"), progress=hold, **options, **logged)
        doomed = asyncio.create_task(long)
        others = [asyncio.create_task(congest.simulate_sssp(GRID, v, 0.25, **options)) for v in (0, 9)]
        await asyncio.to_thread(hold.started.wait)
        doomed.cancel()
        await asyncio.sleep(0)
        hold.go_on.set()
        return await asyncio.gather(doomed, *others, return_exceptions=True)

    cancelled, *finished = asyncio.run(main())
    assert isinstance(cancelled, asyncio.CancelledError)
    for source, paths in zip((0, 9), finished, strict=True):
        oracles.check_paths(GRID, source, 0.25, paths.distances, paths.parents)
    if logged:
        assert '"interrupted"' in logged["trace"].read_text("utf-8").splitlines()[-1]
    else:
        assert hold.calls == 1


async def test_trio_cancels_a_run(tmp_path):
    with trio.CancelScope() as scope:
        await congest.simulate_sssp(GRID, trace=tmp_path / "log", progress=lambda _: scope.cancel())
    assert scope.cancelled_caught
    assert '"interrupted"' in (tmp_path / "log").read_text("utf-8").splitlines()[-1]
