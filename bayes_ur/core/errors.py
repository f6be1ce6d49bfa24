"""Errors for bad input, and the warning for a result that deserves doubt."""


class InputError(ValueError):
    """The series or an argument cannot be used. The message names the cause."""


class Declined(InputError):
    """A method is not valid with some part of the model that was asked for, so it gives no number."""

    def __init__(self, method: str, what: str, why: str) -> None:
        super().__init__(method, what, why)
        self.method, self.what, self.why = method, what, why

    @property
    def reason(self) -> str:
        """The message, without the method's name before it."""
        return f"declines {self.what}: {self.why}"

    def __str__(self) -> str:
        return f"{self.method} {self.reason}"


class FailedRun(InputError):
    """A sampler cannot explore this series' posterior. Its arguments say why, and the last what to use instead."""

    def __str__(self) -> str:
        return " ".join(self.args)


class InferenceWarning(UserWarning):
    """A result was computed, but there is a reason to doubt it. The text stays in the result's `notes`."""


def reraise_interrupt(error: BaseException | None) -> None:
    """Raise the Ctrl-C behind `error`, if there is one. Call it before treating an error as a method's failure.

    Numba turns an interrupt that arrives while it hands back a result into a `SystemError`.
    """
    while error is not None:
        if isinstance(error, KeyboardInterrupt):
            raise KeyboardInterrupt from None
        error = error.__cause__ or error.__context__
