"""Half a filleted crank as bricks: x along the axle, the throw along y, and z ≥ 0. The pin's middle is at x = 0.

The neck's stub runs toward −x and the middle's toward +x. Each web has half-round ends about the shaft and the pin.
"""

from dataclasses import dataclass, replace

import numpy as np
from numpy import ndarray

from meshes.running_gear.crank_axle import Axle
from meshes.structured.bricks import Brick, BrickMesh, Chart, extruded, moved, revolved
from meshes.structured.discs import disc_sectors
from meshes.structured.grading import widening
from meshes.structured.mapped import Block, identity

# Each fillet's boundary, and the member that it belongs to.
FILLETS = {"shoulder": "shoulder", "outer_pin": "pin", "inner_pin": "pin", "middle": "middle"}
STUB = 1.4  # radii of shaft beyond a fillet, over which the end's own stresses die away

_SECTORS = np.radians([0, 45, 90, 135, 180])  # from the crotch


@dataclass(frozen=True)
class _Bar:
    """A round bar that meets a web's face in a fillet. Its cells follow the surface to the depth `skin`."""

    radius: float
    fillet: float
    skin: float

    def section(self, length: float, name: str, surface: str, end: str) -> list[Brick]:
        """About the z axis, from `skin` inside the web to `length` beyond its face at z = 0."""
        a, f, d = self.radius, self.fillet, self.skin
        along = f + widening(2.5 * f, length - f, 5.0)

        def under_fillet(half: int) -> Block:
            ends = [(a + f, -d), (a - d, -d), (a - d, f)][half : half + 2]

            def chart(u: ndarray, v: ndarray) -> tuple[ndarray, ndarray]:
                angle = np.pi / 4 * (half + u)
                inside = [first + (last - first) * u for first, last in zip(*ends, strict=True)]
                surface = a + f - f * np.sin(angle), f - f * np.cos(angle)
                return surface[0] + (inside[0] - surface[0]) * v, surface[1] + (inside[1] - surface[1]) * v

            return Block(chart, [0.0, 1.0], [0.0, 1.0], {"v0": name})

        rim = Block(identity, [a - d, a], along, {"u1": surface, "v1": end})
        bricks = [revolved(block, _SECTORS, "y0", "y0") for block in (under_fillet(0), under_fillet(1), rim)]
        return bricks + [extruded(block, [-d, *along], "", end) for block in disc_sectors(a - d, _SECTORS)]


@dataclass(frozen=True)
class _End:
    """One end of a web in plan, in its own axes: x toward the other end, from the centre of its round end.

    The `inner` and the `outer` circle lie about (`centre`, 0), and its straight side at x = `reach`.
    """

    half_width: float
    reach: float
    centre: float
    inner: float
    outer: float
    crowding: float  # of the cells toward the circles, from 0 for none

    def blocks(self) -> list[Block]:
        """The last four lie outside the outer circle, and the four before them between the circles."""
        width, reach = self.half_width, self.reach

        def outline(sector: int, v: ndarray) -> tuple[ndarray, ndarray]:
            if sector == 0:
                return reach + 0 * v, width * v
            if sector == 1:
                return reach * (1 - v), width + 0 * v
            return width * np.cos(np.pi / 4 * (sector + v)), width * np.sin(np.pi / 4 * (sector + v))

        def circle(radius: float, sector: int, v: ndarray) -> tuple[ndarray, ndarray]:
            angle = _SECTORS[sector] + np.diff(_SECTORS)[sector] * v
            return self.centre + radius * np.cos(angle), radius * np.sin(angle)

        def ring(sector: int, outside: bool) -> Block:
            def chart(u: ndarray, v: ndarray) -> tuple[ndarray, ndarray]:
                near = circle(self.outer if outside else self.inner, sector, v)
                far = outline(sector, v) if outside else circle(self.outer, sector, v)
                u = u * (1 - self.crowding * (1 - u)) if outside else u
                return near[0] + (far[0] - near[0]) * u, near[1] + (far[1] - near[1]) * u

            return Block(
                chart, [0.0, 1.0], [0.0, 1.0], {"v0": "y0" * (sector == 0), "v1": "y0" * (sector == 3)}
            )

        def centred(block: Block) -> Block:
            return replace(block, chart=lambda u, v: ((at := block.chart(u, v))[0] + self.centre, at[1]))

        rings = [ring(sector, outside) for outside in (False, True) for sector in range(4)]
        return [*map(centred, disc_sectors(self.inner, _SECTORS)), *rings]


