"""How does the container intake fall as the boxes get heavier?

This is the homogeneous intake of a ship's brochure, with a limit on GM and on trim.
"""

import matplotlib.pyplot as plt

import fleetopt

masses = [8, 11, 14, 17, 20]
loads = [fleetopt.capacity("container-vessel", types=f"20x{mass}", min_gm=1.0, max_trim=1.0) for mass in masses]

figure, ax = plt.subplots(figsize=(7, 3.6), layout="constrained")
ax.plot(masses, [each.teu for each in loads], marker="o", label="Intake")
ax.axhline(loads[0].nominal_teu, color="grey", linestyle="--", label="Slots")
ax.set(xlabel="Gross mass of a 20 ft container (t)", ylabel="TEU")
ax.legend()
figure.savefig("container_intake.png")
