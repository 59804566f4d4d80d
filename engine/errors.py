"""The two ways a request ends without a result."""


class InputError(ValueError):
    """A value or file that cannot be used. The message names the cause and is fit to show as it is."""


class Cancelled(Exception):
    """The caller stopped a long job through its `Monitor`."""


def os_cause(error: OSError) -> str:
    """What the system said, to end a sentence with: "permission denied"."""
    return (error.strerror or str(error)).lower()
