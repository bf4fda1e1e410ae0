"""Mitigates Qiskit counts with a SpamPipeline service. It needs only Python's standard library.

    python examples/mitigate.py http://127.0.0.1:5080 lab

Set SPAM_KEY if the service needs a key.
"""

from __future__ import annotations

import json
import os
import sys
import urllib.error
import urllib.request
from collections.abc import Mapping, Sequence
from typing import Any


def mitigate(
    url: str, device: str, counts: Mapping[str, int], layout: Sequence[int], observables: Sequence[str] = ()
) -> dict[str, Any]:
    """Takes Qiskit's `get_counts()` as it is. `layout[k]` is the physical qubit measured into classical bit k.

    For a transpiled circuit that ends in `measure_all()`, the layout is `circuit.layout.final_index_layout()`.
    """
    body = {
        "device": device,
        "qubits": [int(qubit) for qubit in layout],
        "counts": {outcome: int(count) for outcome, count in counts.items()},
        "observables": list(observables),
    }
    headers = {"Content-Type": "application/json"}
    if "SPAM_KEY" in os.environ:
        headers["x-functions-key"] = os.environ["SPAM_KEY"]
    request = urllib.request.Request(f"{url.rstrip('/')}/api/v1/mitigate", json.dumps(body).encode(), headers)
    try:
        with urllib.request.urlopen(request, timeout=120) as response:
            result: dict[str, Any] = json.load(response)
            return result
    except urllib.error.HTTPError as error:
        cause = json.load(error)["detail"] if "json" in error.headers.get_content_type() else error.reason
        raise RuntimeError(f"The service refused ({error.code}): {cause}") from None


if __name__ == "__main__":
    if len(sys.argv) != 3:
        sys.exit(__doc__)
    reply = mitigate(sys.argv[1], sys.argv[2], {"00": 4690, "01": 310, "10": 420, "11": 4580}, [2, 0], ["ZZ"])
    zz = reply["expectations"][0]
    print(f"ZZ = {zz['value']:.4f} +- {zz['stdError']:.4f}")
    for warning in reply["warnings"]:
        print(f"warning: {warning['message']}", file=sys.stderr)
