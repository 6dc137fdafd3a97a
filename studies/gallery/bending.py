"""Which loading condition bends the hull girder most?

Each condition of a check carries its still-water shear force and bending moment along the ship.
"""

import matplotlib.pyplot as plt

import fleetopt

figure, ax = plt.subplots(figsize=(7, 3.6), layout="constrained")
for condition in fleetopt.check("cargo-ship").conditions:
    ax.plot(condition.strength.x, condition.strength.bending, label=condition.name)
ax.set(xlabel="Distance from the aft perpendicular (m)", ylabel="Hogging moment (t·m)")
ax.legend()
figure.savefig("bending.png")
