"""`atoll` with no subcommand: serve the dashboard."""

import importlib
import os
import sys
from pathlib import Path

import click
from click.core import ParameterSource

from optim_core.limits import limits_help, set_limits
from optim_core.problems.problems_file import load_problems_file, use_problems_file
from optim_core.start_method import must_spawn
from optim_core.studies.cluster import SCHEDULER_VARIABLE
from optim_core.version import __version__


@click.group(invoke_without_command=True, context_settings={"help_option_names": ["-h", "--help"]})
@click.option("--host", default="127.0.0.1", show_default=True, help="The address to listen on.")
@click.option(
    "--port",
    type=click.IntRange(0, 65535),
    default=8050,
    show_default=True,
    help="0 picks a free one.",
)
@click.option("--no-browser", is_flag=True, help="Don't open the page in a browser.")
@click.option(
    "--classroom",
    is_flag=True,
    help="Each browser has its own work. --allow-host, or any host but loopback, implies it.",
)
@click.option("--allow-host", metavar="NAME", multiple=True, help="Another name to answer to.")
@click.option(
    "--url-prefix", default="/", metavar="PATH", help="Serve under this path, such as /atoll/."
)
@click.option("--limit", metavar="NAME=N", multiple=True, help=f"Change a limit: {limits_help()}.")
@click.option(
    "--scheduler", metavar="ADDRESS", help="Run the dashboard's studies on this Dask cluster."
)
@click.option(
    "--lessons",
    type=click.Path(exists=True, file_okay=False, path_type=Path),
    help="A folder of your own lessons for the Learn page. See docs/teaching.md.",
)
@click.option(
    "--problems",
    type=click.Path(exists=True, dir_okay=False, path_type=Path),
    help="A Python file whose functions join the list. See docs/own-problems.md.",
)
@click.version_option(__version__)
@click.pass_context
def atoll(
    context: click.Context,
    host: str,
    port: int,
    no_browser: bool,
    classroom: bool,
    allow_host: tuple[str, ...],
    url_prefix: str,
    limit: tuple[str, ...],
    scheduler: str | None,
    lessons: Path | None,
    problems: Path | None,
) -> None:
    """Atoll: parallel metaheuristics on islands. With no command, it serves the dashboard."""
    for name in context.params.keys() - {"problems"} if context.invoked_subcommand else ():
        if context.get_parameter_source(name) is not ParameterSource.DEFAULT:
            flag = "--" + name.replace("_", "-")
            raise click.UsageError(
                f"{flag} before a command is for the dashboard. Put a command's flags after it."
            )
    must_spawn()  # a misspelt method is named now, and not in the middle of the work
    if problems:
        use_problems_file(problems)
    if context.invoked_subcommand is None:
        load_problems_file()
        set_limits(limit)
        if scheduler:
            os.environ[SCHEDULER_VARIABLE] = scheduler
        package = Path(__file__).parent.parent
        # A wheel carries the dashboard inside the package; a checkout has it alongside.
        sys.path.insert(0, str(package / "_web" if (package / "_web").exists() else package.parent))
        dashboard = importlib.import_module("app")
        dashboard.serve(host, port, not no_browser, classroom, allow_host, lessons, url_prefix)