def _plans(bar: _Bar, throw: float, half_width: float) -> tuple[_End, _End]:
    """On the face that the bar meets: its own end, and the other, whose circles give way if the throw is short."""
    outer = bar.radius + bar.fillet
    reach = max(throw / 2, outer + min(bar.skin, (throw - outer) / 3))
    room = throw - reach
    circle = min(outer, 0.45 * (room + half_width))
    centre = min(0.0, (room - half_width) / 2) if circle > 0.9 * room else 0.0
    crowding = float(np.clip(1 - 12 * bar.fillet / throw, 0, 0.6))
    shrunk = circle / outer * (bar.radius - bar.skin)
    return _End(half_width, reach, 0.0, bar.radius - bar.skin, outer, crowding), _End(
        half_width, room, centre, shrunk, circle, crowding
    )


def _web(shaft: _Bar, pin: _Bar, throw: float, thickness: float, half_width: float) -> list[Brick]:
    """From the pin's face at x = 0 to the shaft's. Between the skins, one face's plan passes into the other's."""
    on_pin, on_shaft = _plans(pin, throw, half_width)[::-1], _plans(shaft, throw, half_width)
    core = thickness - pin.skin - shaft.skin
    first = 3 * pin.fillet
    shares = (
        np.array([0.0, 1.0])
        if core < 3.5 * first
        else np.unique([(h := widening(first, core / 2, 4.0)[:-1] / core), 1 - h])
    )
    bricks = []
    for at_pin, ends in enumerate(zip(on_pin, on_shaft, strict=True)):
        place: Chart = (lambda x, y, z: (z, throw - x, y)) if at_pin else (lambda x, y, z: (z, x, y))
        near, far = (end.blocks() for end in ends)
        layers = [extruded(block, [0.0, pin.skin]) for block in (near[-4:] if at_pin else near)]
        layers += [
            extruded(block, [thickness - shaft.skin, thickness]) for block in (far if at_pin else far[-4:])
        ]
        layers += [_between(*pair, shares, pin.skin, core) for pair in zip(near, far, strict=True)]
        bricks += [moved(brick, place) for brick in layers]
    return bricks


def _between(near: Block, far: Block, shares: ndarray, start: float, length: float) -> Brick:
    def chart(u: ndarray, v: ndarray, w: ndarray) -> tuple[ndarray, ndarray, ndarray]:
        x, y = (a + (b - a) * w for a, b in zip(near.chart(u, v), far.chart(u, v), strict=True))
        return x, y, start + length * w

    return Brick(chart, near.u, near.v, shares, near.boundaries)


def crank_solid(axle: Axle, fillet: float) -> BrickMesh:
    """Boundaries: the FILLETS, the plane of symmetry `y0`, `pin_surface`, `shoulder_end` and `middle_end`."""
    thickness, half_width, throw, face = (
        axle.web.width,
        axle.web.height / 2,
        axle.crank_radius,
        axle.pin_length / 2,
    )
    radii = (axle.neck.radius, axle.pin.radius, axle.middle.radius)
    skin = min(0.45 * fillet, 0.3 * thickness, 0.4 * min(radii))
    neck, pin, middle = (_Bar(radius, fillet, skin) for radius in radii)
    bricks = []
    for side, shaft, name, pins in ((-1, neck, "shoulder", "outer_pin"), (1, middle, "middle", "inner_pin")):
        half = [
            moved(brick, lambda x, y, z: (-z, throw - x, y))
            for brick in pin.section(face, pins, "pin_surface", "")
        ]
        half += _web(shaft, pin, throw, thickness, half_width)
        stub = shaft.section(fillet + STUB * shaft.radius, name, "", f"{name}_end")
        half += [moved(brick, lambda x, y, z: (thickness + z, x, y)) for brick in stub]
        bricks += [moved(brick, lambda x, y, z, side=side: (side * (face + x), y, z)) for brick in half]  # type: ignore[misc]
    return BrickMesh(bricks)
