"""Bytes as text for the browser, and back."""

import base64
import hmac
import zlib

from cryptography.fernet import Fernet, InvalidToken

from moga_core.errors import InputError, TooLarge
from moga_core.readers.limits import MAX_FILE_BYTES
from moga_core.studies.file import MAX_BYTES
from moga_core.workspace.records import DAMAGED

MAX_TEXT = 11 * 2**20  # A study and a question come back in one message, and Streamlit takes at most 25 MB.


class Seal:
    """With sign-in, only the same account on this server can read the text."""

    def __init__(self, account: str = "", secret: str = "") -> None:
        def derived(purpose: str) -> bytes:
            return hmac.digest(secret.encode(), f"moga {purpose} {account}".encode(), "sha256")

        self.owner, self._cipher = "", None
        if account:
            self.owner, self._cipher = derived("owner").hex(), Fernet(base64.urlsafe_b64encode(derived("key")))

    def close(self, data: bytes) -> str:
        encode = self._cipher.encrypt if self._cipher else base64.urlsafe_b64encode
        text = encode(zlib.compress(data, 1)).decode()
        if len(text) > MAX_TEXT:
            raise TooLarge("It is too large for the browser's storage.")
        return text

    def open(self, text: str) -> bytes:
        decode = self._cipher.decrypt if self._cipher else base64.urlsafe_b64decode
        try:
            return zlib.decompressobj().decompress(decode(text), max(MAX_BYTES, MAX_FILE_BYTES) + 1)
        except (InvalidToken, TypeError, ValueError, zlib.error):
            raise InputError(DAMAGED) from None
