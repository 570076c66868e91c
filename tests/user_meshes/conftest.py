import pytest
from mesh_support import gmsh_bytes

import compare
from compare.inputs.mesh_case.study import mesh_study


@pytest.fixture
def study(tmp_path):
    """Make the study of a drawn mesh, or of a file's bytes."""

    def make(mesh, supports, pressures, probes, idealisation="plane-stress", unit="m"):
        (tmp_path / "part.msh").write_bytes(mesh if isinstance(mesh, bytes) else gmsh_bytes(mesh))
        table = {"file": "part.msh", "unit": unit, "idealisation": idealisation}
        return mesh_study(
            {"mesh": table, "supports": supports, "pressures": pressures, "probes": probes}, tmp_path
        )

    return make


@pytest.fixture
def solve(study):
    """Run such a study in steel: E = 210 GPa and ν = 0.3."""

    def run(*case, tolerance=1e-4, **options):
        return compare.run(study(*case, **options), {"modulus": "210 GPa"}, tolerance=tolerance)

    return run
