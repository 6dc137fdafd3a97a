"""A part of a hull, as a ship file's ``boxes`` state it. Metres."""

from dataclasses import dataclass

from fleetopt.geometry.slabs import Slabs

Span = tuple[float, float]


@dataclass(frozen=True)
class Region:
    """A prism along the ship. What is None does not bound it."""

    x: Span
    y: Span | None = None
    z: Span | None = None
    section: tuple[Span, ...] | None = None
    """The y and z of the corners of a polygon."""
    from_side: Span | None = None
    """The least and the greatest distance from the side shell, measured across the ship."""

    def within(self, hull: Slabs) -> Slabs:
        _, across, upward = hull.envelope.T.tolist()
        near, far = self.from_side or (0.0, across[1] - across[0])
        inside = hull.inset(near).between(*self.x)
        if self.y or self.z or self.section:
            prism = Slabs.box(self.x, self.y or across, self.z or upward)
            inside = (prism & Slabs.prism(self.x, self.section) if self.section else prism) & inside
        return inside - hull.inset(far).between(*self.x) if 2 * far < across[1] - across[0] else inside

    def mirrored(self) -> "Region":
        section = self.section and tuple((-y, z) for y, z in self.section)
        return Region(self.x, self.y and (-self.y[1], -self.y[0]), self.z, section, self.from_side)
