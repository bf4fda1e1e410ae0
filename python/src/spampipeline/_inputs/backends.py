"""What kind of Qiskit backend or sampler an object is."""

from __future__ import annotations

from .shapes import comes_from, has, is_a

_LOCAL_MODULES = (
    "qiskit_aer",
    "qiskit.providers.basic_provider",
    "qiskit.providers.fake_provider",
    "qiskit_ibm_runtime.fake_provider",
)


def is_backend(value: object) -> bool:
    return has(value, "target", "run")


def is_target(value: object) -> bool:
    return is_a(value, "qiskit", "Target")


def is_local(backend_or_sampler: object) -> bool:
    """Whether it simulates in this process."""
    return comes_from(backend_or_sampler, *_LOCAL_MODULES)


def is_ibms_machine(backend: object) -> bool:
    return comes_from(backend, "qiskit_ibm_runtime") and not is_local(backend)


def runs_any_gate(backend: object) -> bool:
    """Aer lists only the gates that its noise model names, and runs the others too. A sampler may name no backend."""
    return not is_backend(backend) or comes_from(backend, "qiskit_aer")


def reported_error(properties: object) -> float:
    """That of an instruction in a target. An error that is not reported counts as none."""
    error = getattr(properties, "error", None)
    return min(1.0, float(error)) if error is not None and error > 0 else 0.0
