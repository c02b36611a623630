import re

import pytest

from tests.display.page.rig import SMALL, chromium

_FAULT = re.compile("Policy|words.missing")


@pytest.fixture(scope="module")
def browser():
    with chromium() as launched:
        yield launched


@pytest.fixture
def open_page(browser):
    """Opens pages, and fails if any throws, lacks a word, breaks its CSP or asks elsewhere."""
    context = browser.new_context(viewport=SMALL)
    context.set_default_timeout(40_000)
    faults = []

    def open_(url, script="", size=None):
        page = context.new_page()
        page.on("pageerror", lambda error: faults.append(error.stack))
        page.on("console", lambda line: _FAULT.search(line.text) and faults.append(line.text))
        origin = url.partition("/#")[0]
        page.on("request", lambda sent: sent.url.startswith(origin) or faults.append(sent.url))
        if script:
            page.add_init_script(script)
        if size:
            page.set_viewport_size(size)
        page.goto(url)
        return page

    yield open_
    context.close()
    assert not faults
