"""The path under which the dashboard lies, as behind a school's proxy or JupyterHub."""

import re
from collections.abc import Callable, Iterable
from typing import Any
from urllib.parse import unquote

from werkzeug.utils import redirect

from optim_core.options import SettingsError
from optim_core.wording import quote

Wsgi = Callable[[dict[str, Any], Any], Iterable[bytes]]
_OWN_LINK = r'(<\w[^<>]*? (?:href|src|action)=")/(?!/)'
_prefix = "/"


def use_prefix(given: str) -> None:
    global _prefix
    parts = [part for part in given.split("/") if part]
    if not all(re.fullmatch(r"(?!\.+$)[\w.~@+%-]+", part, re.ASCII) for part in parts):
        message = f"--url-prefix must be a path such as /atoll/, not {quote(given)}."
        raise SettingsError("url-prefix", message)
    _prefix = "/".join(["", *parts, ""])


def url(path: str = "/") -> str:
    """For the browser, from a path such as /compare."""
    return _prefix + path.removeprefix("/")


def with_prefixed_links(markup: str) -> str:
    if _prefix == "/":
        return markup
    return re.sub(_OWN_LINK + f"(?!{re.escape(_prefix[1:])})", rf"\g<1>{_prefix}", markup)


def under_prefix(application: Wsgi) -> Wsgi:
    """Some proxies pass the prefix on, and some take it off. Both work."""
    mount = unquote(_prefix, "latin-1").removesuffix("/")

    def answer(environ: dict[str, Any], start_response: Any) -> Iterable[bytes]:
        path, query = environ["PATH_INFO"], environ.get("QUERY_STRING")
        if mount and path == mount:
            return redirect(url() + (f"?{query}" if query else ""))(environ, start_response)
        if path.startswith(mount + "/"):
            environ["PATH_INFO"] = path[len(mount) :]
        return application(environ, start_response)

    return answer
