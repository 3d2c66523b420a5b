#!/usr/bin/env python3
"""Builds this machine's archive, wheel and .vsix into a folder, and repairs a text with each.

    tools/release.py dist

Needs Rust, maturin and npm. If RELEASE_TAG is set, it must be `v` and the packages' version.
"""

import argparse
import json
import os
import shutil
import subprocess
import sys
import tempfile
import tomllib
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
EXTENSION = ROOT / "editors/vscode"
IS_WINDOWS = sys.platform == "win32"
BINARY_NAME = "darn.exe" if IS_WINDOWS else "darn"
COMPLETIONS = {"bash": "darn.bash", "fish": "darn.fish", "powershell": "_darn.ps1", "zsh": "_darn"}


def run(program: str | Path, *arguments: str | Path, folder: Path = ROOT, stdin: bytes = b"") -> bytes:
    # On Windows, npm is a script that only a search finds.
    found = shutil.which(str(program)) or sys.exit(f"{program} is not installed")
    done = subprocess.run([found, *arguments], cwd=folder, input=stdin, stdout=subprocess.PIPE, check=False)
    if done.returncode:
        sys.exit(f"{done.stdout.decode(errors='replace')}{program} {arguments[0]} failed with {done.returncode}")
    return done.stdout


def agreed_version() -> str:
    version: str = tomllib.loads((ROOT / "Cargo.toml").read_text("utf-8"))["workspace"]["package"]["version"]
    extension = json.loads((EXTENSION / "package.json").read_text("utf-8"))["version"]
    if extension != version:
        sys.exit(f"the extension's version is {extension}, but the crate's is {version}")
    if (tag := os.environ.get("RELEASE_TAG")) and tag != f"v{version}":
        sys.exit(f"the tag is {tag}, but the version is {version}")
    return version


def build_binary(profile: str) -> Path:
    # With the features of the whole workspace, the wheel can reuse this build's library.
    options = ["--locked", "--workspace", "--bin", "darn", "--profile", profile]
    lines = run("cargo", "build", *options, "--message-format=json-render-diagnostics").splitlines()
    return next(Path(path) for line in lines if (path := json.loads(line).get("executable")))


def pack_archive(binary: Path, name: str, output: Path, scratch: Path) -> None:
    folder = scratch / name
    (folder / "completions").mkdir(parents=True)
    for file in binary, ROOT / "README.md", ROOT / "LICENSE-APACHE", ROOT / "LICENSE-MIT":
        shutil.copy(file, folder)
    shutil.copytree(ROOT / "docs", folder / "docs")
    (folder / "darn.1").write_bytes(run(binary, "man"))
    for shell, file_name in COMPLETIONS.items():
        (folder / "completions" / file_name).write_bytes(run(binary, "completions", shell))
    archive = shutil.make_archive(str(output / name), "zip" if IS_WINDOWS else "gztar", scratch, name)

    shutil.unpack_archive(archive, scratch / "archive")
    try_binary(scratch / "archive" / name / BINARY_NAME)


def pack_wheel(profile: str, output: Path, scratch: Path) -> None:
    run("maturin", "build", "--profile", profile, "--out", scratch / "wheel")
    (wheel,) = (scratch / "wheel").iterdir()
    shutil.copy(wheel, output)

    venv.create(scratch / "python", with_pip=True)
    python = scratch / "python" / ("Scripts/python.exe" if IS_WINDOWS else "bin/python")
    run(python, "-m", "pip", "install", "--disable-pip-version-check", "--no-index", wheel)
    run(python, "-m", "unittest", "discover", ROOT / "python/tests", folder=scratch)


def pack_extension(binary: Path, name: str, output: Path, scratch: Path) -> None:
    os.environ["DARN"] = str(binary)
    run("npm", "ci", "--ignore-scripts", "--no-audit", "--no-fund", folder=EXTENSION)
    run("npm", "run", "package", folder=EXTENSION)
    package = shutil.copy(EXTENSION / "darn.vsix", output / f"{name}.vsix")

    shutil.unpack_archive(package, scratch / "vsix", "zip")
    packed = scratch / "vsix/extension/bin" / BINARY_NAME
    packed.chmod(0o755)  # Python's unzip drops the mode.
    try_binary(packed)


def try_binary(binary: Path) -> None:
    if (repaired := run(binary, "fix", "--language", "json", "-", stdin=b"[1 2]")) != b"[1, 2]":
        sys.exit(f"{binary} repairs `[1 2]` as {repaired!r}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("output", type=Path)
    parser.add_argument("--target", help="fail unless this is the machine's own target")
    parser.add_argument("--profile", default="dist", help="Cargo's profile (default: dist)")
    args = parser.parse_args()

    target = run("rustc", "--print", "host-tuple").decode().strip()
    if args.target not in (None, target):
        sys.exit(f"this machine builds for {target}, not {args.target}")
    name = f"darn-{agreed_version()}-{target}"
    output = args.output.resolve()
    output.mkdir(parents=True, exist_ok=True)

    binary = build_binary(args.profile)
    with tempfile.TemporaryDirectory() as folder:
        pack_archive(binary, name, output, Path(folder))
        pack_wheel(args.profile, output, Path(folder))
        pack_extension(binary, name, output, Path(folder))
    print(*sorted(output.iterdir()), sep="\n")


if __name__ == "__main__":
    main()
