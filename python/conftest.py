"""The modules that import Qiskit can be searched for doctests only where it is installed."""

import importlib.util

if importlib.util.find_spec("qiskit") is None:
    collect_ignore_glob = ["src/spampipeline/qiskit", "src/spampipeline/_variants/qiskit_*"]
