"""The load test must count what is late, and only that."""

import importlib.util
import socket
import time
from pathlib import Path

import pytest

from vachak.adapters.web.channel import frame

spec = importlib.util.spec_from_file_location("load", Path(__file__).parents[2] / "bench" / "load.py")
load = importlib.util.module_from_spec(spec)
spec.loader.exec_module(load)


@pytest.fixture
def line():
    """A call that is past its handshake, and the daemon's end of it."""
    with socket.create_server(("127.0.0.1", 0)) as listener:
        call = load.Call(f"ws://127.0.0.1:{listener.getsockname()[1]}", None, load.Tally())
        call.open = True
        with listener.accept()[0] as far_end, call.socket:
            yield call, far_end


def test_a_frame_is_timed_when_it_arrives_and_not_when_it_is_read(line):
    call, far_end = line
    for _ in range(50):  # the kernel takes a moment to turn timestamps on
        call.due, before = None, time.time()
        far_end.sendall(frame(bytes(160)))
        time.sleep(0.05)
        reading = time.time()
        call.read()
        if before <= call.due - load.FRAME_SECONDS < reading:
            return
    pytest.fail("every frame was timed when it was read")


def test_a_stall_makes_late_the_frames_that_it_held_up(line):
    call, _ = line
    audio, mark = frame(bytes(160)), frame({"type": "mark"})
    call.take_apart(audio + mark + audio[:9], 0.0)
    call.take_apart(call.held + audio[9:], 0.039)
    call.take_apart(audio * 3 + mark, 0.095)
    tally = call.tally
    assert (tally.frames, tally.late, tally.late_together, round(tally.worst, 3)) == (5, 2, 2, 0.055)


@pytest.mark.parametrize("capacity", [130, 499, 500, 700, 1100])
def test_the_search_closes_in_on_the_most_calls(capacity):
    most, fewest = load.find_most(lambda count: count <= capacity, 500, runs=6)
    assert most <= capacity < fewest <= 1.15 * most
