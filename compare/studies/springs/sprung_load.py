"""The ideal laminated spring that the studies of a moving load share."""

from collections.abc import Iterator, Mapping

from compare.declaration.sketch import Arrow, Measure, Outline, Shape, rectangle
from compare.declaration.study import Parameter
from compare.errors import InputError
from compare.studies import common
from compare.units import show

STOCKIEST = 10  # half-length over thickness
LARGEST_DEFLECTION = 0.2  # of the half-length

# The spring text gives ten leaves of 9 cm. The rest is inferred from its 4500 kgf/cm² and 5 cm under 1900 kgf.
PARAMETERS = (
    Parameter("half_length", "length", "60 cm", "length l from the buckle to each end"),
    Parameter("leaves", "number", "10", "number n of leaves, evenly stepped", minimum=1, whole=True),
    Parameter("width", "length", "9 cm", "width b of the leaves"),
    Parameter("thickness", "length", "1.3 cm", "thickness δ of each leaf"),
    common.modulus("2500000 kgf/cm^2"),
    Parameter("density", "density", "7.85 g/cm^3", "density ρ of the spring", minimum=0.0),
    common.yield_stress("8000 kgf/cm^2"),
)


def check(half_length: float, thickness: float) -> None:
    if thickness >= half_length:
        raise InputError(
            f"thickness is {show(thickness, 'length')} but half_length is only {show(half_length, 'length')}, "
            "so this is no leaf. Check both values and their units."
        )


def cautions(half_length: float, thickness: float, modulus: float, fe: Mapping[str, float]) -> Iterator[str]:
    if half_length < STOCKIEST * thickness:
        yield (
            f"stocky leaves: half_length is only {half_length / thickness:.3g} times thickness. "
            "The formula and all the models treat them as slender beams."
        )
    # The leaves bend to a near circle, so their stress tells how far the ends sink.
    if (sag := fe.get("peak_stress", 0.0) * half_length / (modulus * thickness)) > LARGEST_DEFLECTION:
        yield (
            f"large deflection: the ends move by about {sag:.2g} of half_length. "
            "The formula and all the models take the slopes to be small."
        )


def sketch(half_length: float, leaves: float, thickness: float, end_load: str) -> list[Shape]:
    """The stack, with its top face at y = 0. More than twenty leaves are drawn as twenty."""
    drawn, depth, buckle = min(int(leaves), 20), leaves * thickness, 0.04 * half_length
    shapes: list[Shape] = []
    for number in range(drawn):
        reach, top = half_length * (1 - number / drawn), -depth * number / drawn
        shapes.append(
            Outline(rectangle(-reach, top - depth / drawn, reach, top), "second" if number % 2 else "part")
        )
    return [
        *shapes,
        Outline(rectangle(-buckle, -depth - thickness, buckle, thickness), "second"),
        Measure((0, 0), (half_length, 0), "half_length", 0.06),
        *(Arrow((end, 0), (0, -1), end_load) for end in (-half_length, half_length)),
    ]
