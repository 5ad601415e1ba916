"""An argument of the wrong type is bad input, like any other."""

import inspect
import json
from fractions import Fraction
from pathlib import Path

import numpy as np
import pytest
import solvers
from support import four_bar

import kincheck
from kincheck import figures, strategies, testing

PROBLEM = four_bar("90/30/80/60")
PUBLIC = [getattr(kincheck, name) for name in dir(kincheck)] + [
    getattr(module, name) for module in (figures, strategies, testing) for name in module.__all__
]
# Enough to call each function with, before one argument is spoiled.
REQUIRED = {
    "problem": PROBLEM,
    "path": "out.json",
    "sheet": "sheet.csv",
    "responses": "responses.csv",
    "name": "four-bar",
    "type": "scotch-yoke",
    "solver": solvers.sound,
    "quantity": "theta4",
    "result": 5,
}
ARGUMENTS = [
    pytest.param(function, parameter, id=f"{function.__name__}-{parameter.name}")
    for function in filter(inspect.isfunction, PUBLIC)
    for parameter in inspect.signature(function).parameters.values()
    if parameter.kind is not parameter.VAR_KEYWORD
]


@pytest.mark.parametrize(("function", "spoiled"), ARGUMENTS)
def test_every_argument_refuses_what_it_cannot_use(function, spoiled, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for wrong in (object(), [object()], b"1", 2j):
        positional, named = [], {"crank": 1} if function is kincheck.build else {}
        for parameter in inspect.signature(function).parameters.values():
            if parameter.default is parameter.empty:
                if parameter == spoiled or parameter.name in REQUIRED:
                    positional.append(wrong if parameter == spoiled else REQUIRED[parameter.name])
            elif parameter == spoiled:
                named[parameter.name] = wrong
        with pytest.raises(kincheck.InputError):
            function(*positional, **named)


@pytest.mark.parametrize("keys", [{"cases": "5"}, {"cases": 5.0}, {"cases": True}, {"jobs": None}])
def test_the_error_gives_the_argument_and_the_remedy(keys):
    with pytest.raises(kincheck.InputError, match="Pass a whole number") as raised:
        kincheck.fuzz(**keys)
    assert raised.value.key in keys


def test_text_is_no_flag():
    with pytest.raises(kincheck.InputError, match="True or False"):
        kincheck.check(PROBLEM, strict="no")


def test_numpy_numbers_paths_and_generators_serve(tmp_path):
    result = kincheck.test(
        solvers.sound,
        problems=(problem for problem in [PROBLEM]),
        rtol=np.float64(1e-9),
        inverse=np.False_,
        save=Path(tmp_path),
    )
    assert (result.status, result.cases) == ("pass", 1)


def test_any_real_number_serves_as_a_tolerance(tmp_path):
    kincheck.write_vectors(
        tmp_path / "v.json", cases=1, regimes="ordinary", rtol=Fraction(1, 10**6)
    )
    assert json.loads((tmp_path / "v.json").read_text())["rtol"] == 1e-6


@pytest.mark.parametrize("values", [[1, None], [Fraction(1), "2"]])
def test_an_array_holds_only_numbers(values):
    with pytest.raises(kincheck.InputError, match="not numbers"):
        kincheck.solve(PROBLEM, theta2=values)
