"""The `atoll` command."""

import sys

import click

from optim_core.cli.run import run
from optim_core.cli.serve import atoll
from optim_core.options import SettingsError

atoll.add_command(run)


def main() -> None:
    """Bad input exits with 2 and one line on standard error."""
    try:
        sys.exit(atoll.main(prog_name="atoll", standalone_mode=False))
    except (click.ClickException, SettingsError) as error:
        message = error.format_message() if isinstance(error, click.ClickException) else error
        click.echo(f"atoll: {message}", err=True)
        sys.exit(2)
    except click.Abort:
        sys.exit(130)
