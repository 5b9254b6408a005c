"""`python -m rely` is the `rely` command."""

from rely.cli.main import main

if __name__ == "__main__":
    raise SystemExit(main())
