import asyncio
import gc
import socket
import threading
import time
import weakref

import numpy as np
import pytest
from fake_engine import FakeEngine

from vachak.adapters.server.listeners import listen_tcp
from vachak.adapters.web.server import serving_web
from vachak.daemon import collector
from vachak.daemon.config import Config
from vachak.daemon.events import Audio, Busy, Done, Failed, Final, Mark, Started, Stopped
from vachak.daemon.scheduler import EARLY_JOBS_AT_ONCE, Scheduler
from vachak.daemon.service import Service
from vachak.errors import VachakError

BOOK = "a " * 50_000


@pytest.fixture
async def service():
    service = Service(FakeEngine(), Config())
    yield service
    await service.close()


async def until(condition):
    async with asyncio.timeout(60):
        while not condition():
            await asyncio.sleep(0.002)


async def test_the_earliest_deadline_runs_first():
    scheduler, gate, order = Scheduler("test"), threading.Event(), []
    scheduler.submit(0, gate.wait, lambda _: None)
    for deadline in (30, 10, 20):
        scheduler.submit(deadline, lambda deadline=deadline: deadline, order.append)
    gate.set()
    await until(lambda: len(order) == 3)
    scheduler.close()
    assert order == [10, 20, 30]


async def test_work_for_much_later_runs_a_little_in_each_turn_of_the_loop():
    scheduler, ran, delivered, last = Scheduler("test"), [], [], threading.Event()
    later = time.monotonic() + 100
    for _ in range(20):
        scheduler.submit(later, lambda: ran.append(1), delivered.append)
    assert not last.wait(0.05)  # the loop is held, and the thread is free
    assert len(ran) <= EARLY_JOBS_AT_ONCE
    scheduler.submit(0, last.set, delivered.append)
    assert last.wait(60)
    await until(lambda: len(delivered) == 21)
    scheduler.close()


async def test_a_key_echo_goes_ahead_of_books(service):
    books = [service.speak(BOOK) for _ in range(5)]
    for book in books:
        while not isinstance(event := await anext(book), Mark) or event.start < 1200:  # a minute in
            pass
    gate = threading.Event()
    service.scheduler_for("", service.config.options).submit(0, gate.wait, lambda _: None)
    for book in books:
        while book.poll():
            pass
    key = service.speak("k")
    key.poll()
    made = len(service.engine.spoken)
    gate.set()
    await until(lambda: len(service.engine.spoken) >= made + 6)
    assert service.engine.spoken[made] == "k"


async def test_a_key_echo_does_not_wait_while_a_book_is_opened(service):
    gate, speak = threading.Event(), service.engine.speak
    service.engine.speak = lambda text, options: (text is not BOOK or gate.wait()) and speak(text, options)
    service.speak(BOOK).poll()
    assert (await asyncio.wait_for(service.synthesize("k"), 30)).seconds == 0.1
    gate.set()


async def test_little_is_made_ahead_of_the_listener(service):
    book = service.speak(BOOK)
    while not isinstance(await anext(book), Audio):
        pass
    await service.synthesize("z " * 200)
    assert service.engine.spoken.count("a") < 20
    book.stop()
    assert [event async for event in book] == [Stopped()]


async def test_whole_speech_has_a_limit(service):
    with pytest.raises(VachakError, match="longer than 1 seconds"):
        await service.synthesize(BOOK, max_seconds=1)


async def test_an_overloaded_pacer_refuses_new_lines_but_not_local_ones(service):
    service.pacer.lateness = 1.0
    for _ in range(service.config.limits.guaranteed_lines):
        service.admit()
    with pytest.raises(Busy):
        service.admit()
    service.admit(always=True)


async def test_barge_in_leaves_no_further_frame_and_silence_goes_on(service):
    frames = []
    with service.pacer.open(frames.append, 16000, fill=True) as stream:
        playing = asyncio.create_task(stream.play(utterance := service.speak(BOOK)))
        await until(lambda: any(map(any, frames)))
        utterance.stop()
        frames.clear()
        assert await playing == Stopped()
        await until(lambda: len(frames) > 2)
    assert set(frames) == {bytes(640)}


async def test_the_pacer_catches_up_after_a_stall(service):
    frames = []
    with service.pacer.open(frames.append, fill=True):
        began = time.monotonic()
        time.sleep(0.3)  # the stall
        await until(lambda: len(frames) >= (time.monotonic() - began) / 0.02 - 1)
        assert len(frames) <= (time.monotonic() - began) / 0.02 + 2


async def test_a_refused_frame_is_offered_again_and_a_broken_call_ends_alone(service):
    offers = []

    def reluctant(frame):
        offers.append(frame)
        return len(offers) > 2

    with service.pacer.open(lambda _: 1 / 0, 16000) as broken, service.pacer.open(reluctant, 16000) as stream:
        finals = await asyncio.gather(broken.play(service.speak("a")), stream.play(service.speak("b")))
    assert (finals[0].code, finals[1], len(offers)) == ("internal", Done(), 7)


