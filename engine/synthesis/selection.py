"""Choose a recorded unit for each half of each phone."""

from __future__ import annotations

import tomllib
from collections.abc import Mapping
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from vachak.options import LANGUAGES
from vachak.phones import PHONES, Phone
from vachak.prosody.context import COLUMN
from vachak.synthesis import _native
from vachak.synthesis.keys import KEY, KEY_COLUMNS, make_keys
from vachak.voice.inventory import Inventory

# A phone's costs depend on its profile: its class, its voicing, and whether its phrase is about to end.
# The kernel gets each profile twice, the second time for English.
CLASSES = ("vowel", "sonorant", "fricative", "stop")
PROFILES = [(kind, voiced, closing) for closing in (0, 1) for kind in CLASSES for voiced in (0, 1)]
CLOSING_SYLLABLES = 3
VOICED_ONLY = ("pitch", "creak")
USUAL, TIMED, RISING = "usual", "timed", "rising"


def phone_class(phone: Phone) -> str:
    kind = {"offglide": "vowel", "affricate": "stop"}.get(phone.kind, phone.kind)
    return kind if kind in CLASSES else "sonorant"


_PROFILE_OF_PHONE = np.array([PROFILES.index((phone_class(p), int(p.voiced), 0)) for p in PHONES], np.uint8)
_PROFILE_STEP = np.array([len(PROFILES) // 2 * (left < CLOSING_SYLLABLES) for left in range(256)], np.uint8)
_ENGLISH_STEP = np.array([len(PROFILES) * (lang == "en") for lang in LANGUAGES], np.uint8)


def cost_table() -> dict[str, Any]:
    return tomllib.loads(Path(__file__).with_name("costs.toml").read_text(encoding="utf-8"))


def _columns(name: str) -> list[int]:
    """The key column that a cost applies to in each half of a phone."""
    return [
        KEY[name.replace("near", near).replace("far", far).replace("pitch", pitch)]
        for near, far, pitch in (("previous", "next", "first_pitch"), ("next", "previous", "second_pitch"))
    ]


def _weights(table: Mapping[str, Any], aim: str) -> NDArray[np.uint8]:
    """[profile][half][key column]"""
    weights = np.zeros((2 * len(PROFILES), 2, KEY_COLUMNS), np.uint8)
    changes = table["aim"].get(aim, {})
    for number, (kind, voiced, closing) in enumerate(2 * PROFILES):
        steps = {name: step for name, (step, _) in table["target"].items()} | table["class"].get(kind, {})
        if number >= len(PROFILES):
            steps |= table["english"]["everywhere"] | table["english"].get(kind, {})
        steps |= changes.get("everywhere", {})
        if closing:
            steps |= table["closing"] | changes.get("closing", {})
        for name, step in steps.items():
            weights[number, (0, 1), _columns(name)] = step if voiced or name not in VOICED_ONLY else 0
    return weights


class Costs:
    """costs.toml in the form that the kernel reads."""

    def __init__(self, table: Mapping[str, Any]) -> None:
        self.candidates, self.beam = table["search"]["candidates"], table["search"]["beam"]
        self.caps = np.zeros(KEY_COLUMNS, np.uint8)
        for name, (_, cap) in table["target"].items():
            self.caps[_columns(name)] = cap
        self.weights = {aim: _weights(table, aim) for aim in (USUAL, TIMED, RISING)}
        if max((weights @ self.caps.astype(int)).max() for weights in self.weights.values()) >= 1 << 16:
            raise ValueError("target costs must add up to less than 65,536")
        join = table["join"]
        factors = np.array([(join["between_phones"], join[kind]) for kind, _, _ in 2 * PROFILES])
        self.joins = (factors[:, :, None] * (join["fixed"], join["spectrum"])).round().astype(np.int32)


@cache
def default_costs() -> Costs:
    return Costs(cost_table())


def profiles_of(contexts: NDArray[np.uint8]) -> NDArray[np.uint8]:
    closing = _PROFILE_STEP.take(contexts[COLUMN["syllables_left_in_phrase"]])
    return _PROFILE_OF_PHONE.take(contexts[0]) + closing + _ENGLISH_STEP.take(contexts[COLUMN["language"]])


def select_units(
    inventory: Inventory, contexts: NDArray[np.uint8], measures: NDArray[np.float32], costs: Costs, aim: str = USUAL
) -> NDArray[np.int32]:
    """Two rows of `inventory.units` for each phone."""
    chosen = np.empty(2 * contexts.shape[1], np.int32)
    _native.select_units(
        inventory.keys, inventory.units, inventory.edges, inventory.pools, len(PHONES),
        costs.weights[aim], costs.caps, costs.joins, costs.candidates, costs.beam,
        make_keys(contexts, measures), profiles_of(contexts), chosen,
    )  # fmt: skip
    return chosen
