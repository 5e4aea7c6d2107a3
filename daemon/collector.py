"""Garbage collection in steps that fit between two ticks of the pacer.

Python collects once the number of objects has grown. Under steady load it hardly grows, while the young generations
fill with all that every call holds, so the rare collection takes longer than a frame lasts.
"""

from __future__ import annotations

import gc
import sys

STEP_SECONDS = 0.1
CENSUS_SECONDS = 5.0
GROWTH = 1.25  # of the number of allocated blocks, before a full collection is worth its stall
_USUAL_THRESHOLDS = gc.get_threshold()
_NEVER = 2**31 - 1


class Collector:
    def __init__(self) -> None:
        self._next_step = self._next_census = 0.0
        self._blocks: int | None = None

    def start(self) -> None:
        """Until `stop`, full collections happen only in `step`."""
        gc.set_threshold(*_USUAL_THRESHOLDS[:2], _NEVER)

    def stop(self) -> None:
        gc.set_threshold(*_USUAL_THRESHOLDS)

    def step(self, now: float) -> None:
        if now < self._next_step:
            return
        self._next_step = now + STEP_SECONDS
        gc.collect(1)
        if now >= self._next_census:
            self._next_census = now + CENSUS_SECONDS
            if self._blocks is None:
                self._blocks = sys.getallocatedblocks()
            elif sys.getallocatedblocks() >= GROWTH * self._blocks:
                gc.collect()
                self._blocks = sys.getallocatedblocks()
