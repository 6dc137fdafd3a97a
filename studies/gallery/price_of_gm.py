"""What does a stricter GM cost in freight?

The best-paying cargo mix is found again for each required GM.
"""

import matplotlib.pyplot as plt

import fleetopt

curve = fleetopt.load("paper-loading", gm_range="2:8:0.5").gm_curve

figure, ax = plt.subplots(figsize=(7, 3.6), layout="constrained")
ax.plot([point.min_gm for point in curve], [point.revenue for point in curve], marker="o")
ax.set(xlabel="Required GM (m)", ylabel="Revenue")
figure.savefig("price_of_gm.png")
