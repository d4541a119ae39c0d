import pytest

from moga_core.hosting.access import BrokenSignIn, access_from

PROVIDER = {"client_id": "moga", "client_secret": "hush-hush", "server_metadata_url": "https://id.example/metadata"}
SHARED = {"redirect_uri": "https://cells.example/oauth2callback", "cookie_secret": "long-enough-to-be-a-secret"}
AUTH = SHARED | PROVIDER


def access(allowed="works.example, guest@other.example", **more):
    return access_from({"MOGA_ALLOWED_USERS": allowed, "auth": AUTH} | more)


def verified(email):
    return {"email": email, "email_verified": True}


@pytest.mark.parametrize("settings", [{}, {"MOGA_STORE_MB": 5, "connections": {"db": {"url": "x"}}}])
def test_sign_in_is_off_unless_it_is_mentioned(settings):
    assert access_from(settings) is None


@pytest.mark.parametrize(
    "allowed",
    [
        "works.example,guest@other.example",
        " @Works.Example;\nGUEST@other.example, ",
        ["works.example", "guest@other.example"],
    ],
)
def test_addresses_and_domains_let_in_exactly_those(allowed):
    people = ["a@works.example", "B.c+d@WORKS.example", "Guest@Other.example", "else@other.example"]
    assert [not access(allowed).refusal(verified(email)) for email in people] == [True, True, True, False]


@pytest.mark.parametrize(
    "email",
    [
        "a@notworks.example",
        "a@works.example.test",
        "a@sub.works.example",
        "a@works-example",
        "a@works.example.",
        "a@wor\N{KELVIN SIGN}s.example",
        "a@w\N{CYRILLIC SMALL LETTER O}rks.example",
        "a@else.example@works.example",
        "works.example@else.example",
        "xguest@other.example",
        "guest+x@other.example",
        "works.example",
        "@works.example",
        "a@works.example\n",
        "",
        None,
        ["a@works.example"],
    ],
)
def test_look_alikes_are_refused(email):
    assert access().refusal(verified(email))


@pytest.mark.parametrize(
    ("claims", "enters", "enters_on_trust"),
    [
        ({"email_verified": True}, True, True),
        ({"email_verified": "true"}, True, True),
        ({"xms_edov": True}, True, True),
        ({"xms_edov": "1"}, True, True),
        ({"xms_edov": "0"}, False, False),
        ({}, False, True),
        ({"email_verified": False}, False, False),
        ({"email_verified": "false"}, False, False),
        ({"email_verified": None}, False, False),
        ({"xms_edov": False}, False, False),
        ({"email_verified": False, "xms_edov": True}, False, False),
    ],
)
def test_the_address_must_be_verified(claims, enters, enters_on_trust):
    claims = claims | {"email": "a@works.example"}
    assert (not access().refusal(claims)) is enters
    assert (not access(MOGA_TRUST_PROVIDER_EMAILS=True).refusal(claims)) is enters_on_trust


def test_providers_may_be_named():
    assert access().providers == (None,)
    assert access(auth=AUTH | {"client_kwargs": {"prompt": "login"}}).providers == (None,)
    assert access(auth=SHARED | {"google": PROVIDER, "okta": PROVIDER}).providers == ("google", "okta")


@pytest.mark.parametrize(
    ("settings", "cause"),
    [
        ({"auth": AUTH}, "MOGA_ALLOWED_USERS is not set"),
        ({"auth": {}}, "MOGA_ALLOWED_USERS is not set"),
        ({"Auth": AUTH | {"MOGA_ALLOWED_USERS": "works.example"}}, "above the first"),
        ({"oauth": AUTH}, "MOGA_ALLOWED_USERS is not set"),
        ({"database": {"MOGA_ALLOWED_USERS": "works.example"}}, "above the first"),
        ({"moga_allowed_users": "works.example"}, "MOGA_ALLOWED_USERS is not set"),
        ({"MOGA_ALLOWED_USERS": "works.example"}, r"no \[auth\]"),
        ({"MOGA_ALLOWED_USERS": ""}, "names nobody"),
    ],
)
def test_half_a_set_up_is_broken_and_not_off(settings, cause):
    with pytest.raises(BrokenSignIn, match=cause):
        access_from(settings)


@pytest.mark.parametrize("allowed", ["", " , ", [], "*", "@", "*.works.example", "example", "a@b@c.d", True, [1], {}])
def test_a_list_that_makes_no_sense_is_broken(allowed):
    with pytest.raises(BrokenSignIn, match="MOGA_ALLOWED_USERS"):
        access(allowed)


@pytest.mark.parametrize("key", AUTH)
def test_every_key_of_auth_is_needed(key):
    for auth in ({name: AUTH[name] for name in AUTH if name != key}, AUTH | {key: " "}, AUTH | {key: 7}):
        with pytest.raises(BrokenSignIn, match=key) as raised:
            access(auth=auth)
        assert "hush" not in str(raised.value)


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"auth": AUTH | {"cookie_secret": "xxx"}}, "cookie_secret"),
        ({"auth": AUTH | {"redirect_uri": "https://cells.example/"}}, "redirect_uri"),
        ({"auth": SHARED | {"google": {"client_id": "moga"}}}, r"auth\.google.*client_secret"),
        ({"auth": SHARED | {"my_id": PROVIDER}}, "underscore"),
        ({"MOGA_TRUST_PROVIDER_EMAILS": "perhaps"}, "true or false"),
    ],
)
def test_other_faults_are_named(change, cause):
    with pytest.raises(BrokenSignIn, match=cause):
        access(**change)
