import os
import time

import pytest
from playwright.sync_api import expect

from moga_core.engines.job import Job
from moga_core.model.rules import Rules
from moga_core.solving.solver import Solver
from moga_core.studies.store import Store
from moga_core.studies.study import Study
from tests.browser.driver import dashboard, free_port
from tests.hosting.helpers import ALLOWED, Guest, auth_section, provider, write_secrets
from tests.support import ROOT, random_plant

pytestmark = pytest.mark.filterwarnings("ignore:get_jwt_config")  # The mock provider's own.
TITLE = "Confidential layout"
PAGES = sorted(file.stem for file in (ROOT / "pages").glob("[!_]*.py"))


@pytest.fixture(scope="module")
def metadata():
    with provider() as address:
        yield address


def store_in(folder):
    return Store(f"sqlite:///{folder / 'studies.db'}")


def share_in(folder):
    result = Solver().solve(random_plant(0), Rules(2), None, Job())
    return store_in(folder).share(Study(result=result, weights=result.weights, title=TITLE))


def guarded(folder, metadata, section=""):
    port = free_port()
    auth = auth_section(f"http://127.0.0.1:{port}", metadata)
    write_secrets(folder, ALLOWED + auth.replace("client_id", f"{section}\nclient_id"))
    return dashboard(folder, port=port)


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("sign_in")


@pytest.fixture(scope="module")
def url(folder, metadata):
    with guarded(folder, metadata) as address:
        yield address


def shows_only(visitor, text, buttons):
    visitor.sees(text)
    visitor.settle()
    # The home page has no address but "/", so at its file's name Streamlit adds a notice.
    expect(visitor.page.get_by_role("heading").filter(has_not_text="Page not found")).to_have_text(["MOGA Cells"])
    expect(visitor.main.get_by_role("button")).to_contain_text(buttons)
    assert visitor.main.get_by_role("button").count() == len(buttons)
    assert not visitor.page.locator('[data-testid="stTopNavLink"], [data-testid="stSidebar"]').count()
    assert TITLE not in visitor.page.content()


@pytest.mark.parametrize("page", PAGES)
def test_no_page_shows_as_the_first_request_to_a_fresh_server(browser, tmp_path, metadata, page):
    links = share_in(tmp_path)
    with guarded(tmp_path, metadata) as url, Guest(browser, url) as visitor:
        visitor.open(f"/{page}?study={links.study_id}&withdraw={links.secret}")
        shows_only(visitor, "Sign in to go on", ["Sign in"])


def test_a_link_to_a_page_of_a_fresh_server_outlasts_sign_in_with_a_named_provider(browser, tmp_path, metadata):
    link = f"/share?study={share_in(tmp_path).study_id}"
    with guarded(tmp_path, metadata, "[auth.works]") as url, Guest(browser, url) as visitor:
        shows_only(visitor.open(link), "Sign in to go on", ["Sign in with Works"])
        visitor.sign_in("guest", "Share")
        expect(visitor.page.get_by_label("Title", exact=True)).to_have_value(TITLE)
        assert visitor.page.url == url + link


def test_a_manager_lands_on_the_study_and_can_sign_out(browser, folder, url):
    study_id = share_in(folder).study_id
    with Guest(browser, url) as visitor:
        shows_only(visitor.open(f"/?study={study_id}"), "Sign in to go on", ["Sign in"])
        visitor.sign_in("engineer", "Recommendation").sees(TITLE)
        assert not [request for request in visitor.requests if study_id in request and not request.startswith(url)]
        visitor.page.goto(url)
        visitor.sees("This is an example")  # The link is returned to once, and then forgotten.
        visitor.sign_out()
        shows_only(visitor.open(f"/?study={study_id}"), "Sign in to go on", ["Sign in"])


def test_a_withdrawal_waits_for_sign_in_and_outlasts_a_cancelled_one(browser, folder, url):
    links = share_in(folder)
    with Guest(browser, url) as visitor:
        shows_only(visitor.open(f"/share?withdraw={links.secret}"), "Sign in to go on", ["Sign in"])
        visitor.at_provider("Deny")
        shows_only(visitor, "Sign in to go on", ["Sign in"])
        visitor.sign_in("engineer", "Share")
        assert store_in(folder).is_shared(links.study_id)
        visitor.click("Withdraw the link").sees("The link is withdrawn")
        assert not store_in(folder).is_shared(links.study_id)


def test_those_refused_are_told_why_and_can_change_account(browser, folder, url):
    reasons = {"look-alike": "is not on this server's list", "unverified": "verified", "nameless": "no e-mail address"}
    with Guest(browser, url) as visitor:
        visitor.open(f"/?study={share_in(folder).study_id}")
        for name, reason in reasons.items():
            visitor.at_provider(name)
            shows_only(visitor, reason, ["Sign out"])
            visitor.sign_out()
        visitor.sign_in("guest", "Recommendation").sees(TITLE)


AUTH = auth_section("http://127.0.0.1:8501", "http://127.0.0.1:8501/never-asked")


@pytest.mark.parametrize(
    ("secrets", "environment", "logged"),
    [
        (AUTH, {}, "MOGA_ALLOWED_USERS is not set"),
        (None, {"MOGA_ALLOWED_USERS": "works.example"}, "no [auth] section"),
        (ALLOWED + AUTH.replace("client_id", "client"), {}, "lacks a text for client_id"),
        (ALLOWED + AUTH.replace('"moga"', "moga"), {}, "secrets file cannot be read"),
    ],
    ids=["no list", "no auth", "incomplete auth", "unparsable"],
)
def test_a_broken_set_up_lets_nobody_in(browser, tmp_path, secrets, environment, logged):
    if secrets:
        write_secrets(tmp_path, secrets)
    study_id = share_in(tmp_path).study_id
    with dashboard(tmp_path, **environment) as url, Guest(browser, url) as visitor:
        for path in ("/share", "/"):
            shows_only(visitor.open(f"{path}?study={study_id}"), "nobody can enter", [])
    assert logged in (tmp_path / "server.log").read_text()


def test_edits_of_the_secrets_apply_at_once_but_never_open_the_server(browser, tmp_path, metadata):
    with guarded(tmp_path, metadata) as url, Guest(browser, url) as visitor:
        visitor.open().sign_in("engineer", "Recommendation")
        file, aside = tmp_path / ".streamlit" / "secrets.toml", tmp_path / "aside.toml"
        without_them = 'MOGA_ALLOWED_USERS = "other.example"\n' + auth_section(url, metadata)
        file.rename(aside)
        assert "nobody can enter" in visitor.open().text()
        time.sleep(3)  # Streamlit's own watcher gives up after two seconds.
        aside.rename(file)
        assert visitor.open().cells()
        aside.write_text(without_them)
        os.utime(aside, (0, 0))
        aside.replace(file)
        assert "is not on this server's list" in visitor.open().text()
        write_secrets(tmp_path, "")
        assert "nobody can enter" in visitor.open().text()
