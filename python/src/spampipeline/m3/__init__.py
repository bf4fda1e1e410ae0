"""Runs a script that was written for IBM's M3, on this package's estimators. docs/m3.md lists the differences.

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
