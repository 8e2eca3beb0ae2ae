"""The same as `rmfs train`. See --help."""

from rmfs_agents.cli import main

if __name__ == "__main__":
    main(only="train")
