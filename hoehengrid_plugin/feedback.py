"""How a job reports to whoever runs it."""


class Feedback:
    """Drops everything. Processing and the command line each have a subclass."""

    def info(self, text: str) -> None:
        """Say what was done or assumed."""

    def warn(self, text: str) -> None:
        """Say what the user must not overlook."""

    def progress(self, fraction: float) -> None:
        """Report progress from 0 to 1. Raises CancelledError if the user has stopped the job."""


SILENT = Feedback()
