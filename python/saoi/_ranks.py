"""The ranks of a distributed run, through mpi4py."""

from collections.abc import Callable
from typing import TYPE_CHECKING, TypeAlias

from ._arrays import Array, shown

if TYPE_CHECKING:
    from mpi4py.MPI import Intracomm

Ranks: TypeAlias = tuple[Callable[[Array, bool], None], int]


def ranks_of(comm: "Intracomm | None") -> Ranks | None:
    """A function that takes sums or maxima over the ranks in place, and this rank's number."""
    if comm is None:
        return None
    if not hasattr(comm, "Allreduce"):
        raise TypeError(f"comm must be a communicator of mpi4py, not {shown(comm)}")
    from mpi4py import MPI

    def reduce(values: Array, is_sum: bool) -> None:
        comm.Allreduce(MPI.IN_PLACE, values, MPI.SUM if is_sum else MPI.MAX)

    return reduce, comm.Get_rank()
