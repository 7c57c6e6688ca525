"""Finds the files to read: walks folders, unpacks archives and takes checksums."""

import gzip
import hashlib
import lzma
import os
import shutil
import struct
import tempfile
import zipfile
import zlib
from collections.abc import Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path

from lifegap import limits
from lifegap.errors import InputError
from lifegap.settings import File

CHUNK = 1 << 20
_BESIDE = ThreadPoolExecutor(1)
_DEFLATE64 = 9
_NOT_DATA = {".md", ".pdf", ".doc", ".docx", ".yml", ".yaml", ".html", ".png", ".jpg", ".duckdb", ".wal", ".ini"}
_NOT_DATA |= {".py", ".r", ".sql", ".ipynb", ".log", ".db", ".json", ".crc", ".sas7bcat", ".sas", ".do", ".sps"}
_DAMAGE = (
    OSError,
    EOFError,
    zlib.error,
    lzma.LZMAError,
    zipfile.BadZipFile,
    NotImplementedError,
    RuntimeError,
    ValueError,
)


@dataclass
class Source:
    """One file's content: a plain file, or a member of an archive."""

    file: File
    path: Path
    name: str
    # Its SHA-256, which is taken while the file is being read.
    checksum: Future[str]
    packing: zipfile.ZipInfo | str | None = None

    def chunks(self) -> Iterator[bytes]:
        packed = max(self.path.stat().st_size, 200_000)
        limit, size = min(limits.UNPACKED_BYTES, packed * limits.UNPACK_RATIO), 0
        try:
            for chunk in self._chunks():
                size += len(chunk)
                limits.check(self.name, "unpacked bytes", size, limit, "If the file is sound, unpack it first.")
                yield chunk
        except _DAMAGE as error:
            raise InputError(self.name, None, f"it is damaged or cannot be unpacked: {error}.") from None

    def _chunks(self) -> Iterator[bytes]:
        if not isinstance(self.packing, zipfile.ZipInfo):
            with gzip.open(self.path) if self.packing else self.path.open("rb") as file:
                yield from iter(lambda: file.read(CHUNK), b"")
        elif self.packing.compress_type == _DEFLATE64:
            yield from _deflate64(self.path, self.packing)
        else:
            with zipfile.ZipFile(self.path) as archive, archive.open(self.packing) as member:
                yield from iter(lambda: member.read(CHUNK), b"")

    def head(self) -> bytes:
        return next(self.chunks(), b"")

    def plain(self, scratch: Path) -> Path:
        """A path to the unpacked content."""
        if self.packing:
            with tempfile.NamedTemporaryFile(dir=scratch, delete=False) as target:
                target.writelines(self.chunks())
            self.path, self.packing = Path(target.name), None
        return self.path


def _deflate64(path: Path, member: zipfile.ZipInfo) -> Iterator[bytes]:
    """Windows packs files over 2 GB this way, NCHS's among them, and zipfile cannot read it."""
    import inflate64

    inflater, checksum, left = inflate64.Inflater(), 0, member.compress_size
    with path.open("rb") as file:
        file.seek(member.header_offset + 26)
        file.seek(sum(struct.unpack("<HH", file.read(4))), 1)
        while left and (packed := file.read(min(left, 1 << 14))):
            left -= len(packed)
            if chunk := inflater.inflate(packed):
                checksum = zlib.crc32(chunk, checksum)
                yield chunk
    if checksum != member.CRC:
        raise zipfile.BadZipFile("its checksum is wrong")


def _is_data(path: Path) -> bool:
    hidden = any(part.startswith((".", "~$", "__MACOSX", "_SUCCESS")) for part in path.parts)
    return not hidden and path.suffix.lower() not in _NOT_DATA and not path.name.lower().startswith("readme")


def is_workbook(archive: zipfile.ZipFile) -> bool:
    return bool({"[Content_Types].xml", "content.xml"} & set(archive.namelist()))


def sources(file: File) -> Iterator[Source]:
    if not file.path.is_dir():
        yield from _unpack(file, file.path, file.shown_as or str(file.path))
        return

    def refuse(error: OSError) -> None:
        if _is_data(Path(error.filename).relative_to(file.path)):
            raise InputError(error.filename, None, f"the folder cannot be read: {error.strerror}.")

    found = (Path(folder, name) for folder, _, names in os.walk(file.path, onerror=refuse) for name in names)
    paths = sorted(p for p in found if p.is_file() and _is_data(p.relative_to(file.path)))
    if not paths:
        raise InputError(str(file.path), None, "the folder holds no data files.")
    for path in paths:
        yield from _unpack(file, path, str(path))


def _sha256(path: Path) -> str:
    with path.open("rb") as content:
        digest = hashlib.sha256()
        while chunk := content.read(CHUNK):
            digest.update(chunk)
    return digest.hexdigest()


def _unpack(file: File, path: Path, name: str) -> Iterator[Source]:
    try:
        if path.exists() and not path.is_file():
            raise InputError(name, None, "it is not a regular file. Save the data to a file first.")
        with path.open("rb") as content:
            magic = content.read(4)
    except OSError as error:
        raise InputError(name, None, f"it cannot be read: {error.strerror}.") from None
    digest = _BESIDE.submit(_sha256, path)
    if magic != b"PK\x03\x04":
        yield Source(file, path, name, digest, "gzip" if magic[:2] == b"\x1f\x8b" else None)
        return
    try:
        with zipfile.ZipFile(path) as archive:
            whole = is_workbook(archive)
            members = [m for m in archive.infolist() if not m.is_dir() and _is_data(Path(m.filename))]
    except _DAMAGE as error:
        raise InputError(name, None, f"it is damaged: {error}. Download or save it again.") from None
    if whole:
        yield Source(file, path, name, digest)
    elif not members:
        raise InputError(name, None, "the archive holds no data files.")
    else:
        size = sum(member.file_size for member in members)
        limits.check(name, "unpacked bytes", size, limits.UNPACKED_BYTES, "Split the archive.")
        yield from (Source(file, path, f"{name}/{m.filename}", digest, m) for m in members)


def with_suffix(path: Path, suffix: str, scratch: Path) -> Path:
    """A copy under the suffix that its content calls for, since the workbook reader goes by name."""
    if path.suffix.lower() == suffix:
        return path
    with tempfile.NamedTemporaryFile(dir=scratch, suffix=suffix, delete=False) as target, path.open("rb") as content:
        shutil.copyfileobj(content, target)
    return Path(target.name)
