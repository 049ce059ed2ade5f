import pytest

from .lab import running_lab


@pytest.fixture(scope="session")
def lab(tmp_path_factory):
    with running_lab(tmp_path_factory.mktemp("lab")) as running:
        yield running


def pytest_collection_modifyitems(items):
    """Start with the longest tests, so that no worker is left alone with one at the end."""
    longest = ("test_binder", "test_hub", "test_site", "test_talks_in_lab", "test_wheel")
    items.sort(key=lambda item: item.path.stem not in longest)
