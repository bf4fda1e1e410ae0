"""What the package raises."""


class SpamError(Exception):
    """Any failure of this package."""


class InvalidInputError(SpamError, ValueError):
    """Input that cannot be used. The message names the cause and the remedy."""


class EngineError(SpamError, RuntimeError):
    """The engine cannot run, or it failed through a fault of its own."""
