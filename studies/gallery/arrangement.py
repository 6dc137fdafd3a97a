"""What does a design look like?

Six figures are enough for a bulk carrier, since her arrangement follows from her type.
"""

import matplotlib.pyplot as plt

import fleetopt

size = {"length": 225, "breadth": 32.26, "depth": 20, "draught": 14.4, "block_coefficient": 0.87, "speed": 14.3}
study = fleetopt.Study.from_dict({"ship_type": "bulk_carrier", "objective": "ship_price", "variables": size})
design = fleetopt.evaluate(study)

figure, ax = plt.subplots(figsize=(10, 5), layout="constrained")
fleetopt.plot.general_arrangement(design.ship, ax=ax)
ax.set_title(f"Deadweight {design.quantities['deadweight']:,.0f} t")
figure.savefig("arrangement.png")
