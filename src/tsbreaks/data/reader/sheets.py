"""A file of any supported format as a grid of cells."""

import gzip
import io
import re
import zipfile
from pathlib import Path
from typing import IO

from tsbreaks.data.reader import frames, text, workbooks
from tsbreaks.data.reader.cells import Sheet
from tsbreaks.data.reader.options import Options
from tsbreaks.errors import InputError

MAX_BYTES = 100_000_000
_HIDDEN = re.compile(r"(^|/)(__MACOSX/|\.[^./]|Thumbs\.db$|$)")
_ABOUT = re.compile(
    r"(?<![a-z])(read.?me|about|licen[cs]e|citation|notes|metadata|codebook)(?![a-z])[^/]*$"
    r"|\.(md|pdf|html?|json|docx?|rtf|png|jpg)$",
    re.I,
)


def load(path: Path, options: Options, notes: list[str]) -> Sheet:
    """Read a file, telling its format from its first bytes."""
    if not path.is_file():
        raise InputError(f"There is no file {path}.")
    content, name = _read(path.open("rb"), path.name, path.stat().st_size), path.name
    try:
        if content.startswith(b"PK\x03\x04"):
            content, name = _unzip(content, name, notes)
        if content.startswith(b"\x1f\x8b"):
            content = _read(gzip.GzipFile(fileobj=io.BytesIO(content)), f"Unpacked, {name}")
        if content.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
            return workbooks.load(content, options.sheet, options.skip)
        parquet = content.startswith(b"PAR1")
        stata = content.startswith(b"<stata_dta>") or name.lower().endswith(".dta")
        if not parquet and not stata:
            decoded = text.decode(content, options.encoding, notes)
            return text.load(decoded, options.delimiter, options.skip)
        if options.skip:
            raise InputError("`skip` is for text and workbooks. This file has no lines to skip.")
        return frames.from_parquet(content) if parquet else frames.from_stata(content)
    except (InputError, MemoryError):
        raise
    except Exception as error:  # each format's library has its own exceptions
        raise InputError(f"{name} is damaged, or not text or a known format: {error}") from None


def _unzip(content: bytes, name: str, notes: list[str]) -> tuple[bytes, str]:
    """Return the one table in an archive, and its name. A workbook is returned as it is."""
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        files = [own for own in archive.namelist() if not _HIDDEN.search(own)]
        if {"[Content_Types].xml", "mimetype"} & set(files):
            return content, name
        tables = [own for own in files if not _ABOUT.search(own)] or files
        # Methods other than "deflate" cannot be stopped at the limit on size.
        if len(tables) != 1 or archive.getinfo(tables[0]).compress_type > zipfile.ZIP_DEFLATED:
            raise InputError(
                f"{name} holds {', '.join(files[:12]) or 'no file'}. An archive can be read only "
                "if it holds one table and uses the usual compression. Unpack it, and give the "
                "file that you need."
            )
        if others := [own for own in files if own not in tables]:
            notes.append(f"{tables[0]} was read from the archive, and not {', '.join(others)}.")
        return _read(archive.open(tables[0]), f"Unpacked, {name}"), tables[0]


def _read(file: IO[bytes] | gzip.GzipFile, name: str, size: int = MAX_BYTES) -> bytes:
    with file:
        content = file.read(min(size, MAX_BYTES) + 1)
    if len(content) > MAX_BYTES:
        raise InputError(f"{name} is over the limit of 100 MB. Save the columns that you need.")
    return content
