"""The two parts on our cells and orders, but assembled by BilinearForm and solved by spsolve."""

from collections.abc import Sequence
from unittest.mock import patch

import numpy as np
import skfem
from parts import MODULUS, POISSON, Answer, Panel, Ring, by_crosscheck

from fem.discretisation.space import Space
from fem.mechanics.elasticity import Solid
from fem.mechanics.mindlin_plate import Plate
from fem.plain import plain_basis, plate_form, solid_form


def by_plain_forms(part: Panel | Ring) -> Answer:
    is_panel = isinstance(part, Panel)
    form = (
        plate_form(Plate(part.thickness, MODULUS, POISSON))
        if is_panel
        else solid_form(Solid(MODULUS, POISSON, "plane-strain"))
    )

    class PlainSystem:
        """Stands in for LinearSystem, so that all else stays the same."""

        def __init__(
            self, space: Space, _tensor: np.ndarray, fixed: Sequence[np.ndarray], _spring: None = None
        ) -> None:
            interleaved = np.arange(space.size).reshape(-1, space.components).T.ravel()
            matrix = form.assemble(plain_basis(space.mesh, space.shapes.order, space.components))
            self._matrix, self._fixed = matrix[interleaved][:, interleaved], np.unique(np.concatenate(fixed))

        def solve(self, load: np.ndarray) -> np.ndarray:
            return skfem.solve(*skfem.condense(self._matrix, load, D=self._fixed))

        def forces(self, solution: np.ndarray) -> np.ndarray:
            return self._matrix @ solution

    with patch(f"fem.{'plates.stayed_panel' if is_panel else 'shells.wall'}.LinearSystem", PlainSystem):
        return by_crosscheck(part)
