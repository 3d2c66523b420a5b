- id: darn-check
  name: darn check
  description: Find syntax errors, and show their likeliest fixes.
  entry: darn check --skip-unknown
  # A file's name may start with a dash.
  args: ["--"]
  language: rust
  types: [text]
  require_serial: true

- id: darn-fix
  name: darn fix
  description: Repair syntax errors in place, unless a repair is doubtful.
  entry: darn fix --write --skip-unknown
  # A file's name may start with a dash.
  args: ["--"]
  language: rust
  types: [text]
  require_serial: true
