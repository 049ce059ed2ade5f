"""The Python port of JupyterHub's proxy, with one fault mended. The configuration runs this module
by name, so the name must stay.

Release 0.4 passes a browser's binary message on as text, and Jupyter then drops the connection.
Charts and uploads both send such messages.
"""

from __future__ import annotations

from importlib import import_module
from typing import Any


def main() -> None:
    cli = import_module("configurable_http_proxy.cli")
    handlers = import_module("configurable_http_proxy.handlers")

    def on_message(handler: Any, message: str | bytes) -> None:
        if handler.ws_client:
            if handler.target:
                handler.proxy.update_last_activity(handler.target["prefix"])
            handler.ws_client.write_message(message, binary=isinstance(message, bytes))

    handlers.ProxyHandler.on_message = on_message
    cli.main()


if __name__ == "__main__":
    main()
