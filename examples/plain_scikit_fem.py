"""Take a built-in model into plain scikit-fem. Run with: python examples/plain_scikit_fem.py

The stayed panel's study reports neither of these: how much of the sheet's energy is in shear, and the lowest note
at which all its fields ring together.
"""

import numpy as np
import skfem
from scipy.sparse.linalg import eigsh
from skfem.helpers import dot, grad

import compare

THICKNESS, MODULUS, POISSON, DENSITY = 0.012, 200e9, 0.3, 7850.0

inputs = {"thickness": f"{THICKNESS} m", "modulus": f"{MODULUS} Pa", "poisson": POISSON}
panel = compare.solve("stayed-panel", inputs, model="plate", tolerance=1e-2)
stiffness = panel.form.assemble(panel.basis)


@skfem.Functional
def shear_energy(w):
    """The plate's components are its deflection and the two slopes of its normal."""
    strain = grad(w.u)[0] - w.u[1:]
    return 5 / 6 * MODULUS / (2 + 2 * POISSON) * THICKNESS * dot(strain, strain) / 2


@skfem.BilinearForm
def inertia(u, v, _):
    return DENSITY * THICKNESS * (u[0] * v[0] + THICKNESS**2 / 12 * dot(u[1:], v[1:]))


solution = skfem.solve(*skfem.condense(stiffness, panel.load, D=panel.fixed))
print(f"scikit-fem's own solve differs by {np.abs(solution - panel.solution).max() / solution.max():.0e}")

share = shear_energy.assemble(panel.basis, u=solution) / (panel.load @ solution / 2)
print(f"shear holds {share:.0%} of the energy")

free_stiffness, free_mass = skfem.condense(
    stiffness, inertia.assemble(panel.basis), D=panel.fixed, expand=False
)
(squared,) = eigsh(free_stiffness, 1, free_mass, sigma=0, return_eigenvectors=False)
print(f"all fields ring together at {np.sqrt(squared) / (2 * np.pi):.0f} Hz")
