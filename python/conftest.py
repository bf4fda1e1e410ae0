"""Which modules are searched for doctests. That imports them, and some import Qiskit."""

import importlib.util

# The tests' helpers have none.
collect_ignore_glob = ["tests/backends.py", "tests/fakes", "tests/*lab.py", "tests/experiments/planted.py"]
if importlib.util.find_spec("qiskit") is None:
    collect_ignore_glob += ["src/spampipeline/qiskit", "src/spampipeline/_variants/qiskit_*"]
