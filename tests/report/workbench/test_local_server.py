"""What the workbench refuses, asked of a server that the test starts on 127.0.0.1."""

import json
import pathlib
import signal
import subprocess
import sys
from http.client import HTTPConnection
from urllib.parse import urlsplit

import psutil
import pytest
from paths import BARE_LINE, EXAMPLES

import hfpath as hf
from hfpath.report.workbench.dropped_files import LARGEST_UPLOAD, MOST_DROPPED


@pytest.fixture(scope="module")
def workbench():
    with hf.view(EXAMPLES / "measured-trap.xml", browser=False, block=False) as running:
        yield running


def ask(url, target="{token}", body=None, **headers):
    address = urlsplit(url)
    connection = HTTPConnection(address.hostname, address.port, timeout=60)
    sent = {k.replace("_", "-"): v.format(port=address.port) for k, v in headers.items()}
    connection.request("POST" if body else "GET", target.format(token=address.path), body, sent)
    response = connection.getresponse()
    answer = response.status, response.read().decode()
    connection.close()
    return answer


def post(workbench, name, **settings):
    return json.loads(ask(workbench.url, "{token}" + name, json.dumps(settings))[1])


@pytest.mark.parametrize("body", [None, "{}"])
@pytest.mark.parametrize("target", ["/", "/page", "/start", "//page", "/x/page", "/%C3%A9/page"])
def test_no_token_is_refused(workbench, target, body):
    assert ask(workbench.url, target, body)[0] == 403


@pytest.mark.parametrize(
    ("headers", "status"),
    [
        ({}, 200),
        ({"Host": "localhost:{port}", "Origin": "http://localhost:{port}"}, 200),
        ({"Host": "example.org:{port}"}, 403),
        ({"Host": "example.org:{port}", "Origin": "http://example.org:{port}"}, 403),
        ({"Host": "127.0.0.1"}, 403),
        ({"Origin": "http://example.org"}, 403),
        ({"Origin": "http://127.0.0.1:1"}, 403),
        ({"Origin": "null"}, 403),
    ],
)
def test_host_and_origin(workbench, headers, status):
    assert ask(workbench.url, **headers)[0] == status
    assert ask(workbench.url, "{token}page", "{}", **headers)[0] == status


@pytest.mark.parametrize(
    ("headers", "status"),
    [
        ({"Host": "127.0.0.1", "Origin": "http://127.0.0.1"}, 200),
        ({"Host": "localhost:80", "Origin": "http://localhost"}, 200),
        ({"Host": "127.0.0.1", "Origin": "http://127.0.0.1:8080"}, 403),
        ({"Host": "example.org"}, 403),
    ],
)
def test_browsers_leave_out_port_80(workbench, monkeypatch, headers, status):
    monkeypatch.setattr(workbench._bench, "port", 80)
    assert ask(workbench.url, **headers)[0] == status


@pytest.mark.parametrize(
    "name", ["../local_server.py", "..%2Flocal_server.py", "measured-trap.xml", str(BARE_LINE)]
)
def test_no_other_file_is_served(workbench, name):
    assert ask(workbench.url, "{token}" + name)[0] == 404
    assert ask(workbench.url, "{token}" + name, "{}")[0] == 404


def test_it_listens_on_loopback_only(workbench):
    port = urlsplit(workbench.url).port
    own = psutil.Process().net_connections()
    listening = [each.laddr for each in own if each.status == "LISTEN" and each.laddr.port == port]
    assert [address.ip for address in listening] == ["127.0.0.1"]


def test_uploads_are_limited_and_stay_in_their_folder(tmp_path):
    with hf.view(BARE_LINE, browser=False, block=False) as served:
        too_long = str(LARGEST_UPLOAD + 1)
        assert ask(served.url, "{token}upload", "x", Content_Length=too_long)[0] == 413
        assert ask(served.url, "{token}page", "x", Content_Length="1000000")[0] == 413
        description = f'<path version="1"><include file="{BARE_LINE}"/></path>'
        names = [tmp_path / "a.csv", "../../a.xml", "..%5Ca.xml", "..", *"x" * MOST_DROPPED]
        answers = [
            json.loads(ask(served.url, f"{{token}}upload?name={name}", description)[1])
            for name in names[: MOST_DROPPED + 1]
        ]
        assert [each["name"] for each in answers[:4]] == ["a.csv", "a.xml", "a.xml", "file"]
        assert "Remove one" in answers[-1]["error"] and not list(tmp_path.iterdir())
        folder = pathlib.Path(served._bench.session.files._folder.name)
        [dropped] = post(served, "page", dropped=[{"number": 2}])["dropped"]
        assert dropped["error"].startswith("a.xml") and str(folder) not in dropped["error"]
    assert not folder.exists()


@pytest.mark.parametrize("body", ["[", "[]", '{"ports": [1]}', '{"shown": "1"}', "[" * 9999])
def test_malformed_settings_get_a_message(workbench, body):
    assert "not one that the page makes" in ask(workbench.url, "{token}page", body)[1]


def test_bad_arguments(workbench, cli):
    taken = cli("view", BARE_LINE, "--no-browser", "--port", urlsplit(workbench.url).port)
    assert taken.status == 2 and "Give another with --port" in taken.err
    assert "there is no port" in cli("view", BARE_LINE, "--port", 70000).err
    with pytest.raises(hf.InputError, match="has no description"):
        hf.view(3)


def test_the_command_serves_until_it_is_stopped():
    flags = ["--no-browser", "--json", "--set", "sweep.points=7"]
    command = [sys.executable, "-m", "hfpath", "view", BARE_LINE, *flags]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        try:
            url = json.loads(process.stdout.readline())["url"]
            page = json.loads(ask(url, "{token}page", '{"selected": "sweep:sweep"}')[1])
            shown = {row["label"]: row["text"] for row in page["selected"]["fields"]}
            assert shown["points"] == "7"
        finally:
            process.send_signal(signal.SIGTERM)
        assert (*process.communicate(timeout=60), process.returncode) == (b"", b"", 0)
