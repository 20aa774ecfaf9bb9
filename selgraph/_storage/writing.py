"""Writes files so that a failure leaves the earlier ones as they were."""

import os
import secrets
import shutil
from collections.abc import Callable, Iterator, Mapping
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import IO

from selgraph._common.errors import InputError
from selgraph._common.types import FilePath

# What a file is to hold: its bytes, or a function that writes them.
Content = bytes | Callable[[IO[bytes]], None]


def write_file(path: FilePath, content: Content) -> None:
    """Write a file that takes the place of `path` only once it is whole."""
    write_together({path: content})


def write_together(contents_by_path: Mapping[FilePath, Content]) -> None:
    """Write all these files, or none. Each is a draft until all are whole."""
    targets = [_find_target(path) for path in contents_by_path]
    with ExitStack() as cleanup:
        drafts = [cleanup.enter_context(_scratch_beside(target)) for target in targets]
        for draft, target, content in zip(drafts, targets, contents_by_path.values(), strict=True):
            _write_draft(draft, target, content)

        # The last file needs no copy, since nothing can fail after it is replaced.
        copies = {}
        for target in targets[:-1]:
            if target.exists():
                copies[target] = cleanup.enter_context(_scratch_beside(target))
                with _reporting_lock(target):
                    shutil.copy2(target, copies[target])
        _replace_all(targets, drafts, copies)


def _find_target(path: FilePath) -> Path:
    target = Path(path).expanduser().resolve()
    if not target.parent.is_dir():
        raise InputError(
            f"Create the folder first. Cannot write {path}: the folder {target.parent} does not "
            "exist."
        )
    if target.exists() and not target.is_file():
        raise InputError(f"Choose another name. Cannot write {path}: it is not an ordinary file.")
    return target


@contextmanager
def _scratch_beside(target: Path) -> Iterator[Path]:
    """A free name in the target's folder. Any file that has it at the end is removed."""
    scratch = target.with_name(f".selgraph-{secrets.token_hex(8)}.tmp")
    try:
        yield scratch
    finally:
        scratch.unlink(missing_ok=True)


def _write_draft(draft: Path, target: Path, content: Content) -> None:
    with draft.open("xb") as file:
        if target.exists():
            draft.chmod(target.stat().st_mode)
        if isinstance(content, bytes):
            file.write(content)
        else:
            content(file)
        file.flush()
        os.fsync(file.fileno())


def _replace_all(targets: list[Path], drafts: list[Path], copies: dict[Path, Path]) -> None:
    """Put each draft in its place. If one cannot go there, put the `copies` of old files back."""
    replaced = []
    try:
        for target, draft in zip(targets, drafts, strict=True):
            with _reporting_lock(target):
                draft.replace(target)
            replaced.append(target)
    except BaseException:  # Ctrl-C too
        for target in replaced:
            if target in copies:
                copies[target].replace(target)
            else:
                target.unlink()
        raise


@contextmanager
def _reporting_lock(target: Path) -> Iterator[None]:
    """On Windows, a file cannot be replaced while Excel or a PDF viewer shows it."""
    try:
        yield
    except PermissionError as error:
        raise PermissionError(
            f"Close {target.name} in any program that has it open, and try again. {target} is "
            "locked or read-only, so no file was replaced."
        ) from error
