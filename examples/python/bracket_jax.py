"""The L-bracket of bracket.py in JAX, whose `vjp` is the adjoint solve. Draws bracket_jax.svg.

The stiffness matrix is dense for brevity, so the mesh is coarse.
"""

from pathlib import Path

import jax
import jax.numpy as jnp
import numpy as np
from bracket import MISES, POWER, SHARPNESS, VOID, Bracket
from mbb import ELEMENT

import saoi

jax.config.update("jax_enable_x64", True)
MESH = Bracket(25)
FILTER = jnp.asarray(MESH.filter.toarray())


def densities(x: jax.Array) -> jax.Array:
    return 0.5 + jnp.tanh(SHARPNESS * (FILTER @ x - 0.5)) / (2 * np.tanh(SHARPNESS / 2)) + 1e-9


def volume(x: jax.Array) -> jax.Array:
    return densities(x).mean()


def excess(x: jax.Array) -> jax.Array:
    """Each stress over the limit, less 1."""
    density, dofs, free, size = densities(x), MESH.dofs, MESH.free, MESH.load.size
    entries = (VOID + density**POWER)[:, None, None] * ELEMENT
    stiffness = jnp.zeros((size, size)).at[dofs[:, :, None], dofs[:, None, :]].add(entries)
    solved = jax.scipy.linalg.solve(stiffness[np.ix_(free, free)], MESH.load[free], assume_a="pos")
    u = jnp.zeros(size).at[free].set(solved)[dofs]
    return jnp.sqrt(density * jnp.sum(u @ MISES * u, axis=1) + 1e-30) / MESH.limit - 1


def main() -> None:
    optimizer = saoi.Optimizer(jnp.full(MESH.n, 0.5), 0, 1, m=MESH.n, local=[MESH.n])
    analyse, gradient = jax.jit(excess), jax.jit(jax.grad(volume))
    while optimizer.outcome == "running":
        request, x = optimizer.ask()
        if request == saoi.VALUES:
            c, pull_back = jax.vjp(analyse, x)
            optimizer.tell_values(volume(x), c)
        elif request == saoi.GRADIENTS:
            optimizer.tell_gradients(gradient(x), pull_back(optimizer.weights))
    print(optimizer.message)
    print(f"volume {volume(x):.4f} after {optimizer.counts.values} analyses; see bracket_jax.svg")
    MESH.draw(np.asarray(densities(x)), np.asarray(analyse(x)) + 1, Path("bracket_jax.svg"))
    raise SystemExit(not optimizer.outcome.is_success)


if __name__ == "__main__":
    main()
