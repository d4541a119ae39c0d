"""The nginx configuration of docs/guides/hosting.md, as it stands there."""

import re
import shutil
import socket
import subprocess
import time
from contextlib import contextmanager

import pytest
from playwright.sync_api import expect

from tests.browser.driver import dashboard, free_port
from tests.hosting.helpers import ALLOWED, Guest, auth_section, provider, write_secrets
from tests.support import ROOT, need

pytestmark = pytest.mark.filterwarnings("ignore:get_jwt_config")  # The mock provider's own.
# Past nginx's default limit of 1 MB.
UPLOAD = "part,machine,time,volume,remark\n" + "".join(
    f"P{part},{machine},{1 + part % 3},10,{'x' * 400}\n"
    for part in range(1500)
    for machine in [("Saw", "Lathe"), ("Mill", "Drill"), ("Press", "Oven")][part % 3]
)


def documented_site(folder, port, upstream, base):
    site = re.search(r"```nginx\n(.*?)```", (ROOT / "docs/guides/hosting.md").read_text(encoding="utf-8"), re.S)[1]
    for theirs, ours in {
        "listen 443": f"listen 127.0.0.1:{port}",
        "127.0.0.1:8501": f"127.0.0.1:{upstream}",
        "/etc/ssl/certs": folder,
        "/etc/ssl/private": folder,
        "/var/log/nginx": folder,
        "location / ": f"location {base}/ ",
    }.items():
        assert theirs in site
        site = site.replace(theirs, str(ours))
    return site


@contextmanager
def nginx(folder, port, site):
    program = need(shutil.which("nginx") or shutil.which("nginx", path="/usr/sbin"), "nginx")
    certify = "req -x509 -newkey rsa:2048 -nodes -days 1 -subj /CN=localhost -keyout cells.key -out cells.pem"
    openssl = need(shutil.which("openssl"), "OpenSSL")
    subprocess.run([openssl, *certify.split()], cwd=folder, check=True, capture_output=True)
    scratch = "".join(
        f"{kind}_temp_path {folder / kind};\n" for kind in ("client_body", "proxy", "fastcgi", "uwsgi", "scgi")
    )
    alone = f"daemon off; master_process off; pid {folder / 'nginx.pid'}; events {{}}"
    (folder / "nginx.conf").write_text(f"{alone}\nhttp {{\naccess_log off;\n{scratch}{site}}}\n")
    process = subprocess.Popen([program, "-p", folder, "-c", folder / "nginx.conf", "-e", folder / "error.log"])
    try:
        for _ in range(300):
            assert process.poll() is None, (folder / "error.log").read_text()
            with socket.socket() as probe:
                if probe.connect_ex(("127.0.0.1", port)) == 0:
                    break
            time.sleep(0.1)
        yield
    finally:
        process.terminate()
        process.wait()


@pytest.mark.parametrize("base", ["", "/cells"], ids=["root", "sub-path"])
def test_everything_works_through_the_documented_proxy(browser, tmp_path, base):
    port, upstream = free_port(), free_port()
    home = f"https://localhost:{port}{base}"
    flags = ["--server.allowedHosts", "localhost", "--server.baseUrlPath", base.strip("/")]
    with provider() as metadata, nginx(tmp_path, port, documented_site(tmp_path, port, upstream, base)):
        write_secrets(tmp_path, ALLOWED + auth_section(home, metadata))
        with dashboard(tmp_path, *flags, port=upstream, base=base):
            with Guest(browser, home, ignore_https_errors=True) as engineer:
                engineer.open("").sign_in("engineer", "Recommendation")
                engineer.bring(("routings.csv", UPLOAD.encode())).go("Share")
                machines = engineer.download("Machine cells").decode()
                assert all(name in machines for name in ("Saw", "Lathe", "Mill", "Drill", "Press", "Oven"))
                engineer.go("Objective space")
                expect(engineer.main.locator(".moga-space canvas").first).to_be_visible()
                assert any(url.startswith(f"{home}/") and url.endswith("plotly.min.js") for url in engineer.requests)
                link, withdrawal = engineer.share("Through the proxy")
            assert link.startswith(f"{home}/?study=")
            with Guest(browser, home, ignore_https_errors=True) as manager:
                manager.open(link).sign_in("guest", "Recommendation").sees("Through the proxy")
                manager.open(withdrawal).click("Withdraw the link")
                manager.open(link).sees("withdrawn")
                manager.sign_out()
    log = (tmp_path / "moga.log").read_text() + (tmp_path / "server.log").read_text()
    assert f"{base}/share" in log
    assert not any(address.partition("=")[2] in log for address in (link, withdrawal))
