"""Shear and bending along the ship, inside their limits."""

from typing import TYPE_CHECKING

import numpy as np

from fleetopt.analysis.strength import Strength
from fleetopt.plot import style

if TYPE_CHECKING:
    from matplotlib.figure import Figure


def draw_strength(figure: "Figure", strength: Strength) -> None:
    limits = strength.limits
    panels = [
        ("Shear (t)", strength.shear, limits.shear),
        ("Bending (t·m), hogging up", strength.bending, limits.bending),
    ]
    for axes, (title, values, band) in zip(figure.subplots(1, 2), panels, strict=True):
        axes.axhline(0.0, color=style.INK, linewidth=0.6, linestyle="-")
        axes.plot(strength.x, values, "-", color=style.BLUE, linewidth=1.8)
        if not np.isnan(band).all():
            lines = axes.plot(limits.x, band.T, "--" if limits.between else ".", color=style.VERMILION, linewidth=1)
        axes.set(xlabel="x (m)", title=title)
        style.plain_numbers(axes)
    figure.legend(lines[:1], [f"Limits ({limits.source or 'at her frames'})"], loc="outside lower center")
