"""How much KM does a modern stern give?

The same main dimensions are put on the two built-in hull forms.
"""

import matplotlib.pyplot as plt

import fleetopt

figure, ax = plt.subplots(figsize=(7, 3.6), layout="constrained")
for form in ("series60", "modern"):
    rows = fleetopt.hydro("cargo-ship", draughts="3:9:0.25", settings={"hull.form": form}).hydrostatics
    ax.plot([row.draught for row in rows], [row.km for row in rows], label=form)
ax.set(xlabel="Draught (m)", ylabel="KM (m)")
ax.legend()
figure.savefig("hull_forms.png")
