"""The subcommands.

Each module has a docstring for `--help`, `EXAMPLES`, `configure(parser)` and
`main(options, console)`. It imports heavy libraries inside `main`.
"""
