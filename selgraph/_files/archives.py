"""Takes the one file out of a zip archive, and names the documents that are zip archives too."""

import io
import zipfile
from pathlib import PurePosixPath

from selgraph._common.errors import InputError, quote_list
from selgraph._files import limits
from selgraph._files.failures import report_damage

ZIP_SIGNATURE = b"PK\x03\x04"

# Each kind of document is known by a file that it holds.
_UNSUPPORTED_DOCUMENTS = {
    "word/document.xml": "Copy its table to a spreadsheet, and save that. This is a Word document",
    "ppt/presentation.xml": "Copy its table to a spreadsheet, and save that. This is a slide show",
    "xl/workbook.bin": "Save it as xlsx or CSV. This is a binary Excel workbook (xlsb)",
    "content.xml": "Save its table as xlsx or CSV. This is an OpenDocument file (ods or odt)",
    "Index/Document.iwa": "Export its table as xlsx or CSV. This is a file of Numbers or Pages",
    "xdata.json": "Export its data as CSV. This is a file of jamovi or JASP",
    "analyses.json": "Export its data as CSV. This is a file of jamovi or JASP",
    "record.json": "Give the file of data instead. This is a file of saved results",
}
_ADDED_BY_SYSTEMS = ("__MACOSX", ".DS_Store", "Thumbs.db", "desktop.ini")
# For the other methods, Python's zipfile does not bound what one read unpacks.
_BOUNDED_METHODS = (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED)
_ENCRYPTED = 0x1  # among a member's flags


def unzip(content: bytes) -> bytes:
    """Return the one file in an archive, or `content` itself if it is a workbook or no archive."""
    if not content.startswith(ZIP_SIGNATURE):
        return content
    with (
        report_damage("an xlsx workbook or a zip archive"),
        zipfile.ZipFile(io.BytesIO(content)) as archive,
    ):
        names = archive.namelist()
        for name, advice in _UNSUPPORTED_DOCUMENTS.items():
            if name in names:
                raise InputError(f"{advice}, which selgraph cannot read as a table.")
        if any(name == "[Content_Types].xml" or name.startswith("xl/") for name in names):
            return content

        member = _find_only_file(archive)
        limits.require_bytes_within_limit(member.file_size)
        limits.require_memory_to_read(n_bytes=member.file_size)
        with archive.open(member) as file:
            return file.read(member.file_size)


def _find_only_file(archive: zipfile.ZipFile) -> zipfile.ZipInfo:
    files = [member for member in archive.infolist() if _is_users_file(member)]
    if not files:
        raise InputError("Check that this is the right file. The zip archive holds no file.")
    if len(files) > 1:
        raise InputError(
            "Unzip it, and give the file that holds the table. The zip archive holds "
            f"{quote_list(member.filename for member in files)}."
        )
    (member,) = files
    if member.flag_bits & _ENCRYPTED:
        raise InputError("Unzip it first. The zip archive has a password.")
    if member.compress_type not in _BOUNDED_METHODS:
        raise InputError("Unzip it first. The zip archive is packed by an unusual method.")
    return member


def _is_users_file(member: zipfile.ZipInfo) -> bool:
    parts = PurePosixPath(member.filename).parts
    is_added = any(part in _ADDED_BY_SYSTEMS or part.startswith("._") for part in parts)
    return not member.is_dir() and not is_added
