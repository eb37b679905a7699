"""Set Lanewise up in `.venv` and start it. Needs nothing but Python 3.11 or later.

python launch.py                 open the dashboard (options as for `lanewise serve`)
python launch.py test            run the tests (options as for pytest)
python launch.py run network ... any other `lanewise` command
"""

import hashlib
import os
import shutil
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parent
ENVIRONMENT = ROOT / ".venv"
PYTHON = ENVIRONMENT / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
OLDEST_PYTHON = (3, 11)


def say(line: str) -> None:
    print(line, file=sys.stderr, flush=True)


def step(remedy: str, *command: object) -> None:
    """Run one step of the set-up. Its output stays off standard output, which `--json` needs."""
    if subprocess.run([str(part) for part in command], cwd=ROOT, stdout=sys.stderr).returncode:
        sys.exit(f"\nLanewise could not be set up. {remedy}")


def environment_works() -> bool:
    """False if `.venv` is missing, half made, or was made by a Python that is gone."""
    try:
        return subprocess.run([PYTHON, "-c", "import pip"], capture_output=True).returncode == 0
    except OSError:
        return False


def install(requirements: str) -> None:
    """Install a requirements file and Lanewise itself, unless exactly that was done before."""
    inputs = [(ROOT / name).read_bytes() for name in (requirements, "pyproject.toml")]
    wanted = hashlib.sha256(b"".join([*inputs, bytes(ROOT)])).hexdigest()
    stamp = ENVIRONMENT / f"{requirements}.installed"
    if PYTHON.exists() and stamp.exists() and stamp.read_text() == wanted:
        return
    if not environment_works():
        say("Making an environment for Lanewise in .venv ...")
        shutil.rmtree(ENVIRONMENT, ignore_errors=True)
        remedy = "On Debian or Ubuntu, run `sudo apt install python3-venv` and try again."
        step(remedy, sys.executable, "-m", "venv", ENVIRONMENT)
    say(f"Installing {requirements}. This happens once, and takes a few minutes ...")
    remedy = "Check the internet connection and the free disk space (2 GB), and try again."
    pip = (PYTHON, "-m", "pip", "install", "--quiet", "--disable-pip-version-check")
    step(remedy, *pip, "--requirement", requirements)
    if requirements == "requirements.txt":
        step(remedy, *pip, "--no-deps", "--editable", ".")
        say("Compiling the searches ...")
        step("Delete the folder .venv, and try again.", PYTHON, "-m", "lanewise.precompile")
    stamp.write_text(wanted)


def main(arguments: list[str]) -> int:
    if sys.version_info < OLDEST_PYTHON:
        sys.exit(f"Lanewise needs Python 3.11 or later; this is {sys.version.split()[0]}.")
    install("requirements.txt")
    if arguments[:1] == ["test"]:
        install("requirements-dev.txt")
        os.chdir(ROOT)
        # Ordered by their number of tests, the slowest files would come last, on one core.
        parallel = ["--numprocesses=auto", "--dist=loadfile", "--no-loadscope-reorder"]
        command = ["pytest", *parallel, *arguments[1:]]
    elif not arguments or arguments[0].startswith("-"):
        command = ["lanewise", "serve", *arguments]
    else:
        command = ["lanewise", *arguments]
    if os.name != "nt":  # become the program, so that whatever ends this process ends it
        os.execv(PYTHON, [str(PYTHON), "-m", *command])
    try:
        return subprocess.run([PYTHON, "-m", *command]).returncode
    except KeyboardInterrupt:
        return 130


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
