# shellcheck shell=bash
# For .ci/run and its steps, which start in the project's root.

export CARGO_TARGET_DIR=${CARGO_TARGET_DIR:-$PWD/target}
# The binary that `cargo test` has built.
export DARN=$CARGO_TARGET_DIR/debug/darn

install_debian() {
  local as_root=()
  ((EUID == 0)) || as_root=(sudo)
  "${as_root[@]}" apt-get update -qq
  "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive apt-get install -qq --no-install-recommends "$@"
}

# need_command COMMAND DEBIAN_PACKAGE
need_command() {
  command -v "$1" >/dev/null || install_debian "$2"
}

# need_python REQUIREMENT...: installs into an environment of the project's own, and puts that on the PATH.
need_python() {
  local environment=$CARGO_TARGET_DIR/ci/python
  [[ -x $environment/bin/pip ]] || python3 -m venv "$environment"
  "$environment/bin/pip" install --quiet --disable-pip-version-check "$@"
  PATH=$environment/bin:$PATH
}

# need_conda NAME PACKAGE...: installs from conda-forge what Debian lacks, and puts it on the PATH.
need_conda() {
  local environment=${XDG_CACHE_HOME:-$HOME/.cache}/darn-ci/$1
  shift
  if [[ $(cat "$environment/packages" 2>/dev/null) != "$*" ]]; then
    if ! command -v micromamba >/dev/null; then
      echo "this step needs micromamba, to install $*" >&2
      return 1
    fi
    rm -rf "$environment"
    micromamba create --quiet --yes --prefix "$environment" --channel conda-forge "$@"
    echo "$*" >"$environment/packages"
  fi
  PATH=$environment/bin:$PATH
}

# A Rust with the standard libraries of other targets, which builds in a folder of its own.
need_cross_rust() {
  need_conda rust rust=1.94.0 rust-src=1.94.0 rust-std-{aarch64-unknown-linux-gnu,aarch64-apple-darwin,x86_64-pc-windows-msvc}
  CARGO_TARGET_DIR=$CARGO_TARGET_DIR/cross
}
