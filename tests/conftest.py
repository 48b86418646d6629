import pytest


@pytest.fixture(autouse=True, scope="session")
def own_cache_folder(tmp_path_factory):
    """No test may fill the cache of whoever runs it."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("SEEDER_CACHE", str(tmp_path_factory.mktemp("cache")))
        yield
