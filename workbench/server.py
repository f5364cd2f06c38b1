"""The routes of the workbench, and its socket."""

import os
import secrets
import socket
from asyncio import CancelledError
from collections.abc import Awaitable, Callable
from pathlib import Path
from threading import Lock

import uvicorn
from starlette.applications import Starlette
from starlette.concurrency import run_in_threadpool
from starlette.requests import Request
from starlette.responses import FileResponse, JSONResponse, Response
from starlette.routing import Mount, Route
from starlette.staticfiles import StaticFiles

from ..errors import Problem, ScantleError
from .forms import Form
from .guards import LOOPBACK, Guard
from .session import Session

_STATIC = Path(__file__).with_name("static")
_TYPES = {".html": "text/html", ".css": "text/css", ".js": "text/javascript"}


def application(session: Session, token: str, port: int) -> Guard:
    lock = Lock()  # The library and the results fill their caches as they are read.

    def answer(view: Callable[[Form], object], form: Form) -> Response:
        with lock:
            try:
                found = view(form)
            except ScantleError as error:
                return JSONResponse({"problems": list(map(str, error.problems))}, 422)
        if isinstance(found, bytes):
            return Response(found, media_type=_TYPES.get(Path(form.text("file")).suffix, "application/octet-stream"))
        return JSONResponse(found)

    def endpoint(view: Callable[[Form], object]) -> Callable[[Request], Awaitable[Response]]:
        async def respond(request: Request) -> Response:
            try:
                values = await request.json() if request.method == "POST" else {**request.query_params}
            except (ValueError, RecursionError):
                values = None
            if not isinstance(values, dict):
                return JSONResponse({"problems": ["the request is not a JSON object"]}, 400)
            try:
                return await run_in_threadpool(answer, view, Form(values | request.path_params))
            except CancelledError:  # The server does not wait for a long check when it is told to stop.
                return JSONResponse({"problems": ["The workbench has stopped."]}, 503)

        return respond

    def crashed(_: Request, error: Exception) -> Response:
        return JSONResponse({"problems": [f"Scantle crashed ({type(error).__name__}). There is no verdict."]}, 500)

    reads = [session.project, session.members, session.member, session.clause, session.reviews, session.rulebooks]
    reads += [session.colours, session.element]
    writes = [session.change, session.undo, session.save, session.accept, session.ask, session.start]
    routes = [
        Route("/", lambda _: FileResponse(_STATIC / "index.html")),
        Route("/watch", lambda _: JSONResponse(session.watch())),
        Route("/mesh", endpoint(session.mesh)),
        Route("/site/{file}", endpoint(session.site)),
        Route("/report.css", lambda _: Response(session.pages.style, media_type="text/css")),
        *(Route(f"/{view.__name__}", endpoint(view)) for view in reads),
        *(Route(f"/{view.__name__}", endpoint(view), methods=["POST"]) for view in writes),
        Mount("/static", StaticFiles(directory=_STATIC)),
    ]
    return Guard(Starlette(routes=[Mount(f"/{token}", routes=routes)], exception_handlers={500: crashed}), token, port)


class Workbench:
    """It listens as soon as it is made. Port 0 takes any that is free."""

    def __init__(self, session: Session, port: int = 0) -> None:
        try:
            self._socket = socket.create_server((LOOPBACK, port))
        except OSError as error:
            message = f"cannot be used ({os.strerror(error.errno or 0)})"
            raise ScantleError(Problem(message, f"port {port}", "Give another, or leave out --port.")) from None
        # Or else the body of each answer waits for the acknowledgement of its head.
        self._socket.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        token, port = secrets.token_urlsafe(24), self._socket.getsockname()[1]
        self.address = f"http://{LOOPBACK}:{port}/{token}/"
        config = uvicorn.Config(
            application(session, token, port),
            lifespan="off",
            ws="none",
            proxy_headers=False,
            log_level="warning",
            timeout_graceful_shutdown=2,
        )
        self._server = uvicorn.Server(config)

    def run(self) -> None:
        with self._socket:
            self._server.run([self._socket])

    def stop(self) -> None:
        self._server.should_exit = True
