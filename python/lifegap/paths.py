"""Paths as users type them, and temporary folders, alike on every system."""

import os
import shutil
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

# Within each temporary folder. It is made once the folder is locked, and marks the folder as lifegap's.
_OWN = "lifegap-scratch"


def from_home(given: str | os.PathLike[str]) -> Path:
    """Expand ~, which a config, Python and Windows' shells leave as it is. A name such as ~old.csv stays."""
    path = Path(given)
    is_home = path.parts[:1] == ("~",) or len(path.parts) > 1
    return Path(os.path.expanduser(path)) if is_home else path  # noqa: PTH111 (Path's raises for an unknown user)


@contextmanager
def temporary_folder() -> Iterator[Path]:
    """It is locked while in use. Windows cannot remove a file that a virus scanner has open, which is no failure."""
    from filelock import FileLock

    clear_abandoned_folders()
    with (
        tempfile.TemporaryDirectory(prefix="lifegap-", ignore_cleanup_errors=True) as folder,
        FileLock(Path(folder, "lock")),
    ):
        (own := Path(folder, _OWN)).mkdir()
        yield own


def clear_abandoned_folders() -> None:
    """Remove the temporary folders of runs that were killed. They can hold an unprotected copy of a warehouse."""
    for own in list(Path(tempfile.gettempdir()).glob(f"lifegap-*/{_OWN}")):
        from filelock import FileLock

        # A folder that is in use, or is another user's, cannot be locked.
        with suppress(OSError):
            with FileLock(own.with_name("lock"), blocking=False):
                shutil.rmtree(own)
            shutil.rmtree(own.parent)
