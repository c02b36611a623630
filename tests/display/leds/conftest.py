import pytest

from tests.display.leds.bench import Bench, require_simulator


@pytest.fixture
def make_bench():
    require_simulator()
    made = []

    def make(**options):
        made.append(Bench(**options))
        return made[-1]

    yield make
    for each in made:
        each.close()


@pytest.fixture
def bench(make_bench):
    return make_bench().connect()
