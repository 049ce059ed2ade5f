import pytest

from finnet_widgets.cli import main


@pytest.fixture
def finnet(capsys):
    """Run the command, expect this status, and return what it printed."""

    def run(*arguments, status=0):
        given = main(list(map(str, arguments)))
        printed = "".join(capsys.readouterr())
        assert given == status, printed
        return printed

    return run
