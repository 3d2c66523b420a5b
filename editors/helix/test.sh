#!/usr/bin/env bash
# Types into Helix under tmux, with the settings that docs/helix.md gives. `hx` and `darn` are on the PATH.
# shellcheck disable=SC2016 # Darn's messages hold backticks.
set -euo pipefail

readonly PATIENCE_SECONDS=60
scratch=$(mktemp -d)
terminal() { tmux -u -f /dev/null -S "$scratch/socket" "$@"; }
trap 'terminal kill-server 2>/dev/null || true; rm -rf "$scratch"' EXIT

export XDG_CONFIG_HOME=$scratch/config XDG_CACHE_HOME=$scratch/cache
mkdir -p "$XDG_CONFIG_HOME/helix" "$scratch/project"
cat "$(dirname "$0")/languages.toml" - >"$XDG_CONFIG_HOME/helix/languages.toml" <<'END'
[[language]]
name = "lua"
language-servers = ["darn"]

[[language]]
name = "json"
language-servers = ["darn"]

[[language]]
name = "sums"
scope = "source.sums"
file-types = ["sum"]
language-servers = ["darn"]
END
cd "$scratch/project"

# await WHAT COMMAND...
await() {
  local deadline=$((SECONDS + PATIENCE_SECONDS))
  until "${@:2}"; do
    if ((SECONDS > deadline)); then
      echo "waited in vain for $1"
      terminal capture-pane -p
      exit 1
    fi
    sleep 0.1
  done
}
shows() { grep -qF -- "$1" <<<"$(terminal capture-pane -p)"; }
lacks() { ! shows "$1"; }
holds() { cmp -s "$1" <(printf %b "$2"); }
see() { await "\"$1\"" shows "$1"; }
press() { terminal send-keys "$@"; }

# edit FILE TEXT
edit() {
  printf %b "$2" >"$1"
  terminal new-session -d -x 120 -y 30 hx "$1"
  see NOR
}

# list_fixes DIAGNOSTICS PART_OF_MESSAGE: the status line counts diagnostics after a dot.
list_fixes() {
  see "● $1 "
  press ] d
  see "$2"
  press Space a
  see "Repair the whole file"
}

# saves FILE TEXT
saves() {
  await "the diagnostics to go" lacks "●"
  press :w Enter
  await "the right text in $1" holds "$@"
  echo "ok: $1"
}

edit block.lua 'if x then\n  f()\ng()\n'
list_fixes 1 '`end`'
press Enter
saves block.lua 'if x then\n  f()\nend\ng()\n'

# A mistake that is typed after wide characters, in a file with CRLF.
edit typed.json '[\r\n  ["é😀", true, false]\r\n]\r\n'
press j f , f , '\;' d g g
list_fixes 1 '`,`'
press Enter
saves typed.json '[\r\n  ["é😀", true, false]\r\n]\r\n'

# The menu's last action repairs every mistake.
edit whole.json '{\n  "a" 1,\n  "b": 2,\n  "c": [3 4]\n}\n'
list_fixes 2 '`:`'
press Up Enter
saves whole.json '{\n  "a": 1,\n  "b": 2,\n  "c": [3, 4]\n}\n'

# A grammar is repaired, and then serves its own language.
edit sums.darn 'sum = NUMBER ("+" NUMBER)* ;\nNUMBER = /[0-9]+/\n%skip /\\s+/ ;\n'
list_fixes 1 '`;`'
press Enter
saves sums.darn 'sum = NUMBER ("+" NUMBER)* ;\nNUMBER = /[0-9]+/ ;\n%skip /\\s+/ ;\n'

printf '[[language]]\nname = "sums"\ngrammar = "sums.darn"\nfiles = ["*.sum"]\n' >darn.toml
edit own.sum '1 + 2 3\n'
list_fixes 1 '`+`'
press Enter
saves own.sum '1 + 2 + 3\n'
