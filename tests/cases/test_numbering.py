"""Numbered cases, and their shrinking."""

import random

from kincheck.cases.numbering import Recipe, numbered, shrunk

THROWS = Recipe(lambda dice: [dice.below(count) for count in (1, 2, 9, 256, 257, 1000)])


def test_choices_are_the_low_bits_of_seeded_bytes():
    data = random.Random("7:3").randbytes(4096)
    whole_bytes = Recipe(lambda dice: [dice.below(count) for count in (256, 1, 4, 1024)])
    expected = [data[0], 0, data[1] % 4, data[2] % 4 * 256 + data[3]]
    assert list(numbered(whole_bytes, 7, [3])) == [(3, expected)]


def test_shrinking_starts_from_the_numbered_case():
    """If this fails, a new Hypothesis reads bytes otherwise, and findings are not being shrunk."""
    for number, case in numbered(THROWS, 1, range(20)):
        tried = []
        assert shrunk(THROWS, 1, number, tried.append) == case
        assert tried == [case]


def test_a_case_shrinks_to_the_least_that_fails():
    number = next(number for number, case in numbered(THROWS, 1, range(20)) if case[-1] > 500)
    assert shrunk(THROWS, 1, number, lambda case: case[-1] >= 123) == [0, 0, 0, 0, 0, 123]
