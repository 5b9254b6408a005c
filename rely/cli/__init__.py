"""The `rely` command. Each subcommand is a module with `main(arguments) -> int`, imported on use."""
