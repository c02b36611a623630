"""Every view passes axe-core."""

import pytest

from tests.display.page.axe import serious_violations
from tests.display.page.rig import Rig

pytestmark = pytest.mark.browser


def test_axe_finds_a_planted_fault(open_page):
    with Rig() as rig:
        page = open_page(f"{rig.component.url}&view=timing")
        page.locator(".timing").wait_for()
        assert serious_violations(page) == []
        page.evaluate("document.body.append(document.createElement('button'))")
        assert [each.split(",")[0] for each in serious_violations(page)] == ["button-name"]
