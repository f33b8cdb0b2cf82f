"""Files from and to the browser."""

import base64
import io
import re
from collections.abc import Callable
from typing import Any

import flask
from dash import Dash

from optim_core.analysis.conventions import csv_bytes
from optim_core.storage.database import StorageError
from pages._server.limits import enforce


def uploaded_bytes(contents: object) -> bytes:
    encoded = str(contents).partition(",")[2]
    megabytes = -(-len(encoded.rstrip("=")) * 3 // 4 // 10**6)
    enforce("upload_mb", megabytes, what="The file's size in MB")
    return base64.b64decode(encoded)


def add_route(app: Dash, rule: str, view: Callable[..., Any]) -> None:
    """`view` gets the query, then the rule's parts. A bad request gets its reason as text."""

    def answer(**parts: str) -> Any:
        try:
            return view(flask.request.args.to_dict(), **parts)
        except (ValueError, StorageError) as error:
            return flask.Response(str(error), 400, mimetype="text/plain")
        except KeyError as error:
            return flask.Response(f"This link lacks {error}.", 400, mimetype="text/plain")

    app.server.add_url_rule(rule, rule, answer)


def attachment(title: str, ending: str, content: str | bytes) -> flask.Response:
    stem = re.sub(r"\W+", "-", title.lower()).strip("-")[:60] or "atoll"
    if isinstance(content, str):
        content = csv_bytes(content) if ending.endswith(".csv") else content.encode()
    return flask.send_file(
        io.BytesIO(content), as_attachment=True, max_age=0, download_name=f"{stem}-{ending}"
    )
