"""What a person is asked to read."""

from __future__ import annotations

from functools import cache

from vachak.voices.coverage import SCRIPTS, order_by_coverage

FEWEST_WORDS, MOST_WORDS, MOST_CHARACTERS = 3, 12, 75  # one easy breath
# Letter names, strings of numbers and tongue-twisters of rare sounds are tiring to read.
EASY_SCRIPTS = ("sentences*", "prompts", "stories")
LATER_SCRIPTS = ("numbers", "rare")


def _short_lines(lang: str, scripts: tuple[str, ...]) -> list[str]:
    paths = [path for script in scripts for path in SCRIPTS.glob(f"{lang}-{script}.txt")]
    lines = [line.split() for path in paths for line in path.read_text(encoding="utf-8").splitlines()]
    texts = [" ".join(words) for words in lines if FEWEST_WORDS <= len(words) <= MOST_WORDS]
    return [text for text in texts if len(text) <= MOST_CHARACTERS]


@cache
def prompts(lang: str) -> list[str]:
    """In the order in which coverage grows fastest, the easy scripts before the others."""
    ordered = [order_by_coverage(_short_lines(lang, scripts), lang) for scripts in (EASY_SCRIPTS, LATER_SCRIPTS)]
    return list(dict.fromkeys(line for lines in ordered for line in lines))
