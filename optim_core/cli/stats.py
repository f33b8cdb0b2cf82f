"""`atoll stats`."""

import json
import sys
from typing import BinaryIO

import click

from optim_core.analysis.ranks import FLOOR
from optim_core.tables.grid import MOST_BYTES


@click.command()
@click.argument("table", type=click.File("rb"))
@click.option("--metric", help="What to compare, such as nfev, error, ert or a column's name.")
@click.option(
    "--maximize/--minimize",
    default=None,
    help="Whether higher or lower is better. Lower, unless the metric or the file says otherwise.",
)
@click.option("--alpha", default=0.05, show_default=True, help="The level of significance.")
@click.option("--floor", default=FLOOR, show_default=True, help="Smaller values count as 0.")
@click.option("--json", "wants_json", is_flag=True, help="Print the result as JSON.")
def stats(
    table: BinaryIO,
    metric: str | None,
    maximize: bool | None,
    alpha: float,
    floor: float,
    wants_json: bool,
) -> None:
    """Compare the variants in TABLE: CSV, TSV or xlsx, wide or long."""
    # These load pandas and scipy.stats, which the other commands should not wait for.
    from optim_core.analysis.comparison import compare, comparison_json
    from optim_core.analysis.importing import read_scores
    from optim_core.analysis.report import text_report
    from optim_core.analysis.summary import summarise

    try:
        name = getattr(table, "name", "the input")
        if name.lower().endswith(".toml"):
            raise ValueError(
                f"{name} is a study file. Run atoll study {name} --out runs.csv first."
            )
        imported = read_scores(table.read(MOST_BYTES + 1), name, metric, maximize)
        comparison = compare(imported.scores, alpha, floor)
    except ValueError as error:
        raise click.ClickException(str(error)) from error
    scores = imported.scores
    if wants_json:
        read = {"metric": scores.metric, "maximize": scores.maximize, "read": imported.description}
        click.echo(json.dumps(comparison_json(comparison) | read))
        return
    report = text_report(comparison, summarise(scores, floor), imported.description)
    # Redirected output on Windows has a code page, which may lack α or a letter of a name.
    encoding = sys.stdout.encoding or "utf-8"
    click.echo(report.encode(encoding, "replace").decode(encoding))
