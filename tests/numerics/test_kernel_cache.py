import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import optim_core
from optim_core.numerics.kernel_cache import fingerprint

ONE_KERNEL = "import optim_core as oc; print(oc.problem('sphere', 2)([3, 4]))"


def evaluate(cache, before=""):
    environment = os.environ | {"NUMBA_CACHE_DIR": str(cache), "PYTHONDONTWRITEBYTECODE": "1"}
    command = [sys.executable, "-c", before + ONE_KERNEL]
    done = subprocess.run(command, env=environment, capture_output=True, text=True, check=False)
    assert (done.returncode, done.stdout) == (0, "25.0\n"), done.stderr
    return done.stderr


def test_a_damaged_file_is_compiled_anew(tmp_path):
    evaluate(tmp_path)
    [first, second] = (next(tmp_path.rglob(f"*{name}*.nbi")) for name in ("gradient", "square"))
    first.write_bytes(b"")
    code = second.with_suffix(".1.nbc")
    code.write_bytes(code.read_bytes()[:500])
    assert evaluate(tmp_path) == ""
    assert min(first.stat().st_size, code.stat().st_size) > 500


@pytest.mark.skipif(sys.platform == "win32", reason="no such limit on Windows")
def test_a_cache_without_room_is_named_once(tmp_path):
    limit = "import resource as r; r.setrlimit(r.RLIMIT_FSIZE, (4096, 4096)); "
    assert evaluate(tmp_path, limit).count("can't be kept") == 1


def test_a_cache_that_is_no_folder_is_named(tmp_path):
    (tmp_path / "file").touch()
    assert "can't be kept" in evaluate(tmp_path / "file")


def test_any_file_that_a_kernel_could_import_changes_the_fingerprint(tmp_path):
    source = Path(optim_core.__file__).parent
    package = shutil.copytree(source, tmp_path / "copy", ignore=shutil.ignore_patterns("*.pyc"))
    seen = {fingerprint("algorithms", package)}
    for name in (
        "basics/wording.py",
        "numerics/fronts.py",
        "problems/formula/tokens.py",
        "engine/new.py",
    ):
        with (package / name).open("a") as file:
            file.write("CONSTANT = 1\n")
        seen.add(fingerprint("algorithms", package))
    assert len(seen) == 5


def test_a_terminal_is_told_of_compiling_once(tmp_path):
    terminal = "import sys; sys.__stderr__ = type('', (), {'isatty': lambda _: True})(); "
    assert evaluate(tmp_path, terminal).count("Compiling") == 1
    assert evaluate(tmp_path, terminal) == ""
    assert not list(tmp_path.rglob("*pso*")), "it compiles only what it uses"


def test_another_processor_gets_a_folder_of_its_own(tmp_path):
    evaluate(tmp_path)
    evaluate(tmp_path, "import os; os.environ['NUMBA_CPU_NAME'] = 'generic'; ")
    assert len(list(tmp_path.glob("*/problems-*"))) == 2
