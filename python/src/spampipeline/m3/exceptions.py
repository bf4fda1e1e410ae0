"""What M3's interface raises."""

from ..errors import SpamError


class M3Error(SpamError):
    """Input or a state that cannot be used."""

    def __init__(self, *message: str) -> None:
        self.message = " ".join(message)
        super().__init__(self.message)
