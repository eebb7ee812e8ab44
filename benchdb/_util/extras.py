"""Tell the user how to install an optional extra into the environment that benchdb runs in."""

import re
import shlex
import sys
from importlib.util import find_spec
from pathlib import Path

# The libraries are named, and not "benchdb[...]": on PyPI that name is not this project.
REQUIREMENTS = {
    "cluster": "dask[distributed]>=2026.1",
    "learners": "scikit-learn>=1.6",
    "postgres": "psycopg[binary]>=3.2",
}


def needs_extra(subject: str, extra: str) -> str:
    """Return the message that ``subject`` needs an extra. It ends with the command to copy."""
    command = f'{_installer()} "{REQUIREMENTS[extra]}"'
    return f'{subject} needs the extra "{extra}". Install it with: {command}'


def _installer() -> str:
    """Return the command that installs into this environment, whether or not it is activated."""
    environment, python = Path(sys.prefix), _quoted(sys.executable)
    if (environment / "pipx_metadata.json").exists():
        return f"pipx inject {environment.name}"
    if find_spec("pip"):
        return f"{python} -m pip install"
    settings = environment / "pyvenv.cfg"
    if settings.exists() and b"\nuv = " in settings.read_bytes():
        return f"uv pip install --python {python}"
    return f"pip --python {python} install"


def _quoted(path: str) -> str:
    if sys.platform != "win32":
        return shlex.quote(path)
    # PowerShell does not run a command that starts with a quotation mark, so only folders get one.
    return re.sub(r"[^\\]*[ &()';,][^\\]*", r'"\g<0>"', path)
