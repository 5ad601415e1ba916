import json
import shutil
import sys
from dataclasses import dataclass

import pytest
from hypothesis import HealthCheck, settings

from kincheck.cli import main

pytest_plugins = ["pytester"]

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=60,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")

# Each marker, and the program that its tests need.
TOOLS = {"octave": "octave-cli", "chromium": "chromium"}


def pytest_addoption(parser):
    parser.addoption(
        "--require-tools", action="store_true", help="Fail, not skip, where a program is absent."
    )


def pytest_collection_modifyitems(config, items):
    for marker, program in TOOLS.items():
        if not shutil.which(program) and not config.getoption("require_tools"):
            for item in filter(lambda item: item.get_closest_marker(marker), items):
                item.add_marker(pytest.mark.skip(f"{program} is not installed"))


@dataclass
class Ran:
    status: int
    out: str
    err: str

    @property
    def json(self):
        return json.loads(self.out)

    @property
    def text(self):
        """All that was printed, with the wrapping undone."""
        return " ".join((self.out + self.err).split())


@pytest.fixture
def cli(capsys, monkeypatch, tmp_path):
    """Runs the command line in an empty folder. A fault of ours raises, and is not exit 3."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("KINCHECK_DEBUG", "1")

    def run(*arguments):
        monkeypatch.setattr(sys, "argv", ["kincheck", *map(str, arguments)])
        with pytest.raises(SystemExit) as ended:
            main()
        return Ran(ended.value.code or 0, *capsys.readouterr())

    return run


@pytest.fixture
def write(tmp_path):
    def write(name, content):
        path = tmp_path / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return path

    return write
