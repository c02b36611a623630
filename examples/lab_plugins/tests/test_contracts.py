"""Run with pytest, once this package is installed."""

import pytest

from bci_robot import check_decoder, check_task


@pytest.mark.parametrize("name", ["xdawn", "spectrum", "riemann"])
def test_the_decoder_fits_in(name):
    check_decoder(name)


@pytest.mark.parametrize("target", ["kitchen", "medicines", "carer"])
def test_the_task_fits_in(target):
    assert check_task("visit", target).startswith("I have visited")
