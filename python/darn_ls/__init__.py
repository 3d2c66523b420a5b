"""The native library and the command. They stand apart from `darn`, whose imports would slow the command's start."""
