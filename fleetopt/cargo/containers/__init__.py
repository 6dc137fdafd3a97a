"""Container vessels: what one can carry, and where a load list goes.

x runs forward and z up from the baseline. Trim is the draught forward less the draught aft. Shear is the weight less
the buoyancy forward of a cut, and its moment about the cut is positive in hogging. Forces are in tonnes.
"""