async def test_synthesis_waits_for_a_run_of_writes(service):
    ran, ran_during_the_write = threading.Event(), []

    def write(_):
        if not ran_during_the_write:
            service.scheduler_for("", service.config.options).submit(0, ran.set, lambda _: None)
            ran_during_the_write.append(ran.wait(0.1))

    with service.pacer.open(write, fill=True):
        await until(ran.is_set)
    assert ran_during_the_write == [False]


class Cycle:
    def __init__(self):
        self.me = self


def test_old_garbage_is_collected_only_once_memory_has_grown(monkeypatch):
    steps, cycle = collector.Collector(), Cycle()
    monkeypatch.setattr(collector.sys, "getallocatedblocks", iter([1000, 1100, 1300, 1000]).__next__)
    old, young = weakref.ref(cycle), weakref.ref(Cycle())
    steps.start()
    try:
        steps.step(0)
        del cycle
        steps.step(collector.CENSUS_SECONDS)
        assert (young(), old() is None) == (None, False)
        steps.step(2 * collector.CENSUS_SECONDS)
        assert old() is None
    finally:
        steps.stop()


async def test_the_pacer_takes_over_garbage_collection_only_while_it_runs(service):
    gc.set_threshold(*collector._USUAL_THRESHOLDS)
    usual, frames = gc.get_threshold(), []
    garbage = weakref.ref(Cycle())
    with service.pacer.open(frames.append, fill=True):
        await until(lambda: frames)
        assert (garbage(), gc.get_threshold()[2] > 10**6) == (None, True)
    await until(lambda: gc.get_threshold() == usual)


class Loudspeaker:
    """Stands for a device, and keeps what it was given."""

    def __init__(self):
        self.audio, self.drops, self.opened, self.failures = b"", 0, 0, 0

    def open(self, rate):
        self.opened += 1
        return self

    def write(self, audio):
        if self.failures:
            self.failures -= 1
            raise OSError("unplugged")
        self.audio += audio

    def drop(self):
        self.drops += 1

    def close(self, finish=False):
        pass

    @property
    def letters(self):
        samples = np.frombuffer(self.audio, np.int16)
        return "".join(dict.fromkeys(map(chr, samples[samples != 0])))


@pytest.fixture
def device(service):
    device = Loudspeaker()
    service.speaker.open_output = device.open
    return device


async def test_priorities_and_one_open_stream(service, device):
    queue = service.speaker
    requests = [("a", "normal"), ("l", "low"), ("n", "normal")]
    playbacks = [queue.say(service.speak(text), priority) for text, priority in requests]
    assert [await playback.wait() for playback in playbacks] == [Done()] * 3
    assert (device.letters, device.opened, device.drops) == ("anl", 1, 0)


async def test_an_interrupt_drops_the_queue_and_the_buffer_and_ends_a_pause(service, device):
    queue = service.speaker
    older = [queue.say(service.speak(BOOK)), queue.say(service.speak("w"))]
    await until(lambda: device.audio)
    queue.pause()
    assert await queue.say(service.speak("i"), "interrupt").wait() == Done()
    assert ([playback.final for playback in older], device.letters) == ([Stopped()] * 2, "ai")
    queue.say(service.speak("b " * 1000))
    await until(lambda: "b" in device.letters)
    drops = device.drops
    queue.stop()
    await until(lambda: device.drops > drops)


async def test_marks_come_as_they_are_heard(service, device):
    heard, began = [], time.monotonic()
    await service.speaker.say(service.speak("a b c d"), on_event=lambda e: heard.append((e, time.monotonic()))).wait()
    assert [type(event) for event, _ in heard] == [Started, Mark, Mark, Mark, Mark, Done]
    assert all(at - began >= 0.099 * index for index, (_, at) in enumerate(heard[1:]))


async def test_a_pause_loses_no_audio_and_repeats_no_mark(service, device):
    events = []
    playback = service.speaker.say(service.speak("a b c d e f"), on_event=events.append)
    await until(lambda: "b" in device.letters)
    service.speaker.pause()
    await service.synthesize("z " * 100)
    service.speaker.resume()
    await playback.wait()
    samples = np.frombuffer(device.audio, np.int16)
    assert all(np.count_nonzero(samples == ord(letter)) >= 1600 for letter in "abcdef")
    assert [event.start for event in events if isinstance(event, Mark)] == [0, 2, 4, 6, 8, 10]
    assert sum(isinstance(event, Final) for event in events) == 1


async def test_a_device_that_goes_away_is_opened_again(service, device):
    device.failures = 1
    assert await service.speaker.say(service.speak("a")).wait() == Done()
    device.failures = 10**6
    assert await service.speaker.say(service.speak("b")).wait() == Failed("the speakers have gone", "device")
    device.failures = 0
    failed, spoken = service.speaker.say(service.speak("BOOM")), service.speaker.say(service.speak("c"))
    assert ((await failed.wait()).code, await spoken.wait(), device.letters) == ("internal", Done(), "ac")


async def test_small_frames_are_not_held_back_by_tcp(service):
    ((listener,),) = listen_tcp("127.0.0.1", 0, workers=1)
    async with serving_web(service, [listener], []) as web:
        _, writer = await asyncio.open_connection(*listener.getsockname())
        await until(lambda: web.server_state.connections)
        (connection,) = web.server_state.connections
        assert connection.transport.get_extra_info("socket").getsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY)
        writer.close()
