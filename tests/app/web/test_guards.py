"""What the server refuses. Every request goes to the one that these tests start."""

import subprocess
import sys
from pathlib import Path

import psutil
import pytest
from serving import serving
from support import ROOT

from kincheck.web.server import QUICK, SLOW, Limits

HOMEWORK = ROOT / "docs" / "examples" / "homework.toml"
PROBLEM = {"text": HOMEWORK.read_text(encoding="utf-8")}


def test_it_listens_on_loopback_only(server):
    own = psutil.Process(server.process.pid).net_connections()
    assert [tuple(c.laddr) for c in own if c.status == "LISTEN"] == [("127.0.0.1", server.port)]


@pytest.mark.parametrize("path", ["/", "/static/page.js"])
@pytest.mark.parametrize(
    ("host", "status"),
    [
        ("localhost:{}", 200),
        ("other.invalid:{}", 403),
        ("localhost.other.invalid:{}", 403),
        ("localhost", 403),
    ],
)
def test_other_host_names_are_refused(server, path, host, status):
    assert server.request("GET", path, headers={"Host": host.format(server.port)}).status == status


@pytest.mark.parametrize(
    ("header", "value", "status"),
    [
        ("Origin", "http://127.0.0.1:{}", 200),
        ("Origin", "http://other.invalid", 403),
        ("Origin", "http://127.0.0.1", 403),
        ("Origin", "null", 403),
        ("Sec-Fetch-Site", "cross-site", 403),
    ],
)
def test_other_origins_are_refused(server, header, value, status):
    headers = {header: value.format(server.port)}
    assert server.post("save", PROBLEM, headers=headers).status == status


def test_the_policy_allows_only_the_pages_own_files(server):
    policy = server.request("GET", "/").headers["Content-Security-Policy"]
    needed = {"default-src 'none'", "script-src 'self'", "frame-ancestors 'none'"}
    assert needed <= set(policy.split("; "))
    assert "unsafe" not in policy


def test_an_upload_or_a_text_over_the_limit_is_refused(server):
    file = ("big.csv", b"1" * (Limits().request_bytes + 1))
    for refused in (
        server.post("table", PROBLEM, file),
        server.post("live", {"text": "#" * 2**22}),
    ):
        assert refused.status == 413
        assert "50 MB" in refused.json["error"]


def test_no_path_in_a_request_is_read_or_written(server, tmp_path):
    for name in (str(HOMEWORK), str(HOMEWORK.with_suffix("")), "types/../types/four-bar"):
        assert server.post("example", {"example": name}).status == 422
    assert server.post("open", {"file": str(HOMEWORK)}).status == 422
    assert server.post("report", {"text": str(HOMEWORK)}).status == 422
    assert server.request("GET", "/static/../server.py").status == 404

    kept = tmp_path / "kept.csv"
    kept.write_text("mine")
    sheet = (HOMEWORK.parent / "class.csv").read_bytes()
    assert "9 answers" in server.post("table", PROBLEM, (str(kept), sheet)).json["html"]
    assert kept.read_text() == "mine"
    assert server.post("marks", PROBLEM | {"format": "/x.csv"}, ("a.csv", sheet)).status == 422
    folder = Path(psutil.Process(server.process.pid).cwd())
    assert not list(folder.rglob("*.csv"))


def test_no_solver_or_command_is_run(server, tmp_path):
    mark = tmp_path / "ran"
    solver = tmp_path / "solver.py"
    solver.write_text(f"open({str(mark)!r}, 'w')")
    more = {"command": f"{sys.executable} {solver}", "solver": f"{solver}:solve", "kind": "test"}
    assert server.post("test", PROBLEM | more).status == 404
    for name in (*QUICK, *SLOW):
        reply = server.post(name, PROBLEM | more, ("solver.py", solver.read_bytes()))
        assert reply.status in (200, 422)
    assert not mark.exists()


def test_a_port_that_is_taken_is_bad_input(server, cli):
    ran = cli("serve", "--port", server.port, "--no-browser")
    assert ran.status == 2
    assert f"port = {server.port}: cannot be listened on" in ran.text


def test_stopping_the_server_ends_its_workers(tmp_path):
    with serving(tmp_path) as own:
        own.post("save", PROBLEM)
        children = psutil.Process(own.process.pid).children()
        workers = [x for x in children if "resource_tracker" not in " ".join(x.cmdline())]
    assert own.process.returncode == 0
    assert [x.is_running() for x in workers] == [False, False]


def test_other_commands_load_none_of_the_servers_libraries():
    code = (
        f"import sys, kincheck.cli.commands; kincheck.check({str(HOMEWORK)!r}); print(*sys.modules)"
    )
    loaded = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    assert not {"flask", "waitress", "werkzeug", "tomlkit", "kincheck.web"} & set(loaded)
