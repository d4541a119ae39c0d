"""A sign-in provider on loopback, and what the hosting tests do as visitors."""

import re
from contextlib import contextmanager
from urllib.parse import urlsplit

from oidc_provider_mock import User, run_server_in_thread

from tests.browser.driver import Visitor

PEOPLE = {
    "engineer": {"email": "engineer@works.example", "email_verified": True},
    "guest": {"email": "Guest@Other.example", "email_verified": True},
    "look-alike": {"email": "someone@notworks.example", "email_verified": True},
    "unverified": {"email": "someone@works.example", "email_verified": False},
    "nameless": {},
}
ALLOWED = 'MOGA_ALLOWED_USERS = ["works.example", "guest@other.example"]\n'


@contextmanager
def provider():
    """Yields the address of its metadata."""
    with run_server_in_thread(user_claims=[User(sub=name, claims=claims) for name, claims in PEOPLE.items()]) as server:
        yield f"http://localhost:{server.server_port}/.well-known/openid-configuration"


def auth_section(home, metadata):
    return (
        f'[auth]\nredirect_uri = "{home}/oauth2callback"\ncookie_secret = "a-secret-for-these-tests-only"\n'
        f'client_id = "moga"\nclient_secret = "hush"\nserver_metadata_url = "{metadata}"\n'
    )


def write_secrets(folder, text):
    path = folder / ".streamlit" / "secrets.toml"
    path.parent.mkdir(exist_ok=True)
    path.write_text(text, encoding="utf-8")
    return path


class Guest(Visitor):
    """A visitor who cannot leave this computer: the mock provider's pages ask a public host for a style sheet."""

    def __init__(self, browser, url, **options):
        super().__init__(browser, url, **options)
        self.context.route(re.compile(r"^https?://(?!(127\.0\.0\.1|localhost)[:/])"), lambda route: route.abort())
        self.page.on("websocket", lambda socket: self.requests.append(socket.url))

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.context.close()

    def hosts(self):
        return {urlsplit(url).netloc for url in self.requests if not url.startswith(("data:", "blob:"))}

    def at_provider(self, button):
        self.page.get_by_role("button", name="Sign in").click()
        self.page.get_by_role("button", name=button, exact=True).first.click()

    def sign_in(self, name, heading):
        self.at_provider(name)
        self.page.get_by_role("heading", level=1, name=heading).wait_for()
        return self.settle()

    def sign_out(self):
        self.page.get_by_role("button", name="Sign out").click()
        self.page.get_by_role("button", name="End session").click()
        self.sees("Sign in to go on")

    def share(self, title):
        """Returns the link, and the one that withdraws it."""
        self.go("Share").fill("Title", title)
        self.main.get_by_role("button", name=re.compile("Share$")).click()
        self.sees("withdraw=")
        return [text.strip() for text in self.main.get_by_test_id("stCode").all_inner_texts()[:2]]
