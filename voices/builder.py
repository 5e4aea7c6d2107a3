"""Recordings and transcripts in, a voice out."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Sequence
from itertools import compress
from pathlib import Path

import numpy as np
from tqdm import tqdm

from vachak.errors import VachakError
from vachak.options import LANGUAGES
from vachak.phones import PHONE_IDS, PHONES
from vachak.voice.archive import SAMPLE_RATE, UNUSABLE, Manifest, VoiceArchive
from vachak.voices import aligner, borrowing, pruning
from vachak.voices.clips import Clip, prepare
from vachak.voices.coverage import diphones, script_lines
from vachak.voices.labels import label
from vachak.voices.recordings import Recording, Rejection
from vachak.voices.report import Report
from vachak.voices.writer import Piece, check_destination, shard_name, write_voice

Progress = Callable[[str, float], None]  # the stage, and the share of the whole build that is done
LOWEST_FEMALE_HZ = 165
_SYMBOLS = [phone.symbol for phone in PHONES]


def _prepare_all(recordings: Sequence[Recording], rejections: list[Rejection], progress: Progress) -> list[Clip]:
    clips = []
    for done, recording in enumerate(recordings):
        progress("analysing", 0.45 * done / len(recordings))
        try:
            clips.append(prepare(recording))
        except VachakError as error:
            rejections.append(Rejection(recording.name, str(error)))
    if not any(clip.pitch.any() for clip in clips):
        reasons = "".join(f"\n{name}: {reason}" for name, reason in rejections[:10])
        raise VachakError(f"none of the recordings holds usable speech{reasons}")
    return clips


def _to_extend(folder: Path) -> Manifest:
    older = VoiceArchive(folder).manifest
    if not folder.is_dir() or older.phones != _SYMBOLS[: len(older.phones)]:
        raise VachakError(f"only a voice in a folder, with today's phone set, can be extended: {folder} is not one")
    return older


def _report(pieces: Sequence[Piece], languages: Sequence[str], rejections: Sequence[Rejection]) -> Report:
    contexts = np.hstack([piece.table.contexts for piece in pieces])
    usable = np.concatenate([piece.table.penalties for piece in pieces]) != UNUSABLE
    phones, before, after = contexts[:3, usable].tolist()
    recorded = {*zip(before, phones, strict=True), *zip(phones, after, strict=True)}
    coverage, needed = {}, set()
    for lang in languages:
        usual = Counter((PHONE_IDS[a], PHONE_IDS[b]) for line in script_lines(lang) for a, b in diphones(line, lang))
        coverage[lang] = sum(count for pair, count in usual.items() if pair in recorded) / usual.total()
        needed |= {phone for phone, _ in usual}
    missing = [PHONES[phone].symbol for phone in sorted(needed - {0, *phones})]
    minutes = sum(len(piece.samples) for piece in pieces) / SAMPLE_RATE / 60
    return Report(len(pieces), minutes, len(usable), int((~usable).sum()), len(recorded), coverage, missing, rejections)


def build_voice(
    recordings: Sequence[Recording],
    output: Path,
    *,
    name: str,
    gender: str | None = None,
    description: str = "",
    rejected: Sequence[Rejection] = (),
    as_folder: bool = False,
    extend: bool = False,
    equaliser: Sequence[Sequence[float]] = (),
    borrow: bool | None = None,
    progress_bar: bool = False,
    on_progress: Progress | None = None,
) -> Report:
    """`rejected` are those found unusable already, for the report. Without a gender, pitch decides.

    Phones that were never recorded are borrowed, by default only for a voice in one file: shipped ones are folders.
    `extend` keeps those shards of the voice in the folder `output` that the recordings do not name.
    """
    check_destination(output, as_folder)
    older = _to_extend(output) if extend else None
    if not all(text.isprintable() for text in (name, gender or "", description)):
        raise VachakError("a voice's name and description must be plain text on one line")
    layout = "{desc}: {percentage:3.0f}% {bar} {elapsed}"
    with tqdm(total=1.0, bar_format=layout, ascii=True, leave=False, disable=None if progress_bar else True) as bar:

        def progress(stage: str, done: float) -> None:
            bar.set_description_str(stage, refresh=False)
            bar.update(done - bar.n)
            if on_progress:
                on_progress(stage, done)

        rejections = list(rejected)
        clips = _prepare_all(recordings, rejections, progress)
        chains = [clip.chain for clip in clips]
        alignments = aligner.align(chains, lambda done: progress("aligning", 0.45 + 0.3 * done / aligner.ROUNDS))
        wrong = pruning.mismatched(alignments)
        rejections += [
            Rejection(clips[at].recording.name, "it does not match its text") for at in np.flatnonzero(wrong)
        ]
        clips, alignments = list(compress(clips, ~wrong)), list(compress(alignments, ~wrong))

        progress("labelling", 0.75)
        pitch_hz = round(float(np.median(np.concatenate([clip.pitch[clip.pitch > 0] for clip in clips]))), 1)
        pitch_hz = older.pitch_hz if older else pitch_hz  # its tables count from there
        tables = [label(clip, alignment, pitch_hz) for clip, alignment in zip(clips, alignments, strict=True)]
        pruning.set_penalties(clips, alignments, tables)
        pieces = [Piece(clip.recording.shard, clip.samples, table) for clip, table in zip(clips, tables, strict=True)]
        languages = [lang for lang in LANGUAGES if any(clip.recording.lang == lang for clip in clips)]
        report = _report(pieces, languages, rejections)

        if not as_folder if borrow is None else borrow:
            progress("borrowing", 0.8)
            borrowed = list(borrowing.borrow(pieces, languages, pitch_hz))
            report.borrowed = sorted(borrowing.usable_phones(borrowed), key=PHONE_IDS.__getitem__)
            pieces += borrowed

        progress("writing", 0.9)
        gender = gender or ("female" if pitch_hz >= LOWEST_FEMALE_HZ else "male")
        kept = []
        if older:
            replaced = {piece.shard for piece in pieces}
            kept = [entry for entry in older.shards if shard_name(entry) not in replaced]
            languages = [lang for lang in LANGUAGES if lang in languages or lang in older.languages]
        about = Manifest(name, gender, description, languages, pitch_hz, _SYMBOLS, [], list(map(list, equaliser)))
        write_voice(output, about, pieces, as_folder=as_folder, kept=kept)
        progress("done", 1.0)
    return report
