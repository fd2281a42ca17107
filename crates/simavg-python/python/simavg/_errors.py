import errno


class SimavgError(Exception):
    """The base of every exception that simavg raises."""


class InputError(SimavgError, ValueError):
    """An option, a layer or a matrix was refused."""


class InputTypeError(InputError, TypeError):
    """An object, or one of its cells, is of a type that is not read."""


class ReadError(InputError):
    """A file or a table could not be read."""


class MissingFileError(ReadError, FileNotFoundError):
    """A file does not exist."""

    def __init__(self, message: str, filename: str | None = None) -> None:
        super().__init__(message)
        self.errno, self.filename = errno.ENOENT, filename

    def __str__(self) -> str:
        return str(self.args[0])

    def __reduce__(self) -> tuple[type["MissingFileError"], tuple[str, str | None]]:
        return type(self), (str(self), self.filename)


class SingularError(InputError):
    """A matrix is singular, and the metric needs a ridge for that."""


class IndefiniteError(InputError):
    """A matrix has a negative eigenvalue, which the metric does not accept."""


class TooLargeError(SimavgError, MemoryError):
    """The run would not fit in memory."""


class WriteError(SimavgError, OSError):
    """Results were not written. Earlier ones are intact."""


class ConvergenceWarning(RuntimeWarning):
    """A mean did not reach its tolerance."""


class LayerWarning(UserWarning):
    """The layers or the result may not be what was meant."""


class SlowRunWarning(RuntimeWarning):
    """The run that is about to start will take more than about a minute."""
