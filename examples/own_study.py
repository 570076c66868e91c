"""A whole study declared outside the package. Run with: python examples/own_study.py

A round tie bar tapers from one end to the other. How wrong is it to take its mean diameter?
"""

import numpy as np
import skfem
from skfem.helpers import dot, grad

import compare
import fem


def mean_diameter_stretch(
    length: float, large_end: float, small_end: float, load: float, modulus: float
) -> float:
    return load * length / (modulus * np.pi * ((large_end + small_end) / 2) ** 2 / 4)


def tapered_bar(
    length: float, large_end: float, small_end: float, load: float, modulus: float, tolerance: float
) -> fem.Solution:
    @skfem.BilinearForm
    def stiffness(u, v, w):
        diameter = large_end + (small_end - large_end) * w.x[0] / length
        return modulus * np.pi * diameter**2 / 4 * dot(grad(u), grad(v))

    def sample(at: fem.Resolution) -> fem.Sample:
        basis = skfem.Basis(
            skfem.MeshLine(np.linspace(0, length, 2 * 2**at.level + 1)), skfem.ElementLinePp(at.order)
        )
        held, pulled = basis.nodal_dofs[0, [0, -1]]
        force = basis.zeros()
        force[pulled] = load
        bar = fem.solve_linear(stiffness, basis, force, fixed=[held])
        return fem.Sample({"stretch": bar.solution[pulled]}, unknowns=basis.N, bodies=[bar])

    return fem.converge(sample, tolerance)


study = compare.Study(
    name="tapered-bar",
    title="Tapered tie bar",
    parameters=(
        compare.Parameter("length", "length", "1 m", "length of the bar"),
        compare.Parameter("large_end", "length", "40 mm", "diameter at the held end"),
        compare.Parameter("small_end", "length", "20 mm", "diameter at the pulled end"),
        compare.Parameter("load", "force", "20 kN", "pull"),
        compare.Parameter("modulus", "stress", "200 GPa", "Young's modulus"),
    ),
    quantities=(compare.Quantity("stretch", "length", "gain in length"),),
    formulas=(compare.Formula("mean-diameter", {"stretch": mean_diameter_stretch}),),
    models=(compare.Model("bar", tapered_bar, "the thin end stretches more than the thick end saves"),),
    ratios=(compare.Ratio("taper", "d/D", "small_end", lambda large_end: large_end, 0.1, 1, log=False),),
)

if __name__ == "__main__":
    rule = compare.run(study).quantities["stretch"].formulas["mean-diameter"]
    print(f"at d/D = 0.5: {rule.divergence:+.2%}, {rule.side} side")

    for low, high in (
        compare.limits(study, {"taper": None}).quantities["stretch"].formulas["mean-diameter"].intervals
    ):
        print(f"within 5% for d/D from {low:.4g} to {high:.4g}")

    compare.plot(compare.sweep(study, {"taper": None}), "own-study.png")
    print(compare.report(study, out="own-study", units="si").index)
