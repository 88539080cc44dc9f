"""The HTTP side: who may ask, and the fixed list of what can be asked for."""

import json
import secrets
import sys
import traceback
from collections.abc import Callable, Mapping
from http import HTTPStatus
from http.server import BaseHTTPRequestHandler
from importlib import resources
from operator import methodcaller
from pathlib import Path
from socketserver import ThreadingTCPServer
from typing import Any
from urllib.parse import parse_qsl

from .._command import Refusal
from .query import Answer, BadQuestion

Question = Callable[[Mapping[str, str]], Answer]

_TYPES = {".html": "text/html", ".css": "text/css", ".js": "text/javascript"}
_HEADERS = {
    # Plotly draws heat maps as data images. It adds its rules to an empty style element, whose hash this is.
    "Content-Security-Policy": "default-src 'none'; script-src 'self'; connect-src 'self'; img-src data:; "
    "style-src 'self' 'sha256-47DEQpj8HBSa+/TImW+5JCeuQeRkm5NMpJWZG3hSuFU='; "
    "base-uri 'none'; form-action 'none'; frame-ancestors 'none'",
    "Cross-Origin-Opener-Policy": "same-origin",
    "Cross-Origin-Resource-Policy": "same-origin",
    "Referrer-Policy": "no-referrer",
    "X-Content-Type-Options": "nosniff",
    "Cache-Control": "no-store",
}


def _plotly_script() -> bytes:
    try:
        from plotly.offline import get_plotlyjs  # type: ignore[import]

        return str(get_plotlyjs()).encode()
    except (ImportError, OSError) as error:
        raise Refusal(f"it needs the Python package plotly (Debian's python3-plotly): {error}") from error


def _files() -> dict[str, tuple[str, bytes]]:
    """All are read now, so that no request ever leads to a path."""
    files = {"plotly.js": (_TYPES[".js"], _plotly_script())}
    for file in (resources.files(__package__) / "static").iterdir():
        if kind := _TYPES.get(Path(file.name).suffix):
            files["" if file.name == "index.html" else file.name] = kind, file.read_bytes()
    return files


class Server(ThreadingTCPServer):
    """Not http.server's own class, which adds only a look-up of the host's name."""

    allow_reuse_address = True
    daemon_threads = True
    request_queue_size = 64

    def __init__(self, port: int, questions: Mapping[str, Question]) -> None:
        self.files = _files()
        self.questions = questions
        #: Other users of this machine can reach the port, but cannot guess this.
        self.token = secrets.token_urlsafe(18)
        try:
            super().__init__(("127.0.0.1", port), _Handler)
        except OSError as error:
            raise Refusal(f"cannot listen on port {port}: {error.strerror}") from error
        self.address = f"http://127.0.0.1:{self.server_address[1]}/{self.token}/"

    def handle_error(self, request: Any, client_address: Any) -> None:
        # A page that is closed hangs up on its open questions.
        if not isinstance(sys.exc_info()[1], ConnectionError):
            super().handle_error(request, client_address)


class _Handler(BaseHTTPRequestHandler):
    server: Server
    protocol_version = "HTTP/1.1"
    disable_nagle_algorithm = True
    timeout = 60

    def log_message(self, format: str, *args: Any) -> None:
        """Addresses hold the token, so none is printed."""

    def _is_own_page(self) -> bool:
        # Any port will do, since a tunnel may change it. A name that was rebound to this address will not.
        host = self.headers.get("Host", "")
        name, _, port = host.partition(":")
        return (name in ("127.0.0.1", "localhost") and (port.isdecimal() or not port)
                and self.headers.get("Origin", f"http://{host}") == f"http://{host}"
                and (self.headers.get("Sec-Fetch-Site", "none") in ("none", "same-origin")
                     # A link to the page may stand anywhere, as in a notebook.
                     or self.headers.get("Sec-Fetch-Dest") == "document"))

    def do_GET(self) -> None:
        path, _, query = self.path.partition("?")
        token, slash, name = path[1:].partition("/")
        if not (self._is_own_page() and slash
                and secrets.compare_digest(token.encode(), self.server.token.encode())):
            self._send(HTTPStatus.FORBIDDEN, "text/plain", b"Open the address that oscillon-view printed.\n")
        elif name in self.server.files:
            self._send(HTTPStatus.OK, *self.server.files[name])
        elif name.startswith("api/") and (question := self.server.questions.get(name.removeprefix("api/"))):
            self._answer(question, dict(parse_qsl(query, keep_blank_values=True)))
        else:
            self._send(HTTPStatus.NOT_FOUND, "text/plain", b"There is no such page.\n")

    def _answer(self, question: Question, query: Mapping[str, str]) -> None:
        try:
            status, answer = HTTPStatus.OK, question(query)
        except BadQuestion as error:
            status, answer = HTTPStatus.BAD_REQUEST, {"problem": str(error)}
        except Exception as error:
            # Hanging up would tell the page that the viewer has ended.
            traceback.print_exc()
            status, answer = HTTPStatus.INTERNAL_SERVER_ERROR, {"problem": f"it failed with {error!r}"}
        text = json.dumps(answer, separators=(",", ":"), allow_nan=False, default=methodcaller("tolist"))
        self._send(status, "application/json", text.encode())

    def _send(self, status: HTTPStatus, kind: str, body: bytes) -> None:
        self.send_response(status)
        self.send_header("Content-Type", f"{kind}; charset=utf-8")
        self.send_header("Content-Length", str(len(body)))
        for header in _HEADERS.items():
            self.send_header(*header)
        self.end_headers()
        self.wfile.write(body)
