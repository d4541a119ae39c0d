"""Who may enter a server that asks for sign-in. Whatever is unclear keeps people out."""

import re
import string
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from moga_core.errors import InputError

ALLOWED_USERS = "MOGA_ALLOWED_USERS"
TRUST_EMAILS = "MOGA_TRUST_PROVIDER_EMAILS"
_SHORTEST_SECRET = 14  # Streamlit only warns below this, yet whoever guesses the secret can be anyone.
_PROVIDER_KEYS = ("client_id", "client_secret", "server_metadata_url")
_ENTRY = re.compile(r"(?:(?P<name>[^@*<>\"]*)@)?(?P<domain>[\w-]+(?:\.[\w-]+)+)")
# str.lower would turn the Kelvin sign into a k, and so a stranger's domain into ours.
_ASCII_LOWER = str.maketrans(string.ascii_uppercase, string.ascii_lowercase)


class BrokenSignIn(InputError):
    """The message is for the server's log, and quotes no secret."""


@dataclass(frozen=True)
class Access:
    """`allowed` holds addresses and domains. Among `providers`, None is the one that [auth] itself describes."""

    allowed: frozenset[str]
    providers: tuple[str | None, ...]
    trusts_emails: bool

    def refusal(self, claims: Mapping[str, Any]) -> str:
        """Why the holder of this identity token may not enter; empty if they may."""
        email = claims.get("email")
        if not isinstance(email, str) or not re.fullmatch(r"[^@\s]+@[^@\s]+", email):
            return "Your account has no e-mail address that this server can check."
        # Microsoft Entra ID sends xms_edov in place of the standard claim. Providers send true as "true" or "1" too.
        verified = claims.get("email_verified", claims.get("xms_edov", self.trusts_emails))
        if str(verified).lower() not in ("true", "1"):
            return f"Your sign-in provider does not say that {email} is a verified address."
        address = email.translate(_ASCII_LOWER)
        if self.allowed.isdisjoint({address, address.partition("@")[2]}):
            return f"{email} is not on this server's list of allowed people."
        return ""


def access_from(settings: Mapping[str, Any]) -> Access | None:
    """None only if the settings show no trace of sign-in, not even a misplaced one."""
    if not _mentions_sign_in(settings):
        return None
    if ALLOWED_USERS not in settings:
        raise BrokenSignIn(f"{ALLOWED_USERS} is not set. In the secrets file, it must stand above the first [section].")
    trust = str(settings.get(TRUST_EMAILS, "false")).strip().lower()
    if trust not in ("true", "false"):
        raise BrokenSignIn(f"{TRUST_EMAILS} must be true or false.")
    return Access(_allowed(settings[ALLOWED_USERS]), _providers(settings.get("auth")), trust == "true")


def _mentions_sign_in(settings: Mapping[str, Any]) -> bool:
    return any(
        name.upper() == ALLOWED_USERS
        or name == "cookie_secret"
        or (isinstance(value, Mapping) and (name.lower() == "auth" or _mentions_sign_in(value)))
        for name, value in settings.items()
    )


def _allowed(setting: object) -> frozenset[str]:
    texts: list[Any] = setting if isinstance(setting, list) else [setting]
    if not all(isinstance(text, str) for text in texts):
        raise BrokenSignIn(f"{ALLOWED_USERS} must be text, or a list of texts.")
    allowed = set()
    for entry in re.findall(r"[^\s,;]+", " ".join(texts).translate(_ASCII_LOWER)):
        if not (found := _ENTRY.fullmatch(entry)):
            raise BrokenSignIn(f"{ALLOWED_USERS} has '{entry}', which is neither an e-mail address nor a domain.")
        allowed.add(entry if found["name"] else found["domain"])
    if not allowed:
        raise BrokenSignIn(f"{ALLOWED_USERS} names nobody.")
    return frozenset(allowed)


def _providers(auth: object) -> tuple[str | None, ...]:
    if not isinstance(auth, Mapping):
        raise BrokenSignIn(f"{ALLOWED_USERS} is set, but the secrets file has no [auth] section.")
    _require(auth, "auth", ("redirect_uri", "cookie_secret"))
    if not re.fullmatch(r"https?://\S+/oauth2callback", auth["redirect_uri"]):
        raise BrokenSignIn("redirect_uri in [auth] must be the dashboard's address followed by /oauth2callback.")
    if len(auth["cookie_secret"]) < _SHORTEST_SECRET:
        raise BrokenSignIn(f"cookie_secret in [auth] must be random, and at least {_SHORTEST_SECRET} characters long.")
    named = [name for name, value in auth.items() if isinstance(value, Mapping) and name != "client_kwargs"]
    for name in named:
        if "_" in name:
            raise BrokenSignIn(f"Streamlit allows no underscore in the name of the provider [auth.{name}].")
        _require(auth[name], f"auth.{name}", _PROVIDER_KEYS)
    if named and not any(key in auth for key in _PROVIDER_KEYS):
        return tuple(named)
    _require(auth, "auth", _PROVIDER_KEYS)
    return (None, *named)


def _require(section: Mapping[str, Any], name: str, keys: tuple[str, ...]) -> None:
    if missing := [key for key in keys if not (isinstance(section.get(key), str) and section[key].strip())]:
        raise BrokenSignIn(f"[{name}] in the secrets file lacks a text for {', '.join(missing)}.")
