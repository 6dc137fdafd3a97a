"""What does another knot cost in power?

All the designs are evaluated as one batch, with no search. The variables that are not named keep their start values.
"""

import matplotlib.pyplot as plt
import numpy as np

import fleetopt

study, speeds = fleetopt.read_study("product-tanker"), np.linspace(11, 16, 26)

figure, ax = plt.subplots(figsize=(7, 3.6), layout="constrained")
for block in (0.74, 0.78, 0.82):
    trials = study.evaluate(speed=speeds, block_coefficient=block, exact=False)
    ax.plot(speeds, trials.quantities["power"], label=f"CB {block}")
ax.set(xlabel="Service speed (kn)", ylabel="Installed power (kW)")
ax.legend()
figure.savefig("speed_and_power.png")
