import pytest

from benchmarks.random_homes import draw_case, play


@pytest.mark.parametrize("seed", range(12))
def test_an_errand_in_a_random_home_ends_as_its_geometry_says(seed, tmp_path):
    case = draw_case(seed)
    assert play(case, tmp_path, seed)[0] == case.expected
