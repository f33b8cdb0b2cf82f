import json

import pytest

import optim_core as oc


def test_json_matches_the_python_call(atoll):
    code, out, err = atoll("run --function ackley --dim 3 --param c1=0.5 --no-polish --json")
    printed, result = (
        json.loads(out),
        oc.run(function="ackley", dim=3, params={"c1": 0.5}, polish=False),
    )
    assert (code, err) == (0, "")
    assert printed["x"] == result.x.tolist()
    for name in ("fun", "nfev", "njev", "nit", "solved", "message", "settings"):
        assert printed[name] == getattr(result, name)


def test_json_of_two_objectives_has_the_front_and_no_nan(atoll):
    _, out, _ = atoll("run --function zdt1 --generations 5 --json")
    assert "NaN" not in out
    assert json.loads(out)["front"] == oc.run(function="zdt1", generations=5).front.tolist()


def test_the_plain_report_explains_the_run(atoll):
    _, out, _ = atoll("run --bounds -2,2")
    result = oc.run(bounds=(-2, 2))
    assert out.startswith(result.message)
    assert f"{result.nfev:,}" in out


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("run --islands many", "islands"),
        ("run --param c1", "NAME=VALUE"),
        ("run --iles 3", "--iles"),
        ("--port 99999", "--port"),
        ("walk", "walk"),
    ],
)
def test_bad_input_exits_with_2_and_one_line(atoll, arguments, cause):
    code, out, err = atoll(arguments)
    assert (code, out, err.count("\n")) == (2, "", 1)
    assert cause in err
