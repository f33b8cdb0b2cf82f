"""A user's exception reaches the caller as it is, and carries the work that was done until then."""

from collections.abc import Callable
from typing import Any

_OURS = "_attached_by_atoll"


def attach(error: BaseException, name: str, value: object) -> None:
    """Unless the user's exception has an attribute of that name for a purpose of its own."""
    attributes = vars(error)  # a frozen dataclass would refuse `setattr`
    if name in attributes.get(_OURS, ()) or not hasattr(error, name):
        attributes[name], attributes[_OURS] = value, (*attributes.get(_OURS, ()), name)


def attached(error: BaseException, name: str) -> Any:
    """None if `attach` gave it none."""
    return vars(error).get(name) if name in vars(error).get(_OURS, ()) else None


def convert_attached(error: BaseException, name: str, convert: Callable[[Any], object]) -> None:
    if (value := attached(error, name)) is not None:
        attach(error, name, convert(value))


def add_note(error: BaseException, text: str) -> None:
    """A traceback shows it under the error."""
    vars(error).setdefault("__notes__", []).append(text)


def notes_of(error: BaseException) -> list[str]:
    return list(map(str, vars(error).get("__notes__", ())))


def as_raised(error: BaseException) -> BaseException:
    """Python turns a StopIteration into a RuntimeError when it leaves a generator. If that was one
    of Atoll's generators, this gives the StopIteration back."""
    cause = error.__cause__
    if type(error) is RuntimeError and isinstance(cause, StopIteration) and cause.__traceback__:
        module = cause.__traceback__.tb_frame.f_globals.get("__name__", "")
        return cause if module.startswith("optim_core.") else error
    return error
