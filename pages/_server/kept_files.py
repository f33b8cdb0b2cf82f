"""Files that never change are read and compressed once. A first visit fetches ten megabytes of
scripts, and a class arrives all at once."""

import flask

YEAR = 365 * 24 * 3600
_MOST_BYTES = 64e6
_DASH_FILES = ("/_dash-layout", "/_dash-dependencies", "/_dash-component-suites/")


def keep_unchanging_files(server: flask.Flask) -> None:
    """Call this after the guards, and before compression is added, so that it lies between them."""
    kept: dict[tuple[str, str], tuple[bytes, list[tuple[str, str]]]] = {}

    def key() -> tuple[str, str]:
        return flask.request.path, flask.request.headers.get("Accept-Encoding", "")

    @server.before_request
    def recall() -> flask.Response | None:
        if flask.request.method == "GET" and (known := kept.get(key())):
            response = flask.Response(known[0], headers=known[1])
            response.make_conditional(flask.request)
            return response
        return None

    @server.after_request
    def keep(response: flask.Response) -> flask.Response:
        constant = response.cache_control.max_age == YEAR
        constant |= flask.request.path.startswith(_DASH_FILES)
        whole = flask.request.method == "GET" and response.status_code == 200
        new = constant and whole and key() not in kept
        if new and sum(len(body) + 1000 for body, _ in list(kept.values())) < _MOST_BYTES:
            response.direct_passthrough = False
            headers = [each for each in response.headers if each[0] not in ("Date", "Expires")]
            kept[key()] = response.get_data(), headers
        return response
