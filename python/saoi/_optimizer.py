"""The optimizer that leaves the loop to its caller."""

import contextlib
import dataclasses
import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import TYPE_CHECKING, Any, Literal, TypeAlias, get_args

import numpy as np
from numpy.typing import ArrayLike

from . import _arrays, _choices, _loop, _options
from ._arrays import Array, Indices, MatrixLike, PathLike
from ._figures import Counts, Iteration, Outcome, Request, Solution, warn
from ._form import VECTOR, Form
from ._jacobian import Layout, Pattern
from ._options import Option
from ._ranks import Ranks, ranks_of
from ._saoi import Handle
from ._workers import Workers

if TYPE_CHECKING:
    from mpi4py.MPI import Intracomm

Kind: TypeAlias = Literal["unknown", "linear", "reciprocal", "monotone", "nonmonotone"]


@contextlib.contextmanager
def _checked(ranks: Ranks | None, handle: Handle | None) -> Iterator[None]:
    """An argument that one rank cannot give is refused on all, or the others would wait."""
    try:
        yield
    except (TypeError, ValueError) as error:
        if ranks and handle:
            handle.refuse(str(error))
        elif ranks:
            Handle.refuse_to_begin(ranks[0], str(error))
        raise


def _limits(lower: Any, upper: Any, size: int, form: Form) -> tuple[Array | None, Array | None]:
    return (
        _arrays.optional("lower", form.flat(lower), size, none=-math.inf),
        _arrays.optional("upper", form.flat(upper), size, none=math.inf),
    )


