import pytest

import optim_core as oc
from optim_core.parallel import processes
from optim_core.problems import FAMILIES, FUNCTIONS
from optim_core.settings.users_files import UsersFiles, use_files

SOURCE = '''
def Himmelblau(x):
    """Four equal minima."""
    return (x[0] ** 2 + x[1] - 11) ** 2 + (x[0] + x[1] ** 2 - 7) ** 2

Himmelblau.bounds, Himmelblau.minimum = [(-5, 5), (-5, 5)], 0

def any_dim(x):
    return abs(x).sum()

any_dim.bounds = (-1, 2)

def helper(x):
    return 0
'''


@pytest.fixture
def problems(tmp_path, monkeypatch):
    """Write a problems file. The catalogue, and the workers that read it, are put back after."""
    monkeypatch.syspath_prepend(tmp_path)

    def write(source):
        (path := tmp_path / "mine.py").write_text(source)
        return path

    yield write
    use_files(UsersFiles())


def test_functions_with_bounds_join_the_catalogue(problems):
    use_files(UsersFiles((problems(SOURCE),)))
    assert [each.name for each in FAMILIES["From mine.py"]] == ["himmelblau", "any_dim"]
    assert FUNCTIONS["himmelblau"].hardness == "Four equal minima."
    assert oc.problem("any_dim", 5).bounds.tolist() == [[-1, 2]] * 5
    processes.end_idle_helpers()
    result = oc.run(function="himmelblau", workers=2, generations=10)
    assert (result.solved, result.workers) == (True, 2)


@pytest.mark.parametrize(
    ("source", "cause"),
    [
        ("def f(x): return 0", "no function with bounds"),
        ("\n1 / 0", "mine.py, line 2: ZeroDivisionError"),
        ("def f(x) return 0", "SyntaxError"),
        ("f = lambda x: 0\nf.bounds = [(1, 0)]", "mine.py, f: bounds of variable x1"),
        ("sphere = lambda x: 0\nsphere.bounds = (0, 1)", "rename yours"),
    ],
)
def test_a_bad_file_is_refused_with_its_cause(problems, atoll, source, cause):
    code, _, errors = atoll(["--problems", problems(source), "run"])
    assert code == 2
    assert cause in errors
