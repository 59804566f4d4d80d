"""The command line. Each command is a module here with `run(options) -> exit status`."""
