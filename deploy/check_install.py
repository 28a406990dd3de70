"""Installs the last commit outside the checkout, from a wheel and from a git URL, and sees the demo run from each.

Usage: python deploy/check_install.py
"""

import json
import os
import re
import subprocess
import sys
import time
import urllib.request
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import TypeVar

ROOT = Path(__file__).resolve().parent.parent
CONSOLE = "adapters/web/console"
PATIENCE_SECONDS = 900

Found = TypeVar("Found")


def main() -> None:
    with TemporaryDirectory(prefix="dispatcher-install-") as name:
        folder = Path(name)
        clone = folder / "clone"
        run("git", "clone", "--quiet", ROOT, clone)
        run(sys.executable, "-m", "pip", "wheel", "--quiet", "--no-deps", "--wheel-dir", folder, clone)
        for kind, source in ("wheel", next(folder.glob("*.whl"))), ("git", f"git+{clone.as_uri()}"):
            run(sys.executable, "-m", "venv", folder / kind)
            run(folder / kind / "bin/pip", "install", "--quiet", "--constraint", clone / "constraints.txt", source)
            print(f"{kind}: {ask_for_database(folder / kind / 'bin/dispatcher', clone)}", flush=True)
            print(f"{kind}: {watch_demo(folder / kind / 'bin/dispatcher', folder, clone / CONSOLE)}", flush=True)


def run(*command: str | Path) -> None:
    subprocess.run(command, check=True)


def ask_for_database(program: Path, clone: Path) -> str:
    airport, state = clone / "config/airports/terminal.toml", "postgresql://127.0.0.1:1/baggage"
    command = [str(program), "run", "--airport", str(airport), "--state", state]
    done = subprocess.run(command, env={"PATH": os.defpath}, capture_output=True, text=True, timeout=120)
    if done.returncode != 2 or "[postgresql]" not in done.stderr:
        sys.exit(f"without the extra, a PostgreSQL address got status {done.returncode} and: {done.stderr}")
    return done.stderr.strip()


def watch_demo(program: Path, folder: Path, console: Path) -> str:
    """Both installs share a compile cache in `folder`, so the first starts cold and the second warm."""
    output, began = folder / "demo.out", time.monotonic()
    environment = {"PATH": os.defpath, "HOME": str(folder), "DISPATCHER_BROKER__EMBEDDED_PORT": "0"}
    command = [str(program), "demo", "--http", "127.0.0.1:0"]
    with output.open("w") as out, subprocess.Popen(command, cwd=folder, env=environment, stdout=out) as demo:
        try:
            url = wait_for(demo, lambda: re.search(r"Console: (\S+)\n", output.read_text()))[1]
            files = check_console(url, console)
            wait_for(demo, lambda: fetch(f"{url}readyz"))
            flights = wait_for(demo, lambda: json.loads(fetch(f"{url}api/plan"))["assignments"])
            seconds = time.monotonic() - began
            demo.terminate()
            if demo.wait(60) != 0:
                sys.exit(f"the demo ended with status {demo.returncode} on SIGTERM")
        finally:
            demo.kill()
    return f"the console's {files} files are served, and {len(flights)} flights have a belt after {seconds:.0f} s"


def check_console(url: str, source: Path) -> int:
    files = [file for file in source.rglob("*") if file.is_file()]
    if not files:
        sys.exit(f"{CONSOLE} holds no files")
    for file in files:
        path = "" if file.name == "index.html" else f"console/{file.relative_to(source).as_posix()}"
        if fetch(url + path) != file.read_bytes():
            sys.exit(f"/{path} differs from {CONSOLE}/{file.relative_to(source)}")
    return len(files)


def wait_for(demo: subprocess.Popen[bytes], look: Callable[[], Found | None]) -> Found:
    deadline = time.monotonic() + PATIENCE_SECONDS
    while demo.poll() is None and time.monotonic() < deadline:
        with suppress(OSError):
            if found := look():
                return found
        time.sleep(0.5)
    sys.exit("the demo did not get ready" if demo.poll() is None else f"the demo ended with status {demo.returncode}")


def fetch(url: str) -> bytes:
    with urllib.request.build_opener(urllib.request.ProxyHandler({})).open(url, timeout=60) as response:
        return bytes(response.read())


if __name__ == "__main__":
    main()
