"""A server of the tests' own, on a free port of loopback."""

import http.client
import io
import json
import os
import re
import subprocess
import sys
from contextlib import contextmanager
from dataclasses import dataclass

from werkzeug.datastructures import FileStorage, MultiDict
from werkzeug.test import encode_multipart


@dataclass
class Answered:
    status: int
    headers: http.client.HTTPMessage
    body: bytes

    @property
    def json(self):
        return json.loads(self.body)


@dataclass
class Server:
    process: subprocess.Popen
    port: int

    @property
    def address(self):
        return f"http://127.0.0.1:{self.port}/"

    def request(self, method, path, body=None, headers=None):
        connection = http.client.HTTPConnection("127.0.0.1", self.port, timeout=60)
        try:
            connection.request(method, path, body, headers or {})
            response = connection.getresponse()
            return Answered(response.status, response.headers, response.read())
        finally:
            connection.close()

    def post(self, name, fields, file=None, headers=None):
        """`file` is a name and its bytes."""
        values = MultiDict(fields)
        if file:
            values["file"] = FileStorage(io.BytesIO(file[1]), file[0])
        boundary, body = encode_multipart(values)
        kind = {"Content-Type": f'multipart/form-data; boundary="{boundary}"'}
        return self.request("POST", f"/{name}", body, kind | (headers or {}))


@contextmanager
def serving(folder):
    """`kincheck serve`, run in the folder, which also takes its temporary files."""
    command = [sys.executable, "-m", "kincheck", "serve", "--port", "0", "--no-browser"]
    environment = os.environ | {"TMPDIR": str(folder)}
    with subprocess.Popen(
        command, cwd=folder, env=environment, stdout=subprocess.PIPE, text=True
    ) as process:
        try:
            yield Server(process, int(re.search(r":(\d+)/", process.stdout.readline())[1]))
        finally:
            process.terminate()
