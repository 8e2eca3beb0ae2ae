import pytest

from rmfs_agents.cli import main


@pytest.fixture
def rmfs(tmp_path, monkeypatch, capsys):
    """Run the command in an empty folder. Return its output, and check its exit status."""
    monkeypatch.chdir(tmp_path)

    def run(line, *more, status=0):
        with pytest.raises(SystemExit) as stop:
            main([*line.split(), *map(str, more)])
        output = capsys.readouterr()
        assert stop.value.code == status, output.err
        return output.err if status else output.out

    return run
