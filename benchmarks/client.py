"""A visitor without a browser: it speaks Streamlit's protocol over a websocket, as the browser's script does."""

import asyncio
import time
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from typing import Any

import httpx
from streamlit.proto.Alert_pb2 import Alert
from streamlit.proto.BackMsg_pb2 import BackMsg
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg
from streamlit.proto.WidgetStates_pb2 import WidgetState
from websockets.asyncio.client import ClientConnection, connect

_PATIENCE = 120


class Client:
    """`shown` holds the page's elements, each with its kind. `errors` holds every error that it ever showed."""

    def __init__(self, socket: ClientConnection, url: str, page: str, query: str) -> None:
        self._socket, self._url, self._page, self._query = socket, url, page, query
        self._session = self._page_hash = ""
        self._polled: dict[str, float] = {}  # The seconds between redraws, by fragment.
        self._entered: dict[str, WidgetState] = {}
        self.shown: list[tuple[str, Any]] = []
        self.errors: list[str] = []

    def text(self) -> str:
        return "\n".join(getattr(element, "body", "") for _, element in self.shown)

    async def redraw(self, fragment: str = "") -> float:
        """Seconds from the request until the whole page has arrived."""
        request = BackMsg()
        state = request.rerun_script
        state.page_name, state.query_string, state.fragment_id = self._page, self._query, fragment
        state.is_auto_rerun, state.page_script_hash = bool(fragment), self._page_hash
        state.widget_states.widgets.extend(self._entered.values())
        started = time.perf_counter()
        await self._socket.send(request.SerializeToString())
        while (await self._receive("script_finished")) == ForwardMsg.FINISHED_EARLY_FOR_RERUN:
            pass
        drawn = {getattr(element, "id", "") for _, element in self.shown}  # A browser forgets the other widgets.
        self._entered = {widget: entered for widget, entered in self._entered.items() if widget in drawn}
        return time.perf_counter() - started

    async def slide(self, label: str, position: int) -> float:
        self._enter("slider", label).double_array_value.data.append(position)
        return await self.redraw()

    async def upload(self, name: str, data: bytes) -> None:
        request = BackMsg()
        request.file_urls_request.session_id = self._session
        request.file_urls_request.file_names.append(name)
        await self._socket.send(request.SerializeToString())
        [place] = (await self._receive("file_urls_response")).file_urls
        async with httpx.AsyncClient(base_url=self._url, trust_env=False, timeout=_PATIENCE) as web:
            token = (await web.get("/_stcore/health")).cookies["_streamlit_xsrf"]
            sent = await web.put(place.upload_url, files={"file": (name, data)}, headers={"X-Xsrftoken": token})
            sent.raise_for_status()
        files = self._enter("file_uploader").file_uploader_state_value.uploaded_file_info
        files.add(name=name, size=len(data), file_id=place.file_id, file_urls=place)
        await self.redraw()

    async def go(self, page: str) -> float:
        self._page, self._page_hash = page, ""
        return await self.redraw()

    async def wait_for_work(self, seconds: float = _PATIENCE) -> None:
        """Redraw each progress bar as often as the page asks, until all have gone or the time is up."""
        end = time.perf_counter() + seconds
        while self._polled and time.perf_counter() + (interval := min(self._polled.values())) < end:
            await asyncio.sleep(interval)
            for fragment in list(self._polled):
                if fragment in self._polled:
                    await self.redraw(fragment)

    def _enter(self, kind: str, label: str = "") -> WidgetState:
        widget = next(element for found, element in self.shown if found == kind and element.label.startswith(label))
        self._entered[widget.id] = WidgetState(id=widget.id)
        return self._entered[widget.id]

    async def _receive(self, wanted: str) -> Any:
        while True:
            message = ForwardMsg.FromString(await asyncio.wait_for(self._socket.recv(decode=False), _PATIENCE))
            kind = message.WhichOneof("type")
            if kind == "new_session" and not message.metadata.run.fragment_ids:
                self._session, self._polled, self.shown = message.new_session.initialize.session_id, {}, []
            elif kind == "navigation":
                self._page_hash = message.navigation.page_script_hash
            elif kind == "auto_rerun":
                self._polled[message.auto_rerun.fragment_id] = message.auto_rerun.interval
            elif kind == "delta" and (name := message.delta.new_element.WhichOneof("type")):
                self._show(name, getattr(message.delta.new_element, name))
            elif kind == wanted:
                return getattr(message, wanted)

    def _show(self, kind: str, element: Any) -> None:
        self.shown.append((kind, element))
        if kind == "slider" and element.set_value:  # A browser sends back the values that it was given.
            self._enter(kind, element.label).double_array_value.data.extend(element.value)
        if kind == "exception" or (kind == "alert" and element.format == Alert.ERROR):
            self.errors.append(element.message if kind == "exception" else element.body)


@asynccontextmanager
async def visit(url: str, page: str = "", query: str = "") -> AsyncIterator[Client]:
    """A client that has opened the page."""
    stream = f"{url.replace('http', 'ws', 1)}/_stcore/stream"
    async with connect(stream, max_size=None, proxy=None, open_timeout=_PATIENCE, ping_interval=None) as socket:
        client = Client(socket, url, page, query)
        await client.redraw()
        yield client
