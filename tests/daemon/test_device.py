import asyncio
from types import SimpleNamespace

import pytest

from vachak.daemon.device import Device
from vachak.errors import VachakError


async def test_a_fault_that_nobody_waited_for_does_not_fail_the_next_speech():
    heard, openings = [], [False, True]

    def open_output(sample_rate):
        if not openings.pop(0):
            raise VachakError("no speakers")
        return SimpleNamespace(write=heard.append, close=lambda finish=False: None)

    device = Device(open_output)
    device.write(b"trailing silence", 16000)
    while device.backlog:
        await asyncio.sleep(0.001)
    device.write(b"speech", 16000)
    await device.settle(0)
    await device.close().wait()
    assert heard == [b"speech"]


async def test_a_fault_of_the_latest_write_is_raised():
    def open_output(sample_rate):
        raise VachakError("no speakers")

    device = Device(open_output)
    device.write(b"speech", 16000)
    with pytest.raises(VachakError, match="no speakers"):
        await device.settle(0)
    await device.close().wait()
