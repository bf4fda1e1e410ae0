"""Runs a script that was written for IBM's M3, on this package's estimators.

docs/m3.md lists the main differences from M3. These are the smaller ones:

- `mitigation_overhead` is the exact squared 1-norm of the whole inverse, which is larger than M3's for wide counts.
- Counts that are not whole numbers have unknown shots, so `expval_and_stddev` gives M3's bound for them. Otherwise it
  includes the calibration's own error if `cal_shots` is set.
- In `details`, `method` is what M3 would choose, `iterations` is 0, and `time` leaves out the work for `col_norms`.
- Keys keep the order of the counts. Arrays are `float64`, or lists without NumPy.
- A qubit whose errors sum to 0.95 or more is left uncorrected, with a warning.
- A calibration prepares each qubit `shots` times in each state, and at least 32 times. It needs a backend with `rz`,
  `sx` and `x`. Its jobs are not tagged, and `cal_timestamp` is when their counts were fitted.
- Warnings of crosstalk and drift come once, when a calibration is fitted. Its matrices do not carry them.
- Negative counts, keys with anything but 0 and 1, and matrices whose columns do not sum to 1 raise `M3Error`.
- The limits are 1,024 bits, 10,000 strings in one call of `expval`, and 10,000 outcomes for `reduced_cal_matrix`.

>>> import spampipeline.m3 as mthree
>>> mitigation = mthree.M3Mitigation()
>>> mitigation.cals_from_matrices([[[0.9, 0.05], [0.1, 0.95]]])
>>> quasi = mitigation.apply_correction({"0": 560, "1": 440}, [0])
>>> round(quasi["0"], 6), round(quasi.expval("Z"), 6)
(0.6, 0.2)
"""

from . import classes, exceptions, generators, utils
from .mitigation import M3Mitigation

__all__ = ["M3Mitigation", "about", "classes", "exceptions", "generators", "utils"]

# Scripts compare this with M3's releases, so it is the version of the interface and not of the package.
__version__ = "3.0.0"


def about() -> None:
    """Prints what is running."""
    import platform

    print(f"spampipeline.m3: the interface of mthree {__version__} on the SpamPipeline engine")
    print(f"Python {platform.python_version()} on {platform.system()} ({platform.machine()})")
