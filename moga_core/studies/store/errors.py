"""What can go wrong with the store. Each message may be shown to any visitor."""

from moga_core.errors import InputError


class StoreError(InputError):
    """The store could not do what was asked. The study that is open is not affected."""


class UnknownLink(StoreError):
    """No study has this link."""


class WithdrawnLink(StoreError):
    """The study was shared once, and is gone."""


class StoreFull(StoreError):
    """There is no room for another study."""


class StoreUnreachable(StoreError):
    """The database does not answer, or refuses."""


class StoreMisconfigured(StoreError):
    """The database's address, driver or version is wrong, which only the server's owner can mend."""


class StoreBroken(StoreUnreachable, StoreMisconfigured):
    """The database is damaged, missing or forbidden, so trying again will not help."""


class UnreadableStudy(StoreError):
    """The study is in the store, but damaged, or in a newer release's format."""
