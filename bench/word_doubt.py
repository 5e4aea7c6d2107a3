"""How improbable Whisper finds the right words of a system's speech: a measure to tune by, less noisy than CER.

    python bench/word_doubt.py vachak vachak:inventory=minimal --sentences FOLDER --skip 300 --count 240

Doubt is model-judged: the negative log probability of the right text, for each 100 characters. Several sentences share
one of Whisper's 30-second windows, which makes it quick. Each later system is compared with the first, in pairs.
"""

import argparse
import functools
from pathlib import Path

import listen
import numpy as np
from quality import HERE, clip_of
from systems import read_sentences

GAP = np.zeros(listen.RATE // 4, np.float32)
WINDOW_CHARACTERS = 250  # about 22 seconds of speech, and well within the decoder's 448 tokens
FRAMES = 3000
MOST_DOUBT = 6.0  # for one token, so that a rare name does not drown the rest


@functools.cache
def _whisper():
    from faster_whisper import WhisperModel

    if not (listen.WHISPER / "model.bin").exists():
        listen.error_rates([], [], "en", show=False)  # converts the model
    return WhisperModel(str(listen.WHISPER), compute_type="int8")


def _windows(texts):
    window = []
    for number, text in enumerate(texts):
        if window and sum(len(texts[n]) for n in window) + len(text) > WINDOW_CHARACTERS:
            yield window
            window = []
        window.append(number)
    yield window


def doubts(clips, texts, lang):
    """One figure for each window. The same texts always fall into the same windows."""
    from faster_whisper.audio import pad_or_trim
    from faster_whisper.tokenizer import Tokenizer

    whisper, found = _whisper(), []
    tokenizer = Tokenizer(whisper.hf_tokenizer, True, "transcribe", listen.HEARD_AS.get(lang, lang))
    for window in _windows(texts):
        audio = np.concatenate([part for number in window for part in (GAP, clips[number])])
        text = " " + " ".join(texts[number] for number in window)
        heard = whisper.encode(pad_or_trim(whisper.feature_extractor(audio), FRAMES))
        (aligned,) = whisper.model.align(heard, tokenizer.sot_sequence, [tokenizer.encode(text)], FRAMES)
        found.append(100 * np.minimum(-np.log(np.add(aligned.text_token_probs, 1e-9)), MOST_DOUBT).sum() / len(text))
    return np.array(found)


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("systems", nargs="+")
    parser.add_argument("--lang", default="hi")
    parser.add_argument("--sentences", type=Path, default=HERE / "sentences", help="a folder of hi.txt and so on")
    parser.add_argument("--count", type=int, default=240)
    parser.add_argument("--skip", type=int, default=0, help="start after this many lines")
    args = parser.parse_args()
    texts, first = read_sentences(args.sentences, args.lang, args.count, args.skip), None
    for system in args.systems:
        found = doubts([clip_of(system, text, args.lang) for text in texts], texts, args.lang)
        change = "" if first is None else f"  change {listen.summary(found - first, 1, 1)}"
        first = found if first is None else first
        print(f"{args.lang} {system}  doubt {listen.summary(found, 1, 1)}{change}", flush=True)


if __name__ == "__main__":
    main()
