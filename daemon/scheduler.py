"""A thread that does short jobs off the event loop, the earliest deadline first."""

from __future__ import annotations

import asyncio
import heapq
import itertools
import math
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from queue import SimpleQueue
from typing import Any

# Work due later than this is for a client that reads ahead. Only a little of it runs in each turn of the event loop,
# which would otherwise wait for the GIL behind all of it, and then have all of its audio to send.
EARLY_SECONDS = 2.5
EARLY_JOBS_AT_ONCE = 2

Job = Callable[[], Any]
Delivery = Callable[[Any], None]


class RightOfWay:
    """While the event loop is in a `with` block of this, a scheduler starts no job.

    Each write to a socket lets go of the GIL, so a run of writes would otherwise wait for every job in the queue.
    """

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._taken = False

    def __enter__(self) -> None:
        self._taken = self._lock.acquire(blocking=False)  # the loop itself never waits

    def __exit__(self, *_: object) -> None:
        if self._taken:
            self._lock.release()

    def give(self) -> None:
        with self._lock:
            pass


class Scheduler:
    def __init__(self, name: str, right_of_way: RightOfWay | None = None) -> None:
        self._loop = asyncio.get_running_loop()
        self._right_of_way = right_of_way or RightOfWay()
        # A heap and a count, each changed in one step under the GIL: PriorityQueue's lock would stall the event loop.
        self._jobs: list[tuple[float, int, Job | None, Delivery | None]] = []
        self._tickets: SimpleQueue[None] = SimpleQueue()
        self._early: list[tuple[float, int, Job, Delivery]] = []
        self._early_running = 0
        self._order = itertools.count()
        self.lateness = 0.0  # seconds by which the job in hand missed its deadline
        threading.Thread(target=self._work, name=name, daemon=True).start()

    def submit(self, deadline: float, job: Job, deliver: Delivery) -> None:
        """Run `job`, then call `deliver` on the event loop with its result, or with the exception that it raised."""
        if deadline < time.monotonic() + EARLY_SECONDS:
            self._put(deadline, job, deliver)
        else:
            heapq.heappush(self._early, (deadline, next(self._order), job, deliver))
            self._release_early()

    def close(self) -> None:
        self._put(-math.inf, None, None)

    def _release_early(self) -> None:
        if self._early and self._early_running < EARLY_JOBS_AT_ONCE:
            deadline, _, job, deliver = heapq.heappop(self._early)
            self._early_running += 1
            self._put(deadline, job, partial(self._deliver_early, deliver))

    def _deliver_early(self, deliver: Delivery, result: object) -> None:
        self._early_running -= 1
        self._release_early()
        deliver(result)

    def _put(self, deadline: float, job: Job | None, deliver: Delivery | None) -> None:
        heapq.heappush(self._jobs, (deadline, next(self._order), job, deliver))
        self._tickets.put(None)

    def _work(self) -> None:
        while True:
            self._tickets.get()
            self._right_of_way.give()
            deadline, _, job, deliver = heapq.heappop(self._jobs)
            if job is None or deliver is None:
                return
            self.lateness = time.monotonic() - deadline
            try:
                result = job()
            except Exception as error:
                result = error
            self.lateness = 0.0
            with suppress(RuntimeError):  # the loop has closed
                self._loop.call_soon_threadsafe(deliver, result)
            del job, deliver, result  # an idle thread must not keep the last text alive
