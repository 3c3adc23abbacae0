"""From a dense or sparse matrix to the entries that the optimizer takes."""

from functools import cached_property
from typing import Any

import numpy as np
from scipy import sparse

from . import _arrays
from ._arrays import Array, Indices
from ._saoi import Handle


class Pattern:
    """Compressed rows, whose columns may come in any order and repeat."""

    def __init__(self, row_start: Indices, columns: Indices, n: int) -> None:
        self.row_start, self.columns, self.n = row_start, columns, n

    @classmethod
    def of(cls, matrix: "sparse.csr_array[np.float64]") -> "Pattern":
        return cls(matrix.indptr.astype(np.int64), matrix.indices.astype(np.int64), matrix.shape[1])

    @classmethod
    def given(cls, pattern: Any, m: int, n: int) -> "Pattern":
        if isinstance(pattern, tuple) and len(pattern) == 2:
            row_start = _arrays.indices("the row starts of pattern", pattern[0])
            columns = _arrays.indices("the columns of pattern", pattern[1])
            return cls(row_start.copy(), columns.copy(), n)
        return cls.of(sparse.csr_array(_arrays.matrix("pattern", pattern, m, n)))

    def is_that_of(self, matrix: "sparse.csr_array[np.float64]") -> bool:
        is_same = np.array_equal
        return is_same(self.row_start, matrix.indptr) and is_same(self.columns, matrix.indices)

    def keys(self, rows: Indices) -> Indices:
        """Each entry's place in the full matrix, in which its rows are `rows`."""
        return np.repeat(rows * self.n, np.diff(self.row_start)) + self.columns

    @cached_property
    def _index(self) -> tuple[Indices, Indices]:
        keys = self.keys(np.arange(self.row_start.size - 1))
        order = np.argsort(keys, kind="stable")
        # The last entry answers a search beyond the end.
        return np.append(keys[order], np.iinfo(np.int64).max), np.append(order, 0)

    def places(self, keys: Indices) -> Indices:
        """Where those entries are, or -1."""
        own, order = self._index
        found = np.searchsorted(own, keys)
        return np.where(own[found] == keys, order[found], -1)

    def widened(self, keys: Indices) -> "Pattern":
        rows, columns = np.divmod(np.union1d(self._index[0][:-1], keys), self.n)
        return Pattern(np.searchsorted(rows, np.arange(self.row_start.size)), columns, self.n)


class Layout:
    """The layout of a handle's Jacobian, which follows the matrices that are told.

    It has `m` rows: one for each ordinary constraint, and one for each local group.
    """

    def __init__(self, handle: Handle) -> None:
        self.handle = handle
        self.n, _, self.m = handle.sizes()
        known = handle.sparsity()
        self.pattern = None if known is None else Pattern(*known, self.n)

    def set(self, pattern: Pattern) -> None:
        self.handle.set_sparsity(pattern.row_start, pattern.columns)
        self.pattern = pattern

    def entries(self, name: str, jacobian: Any, *, may_change: bool) -> Array:
        """Takes all rows or the needed ones, as a matrix or as the entries of the pattern."""
        needed = self.handle.needed_rows()
        if jacobian is None and needed.size == 0:
            return _arrays.EMPTY
        if not sparse.issparse(jacobian):
            jacobian = _arrays.numbers(name, jacobian)
            if self.pattern and jacobian.ndim == 1:
                if jacobian.size == np.diff(self.pattern.row_start)[needed].sum():
                    return np.ascontiguousarray(jacobian)
                if jacobian.size == self.pattern.columns.size:
                    return self._of_rows(self.pattern, np.ascontiguousarray(jacobian), needed)
        is_whole = jacobian.shape == (self.m, self.n)
        rows = np.arange(self.m, dtype=np.int64) if is_whole else needed
        matrix = _arrays.matrix(name, jacobian, rows.size, self.n)
        if self.pattern or (may_change and not isinstance(matrix, np.ndarray)):
            return self._compressed(name, sparse.csr_array(matrix), rows, needed, may_change)
        dense = matrix if isinstance(matrix, np.ndarray) else matrix.toarray()
        dense = dense if rows.size == needed.size else dense[needed]
        return dense.ravel("C" if self.handle.option("jacobian_order") == "rows" else "F")

    def _compressed(
        self,
        name: str,
        matrix: "sparse.csr_array[np.float64]",
        rows: Indices,
        needed: Indices,
        may_change: bool,
    ) -> Array:
        pattern = self.pattern
        if pattern is None:
            nothing = Pattern(np.zeros(self.m + 1, np.int64), np.zeros(0, np.int64), self.n)
            self.set(pattern := Pattern.of(matrix) if rows.size == self.m else nothing)
        if rows.size == self.m and pattern.is_that_of(matrix):
            return self._of_rows(pattern, np.ascontiguousarray(matrix.data), needed)

        # SciPy drops the entries that happen to be 0, so the pattern only ever grows.
        keys, values = Pattern.of(matrix).keys(rows), matrix.data
        places = pattern.places(keys)
        is_new = (places < 0) & (values != 0)
        if is_new.any():
            size = np.diff(pattern.row_start)[needed].sum()
            if size and not np.isfinite(values).all():
                return np.full(size, np.nan)
            if not may_change:
                row, column = divmod(int(keys[is_new][0]), self.n)
                raise ValueError(f"{name}[{row}, {column}] lies outside the sparsity pattern")
            self.set(pattern := pattern.widened(keys))
            places = pattern.places(keys)
        is_kept = places >= 0
        summed = np.bincount(places[is_kept], values[is_kept], pattern.columns.size)
        return self._of_rows(pattern, summed.astype(np.float64, copy=False), needed)

    def _of_rows(self, pattern: Pattern, entries: Array, needed: Indices) -> Array:
        if needed.size == self.m:
            return entries
        is_needed = np.zeros(self.m, bool)
        is_needed[needed] = True
        return np.compress(np.repeat(is_needed, np.diff(pattern.row_start)), entries)
