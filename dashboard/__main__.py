"""The server process that `benchdb.api.serving` starts: Streamlit, kept off the network."""

import gc
import sys
import threading
import time
from contextlib import suppress
from importlib import import_module
from pathlib import Path

from streamlit import net_util, runtime
from streamlit.web import cli

from benchdb._util.shutdown import stop_with_parent
from benchdb.api.data import UPLOAD_MB

# Flags, because a wheel has no working folder, and they overrule the user's own Streamlit files.
OPTIONS = {
    "browser.gatherUsageStats": "false",
    "client.showErrorDetails": "none",
    "client.showErrorLinks": "false",
    "client.toolbarMode": "viewer",
    "global.developmentMode": "false",
    "logger.enableRich": "false",
    "logger.hideWelcomeMessage": "true",
    "logger.level": "warning",
    "runner.magicEnabled": "false",
    "runner.postScriptGC": "false",
    "server.baseUrlPath": "",
    "server.enableCORS": "true",
    "server.enableStaticServing": "false",
    "server.enableXsrfProtection": "true",
    "server.fileWatcherType": "none",
    "server.headless": "true",
    "server.maxUploadSize": str(UPLOAD_MB),
    "server.showEmailPrompt": "false",
    "theme.baseFontSize": "15",
    "theme.light.primaryColor": "#0072B2",
    "theme.dark.primaryColor": "#3D9BD6",
}
_SECONDS_OF_GRACE = 3
_OBJECTS_BETWEEN_COLLECTIONS = 50_000


def main() -> None:
    """Run the dashboard with these options, and those on the command line."""
    # Streamlit would ask a public service for this computer's address; it has no option not to.
    for lookup in ("get_external_ip", "get_internal_ip"):
        setattr(net_util, lookup, lambda: None)

    # A page that is still scoring must not keep the process alive: its transaction rolls back.
    stop_with_parent(_SECONDS_OF_GRACE)
    threading.Thread(target=_warm_up, daemon=True).start()
    gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)

    script = Path(__file__).with_name("app.py")
    flags = [f"--{name}={value}" for name, value in OPTIONS.items()]
    cli.main(["run", str(script), *flags, *sys.argv[1:]], prog_name="streamlit")


def _warm_up() -> None:
    """Compute the first page while the browser starts and loads its scripts."""
    while not runtime.exists():
        time.sleep(0.02)
    # The page itself will meet the same fault, and say so.
    with suppress(Exception):
        store = import_module("benchdb.dashboard.store").Store.now()
        import_module("benchdb.dashboard.views.tracks").cards(store)


if __name__ == "__main__":
    main()
