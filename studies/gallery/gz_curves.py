"""How does the GZ curve change as G rises?

The first loading condition is checked with three heights of G in place of her own.
"""

import matplotlib.pyplot as plt

import fleetopt

figure, ax = plt.subplots(figsize=(7, 3.6), layout="constrained")
for kg in (6.2, 6.6, 7.0):
    result = fleetopt.check("cargo-ship", angles="0:80:2", settings={"conditions[1].kg": kg})
    loaded = result.conditions[0]
    ax.plot(loaded.angles, loaded.gz, label=f"KG {kg} m: {'passes' if loaded.passed else 'fails'}")
ax.axhline(0, color="black", linewidth=0.6)
ax.set(xlabel="Heel (°)", ylabel="GZ (m)")
ax.legend()
figure.savefig("gz_curves.png")
