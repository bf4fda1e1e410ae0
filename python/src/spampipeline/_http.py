"""JSON over HTTP. The key goes only to the address that it was given with, and into no message."""

from __future__ import annotations

import datetime
import json
import time
from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

from ._json import encode, fields
from .errors import InvalidInputError
from .service_errors import RequestError, ServiceError, UnreachableError

if TYPE_CHECKING:
    from urllib.request import OpenerDirector

_PREFIX = "/api/v1"
_KEY_HEADER = "x-functions-key"
_LOOPBACK_NAMES = ("localhost", "127.0.0.1", "::1")
_LARGEST_PAGE = 1000
_BUSY = 429
_SHORTEST_PAUSE = 1


def path(*segments: object) -> str:
    """
    >>> path("devices", "lab 1/a")
    'devices/lab%201%2Fa'
    """
    from urllib.parse import quote

    return "/".join(quote(str(segment), safe="") for segment in segments)


class Connection:
    def __init__(self, url: str, key: str | None, timeout: float | None) -> None:
        self._host = _checked_host(url)
        self.url = url.rstrip("/").removesuffix(_PREFIX)
        if key is not None and not (isinstance(key, str) and key.isascii() and key.isprintable()):
            raise InvalidInputError("The key must be printable ASCII text. Check it for a line break at its end.")
        self._key = key
        self._timeout = timeout

    def get(self, route: str, **query: object) -> Any:
        return self.send("GET", route, None, **query)

    def post(self, route: str, body: object) -> Any:
        return self.send("POST", route, encode(body))

    def items(self, route: str, name: str, limit: int | None, **query: object) -> Iterator[Any]:
        """A list's items, page after page, up to a limit."""
        cursor = None
        remaining = limit
        while remaining is None or remaining > 0:
            page = self.get(route, limit=min(remaining or _LARGEST_PAGE, _LARGEST_PAGE), cursor=cursor, **query)
            yield from page[name]
            cursor = page.get("next")
            if cursor is None:
                return
            if remaining is not None:
                remaining -= len(page[name])

    def send(self, method: str, route: str, body: bytes | None, **query: object) -> Any:
        status, content = self._exchange_when_free(method, f"{self.url}{_PREFIX}/{route}{_query_text(query)}", body)
        reply = _parsed(content)
        if 200 <= status < 300 and isinstance(reply, dict):
            return reply
        kind = RequestError if 400 <= status < 500 else ServiceError
        raise kind(self._without_key(self._explain(status, reply)), status)

    def _exchange_when_free(self, method: str, url: str, body: bytes | None) -> tuple[int, bytes]:
        """A busy service did nothing, so it is asked again when it says, while the pauses fit in the timeout."""
        paused = 0
        while True:
            status, content, retry_after = self._exchange(method, url, body)
            if status != _BUSY or not retry_after.isdecimal():
                return status, content
            pause = max(int(retry_after), _SHORTEST_PAUSE)
            paused += pause
            if self._timeout is not None and paused > self._timeout:
                return status, content
            time.sleep(pause)

    def _exchange(self, method: str, url: str, body: bytes | None) -> tuple[int, bytes, str]:
        """The reply's status, its body, and its Retry-After header or empty text."""
        from http.client import HTTPException
        from urllib.request import Request

        request = Request(url, body, {"Accept": "application/json"}, method=method)
        if body is not None:
            request.add_header("Content-Type", "application/json")
        if self._key:
            request.add_unredirected_header(_KEY_HEADER, self._key)
        try:
            with self._opener().open(request, timeout=self._timeout) as response:
                return response.status, response.read(), response.headers.get("Retry-After", "").strip()
        except (OSError, HTTPException) as error:
            cause = self._without_key(str(getattr(error, "reason", error)))
        raise UnreachableError(f"{self.url} did not answer: {cause}. Check the address, and that the service runs.")

    def _opener(self) -> OpenerDirector:
        """Without the usual handlers, it follows no redirect and returns every status."""
        import urllib.request

        opener = urllib.request.OpenerDirector()
        opener.add_handler(urllib.request.HTTPHandler())
        opener.add_handler(urllib.request.HTTPSHandler())
        if self._host not in _LOOPBACK_NAMES:
            opener.add_handler(urllib.request.ProxyHandler())
        return opener

    def _explain(self, status: int, reply: object) -> str:
        if 300 <= status < 400:
            return f"{self.url} redirects elsewhere ({status}), and the key is never sent on. Give the final address."
        if isinstance(reply, dict) and "detail" in reply:
            return str(reply["detail"])
        if status == 401:
            return f"{self.url} needs a valid key (401)."
        return f"{self.url} answered {status}, without the service's JSON. Check the address."

    def _without_key(self, text: str) -> str:
        return text.replace(self._key, "[key]") if self._key else text


def _checked_host(url: str) -> str:
    """The refusal leaves the address out, since it may hold a key."""
    from urllib.parse import urlsplit

    try:
        parts = urlsplit(url)
        is_plain = not (parts.query or parts.fragment or "@" in parts.netloc) and parts.port != 0
        if parts.scheme in ("http", "https") and parts.hostname and is_plain:
            return parts.hostname
    except (AttributeError, ValueError):
        pass
    raise InvalidInputError("url must be an address such as http://127.0.0.1:5080, with no query or user. See key=.")


def _query_text(query: dict[str, object]) -> str:
    from urllib.parse import urlencode

    given = {name: _query_value(value) for name, value in fields(**query).items()}
    return f"?{urlencode(given)}" if given else ""


def _query_value(value: object) -> object:
    return json.loads(encode(value)) if isinstance(value, datetime.datetime) else value


def _parsed(content: bytes) -> object:
    try:
        return json.loads(content)
    except ValueError:
        return None
