"""Commands by the rules of Windows, on any platform."""

import subprocess
import sys

import pytest
from hypothesis import given
from hypothesis import strategies as st
from support import TESTS, four_bar, saved

from kincheck.checks.campaign import commands
from kincheck.checks.campaign.commands import join_command, split_command
from kincheck.reports import terminal


@pytest.fixture(autouse=True)
def windows(monkeypatch):
    for module in (commands, terminal):
        monkeypatch.setattr(module, "on_windows", lambda: True)


# All but the last two are from Microsoft's "Parsing C command-line arguments".
@pytest.mark.parametrize(
    ("line", "words"),
    [
        ('"a b c" d e', ["a b c", "d", "e"]),
        (r'"ab\"c" "\\" d', ['ab"c', "\\", "d"]),
        (r'a\\\b d"e f"g h', [r"a\\\b", "de fg", "h"]),
        (r"a\\\"b c d", [r"a\"b", "c", "d"]),
        (r'a\\\\"b c" d e', [r"a\\b c", "d", "e"]),
        ('a"b"" c d', ['ab" c d']),
        (
            r'"C:\Program Files\x.exe"  \\host\Bob.m ""',
            [r"C:\Program Files\x.exe", r"\\host\Bob.m", ""],
        ),
        ("matlab -batch serve('f')", ["matlab", "-batch", "serve('f')"]),
    ],
)
def test_splitting(line, words):
    assert split_command(line) == words


@given(st.lists(st.text(" \t\\\"'a&")))
def test_words_come_back_from_our_quoting_and_from_pythons(words):
    assert split_command(join_command(words)) == words
    assert split_command(subprocess.list2cmdline(words)) == words


def test_only_what_needs_quotes_has_them():
    words = [r"C:\a\b.toml", r'"C:\R & D\x.exe" y', "C:\\my folder\\"]
    assert join_command(words) == r'C:\a\b.toml """C:\R & D\x.exe"" y" "C:\my folder\\"'


def test_a_quoted_path_runs_and_the_command_shown_repeats_it(cli, write, tmp_path):
    program = write("My Solvers/solvers.py", (TESTS / "solvers.py").read_text())
    command = f'"{sys.executable}" "{program}" nan'
    ran = cli("test", "--command", command, saved(tmp_path, four_bar("90/30/80/60"), "a b.toml"))
    (shown,) = (line for line in ran.out.splitlines() if line.startswith("kincheck "))
    assert split_command(shown)[3] == command
    again = cli(*split_command(shown)[1:], "--json")
    assert again.json["outcomes"]["nan"] == 1
    assert again.json["command"] == f"{shown} --json"