class Optimizer:
    """Minimises `f(x)` within bounds, subject to `m` constraints `c(x) <= 0`, by asking for them.

    >>> optimizer = Optimizer([3, 2], 0.1, 10, m=1)  # the least x + y with x y >= 1
    >>> while optimizer.outcome == "running":
    ...     request, (x, y) = optimizer.ask()
    ...     if request == Request.VALUES:
    ...         optimizer.tell_values(x + y, [1 - x * y])
    ...     elif request == Request.GRADIENTS:
    ...         optimizer.tell_gradients([1, 1], [[-y, -x]])
    >>> optimizer.outcome, round(optimizer.solution.objective, 4)
    ('converged', 2.0)

    A bound is an array, one number for all, or None. Further keywords are options. With `comm`,
    the arrays over the variables are this rank's slices, and all ranks make the same calls.

    `x0` may have any shape, and be of JAX, PyTorch or another library with DLPack. Points come back
    in its shape and kind, and on its device. Bounds and gradients may have that shape too.

    `local` makes the last constraints local, with these counts in groups that each share a unit.
    The Jacobian then has one row for each group, after the ordinary rows: see `weights`.

    `choices` has, for each variable, the values that it may end at, or None for any. `integrality`
    is true for those that must end at a whole number. Analyses are also asked for in between.

    A refused call leaves the run as it was. It raises TypeError or ValueError for an argument,
    RuntimeError if it is out of turn or refused on another rank, and OSError for a checkpoint.
    """

    _form = VECTOR

    def __init__(
        self,
        x0: ArrayLike,
        lower: ArrayLike | None = None,
        upper: ArrayLike | None = None,
        m: int = 0,
        *,
        local: Sequence[int] | int | None = None,
        choices: Sequence[ArrayLike | None] | Mapping[int, ArrayLike | None] | None = None,
        integrality: ArrayLike | None = None,
        comm: "Intracomm | None" = None,
        **options: Option,
    ) -> None:
        ranks = ranks_of(comm)
        with _checked(ranks, None):
            (form, start), m = Form.of("x0", x0), _arrays.count("m", m)
            bounds = _limits(lower, upper, start.size, form)
            groups = [] if local is None else _arrays.counts("local", local)
            catalogue = _choices.gathered(choices, form.flat(integrality), start.size)
            if catalogue and ranks:
                raise ValueError("choices and integrality cannot run distributed over MPI ranks")
        handle = Handle(start, *bounds, m, ranks)
        if groups or ranks:
            handle.set_local_constraints(groups)
        self._adopt(handle, ranks)
        if form.shape or form.sample is not None:
            self._form = form
        self.set_options(**options)
        for variable, values in catalogue.items():
            handle.set_choices(variable, values)

    def _adopt(self, handle: Handle, ranks: Ranks | None) -> None:
        self._handle, self._ranks, self._layout = handle, ranks, Layout(handle)
        self._m = handle.sizes()[1]
        # The point of the latest values, which serves for their gradients too.
        self._x: Array | None = None

    def _checked(self) -> contextlib.AbstractContextManager[None]:
        return _checked(self._ranks, self._handle)

    def _pass_on_messages(self) -> None:
        lines, warnings = self._handle.messages()
        if lines:
            print(*lines, sep="\n", flush=True)
        for warning in warnings:
            warn(warning)

    def _entries(self, name: str, jacobian: MatrixLike, request: Request | None = None) -> Array:
        # A call out of turn must change nothing, and one rank alone cannot change the pattern.
        if request is not None and self._handle.request() != request:
            return _arrays.EMPTY
        may_change = self._ranks is None and request != Request.CURVATURES
        return self._layout.entries(name, jacobian, may_change=may_change)

    # The loop.

    def ask(self) -> tuple[Request, Array]:
        """Works until it needs something, and returns that request and its point.

        At `DONE` the point is the result. It is read-only, and never changes afterwards.
        Asking twice repeats the request.
        """
        request, x = self._ask()
        return request, self._form.given(x)

    def _ask(self) -> tuple[Request, Array]:
        last, self._x = self._x, None
        request = Request(self._handle.ask())
        x = last if last is not None and request > Request.VALUES else self._handle.x()
        x.flags.writeable = False
        self._x = x
        self._pass_on_messages()
        return request, x

    def tell_values(self, f: ArrayLike, c: ArrayLike | None = None) -> None:
        """Answers `VALUES`. NaN or an infinity counts as `tell_failure`."""
        with self._checked():
            values = _arrays.values(f, c, self.m)
        self._handle.tell_values(*values)
        self._pass_on_messages()

    def tell_gradients(self, gradient: ArrayLike, jacobian: MatrixLike = None) -> None:
        """Answers `GRADIENTS`.

        The Jacobian is a dense or sparse matrix with a row for each constraint, or for each of
        the `needed_rows`. After `set_sparsity` it may also be the vector of the pattern's entries.
        """
        with self._checked():
            gradient = _arrays.vector("gradient", self._form.flat(gradient), self.n)
            entries = self._entries("jacobian", self._form.flat(jacobian), Request.GRADIENTS)
        self._handle.tell_gradients(gradient, entries)
        self._pass_on_messages()

    def tell_curvatures(
        self, objective: ArrayLike | None = None, constraints: MatrixLike = None
    ) -> None:
        """Answers `CURVATURES` with the diagonals of the Hessians, laid out as the gradients.

        Leave out the part whose `approx_f` or `approx_c` is not 100.
        """
        of_objective = of_constraints = _arrays.EMPTY
        with self._checked():
            objective, constraints = self._form.flat(objective), self._form.flat(constraints)
            if objective is not None:
                of_objective = _arrays.vector("objective", objective, self.n)
            if constraints is not None:
                of_constraints = self._entries("constraints", constraints, Request.CURVATURES)
        self._handle.tell_curvatures(of_objective, of_constraints)
        self._pass_on_messages()

    def tell_failure(self) -> None:
        """Answers any request: the analysis broke down here. The optimizer steps back."""
        self._handle.tell_failure()
        self._pass_on_messages()

    def ask_batch(self, most: int) -> tuple[Request, Array]:
        """As `ask`, with up to `most` points as rows, whose analyses do not depend on each other.

        Only `VALUES` has more than one. The iterates are the same for any `most`.
        """
        request, points = self._ask_batch(most)
        return request, self._form.given(points)

    def _ask_batch(self, most: int) -> tuple[Request, Array]:
        with self._checked():
            most = _arrays.count("most", most, least=1)
        self._x = None
        request, count, points = self._handle.ask_batch(most)
        points.flags.writeable = False
        self._pass_on_messages()
        return Request(request), points.reshape(count, self.n)

    def tell_batch(self, f: ArrayLike, c: ArrayLike | None = None) -> None:
        """Answers a batch with an objective and a row of constraints for each point.

        NaN marks a point whose analysis failed.
        """
        # Out of turn no point waits, and the library says what does.
        shape = (self.batch_size or _arrays.numbers("f", f).size, self.m)
        with self._checked():
            objectives = _arrays.vector("f", _arrays.measured("f", f), shape[0])
            c = _arrays.measured("c", c)
            rows = _arrays.EMPTY if c is None and self.m == 0 else _arrays.numbers("c", c)
            is_vector = min(shape) <= 1 and rows.size == math.prod(shape)
            if rows.shape != shape and not is_vector:
                raise ValueError(
                    f"c must have the shape {shape}, with a row for each point, "
                    f"but has the shape {rows.shape}"
                )
        self._handle.tell_batch(objectives, rows.ravel())
        self._pass_on_messages()

    def update(
        self,
        x: ArrayLike,
        f: ArrayLike | None,
        gradient: ArrayLike,
        c: ArrayLike | None = None,
        jacobian: MatrixLike = None,
        *,
        out: Array | None = None,
    ) -> tuple[Request, Array]:
        """One call an iteration, as codes call MMA: takes the whole analysis at `x`.

        It returns `VALUES` with the next point, or `DONE` with the result. `f` may be None; the
        run can then settle but not converge. `out=x` overwrites `x`, and saves a copy.
        """
        with self._checked():
            form, point = Form.of("x", x)
            point = _arrays.vector("x", point, self.n)
            value, constraints = _arrays.values(0.0 if f is None else f, c, self.m)
            objective = None if f is None else value
            told = [_arrays.vector("gradient", form.flat(gradient), self.n), constraints]
            if out is not None and not _can_hold(out, form.shape or (self.n,)):
                raise TypeError(f"out must be a writable, contiguous array of {self.n} float64")
            told.append(self._entries("jacobian", form.flat(jacobian)))
        # The gradient may well be x itself, which is about to be written.
        is_in_place = out is x and not any(np.may_share_memory(point, array) for array in told)
        point = point if is_in_place else point.copy()
        self._x = None
        request = Request(self._handle.update(point, objective, *told))
        if out is not None and not is_in_place:
            out[:] = point.reshape(out.shape)
        self._pass_on_messages()
        return request, form.given(point) if out is None else out

    def solve(
        self,
        values: Callable[[Array], Any],
        gradients: Callable[[Array], Any] | None = None,
        *,
        callback: Callable[["Optimizer"], object] | None = None,
        workers: Workers = None,
    ) -> Outcome:
        """Runs to the end round two functions, or takes up a run that was loaded or left off.

        `values(x)` returns `(f, c)`, and `gradients(x)` returns `(gradient, jacobian)`. Without
        constraints the first of each is enough, and None is a failed analysis. Without
        `gradients` it takes differences, which `workers` (a count, or a `map`) runs side by side.

        `callback(optimizer)` follows each iteration, and may change the run or raise
        StopIteration. Any other exception passes through. After either, `solution` has the best
        point so far, and another `solve` goes on with the run.
        """
        return _loop.solve(self, values, gradients, callback, workers)

    # What can be set before a run, and changed during it.

    def set_options(self, line: str = "", /, **options: Option) -> None:
        """Sets all these options or none, from the next iteration on. `line` has `name=value`.

        A run that ended at `outermax`, `max_evaluations` or `time_limit` goes on if that is raised.
        """
        if not isinstance(line, str):
            raise TypeError(f"options are keywords or a line of text, not {_arrays.shown(line)}")
        self._handle.set_options(line, _options.as_text(options))

    def set_bounds(self, lower: ArrayLike | None = None, upper: ArrayLike | None = None) -> None:
        """Sets the bounds for every later step. It may drop a waiting request, so ask next."""
        with self._checked():
            limits = _limits(lower, upper, self.n, self._form)
        self._handle.set_bounds(*limits)

    def set_constraint_bounds(
        self, lower: ArrayLike | None = None, upper: ArrayLike | None = None
    ) -> None:
        """Sets `lower <= c <= upper` in place of `c <= 0`. Equal limits make an equality."""
        with self._checked():
            limits = _limits(lower, upper, self.m, VECTOR)
        self._handle.set_constraint_bounds(*limits)

    def set_choices(self, variable: int, values: ArrayLike | None = None) -> None:
        """Has a variable end at one of these values; without them, at a whole number."""
        with self._checked():
            variable = _arrays.count("variable", variable)
            listed = None if values is None else _choices.values("values", values)
        self._handle.set_choices(variable, listed)

    def set_move_limit(self, share: float) -> None:
        """Sets the option `dml_infinity`: the largest step, as a share of each variable's range."""
        self.set_options(dml_infinity=_arrays.scalar("share", share))

    def set_largest_moves(self, moves: ArrayLike | None) -> None:
        """Gives each variable a move limit in its own units. None takes all away."""
        with self._checked():
            checked = _arrays.optional("moves", self._form.flat(moves), self.n, none=math.inf)
        self._handle.set_largest_moves(checked)

    def set_sparsity(self, pattern: MatrixLike) -> None:
        """Makes the Jacobian sparse, by a matrix or by the tuple `(row_start, columns)`.

        A sparse matrix that is told sets or widens the pattern by itself. So this is needed only
        for differences, for a distributed run, and where a dense Jacobian would not fit in memory.
        """
        with self._checked():
            checked = Pattern.given(pattern, self._layout.m, self.n)
        self._layout.set(checked)

    def set_multipliers(self, multipliers: ArrayLike) -> None:
        """Starts the next subproblem from these multipliers, as a `Solution` gives them."""
        with self._checked():
            checked = _arrays.vector("multipliers", multipliers, self.m)
        self._handle.set_multipliers(checked)

    def set_names(
        self, variables: Sequence[str] | None = None, constraints: Sequence[str] | None = None
    ) -> None:
        """Names the variables and the constraints, for the messages, the files and the report."""
        with self._checked():
            names = (
                None if variables is None else _arrays.words("variables", variables, self.n),
                None if constraints is None else _arrays.words("constraints", constraints, self.m),
            )
        self._handle.set_names(*names)

    def set_constraint_kinds(self, kinds: Sequence[Kind]) -> None:
        """Tells the mixed schemes what kind of function each constraint is."""
        with self._checked():
            names = _arrays.words("kinds", kinds, self.m)
            if unknown := set(names) - set(get_args(Kind)):
                raise ValueError(f"kinds holds {min(unknown)!r}, not one of {get_args(Kind)}")
        self._handle.set_constraint_kinds(names)

    def set_artificial_variables(
        self, a: ArrayLike | None = None, c: ArrayLike | None = None, d: ArrayLike | None = None
    ) -> None:
        """Sets Svanberg's `a`, `c` and `d` for each constraint, for the MMA family."""
        with self._checked():
            named = {"a": a, "c": c, "d": d}
            arrays = [_arrays.optional(name, value, self.m) for name, value in named.items()]
        self._handle.set_artificial_variables(*arrays)

    def set_report(self, table: bool = True, folder: PathLike | None = None) -> None:
        """Prints the iteration table, and writes the files that `saoi.report` draws in `folder`.

        A run that is under way, as after `load`, goes on with the history there.
        """
        folder = None if folder is None else _arrays.path("folder", folder)
        self._handle.set_report(bool(table), folder)
        self._pass_on_messages()

    def problem_changed(self) -> None:
        """Says that the functions have changed, as in a continuation. It works after the end too.

        The current point is analysed again; `update` goes on from your point instead. Auto and
        the MMA family keep all but the values that can no longer be compared.
        """
        self._handle.problem_changed()

    def reanalyse(self) -> None:
        """Has a waiting request for gradients preceded by one for the values, as after `load`."""
        self._handle.reanalyse()

    def interrupt(self) -> None:
        """Ends the run with the best point so far. See `proceed`."""
        self._handle.interrupt()

    def proceed(self) -> None:
        """Takes back `interrupt`, even after a save: the run goes on as if it had never stopped.

        A run that ended at `time_limit` gets that time anew.
        """
        self._x = None
        self._handle.proceed()

    # What can be read.

    @property
    def n(self) -> int:
        """The number of variables; in a distributed run, this rank's."""
        return self._layout.n

    @property
    def m(self) -> int:
        """The number of constraints."""
        return self._m

    @property
    def local(self) -> list[int]:
        """The number of constraints in each local group."""
        return self._handle.local_constraints()

    @property
    def weights(self) -> Array:
        """At `GRADIENTS`, one for each local constraint. A group's row is `weights @ J`."""
        weights: Array = self._form.placed(self._handle.weights())
        return weights

    @property
    def bounds(self) -> tuple[Array, Array]:
        """The lower and the upper bounds, infinite where there are none."""
        return self._handle.bounds()

    @property
    def sparsity(self) -> tuple[Indices, Indices] | None:
        """The row starts and the columns of the Jacobian's pattern, if it has one."""
        return self._handle.sparsity()

    @property
    def request(self) -> Request | None:
        """The request that waits for its answer. Unlike `ask`, this does no work."""
        request = self._handle.request()
        return None if request is None else Request(request)

    @property
    def batch_size(self) -> int:
        """The number of points whose values are waited for."""
        return self._handle.batch_size()

    @property
    def names(self) -> tuple[list[str], list[str]]:
        """Those of the variables and of the constraints. A list that was not set is empty."""
        return self._handle.names()

    @property
    def needed_rows(self) -> Indices:
        """The constraints whose gradients are asked for: all, unless `needed_rows=True`."""
        return self._handle.needed_rows()

    @property
    def outcome(self) -> Outcome:
        """The verdict, or `Outcome.RUNNING`."""
        return Outcome(self._handle.outcome())

    @property
    def message(self) -> str:
        """The outcome in sentences, with its cause and what to try."""
        return self._handle.message() or "running: the run has not ended."

    @property
    def solution(self) -> Solution | None:
        """The final point, or during a run the best so far; None until an analysis succeeds."""
        return self._given(self._handle.solution())

    def _given(self, fields: Any) -> Solution | None:
        if fields is None:
            return None
        point, given = Solution(*fields), self._form.given
        multipliers = given(point.bound_multipliers)
        return dataclasses.replace(point, x=given(point.x), bound_multipliers=multipliers)

    @property
    def continuous_optimum(self) -> tuple[Array, float] | None:
        """With choices, the point and the objective of the continuous solve, once that is over."""
        optimum = self._handle.continuous_optimum()
        return None if optimum is None else (self._form.given(optimum[0]), optimum[1])

    @property
    def iterate(self) -> Solution | None:
        """The latest iterate, which need not be the best; None until the start has gradients."""
        return self._given(self._handle.iterate())

    @property
    def iteration(self) -> Iteration | None:
        """The figures of the latest iteration; None until the start has its gradients."""
        figures = self._handle.iteration()
        return None if figures is None else Iteration(**figures)

    @property
    def counts(self) -> Counts:
        """The work done so far."""
        return Counts(**self._handle.counts())

    @property
    def was_accepted(self) -> bool:
        """False if the last trial point was rejected, or its analysis failed."""
        return self._handle.was_accepted() is not False

    def get_option(self, name: str) -> bool | int | float | str:
        """An option's present value."""
        return self._handle.option(name)

    def __repr__(self) -> str:
        return (
            f"<saoi.Optimizer n={self.n} m={self.m} {self.outcome}, {self.counts.values} analyses>"
        )

    # Checkpoints.

    @property
    def user_data(self) -> bytes:
        """Bytes of your own, which are saved and loaded with the run."""
        return self._handle.user_data()

    @user_data.setter
    def user_data(self, data: bytes) -> None:
        if not isinstance(data, bytes | bytearray | memoryview):
            raise TypeError(f"user_data must be bytes, not {_arrays.shown(data)}")
        self._handle.set_user_data(bytes(data))

    def save(self, path: PathLike) -> None:
        """Saves the run at any moment, and replaces the file atomically. Rank r writes `path.r`."""
        with self._checked():
            path = _arrays.path("path", path)
        self._handle.save(path)

    @classmethod
    def load(cls, path: PathLike, comm: "Intracomm | None" = None) -> "Optimizer":
        """Takes up a run that any interface saved, with the same iterates. See `reanalyse`."""
        ranks = ranks_of(comm)
        with _checked(ranks, None):
            path = _arrays.path("path", path)
        optimizer = cls.__new__(cls)
        optimizer._adopt(Handle.load(path, ranks), ranks)
        return optimizer

    def __getstate__(self) -> dict[str, Any]:
        if self._ranks:
            raise TypeError("a distributed run cannot be pickled; use save and load")
        rebuilt = ("_handle", "_ranks", "_layout", "_m", "_x")
        others = {name: value for name, value in vars(self).items() if name not in rebuilt}
        return {"checkpoint": self._handle.to_bytes(), "attributes": others}

    def __setstate__(self, state: dict[str, Any]) -> None:
        self._adopt(Handle.from_bytes(state["checkpoint"]), None)
        vars(self).update(state["attributes"])


def _can_hold(out: Any, shape: tuple[int, ...]) -> bool:
    is_array = isinstance(out, np.ndarray)
    return is_array and (out.dtype, out.shape) == (np.float64, shape) and out.flags.carray
