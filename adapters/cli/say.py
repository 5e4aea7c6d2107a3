"""vachak say"""

from __future__ import annotations

import argparse
import os
import stat
import sys
from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack
from pathlib import Path
from typing import TYPE_CHECKING, Any, BinaryIO

from vachak.adapters.cli.speech_flags import add_speech_flags, engine_and_options
from vachak.errors import VachakError
from vachak.speech import Chunk
from vachak.storage import atomic_writer
from vachak.synthesis.encoding import FORMATS, encode, wav_header
from vachak.text.files import decode_bytes, stream_text, unwrap

if TYPE_CHECKING:
    from vachak.engine import Engine

FORMAT_OF_SUFFIX = {
    ".pcm": "pcm", ".raw": "pcm", ".sln": "pcm", ".sln16": "pcm",
    ".ulaw": "ulaw", ".ul": "ulaw", ".alaw": "alaw", ".al": "alaw",
}  # fmt: skip
OTHER_AUDIO = (".mp3", ".ogg", ".opus", ".flac", ".m4a", ".aac")
PHRASES_HELD = 32  # each brings a few megabytes of the voice into memory


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("text", nargs="*", metavar="TEXT", help="what to say; - reads standard input")
    parser.add_argument("-f", "--file", type=Path, help="read this text file")
    parser.add_argument("--encoding", help="of the file: any usual one, or a legacy font such as preeti or tscii")
    add_speech_flags(parser)
    parser.add_argument("--format", choices=FORMATS, help="of the output; its suffix decides, else wav")
    parser.add_argument("-o", "--output", metavar="FILE", help="write here instead of playing; - is standard output")


def _text(args: argparse.Namespace, cleanup: ExitStack) -> str | Iterable[str]:
    if args.file and args.text:
        raise VachakError("give either a text or -f FILE, not both")
    if args.text and args.text != ["-"]:
        text = " ".join(args.text)
        return decode_bytes(os.fsencode(text), args.encoding) if args.encoding else text
    if not args.file or str(args.file) == "-":
        if not args.text and not args.file and sys.stdin.isatty():
            raise VachakError("nothing to say: give a text, -f FILE, or - to read standard input")
        return stream_text(sys.stdin.buffer, args.encoding)
    if args.output and Path(args.output).exists() and args.file.samefile(args.output):
        raise VachakError(f"the audio would replace the text file {args.file}")
    file = cleanup.enter_context(args.file.open("rb"))
    on_bytes: Callable[[int], Any] | None = None
    if sys.stderr.isatty():
        from tqdm import tqdm

        size = os.fstat(file.fileno()).st_size or None
        on_bytes = cleanup.enter_context(tqdm(total=size, unit="B", unit_scale=True, ascii=True, delay=0.5)).update
    return unwrap(stream_text(file, args.encoding, on_bytes))


def _with_warnings(chunks: Iterable[Chunk]) -> Iterator[Chunk]:
    for chunk in chunks:
        for warning in chunk.warnings:
            print(f"vachak: warning: {warning}", file=sys.stderr)
        yield chunk


def _in_little_memory(engine: Engine, chunks: Iterable[Chunk]) -> Iterator[Chunk]:
    for count, chunk in enumerate(chunks, 1):
        yield chunk
        if count % PHRASES_HELD == 0:
            engine.release_memory()


def _write(file: BinaryIO, chunks: Iterable[Chunk], audio_format: str, rate: int, *, can_rewind: bool) -> None:
    count = 0
    if audio_format == "wav":
        file.write(wav_header(rate))
    for chunk in chunks:
        file.write(encode(chunk.samples, "pcm" if audio_format == "wav" else audio_format))
        file.flush()
        count += len(chunk.samples)
    if audio_format == "wav" and can_rewind:
        file.seek(0)
        file.write(wav_header(rate, count))
    file.flush()


def _save(output: str, chunks: Iterable[Chunk], audio_format: str | None, rate: int) -> None:
    path = Path(output)
    if not audio_format and path.suffix.lower() in OTHER_AUDIO:
        raise VachakError(f"cannot write {path.suffix} files: the formats are {', '.join(FORMATS)}")
    audio_format = audio_format or FORMAT_OF_SUFFIX.get(path.suffix.lower(), "wav")
    if output in ("-", "/dev/stdout"):
        _write(sys.stdout.buffer, chunks, audio_format, rate, can_rewind=False)
        return
    try:
        if path.exists() and not stat.S_ISREG(path.stat().st_mode):  # a pipe or a device must not be replaced
            with path.open("wb") as device:
                _write(device, chunks, audio_format, rate, can_rewind=False)
        else:
            with atomic_writer(path) as file:
                _write(file, chunks, audio_format, rate, can_rewind=True)
    except BrokenPipeError:
        raise
    except OSError as error:
        raise VachakError(f"cannot write {output}: {error.strerror}") from error


def run(args: argparse.Namespace) -> int:
    engine, options = engine_and_options(args)
    with ExitStack() as cleanup:
        chunks = _with_warnings(_in_little_memory(engine, engine.speak(_text(args, cleanup), options)))
        if args.output is not None:
            _save(args.output, chunks, args.format, options.sample_rate)
        else:
            from vachak.daemon.speaker import play

            play(chunks)
    return 0
