"""The path under which the dashboard lies, as behind a school's proxy or JupyterHub."""

import re
from collections.abc import Callable, Iterable
from typing import Any
from urllib.parse import unquote

from werkzeug.utils import redirect

from optim_core.basics.options import SettingsError
from optim_core.basics.wording import quote
from pages._server.context import context

Wsgi = Callable[[dict[str, Any], Any], Iterable[bytes]]
_OWN_LINK = r'(<\w[^<>]*? (?:href|src|action)=")/(?!/)'


def parse_prefix(given: str) -> str:
    parts = [part for part in given.split("/") if part]
    if not all(re.fullmatch(r"(?!\.+$)[\w.~@+%-]+", part, re.ASCII) for part in parts):
        message = f"--url-prefix must be a path such as /atoll/, not {quote(given)}."
        raise SettingsError("url-prefix", message)
    return "/".join(["", *parts, ""])


def url(path: str = "/") -> str:
    """For the browser, from a path such as /compare."""
    return context().url_prefix + path.removeprefix("/")


def with_prefixed_links(markup: str) -> str:
    if (prefix := url()) == "/":
        return str(markup)
    return re.sub(_OWN_LINK + f"(?!{re.escape(prefix[1:])})", rf"\g<1>{prefix}", str(markup))


def under_prefix(application: Wsgi) -> Wsgi:
    """Some proxies pass the prefix on, and some take it off. Both work."""
    mount = unquote(url(), "latin-1").removesuffix("/")

    def answer(environ: dict[str, Any], start_response: Any) -> Iterable[bytes]:
        path, query = environ["PATH_INFO"], environ.get("QUERY_STRING")
        if mount and path == mount:
            return redirect(url() + (f"?{query}" if query else ""))(environ, start_response)
        if path.startswith(mount + "/"):
            environ["PATH_INFO"] = path[len(mount) :]
        return application(environ, start_response)

    return answer
