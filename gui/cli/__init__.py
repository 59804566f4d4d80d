"""The command line. Each command is a module with `add_options(parser)` and `run(options) -> status`."""
