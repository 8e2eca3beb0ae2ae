"""The same as `rmfs evaluate`. See --help."""

from rmfs_agents.cli import main

if __name__ == "__main__":
    main(only="evaluate")
