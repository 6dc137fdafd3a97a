"""Which rule set allows the highest KG?

One check gives a limiting-KG curve for each rule set, and names the criterion that governs along it.
"""

import matplotlib.pyplot as plt

import fleetopt

result = fleetopt.check("cargo-ship", rules=["imo", "prs"])

figure, ax = plt.subplots(figsize=(10, 6), layout="constrained")
fleetopt.plot.limiting_kg(result, ax=ax)
figure.savefig("limiting_kg.png")
