"""Build csm as it was at the commits in the variable RELEASES, which `make bench` sets."""

import os
import subprocess
import sys
import tempfile
from pathlib import Path

from harness import HERE, WORK

GIT = ["git", "-C", str(HERE.parent)]


def build(commit: str, program: Path) -> None:
    """Build as the Makefile does. The sources are then removed, or `make lint` would find them."""
    with tempfile.TemporaryDirectory(dir=WORK) as sources:
        archive = str(Path(sources) / "sources.tar")
        subprocess.run([*GIT, "archive", "--output", archive, commit], check=True)
        subprocess.run(["tar", "-xf", archive], cwd=sources, check=True)
        # Go would otherwise stamp the program with the commit of the checkout around the sources.
        command = ["go", "build", "-buildvcs=false", "-o", str(program), "./cmd/csm"]
        subprocess.run(command, cwd=sources, env=os.environ | {"CGO_ENABLED": "0"}, check=True)


def programs() -> dict[str, str]:
    """The program of each release. If a release cannot be found, say that its rows are left out."""
    names = os.environ.get("RELEASES", "").split()
    if not names:
        print("Leaving out the rows of the releases, as RELEASES names no commit.", file=sys.stderr)
    built = {}
    for name in names:
        found = subprocess.run([*GIT, "rev-parse", "--verify", f"{name}^{{commit}}"], capture_output=True, text=True)
        if found.returncode != 0:
            print(f"Leaving out the rows of the release {name}, which is not in this checkout.", file=sys.stderr)
            continue
        # Each run builds anew, so that both programs come from the same compiler. Go's cache makes that quick.
        program = WORK / f"csm-{found.stdout.strip()}"
        build(name, program)
        built[name] = str(program)
    return built
