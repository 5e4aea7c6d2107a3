"""Model-judged MOS and CER of any systems on the same sentences, by the listeners of listen.py.

    python bench/quality.py vachak teacher vachak:style=sad --lang hi ta --count 30

The listeners are slow, so each clip's scores are kept under build/bench by the clip's content, and so is the speech
of systems other than Vachak. A run can be stopped and started again.
"""

import argparse
import contextlib
import functools
import hashlib
import io
import json
from pathlib import Path

import listen
import numpy as np
import soundfile
from systems import open_system, read_sentences, speaks

HERE = Path(__file__).resolve().parent
KEPT = HERE.parent / "build" / "bench"
opened = functools.cache(open_system)


def _kept(folder, *parts):
    path = KEPT / folder / hashlib.sha256(repr(parts).encode()).hexdigest()[:24]
    path.parent.mkdir(parents=True, exist_ok=True)
    return path


def clip_of(description, text, lang, telephone=False):
    path = _kept("speech", description, text, lang).with_suffix(".wav")
    if description.startswith("vachak") or not path.exists():
        system, draft = opened(description), path.with_suffix(".part")
        soundfile.write(draft, np.concatenate(list(system.speak(text, lang))), system.rate, format="WAV")
        draft.replace(path)
    return listen.load(path, telephone)


def _scores(kind, clips, score):
    paths = [_kept(kind, hashlib.sha256(clip).hexdigest()) for clip in clips]
    missing = [number for number, path in enumerate(paths) if not path.exists()]
    if missing:
        for number, value in zip(missing, score(missing), strict=True):
            paths[number].write_text(json.dumps(value))
    return [json.loads(path.read_text()) for path in paths]


def opinions(clips):
    with contextlib.redirect_stdout(io.StringIO()):
        return _scores("mos", clips, lambda numbers: listen.opinion_scores([clips[n] for n in numbers]))


def transcripts(clips, texts, lang):
    """Each clip's error rate, and what was heard."""

    def hear(numbers):
        with contextlib.redirect_stdout(io.StringIO()) as shown:
            rates = listen.error_rates([clips[n] for n in numbers], [texts[n] for n in numbers], lang, show=True)
        return zip(rates, (line.strip() for line in shown.getvalue().split("\n")[1::2]), strict=False)

    return _scores("cer", clips, hear)


def judge(description, texts, lang, *, cer_count=None, telephone=False, show=False):
    clips = [clip_of(description, text, lang, telephone) for text in texts]
    heard = transcripts(clips[:cer_count], texts, lang)  # first: the MOS model's set-up breaks Whisper's conversion
    scores = opinions(clips)
    if show:
        for text, score, (rate, words) in zip(texts, scores, heard, strict=False):
            print(f"{score:.2f} {rate:4.0%} {text}\n          {words}")
    return scores, [rate for rate, _ in heard]


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("systems", nargs="+")
    parser.add_argument("--lang", nargs="+", default=["hi"])
    parser.add_argument("--sentences", type=Path, default=HERE / "sentences", help="a folder of hi.txt and so on")
    parser.add_argument("--count", type=int, default=30)
    parser.add_argument("--cer-count", type=int, help="transcribe only this many of them")
    parser.add_argument("--skip", type=int, default=0, help="start after this many lines")
    parser.add_argument("--telephone", action="store_true")
    parser.add_argument("--show", action="store_true")
    args = parser.parse_args()
    for lang in args.lang:
        texts = read_sentences(args.sentences, lang, args.count, args.skip)
        for system in args.systems:
            if speaks(system, lang):
                scores, rates = judge(
                    system, texts, lang, cer_count=args.cer_count, telephone=args.telephone, show=args.show
                )
                cer = f"  CER% {listen.summary(rates, 100, 1)} (n={len(rates)})" if rates else ""
                print(f"{lang} {system}  MOS {listen.summary(scores, 1, 2)} (n={len(scores)}){cer}", flush=True)


if __name__ == "__main__":
    main()
