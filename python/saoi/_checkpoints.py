"""`checkpoint` and `resume`, for `minimize` and the drivers."""

import contextlib
import json
import os
import time
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

from . import _arrays, _loop, _saoi
from ._arrays import Array
from ._figures import Outcome, Solution, warn
from ._optimizer import Optimizer
from ._statement import Statement

_MAGIC = b"\x89SAOI\r\n\x1a"

# Within an iteration, a run is saved again after a second, and after this many times what a save
# takes.
_PATIENCE = 20

# Values that differ from the saved ones by more than this share are those of other functions.
_SAME_VALUES = 1e-6


class Checkpoints:
    """The files of one run. It reads `resume` at once, and touches nothing before `begin`."""

    def __init__(self, owner: str, checkpoint: Any, resume: Any, n: int) -> None:
        self._owner = owner
        self.path, self._source = _path("checkpoint", checkpoint), _path("resume", resume)
        self._is_one_file = bool(self.path and self._source) and _is_same(self.path, self._source)
        self._saved: Optimizer | None = None
        self._digests: dict[str, int] = {}
        self._mark: object = None
        self._next_save, self._has_failed = 0.0, False
        is_taken = bool(self.path) and _is_checkpoint(self.path)
        if self.path and not is_taken:
            # With nothing to move, this only refuses a bad path, before an analysis of hours.
            _saoi.set_aside(self.path, None)
        if self._source and (is_taken or not self._is_one_file):
            self._load(n)

    @property
    def is_resumed(self) -> bool:
        return self._saved is not None

    @property
    def may_have_groups(self) -> bool:
        return self._saved is None or bool(self._saved.local)

    def _load(self, n: int) -> None:
        saved = Optimizer.load(self._source)
        try:
            self._digests = dict(json.loads(saved.user_data)[self._owner])
        except (ValueError, KeyError, TypeError):
            message = f'the checkpoint "{self._source}" was not saved by {self._owner}'
            raise ValueError(message) from None
        self._expect("variables", saved.n, n)
        # Without one good analysis there is nothing to go on from.
        self._saved = saved if saved.solution else None

    def _expect(self, what: str, saved: int, given: int) -> None:
        if saved != given:
            self._refuse(f"{saved} {what}", given)

    def _refuse(self, saved: str, given: object) -> None:
        raise ValueError(
            f'the checkpoint "{self._source}" is of another problem: '
            f"it has {saved}, and this one has {given}"
        )

    def check(self, statement: Statement) -> None:
        if self._saved:
            self._expect("constraints", self._saved.m, statement.m)
            if self._saved.local != statement.local:
                self._refuse(f"local groups of {self._saved.local}", statement.local)
            if self._digests.get("choices") != statement.digests().get("choices"):
                self._refuse("its own choices", "others")

    def first_point(self, start: Array, bounds: tuple[Array, Array]) -> Array:
        """Where the first analysis is made."""
        return np.clip(_standpoint(self._saved).x if self._saved else start, *bounds)

    def begin(
        self, statement: Statement, values: Callable[[Array], Any], folder: str | None
    ) -> Optimizer:
        """A new run, or the saved one, which `values` shows to be of the same functions or not."""
        self.check(statement)
        saved = self._saved
        optimizer = self._resumed(saved, statement, values) if saved else statement.new_run()
        if self.path:
            optimizer.user_data = json.dumps({self._owner: statement.digests()}).encode()
            if not self._is_one_file:
                # The history in the folder of a resumed run is that run's own.
                aside = _saoi.set_aside(self.path, None if self._saved else folder)
                if aside:
                    warn(f'the checkpoint of an earlier run was moved to "{aside}"')
        return optimizer

    def _resumed(
        self, optimizer: Optimizer, statement: Statement, values: Callable[[Array], Any]
    ) -> Optimizer:
        point, x = _standpoint(optimizer), self.first_point(statement.start, statement.bounds)
        optimizer.proceed()
        statement.configure(optimizer)
        digests = statement.digests()
        changed = [part for part in digests if digests[part] != self._digests.get(part)]
        f, c = values(x) or (np.nan, point.constraints)
        is_good = np.isfinite(np.append(f, c)).all()
        slack = float(optimizer.get_option("feaslim"))
        if is_good and np.array_equal(x, point.x) and _differ(point, f, c, slack):
            changed.append("values of the functions")
        if changed:
            warn(
                f'the {" and the ".join(changed)} differ from those of the run in "{self._source}"'
                "; it goes on from its last point, as after a change of the problem"
            )
            statement.change(optimizer, changed)
        elif is_good and optimizer.outcome == Outcome.FAILED:
            # What made the analyses fail, such as a full disk, may have been put right.
            optimizer.problem_changed()
        return optimizer

    def keep(self, optimizer: Optimizer) -> None:
        """Saves after each iteration, and now and then within one."""
        if self.path:
            mark = _loop.mark(optimizer.iteration)
            if mark != self._mark or time.monotonic() >= self._next_save:
                self._mark = mark
                self._save(optimizer)

    @contextlib.contextmanager
    def guarding(self, optimizer: Optimizer, best: Callable[[], Any]) -> Iterator[None]:
        """Saves at any end. An exception takes along what `best` makes of the best point."""
        try:
            yield
        except BaseException as error:
            # No second error may take the place of the caller's.
            with contextlib.suppress(Exception):
                self._save(optimizer)
            with contextlib.suppress(Exception):
                _hand_over(error, optimizer, best)
            raise
        self._save(optimizer)

    def _save(self, optimizer: Optimizer) -> None:
        if not self.path:
            return
        began, had_failed, self._has_failed = time.monotonic(), self._has_failed, False
        try:
            optimizer.save(self.path)
        except (OSError, MemoryError) as error:
            self._has_failed = True
            if not had_failed:
                warn(f"{error}; the run goes on")
        now = time.monotonic()
        self._next_save = now + max(1.0, _PATIENCE * (now - began))


