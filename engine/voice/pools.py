"""Which units compete for each half-phone: its diphone's, and where those are few, the next best."""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from vachak.phones import PHONES, Phone

POOLS = 4
ENOUGH = 30  # with fewer units of the very diphone, look further
WIDE_POOL = 320  # units of the same phone with other neighbours
CLOSE_ENOUGH = 1.3  # a phone within this distance may stand in even for one that the voice has
VOWEL_COST, CONSONANT_COST = 600, 60  # for each step of distance: a stand-in for a vowel is far more often misheard
_RELATED = [
    {"vowel", "offglide"}, {"offglide", "glide"}, {"stop", "affricate"}, {"affricate", "fricative"},
    {"rhotic", "lateral"}, {"rhotic", "stop"},
]  # fmt: skip


def phone_distance(a: Phone, b: Phone) -> float:
    """Under CLOSE_ENOUGH for variants that no word is told apart by; far above it for phones that contrast."""
    vocalic = {a.kind, b.kind} <= {"vowel", "offglide"}
    kinds = 0 if a.kind == b.kind else (0.8 if vocalic else 3) if {a.kind, b.kind} in _RELATED else 10
    place_weight = 3 if a.kind in ("stop", "affricate") else 1
    return (
        kinds
        + place_weight * abs(a.place - b.place)
        + 0.7 * abs(a.openness - b.openness)
        + abs(a.round - b.round)
        + 0.5 * abs(a.long - b.long)
        + 3 * ((max(a.long, b.long) > 1) and a != b)
        + 3 * abs(a.voiced - b.voiced)
        + 2.5 * abs(a.aspirated - b.aspirated)
        + 1.5 * abs(a.nasal - b.nasal)
    )


def _neighbour_order() -> NDArray[np.intp]:
    """Each phone's place in a line on which neighbours that colour a sound alike stand together."""

    def place(number: int) -> tuple[float, ...]:
        phone = PHONES[number]
        if phone.kind in ("vowel", "offglide"):
            return 2, round(phone.place), phone.openness, phone.nasal
        return phone.kind != "silence", round(phone.place), phone.voiced, phone.nasal

    return np.argsort(sorted(range(len(PHONES)), key=place))


NEIGHBOUR_RANK = _neighbour_order()


def bucket_of(half: int, phones: NDArray[np.uint8], neighbours: NDArray[np.uint8]) -> NDArray[np.intp]:
    return (half * len(PHONES) + phones.astype(np.intp)) * len(PHONES) + NEIGHBOUR_RANK[neighbours]


def make_pools(sorted_buckets: NDArray[np.intp]) -> NDArray[np.int32]:
    count = len(PHONES)
    starts = np.searchsorted(sorted_buckets, np.arange(2 * count * count + 1)).tolist()
    pools = np.zeros((2, count, count, POOLS, 3), np.int32)
    for phone in range(count):
        nearest = sorted((phone_distance(PHONES[phone], other), n != phone, n) for n, other in enumerate(PHONES))
        step = VOWEL_COST if PHONES[phone].kind == "vowel" else CONSONANT_COST
        for half in range(2):
            rows = [(distance, (half * count + other) * count) for distance, _, other in nearest]
            (least, home), *others = [(distance, row) for distance, row in rows if starts[row] < starts[row + count]]
            variants = [(round((d - least) * step), row) for d, row in others if d <= least + CLOSE_ENOUGH]
            for neighbour, rank in enumerate(NEIGHBOUR_RANK.tolist()):
                first, last = starts[home + rank], starts[home + rank + 1]
                found = [(first, last, 0)]
                if last - first < ENOUGH:
                    found = [
                        (max(starts[home], first - WIDE_POOL // 2), min(starts[home + count], last + WIDE_POOL // 2), 0)
                    ]
                    alike = ((starts[row + rank], starts[row + rank + 1], cost) for cost, row in variants)
                    found += [pool for pool in alike if pool[0] < pool[1]][: POOLS - 1]
                pools[half, phone, neighbour, : len(found)] = found
    return pools
