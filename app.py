"""`python app.py` is the same as the `atoll` command. pages/_server/serving.py builds the app."""

from pathlib import Path

# Every job process imports this script again, so the real imports wait inside the functions.


def serve(
    host: str,
    port: int,
    open_browser: bool,
    classroom: bool = False,
    allowed_hosts: tuple[str, ...] = (),
    lessons: Path | None = None,
) -> None:
    from pages._server import serving

    serving.serve(
        host, port, open_browser, classroom, allowed_hosts, lessons=lessons and lessons.resolve()
    )


if __name__ == "__main__":
    from optim_core.cli import main

    main()
