"""What a `Client` raises."""

from __future__ import annotations

from .errors import InvalidInputError, SpamError


class ServiceError(SpamError):
    """The service could not do what was asked. `status` is the HTTP status, if a reply was the cause."""

    def __init__(self, message: str, status: int | None = None) -> None:
        super().__init__(message)
        self.status = status


class RequestError(ServiceError, InvalidInputError):
    """The service refused a request, with a status of 400 to 499."""


class UnreachableError(SpamError, ConnectionError):
    """No reply came in time. The request may still have taken effect."""


class SweepError(ServiceError):
    """A sweep failed or was cancelled."""


class WaitTimeoutError(SpamError, TimeoutError):
    """A sweep did not end in the time allowed. It goes on."""
