# shellcheck shell=bash
# For .ci/run and its steps, which start in the project's root.

export CARGO_TARGET_DIR=${CARGO_TARGET_DIR:-$PWD/target}
# The binary that `cargo test` has built.
export DARN=$CARGO_TARGET_DIR/debug/darn

# need_command COMMAND DEBIAN_PACKAGE
need_command() {
  command -v "$1" >/dev/null && return
  local as_root=()
  ((EUID == 0)) || as_root=(sudo)
  "${as_root[@]}" apt-get update -qq
  "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive apt-get install -qq --no-install-recommends "$2"
}

# need_python REQUIREMENT...: installs into an environment of the project's own, and puts that on the PATH.
need_python() {
  local environment=$CARGO_TARGET_DIR/ci/python
  [[ -x $environment/bin/pip ]] || python3 -m venv "$environment"
  "$environment/bin/pip" install --quiet --disable-pip-version-check "$@"
  PATH=$environment/bin:$PATH
}
