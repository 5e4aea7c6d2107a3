"""Compile a rule table, `sounds > new sounds / before _ after`, into regular expressions over codes."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable
from functools import partial
from itertools import groupby, product
from operator import methodcaller
from pathlib import Path

from vachak.languages.indic.alphabet import EDGE, Alphabet
from vachak.languages.indic.tables import read_lines

Rewrite = Callable[[str], str]
Rule = tuple[str, Rewrite]  # a code that the word must hold for the rewrite to be worth trying (or ""), and the rewrite
Side = list[tuple[str, int]]  # each item of a context as an expression, and how often it may repeat (0: exactly once)

MAX_REPEATS = 3  # what `*` stands for: a bound keeps the time linear

_ITEM = re.compile(r"!?\{[^{}]*\}[?*]?|\S+")
_REPEATS = {"?": 1, "*": MAX_REPEATS}


def apply(rules: Iterable[Rule], word: str) -> str:
    for needed, rewrite in rules:
        if needed in word:
            word = rewrite(word)
    return word


def one_of(codes: str, negated: bool = False) -> str:
    """A regular expression for any of `codes`. Ranges compile much faster than long lists."""
    if len(codes) == 1 and not negated:
        return re.escape(codes)
    runs = groupby(enumerate(sorted(set(codes))), lambda pair: ord(pair[1]) - pair[0])
    spans = ([code for _, code in run] for _, run in runs)
    inside = "".join(f"{span[0]}-{span[-1]}" if len(span) > 2 else "".join(span) for span in spans)
    return f"[{'^' * negated}{inside}]"


class RuleTable:
    """The three stages of rules.txt. `options` maps the code of each open choice to the codes it may become."""

    def __init__(self, path: Path, alphabet: Alphabet) -> None:
        self.spelling: list[Rule] = []
        self.choices: list[Rule] = []
        self.finish: list[Rule] = []
        self.options: dict[str, str] = {}
        self._stage = self.spelling
        self._alphabet = alphabet
        nasal_vowels = alphabet.nasal_vowels()
        self._classes = {
            "Vowel": alphabet.of_kind("vowel"),
            "Offglide": alphabet.of_kind("offglide"),
            "Consonant": alphabet.consonants(),
            "Oral": "".join(nasal_vowels),
            "Nasalised": "".join(nasal_vowels.values()),
        }
        read_lines(path, self._take)

    def _take(self, line: str) -> None:
        stages = {"[spelling]": self.spelling, "[choices]": self.choices, "[finish]": self.finish}
        match line.split():
            case [heading] if heading in stages:
                self._stage = stages[heading]
            case [name, "=", *members] if members:
                self._classes[name] = "".join(map(self._codes, members))
            case ["choose", marker, "from", *options] if options:
                self.options[self._alphabet.code(marker)] = self._alphabet.encode(options)
            case words if ">" in words[1:-1]:
                self._stage.append(self._rule(" ".join(words)))
            case _:
                raise ValueError("expected a [stage], `Class = ...`, `choose ... from ...` or `old > new / ... _ ...`")

    def _codes(self, item: str) -> str:
        if item.startswith("{") and item.endswith("}") and item[1:-1].strip():
            return "".join(map(self._codes, item[1:-1].split()))
        return EDGE if item == "#" else self._classes.get(item) or self._alphabet.code(item)

    def _rule(self, line: str) -> Rule:
        backward = line.endswith(" backward")
        change, _, contexts = line.removesuffix(" backward").partition(" / ")
        old, _, new = change.partition(" > ")
        target = [self._codes(item) for item in _ITEM.findall(old)]
        results = self._results(target, _ITEM.findall(new))
        if self._stage is self.choices and any(len(before) != len(after) for before, after in results.items()):
            raise ValueError("a rule under [choices] must give one sound for each that it takes")
        sides = [self._sides(context) for context in (contexts or "_").split("|")]
        needed = next((codes for codes in target if len(codes) == 1), "")
        if not contexts and not backward and len(results) == 1:
            return needed, methodcaller("replace", *results.popitem())  # much quicker than an expression
        if needed in ("", self._alphabet.code("<a>")):  # nearly every word has an inherent vowel
            needed = self._always_near(contexts) or needed
        return needed, (_backward if backward else _forward)(target, results, sides)

    def _always_near(self, contexts: str) -> str:
        """A code that each of the contexts asks for, or "". The highest is taken, as vowels are low and common."""
        required = (
            {
                self._codes(item)
                for item in _ITEM.findall(context.replace("_", " "))
                if item[0] != "!" and item[-1] not in _REPEATS
            }
            for context in contexts.split("|")
        )
        return max((codes for codes in set.intersection(*required) if len(codes) == 1 and codes != EDGE), default="")

    def _results(self, target: list[str], items: list[str]) -> dict[str, str]:
        """What each sequence that `target` matches becomes."""

        def result(matched: tuple[str, ...], item: str) -> str:
            if item.isdecimal():
                if not 1 <= int(item) <= len(target):
                    raise ValueError(f"there is no sound number {item} to copy")
                return matched[int(item) - 1]
            codes = self._codes(item)
            if len(codes) == 1:
                return codes
            for code, choices in zip(matched, target, strict=True):
                if len(choices) == len(codes):
                    return codes[choices.index(code)]
            raise ValueError(f"{item} needs a set of the same size before the >")

        items = [item for item in items if item != "∅"]
        return {"".join(matched): "".join(result(matched, item) for item in items) for matched in product(*target)}

    def _sides(self, context: str) -> tuple[Side, ...]:
        """The items before and after `_`."""
        sides = context.split("_")
        if len(sides) != 2:
            raise ValueError("each context needs one _ for the place of the change")
        return tuple(
            [
                (one_of(self._codes(item.lstrip("!").rstrip("?*")), item[0] == "!"), _REPEATS.get(item[-1], 0))
                for item in _ITEM.findall(side)
            ]
            for side in sides
        )


def _sequence(items: Iterable[tuple[str, int]]) -> str:
    return "".join(f"{pattern}{{0,{most}}}" if most else pattern for pattern, most in items)


def _forward(target: list[str], results: dict[str, str], sides: list[tuple[Side, ...]]) -> Rewrite:
    # The target comes first, so that the search skips straight to it. A look-behind must have a fixed width.
    contexts = []
    for before, after in sides:
        widths = product(*([pattern * n for n in range(most + 1)] if most else [pattern] for pattern, most in before))
        behind = "|".join(f"(?<={''.join(items)}{'.' * len(target)})" for items in widths)
        contexts.append((f"(?:{behind})" if before else "") + (f"(?={_sequence(after)})" if after else ""))
    pattern = re.compile("".join(map(one_of, target)) + f"(?:{'|'.join(contexts)})")
    distinct = set(results.values())
    return partial(pattern.sub, distinct.pop() if len(distinct) == 1 else lambda match: results[match[0]])


def _backward(target: list[str], results: dict[str, str], sides: list[tuple[Side, ...]]) -> Rewrite:
    # On the reversed word the right-hand context is consumed, so a sound just changed cannot license the next change.
    old = "".join(map(one_of, reversed(target)))
    contexts = (f"{_sequence(reversed(after))}{old}(?={_sequence(reversed(before))})" for before, after in sides)
    pattern = re.compile("|".join(contexts))
    width = len(target)

    def replace(match: re.Match[str]) -> str:
        return match[0][:-width] + results[match[0][: -width - 1 : -1]][::-1]

    return lambda word: pattern.sub(replace, word[::-1])[::-1]
