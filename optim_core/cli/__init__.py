"""The `atoll` command."""

import sys

import click

from optim_core.cli.replicate import replicate
from optim_core.cli.run import run
from optim_core.cli.scaling import scaling
from optim_core.cli.serve import atoll
from optim_core.cli.stats import stats
from optim_core.cli.study import study
from optim_core.islands.processes import WorkerError
from optim_core.options import SettingsError
from optim_core.saved.database import StorageError

for command in (run, study, stats, scaling, replicate):
    atoll.add_command(command)


def main() -> None:
    """Bad input exits with 2 and one line on standard error."""
    try:
        sys.exit(atoll.main(prog_name="atoll", standalone_mode=False))
    except (click.ClickException, SettingsError, StorageError) as error:
        message = error.format_message() if isinstance(error, click.ClickException) else error
        click.echo(f"atoll: {message}", err=True)
        sys.exit(2)
    except WorkerError as error:
        click.echo(f"atoll: {error}", err=True)
        sys.exit(1)
    except click.Abort:
        sys.exit(130)
