"""Downloads from a Maven mirror on loopback that can be made to misbehave."""

import hashlib
import io
import shutil
import socket
import ssl
import subprocess
import zipfile
from concurrent.futures import ThreadPoolExecutor
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from threading import Thread

import pytest

from apexgraph.errors import ServerError
from apexgraph.server.download import ATTEMPTS, install
from apexgraph.server.release import BROWSER_ARTIFACT, RELEASES, Jar, Release


def zipped(name, text):
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w") as archive:
        archive.writestr(name, text)
    return content.getvalue()


JARS = {
    "kernel-1.jar": zipped("Kernel.class", "k" * 5000),
    "other-1.jar": zipped("Other.class", "o"),
    f"{BROWSER_ARTIFACT}-1.jar": zipped("browser/index.html", "<html>"),
}


class SmallRelease(Release):
    def jars(self):
        return [
            Jar("example", name.removesuffix("-1.jar"), "1", "", len(body), hashlib.sha256(body).hexdigest())
            for name, body in JARS.items()
        ]


RELEASE = SmallRelease("small", "1", "Main", "small")


class Mirror(BaseHTTPRequestHandler):
    def do_GET(self):
        name = self.path.rpartition("/")[2]
        faults = self.server.faults if name == "kernel-1.jar" else []
        fault = faults.pop(0) if faults else None
        if name not in JARS or fault == "missing":
            return self.send_error(404)
        self.server.served.append(name)
        body = JARS[name]
        self.send_response(200)
        self.send_header("Content-Length", str(len(body)))
        self.end_headers()
        self.wfile.write({"cut": body[:100], "corrupt": body[::-1], None: body}[fault])

    def log_message(self, *arguments):
        pass


@pytest.fixture
def mirror(monkeypatch):
    with ThreadingHTTPServer(("127.0.0.1", 0), Mirror) as server:
        server.faults, server.served = [], []
        monkeypatch.setenv("APEXGRAPH_MAVEN_MIRROR", f"http://127.0.0.1:{server.server_port}/maven/")
        monkeypatch.setenv("no_proxy", "127.0.0.1")
        Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        yield server
        server.shutdown()


def kernel(folder):
    return folder / "lib" / "example.kernel-1.jar"


def test_two_commands_download_each_jar_once(mirror, tmp_path):
    with ThreadPoolExecutor() as pool:
        folder, again = pool.map(install, [RELEASE] * 2, [tmp_path] * 2)
    assert folder == again
    assert sorted(mirror.served) == sorted(JARS)
    assert (folder / "web" / "browser" / "index.html").read_text() == "<html>"


@pytest.mark.parametrize("fault", ["cut", "corrupt", "missing"])
def test_a_failed_download_is_tried_again(mirror, tmp_path, fault):
    mirror.faults.append(fault)
    assert kernel(install(RELEASE, tmp_path)).read_bytes() == JARS["kernel-1.jar"]
    assert not mirror.faults


@pytest.mark.parametrize(("fault", "cause"), [("corrupt", "pinned checksum"), ("cut", "connection failed")])
def test_a_jar_that_stays_bad_is_never_installed_and_the_rest_is_kept(mirror, tmp_path, fault, cause):
    mirror.faults += [fault] * ATTEMPTS
    with pytest.raises(ServerError, match=rf"kernel-1\.jar.*{cause}.*APEXGRAPH_MAVEN_MIRROR"):
        install(RELEASE, tmp_path)
    assert not list(tmp_path.rglob("*kernel*"))
    mirror.served.clear()
    install(RELEASE, tmp_path)
    assert mirror.served == ["kernel-1.jar"]


def test_a_jar_that_was_damaged_in_the_cache_is_fetched_again(mirror, tmp_path):
    kernel(install(RELEASE, tmp_path)).write_bytes(b"damaged")
    assert kernel(install(RELEASE, tmp_path)).read_bytes() == JARS["kernel-1.jar"]


def test_an_unreachable_mirror_gets_a_short_message_without_its_login(tmp_path, monkeypatch, caplog):
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        monkeypatch.setenv("APEXGRAPH_MAVEN_MIRROR", f"http://me:secret@127.0.0.1:{closed.getsockname()[1]}")
        monkeypatch.setenv("no_proxy", "127.0.0.1")
        with pytest.raises(ServerError, match="connection failed") as error:
            install(RELEASE, tmp_path)
    assert "secret" not in str(error.value) + caplog.text


def test_a_cache_that_cannot_be_written_is_named(tmp_path):
    (tmp_path / "file").touch()
    with pytest.raises(ServerError, match="APEXGRAPH_CACHE"):
        install(RELEASE, tmp_path / "file")


@pytest.mark.parametrize("release", RELEASES.values(), ids=RELEASES)
def test_every_release_pins_its_server_and_browser(release):
    jars = release.jars()
    assert {("neo4j", release.version), (BROWSER_ARTIFACT, "5.24.0")} <= {
        (j.artifact, j.version) for j in jars
    }
    assert all(len(bytes.fromhex(jar.sha256)) == 32 for jar in jars)


@pytest.mark.skipif(not shutil.which("openssl"), reason="the certificate is made by openssl")
def test_an_untrusted_certificate_is_named_and_the_way_out_works(tmp_path, monkeypatch):
    certificate, key = tmp_path / "proxy.pem", tmp_path / "key.pem"
    request = "openssl req -x509 -newkey rsa:2048 -nodes -subj /CN=proxy -addext subjectAltName=IP:127.0.0.1"
    subprocess.run([*request.split(), "-keyout", key, "-out", certificate], check=True, capture_output=True)
    context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    context.load_cert_chain(certificate, key)
    with ThreadingHTTPServer(("127.0.0.1", 0), Mirror) as server:
        server.socket = context.wrap_socket(server.socket, server_side=True)
        server.faults, server.served = [], []
        monkeypatch.setenv("APEXGRAPH_MAVEN_MIRROR", f"https://127.0.0.1:{server.server_port}")
        monkeypatch.setenv("no_proxy", "127.0.0.1")
        Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        with pytest.raises(ServerError, match=r"not trusted \(self.signed certificate\).*REQUESTS_CA_BUNDLE"):
            install(RELEASE, tmp_path)
        monkeypatch.setenv("REQUESTS_CA_BUNDLE", str(certificate))
        assert kernel(install(RELEASE, tmp_path)).is_file()
        server.shutdown()
