"""The page of plots that `saoi report` draws."""

import html
from dataclasses import dataclass
from pathlib import Path

from . import _arrays, _saoi
from ._arrays import PathLike
from ._figures import warn


@dataclass(frozen=True)
class Report:
    """A page that has been written. It serves as a path, and a notebook shows it."""

    path: Path

    def __fspath__(self) -> str:
        return str(self.path)

    def _repr_html_(self) -> str:
        # A frame keeps the page's style and the notebook's apart.
        page = html.escape(self.path.read_text(encoding="utf-8"))
        return f'<iframe srcdoc="{page}" style="width:100%;height:45em;border:0"></iframe>'


def report(folder: PathLike, *others: PathLike, output: PathLike | None = None) -> Report:
    """Draws the files of a run as `report.html` in its folder, or compares several runs.

    The files come from the option `folder` of `minimize`, or from `Optimizer.set_report`.
    """
    folders = [_arrays.path("folder", one) for one in (folder, *others)]
    path, warnings = _saoi.report(
        folders, None if output is None else _arrays.path("output", output)
    )
    for warning in warnings:
        warn(warning)
    return Report(Path(path))
