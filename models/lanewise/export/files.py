"""Write what `--out` asks for."""

from collections.abc import Sequence
from pathlib import Path

from lanewise.analysis import Analysis, Download
from lanewise.findings import Finding, InvalidInput
from lanewise.folders import write_atomically
from lanewise.intake.draft import Draft
from lanewise.result import Result
from lanewise.wording import listing


def download_bytes(analysis: Analysis, download: Download, result: Result) -> bytes:
    content: bytes = getattr(analysis.module("downloads"), download.function)(result)
    return content


def check_targets(analysis: Analysis, paths: Sequence[Path]) -> None:
    """Refuse a file that could not be written, before any time goes into solving."""
    suffixes = [download.suffix for download in analysis.downloads]
    for path in paths:
        if not path.name.lower().endswith(tuple(suffixes)):
            remedy = f"End its name with {listing(suffixes, 12, 'or')}."
            raise InvalidInput(Finding(f'"{path.name}" is no kind of file to write.', remedy))
        if not path.parent.is_dir():
            raise InvalidInput(Finding(f'There is no folder "{path.parent}".', "Create it first."))


def write_outputs(analysis: Analysis, draft: Draft, result: Result, paths: Sequence[Path]) -> None:
    for path in paths if result.solved else ():
        download = next(d for d in analysis.downloads if path.name.lower().endswith(d.suffix))
        write_file(path, download_bytes(analysis, download, result))


def write_file(path: Path, content: bytes) -> None:
    try:
        write_atomically(path, content)
    except OSError as error:
        remedy = "Close it if it is open elsewhere, or choose another place."
        raise InvalidInput(
            Finding(f'"{path}" cannot be written: {error.strerror}.', remedy)
        ) from None
