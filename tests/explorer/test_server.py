"""The command, and whom its server answers. Every request goes to the server that the test started."""

import os
import re
import socket
import sys
from http.client import HTTPConnection
from pathlib import Path
from urllib.parse import urlsplit

import pytest

HANDSHAKE = {
    "Connection": "Upgrade",
    "Upgrade": "websocket",
    "Sec-WebSocket-Version": "13",
    "Sec-WebSocket-Key": "AAAAAAAAAAAAAAAAAAAAAA==",
}


def test_without_the_extra_the_command_says_how_to_install_it(cli, monkeypatch):
    monkeypatch.setitem(sys.modules, "bokeh", None)
    run = cli("explore", "bulk-carrier")
    assert (run.status, run.out) == (2, "")
    assert 'pip install ".[explore]"' in run.err


def test_a_port_in_use_is_refused(cli):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        run = cli("explore", "bulk-carrier", "--port", taken.getsockname()[1], "--no-browser")
    assert (run.status, "in use" in run.err) == (2, True)


@pytest.fixture(scope="module")
def port(served):
    """Under the settings of a user who runs other Bokeh servers, openly."""
    lax = os.environ | {"BOKEH_ALLOW_WS_ORIGIN": "*", "BOKEH_RESOURCES": "cdn"}
    with served("-m", "fleetopt", "explore", "bulk-carrier", "--no-browser", env=lax) as address:
        yield urlsplit(address).port


def get(port, path="/", headers=None):
    connection = HTTPConnection("127.0.0.1", port, timeout=60)
    try:
        connection.request("GET", path, headers={key: text.format(port) for key, text in (headers or {}).items()})
        response = connection.getresponse()
        return response.status, response.headers, "" if response.status == 101 else response.read().decode()
    finally:
        connection.close()


@pytest.mark.slow
@pytest.mark.skipif(sys.platform != "linux", reason="it reads the kernel's table of sockets")
def test_it_listens_on_the_loopback_address_alone(port):
    tables = [path.read_text() for path in map(Path, ("/proc/net/tcp", "/proc/net/tcp6")) if path.exists()]
    assert re.findall(rf"(\w+):{port:04X} \S+ 0A ", "".join(tables)) == ["0100007F"]


@pytest.mark.slow
@pytest.mark.parametrize(
    ("path", "headers", "status"),
    [
        ("/", {"Host": "localhost:{}"}, 200),
        ("/", {"Sec-Fetch-Site": "cross-site", "Sec-Fetch-Dest": "document"}, 200),
        ("/", {"Host": "other.invalid:{}"}, 403),
        ("/", {"Host": "localhost.other.invalid:{}"}, 403),
        ("/", {"Origin": "http://other.invalid"}, 403),
        ("/", {"Sec-Fetch-Site": "cross-site", "Sec-Fetch-Dest": "iframe"}, 403),
        ("/?bokeh-session-id=chosen", {}, 403),
        ("/ws", {**HANDSHAKE, "Origin": "http://other.invalid:{}"}, 403),
        ("/ws", {**HANDSHAKE, "Origin": "http://127.0.0.1:1"}, 403),
        ("/ws", {**HANDSHAKE, "Origin": "null"}, 403),
        ("/ws", {**HANDSHAKE, "Origin": "http://other.invalid:{}", "Host": "other.invalid:{}"}, 403),
        ("/static/js/bokeh.min.js", {"Host": "other.invalid:{}"}, 403),
        ("/static/js/compiler.js", {}, 404),
        ("/static/../__init__.py", {}, 404),
        ("/autoload.js?bokeh-autoload-element=1", {}, 404),
    ],
)
def test_it_answers_only_its_own_page(port, path, headers, status):
    assert get(port, path, headers)[0] == status


@pytest.mark.slow
def test_the_page_names_only_its_own_scripts_and_forbids_others(port):
    _, headers, page = get(port)
    assert re.findall(r'src="([^"?]*)', page) == ["/static/js/bokeh.min.js", "/static/js/bokeh-widgets.min.js"]
    assert re.fullmatch("default-src 'self';.*frame-ancestors 'none'", headers["Content-Security-Policy"])
