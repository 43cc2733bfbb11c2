import threading
import time

import pytest

from support.feedback import Recorder
from zeroplane.core.errors import Cancelled, ZeroplaneError
from zeroplane.core.feedback import Feedback
from zeroplane.core.raster.tiles import MAX_THREADS, run_tiles, stop_if_abandoned


def test_results_come_in_order_with_progress():
    def slow_first(tile):
        time.sleep(0.05 if tile == 0 else 0)
        return tile**2

    recorder = Recorder()
    assert list(run_tiles(slow_first, range(9), recorder.feedback)) == [(n, n**2) for n in range(9)]
    assert recorder.progress == sorted(recorder.progress)
    assert recorder.progress[-1] == 1


def test_only_a_few_tiles_are_made_ahead():
    started = []
    for tile, _ in run_tiles(started.append, range(100)):
        assert len(started) <= tile + MAX_THREADS + 2


def test_an_error_in_a_tile_ends_the_run():
    def fail(tile):
        raise ZeroplaneError(f"tile {tile}")

    with pytest.raises(ZeroplaneError, match="tile 0"):
        list(run_tiles(fail, range(5)))


def test_cancelling_ends_the_run_and_the_tile_under_way():
    started, stopped = threading.Event(), threading.Event()

    def long_tile(tile):
        started.set()
        try:
            for _ in range(3000):
                stop_if_abandoned()
                time.sleep(0.01)
        except Cancelled:
            stopped.set()

    with pytest.raises(Cancelled):
        list(run_tiles(long_tile, [0], Feedback(is_cancelled=started.is_set)))
    assert stopped.wait(20)
