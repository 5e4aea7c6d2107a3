"""Decode a voice once into a file that every process maps. The file is disposable: any doubt, and it is made again."""

from __future__ import annotations

import fcntl
import json
import mmap
import os
import struct
import tempfile
import zlib
from concurrent.futures import ThreadPoolExecutor
from functools import cache
from pathlib import Path
from typing import IO, Any

import numpy as np

from vachak.errors import VachakError
from vachak.storage import atomic_writer, cache_dir
from vachak.voice.archive import VoiceArchive
from vachak.voice.inventory import Inventory

PAGE = 4096  # the header's room, and the alignment of each array
MARGIN = 1024  # silent samples around each shard, which joins may reach into
DECODERS = 2  # each holds a shard in memory
_PREFIX = struct.Struct("<8sII")  # magic, the header's length and its checksum
_MAGIC = b"VACHAKI1"
# The cache is what this code makes of a voice, so a change to any of it outdates the cache.
_RECIPE = (
    "phones.tsv", "prosody/context.py", "prosody/prediction.py", "synthesis/filters.py", "synthesis/keys.py",
    "synthesis/spectrum.py", "voice/cache.py", "voice/confusion.py", "voice/equaliser.py", "voice/index.py",
    "voice/inventory.py", "voice/pools.py",
)  # fmt: skip


@cache
def _recipe_checksum() -> int:
    return zlib.crc32(b"".join((Path(__file__).parent.parent / name).read_bytes() for name in _RECIPE))


def _checksum(descriptor: int, at: int) -> int:
    total = 0
    while block := os.pread(descriptor, 1 << 20, at):
        total, at = zlib.crc32(block, total), at + len(block)
    return total


def _write(voice: VoiceArchive, file: IO[bytes]) -> None:
    from vachak.voice.index import Measured, make_index, measure_shard

    shards, descriptor = voice.manifest.shards, file.fileno()
    offsets = np.cumsum([MARGIN, *(shard.samples + MARGIN for shard in shards)]).tolist()

    def put(array: np.ndarray, at: int) -> None:
        left = np.ascontiguousarray(array).reshape(-1).view(np.uint8)
        while len(left):
            written = os.pwrite(descriptor, left[: 1 << 16].data, at)
            left, at = left[written:], at + written

    def decode(number: int) -> Measured:
        samples, table = voice.shard(shards[number])
        put(samples, PAGE + 2 * offsets[number])
        return measure_shard(samples, table, offsets[number], voice.manifest.pitch_hz)

    with ThreadPoolExecutor(DECODERS) as decoders:
        index = make_index(list(decoders.map(decode, range(len(shards)))))
    layout: dict[str, Any] = {"audio": [PAGE, "<i2", [offsets[-1]]]}
    size = PAGE + 2 * offsets[-1]
    for name, array in index.items():
        size += -size % PAGE
        layout[name] = [size, array.dtype.str, array.shape]
        put(array, size)
        size += array.nbytes
    written_at = int(os.fstat(descriptor).st_mtime) - 2  # in the past, so that any later write shows
    about = {"voice": voice.fingerprint, "recipe": _recipe_checksum(), "size": size, "written_at": written_at}
    checksums = {"whole": _checksum(descriptor, PAGE), "index": _checksum(descriptor, layout["epochs"][0])}
    header = json.dumps({**about, **checksums, "layout": layout}).encode()
    os.pwrite(descriptor, _PREFIX.pack(_MAGIC, len(header), zlib.crc32(header)) + header, 0)
    os.utime(descriptor, (written_at, written_at))


def _map(voice: VoiceArchive, descriptor: int, resident: bool) -> Inventory | None:
    """None if the file is stale or damaged. Reading all of its audio takes too long for every start of a command, so
    that is done when it is to be resident anyway, or when something has written to it."""
    page = os.pread(descriptor, PAGE, 0).ljust(PAGE)
    magic, length, checksum = _PREFIX.unpack_from(page)
    content = page[_PREFIX.size : _PREFIX.size + length]
    if magic != _MAGIC or not content or zlib.crc32(content) != checksum:
        return None
    header, status = json.loads(content), os.fstat(descriptor)
    if (header["voice"], header["recipe"], header["size"]) != (voice.fingerprint, _recipe_checksum(), status.st_size):
        return None
    whole = resident or status.st_mtime != header["written_at"]
    if _checksum(descriptor, PAGE if whole else header["layout"]["epochs"][0]) != header["whole" if whole else "index"]:
        return None
    flags = mmap.MAP_SHARED | (getattr(mmap, "MAP_POPULATE", 0) if resident else 0)
    memory = mmap.mmap(descriptor, 0, flags, mmap.PROT_READ)
    arrays = {name: np.ndarray(shape, kind, memory, at) for name, (at, kind, shape) in header["layout"].items()}
    return Inventory(voice.manifest.pitch_hz, **arrays)


def _open(voice: VoiceArchive, path: Path, resident: bool) -> Inventory | None:
    try:
        with path.open("rb") as file:
            return _map(voice, file.fileno(), resident)
    except OSError:
        return None


def cache_path(voice: Path) -> Path:
    return cache_dir() / f"{voice.stem[:40]}-{zlib.crc32(os.fsencode(voice.resolve())):08x}.inventory"


def _rebuild(voice: VoiceArchive, path: Path, resident: bool) -> Inventory | None:
    path.parent.mkdir(parents=True, exist_ok=True)
    with path.with_suffix(".lock").open("w") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)  # whoever waited here finds the work done
        if inventory := _open(voice, path, resident):
            return inventory
        for draft in path.parent.glob(".*.part"):
            if draft.name.startswith(f".{path.name[:48]}."):
                draft.unlink()  # left by a process that was killed
        with atomic_writer(path, private=True) as file:  # it may be someone's own voice
            _write(voice, file)
        return _open(voice, path, resident)


def release_audio(inventory: Inventory) -> None:
    """Unmap the audio that has been touched. It stays in the system's file cache, and comes back when needed."""
    memory = inventory.audio.base
    assert isinstance(memory, mmap.mmap)
    memory.madvise(mmap.MADV_DONTNEED, 0, PAGE + inventory.audio.nbytes)


def load_inventory(voice: VoiceArchive, *, resident: bool = False) -> Inventory:
    path = cache_path(voice.path)
    try:
        inventory = _open(voice, path, resident) or _rebuild(voice, path, resident)
    except OSError as error:
        try:  # a read-only or full home must not silence a screen reader
            with tempfile.TemporaryFile() as file:
                _write(voice, file)
                inventory = _map(voice, file.fileno(), resident)
        except OSError:
            raise VachakError(f"cannot unpack the voice into {path.parent}: {error.strerror}") from error
    if inventory is None:
        raise VachakError(f"the unpacked voice {path} does not read back as it was written: check the disk")
    return inventory
