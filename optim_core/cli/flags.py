"""One flag for each setting, derived from the settings model."""

from collections.abc import Callable
from typing import Any, TypeVar

import click

from optim_core.basics.options import Option, SettingsError, describe
from optim_core.settings import Settings, parse_settings
from optim_core.settings.fields import choices_of
from optim_core.settings.local_data import with_stored_data
from optim_core.settings.writing import NESTED_FLAGS, as_text

Command = TypeVar("Command", bound=Callable[..., Any])


def settings_flags(command: Command) -> Command:
    for option in reversed(describe(Settings).values()):
        command = _flag(option)(command)
    return command


def settings_from(flags: dict[str, Any]) -> Settings:
    given = {name: value for name, value in flags.items() if value is not None}
    for group, flag in NESTED_FLAGS.items():
        for assignment in given.pop(group):
            name, equals, value = assignment.partition("=")
            if not equals:
                raise SettingsError(group, f"{flag} takes NAME=VALUE, not {assignment!r}.")
            given[f"{group}.{name.strip()}"] = value
    return parse_settings(with_stored_data(given))


def _flag(option: Option) -> Callable[[Command], Command]:
    if option.name in NESTED_FLAGS:
        flag = NESTED_FLAGS[option.name]
        return click.option(
            flag, option.name, multiple=True, metavar="NAME=VALUE", help=option.help
        )
    name, text = option.name.replace("_", "-"), option.help
    if choices := choices_of(option):
        text += f" [{', '.join(choices)}]"
    if option.default is not None:
        text += f" Default: {as_text(option.default)}."
    if "boolean" in option.types:
        return click.option(f"--{name}/--no-{name}", default=None, help=text)
    return click.option(f"--{name}", metavar="N" if option.numeric else "TEXT", help=text)