def _path(name: str, given: Any) -> str:
    """Absolute, since an analysis may change the working folder. It is empty for no file."""
    path = "" if given is None else _arrays.path(name, given)
    return path and os.path.join(os.getcwd(), path)


def _is_checkpoint(path: str) -> bool:
    """Whether the file begins as one, even if it has been cut short."""
    if not os.path.isfile(path):
        return False
    with open(path, "rb") as file:
        head = file.read(len(_MAGIC))
    return bool(head) and _MAGIC.startswith(head)


def _is_same(path: str, other: str) -> bool:
    return os.path.normcase(os.path.realpath(path)) == os.path.normcase(os.path.realpath(other))


def _standpoint(saved: Optimizer) -> Solution:
    """The result of a run that has ended, and otherwise its iterate."""
    goes_on = saved.outcome in (Outcome.RUNNING, Outcome.INTERRUPTED)
    point = (saved.iterate if goes_on else None) or saved.solution
    assert point is not None
    return point


def _differ(point: Solution, f: Any, c: Any, slack: float) -> bool:
    """`slack` is for the constraints, which are often near 0."""
    f, c = _arrays.values(f, c, point.constraints.size)
    is_same = np.isclose(f, point.objective, _SAME_VALUES, 0)
    return not (is_same and np.allclose(c, point.constraints, _SAME_VALUES, slack))


def _hand_over(error: BaseException, optimizer: Optimizer, best: Callable[[], Any]) -> None:
    optimizer.interrupt()
    # The files of the run are completed when it says that it is done.
    with contextlib.suppress(Exception):
        optimizer.ask()
    if point := optimizer.solution:
        vars(error)["saoi_result"] = best()
        if hasattr(error, "add_note"):
            error.add_note(
                f"saoi's best point so far, with the violation {point.violation:.2g}, "
                "is in this exception's saoi_result."
            )
