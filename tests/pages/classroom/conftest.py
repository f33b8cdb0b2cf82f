import pytest

from tests.dashboard import serving

FLAGS = ["--classroom", "--allow-host", "atoll.example", "--limit", "upload_mb=1"]


@pytest.fixture(scope="package")
def classroom(tmp_path_factory):
    with serving(tmp_path_factory.mktemp("home"), flags=FLAGS) as server:
        yield server
    assert "Traceback" not in "".join(server.lines)
