"""The errors that we raise. They are caught at the edge: algorithm, dock, expression, command."""

from .language import tr


class HoehengridError(Exception):
    """A job cannot be done. The message names the cause and the remedy, in the user's language."""


class MissingGridError(HoehengridError):
    """A grid that the job needs is in none of the grid folders."""


class CancelledError(HoehengridError):
    """The user stopped the job."""


def message_of(error: Exception) -> str:
    """Ours speak for themselves; any other needs its type."""
    return str(error) if isinstance(error, HoehengridError) else repr(error)


def unreadable(path: object, reason: object) -> HoehengridError:
    return HoehengridError(
        tr(
            "{path} cannot be read ({reason}). Check the path; if the file is damaged, get a new "
            "copy.",
            path=path,
            reason=getattr(reason, "strerror", None) or reason,
        )
    )


def unwritable(path: object, reason: object) -> HoehengridError:
    return HoehengridError(
        tr(
            "{path} could not be written ({reason}). If the file is open in QGIS or another "
            "program, close it; otherwise check the folder and its free space.",
            path=path,
            reason=getattr(reason, "strerror", None) or reason,
        )
    )
