"""Make a shipped voice: the teacher reads the recording scripts, and the builder does the rest.

    python -m vachak.voices.recipe render asha --speakers FOLDER --takes build/takes/asha
    python -m vachak.voices.recipe build asha --takes build/takes/asha

Rendering can be stopped and started again at will, and several processes can share one folder of takes.
"""

from __future__ import annotations

import argparse
import fcntl
import tomllib
from collections.abc import Iterator
from fnmatch import fnmatch
from pathlib import Path
from typing import Any

from tqdm import tqdm

from vachak.voices.coverage import order_by_coverage
from vachak.voices.teacher.takes import render_take, take_path, take_words

HERE = Path(__file__).parent


def _scripts(pattern: str = "*") -> Iterator[tuple[str, str, list[str]]]:
    for script in sorted((HERE / "scripts").glob(f"{pattern}.txt")):
        lines = [line.strip() for line in script.read_text(encoding="utf-8").splitlines()]
        yield script.stem, script.stem.partition("-")[0], list(dict.fromkeys(filter(None, lines)))


def _about(name: str) -> dict[str, Any]:
    return tomllib.loads((HERE / "shipped" / "voices.toml").read_text(encoding="utf-8"))[name]


def render(args: argparse.Namespace) -> None:
    from vachak.voices.teacher.model import Teacher

    about = _about(args.name)
    teacher = Teacher(args.speakers / about["speaker"], threads=args.threads, half_precision=args.half_precision)
    args.takes.mkdir(parents=True, exist_ok=True)
    for pattern in args.scripts:
        for name, lang, lines in _scripts(pattern):
            share = [share for scripts, share in about["shares"].items() if fnmatch(name, scripts)][-1]
            if share < 1:
                lines = order_by_coverage(lines, lang)[: round(len(lines) * share)]
            for line in tqdm(lines, desc=name, disable=None):
                path = take_path(args.takes, lang, line)
                with path.with_suffix(".lock").open("w") as lock:
                    try:
                        fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
                    except BlockingIOError:
                        continue  # another process has this line
                    if not path.exists():
                        render_take(teacher, path, lang, line)


def build(args: argparse.Namespace) -> None:
    from vachak.voices.builder import build_voice
    from vachak.voices.recordings import Recording

    about = {field: _about(args.name)[field] for field in ("gender", "description", "equaliser")}
    recordings = [
        Recording(path.stem, path, line, lang, shard=name, words=take_words(path))
        for name, lang, lines in _scripts()
        for line in lines
        if (path := take_path(args.takes, lang, line)).exists()
    ]
    output = args.output or HERE / "shipped" / args.name
    report = build_voice(
        recordings, output, name=args.name, as_folder=True, extend=args.extend, progress_bar=True, **about
    )
    print(report.summary())
    if args.minimal:
        from vachak.voices.minimal import derive_minimal

        derive_minimal(output, output.with_name(f"{output.name}.minimal.vachak"))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    steps = parser.add_subparsers(required=True)
    rendering = steps.add_parser("render", help="read the scripts into takes")
    rendering.add_argument("--speakers", type=Path, required=True, help="the folder of the teacher's speaker files")
    rendering.add_argument("--scripts", nargs="+", default=["*"], help="patterns such as 'hi-*'")
    rendering.add_argument("--threads", type=int, default=1)
    rendering.add_argument("--half-precision", action="store_true", help="faster with bfloat16; needs PyTorch")
    rendering.set_defaults(run=render)
    building = steps.add_parser("build", help="build a voice from the takes that exist")
    building.add_argument("--output", type=Path)
    building.add_argument("--extend", action="store_true", help="keep the shards of scripts that have no takes")
    building.add_argument("--minimal", action="store_true", help="also derive the minimal inventory")
    building.set_defaults(run=build)
    for step in (rendering, building):
        step.add_argument("name", help="a table of shipped/voices.toml")
        step.add_argument("--takes", type=Path, required=True, help="the folder of takes")
    args = parser.parse_args()
    args.run(args)


if __name__ == "__main__":
    main()
