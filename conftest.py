"""With several workers, a notebook's cells stay together, and one worker builds the book."""

import pytest


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items: list[pytest.Item]) -> None:
    for item in items:
        if item.path.suffix == ".ipynb":
            item.add_marker(pytest.mark.xdist_group(item.path.stem))
        elif "browser" in item.fixturenames:
            item.add_marker(pytest.mark.xdist_group("site"))
