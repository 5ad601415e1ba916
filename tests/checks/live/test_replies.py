"""What counts as a number in a reply."""

import numpy as np
import pytest
from faults.solvers import swap

import kincheck
from kincheck.checks.live.replies import read_reply


def test_a_solver_that_gives_arrays_of_one_element_passes():
    assert kincheck.test(swap.arrays, types="four-bar", regimes="ordinary", cases=5)


@pytest.mark.parametrize("value", [[2], (2.0,), [[2]], np.array(2), np.array([[2.0]])], ids=repr)
def test_one_element_is_a_number(value):
    assert read_reply({"values": {"s": value}}).values == {"s": 2.0}


@pytest.mark.parametrize(
    "value", [[], [1, 2], ["2"], np.ones(2), np.array([True]), np.complex64(2 + 1j)], ids=repr
)
def test_no_other_array_is(value):
    assert read_reply({"values": {"s": value}}).kind == "malformed"
