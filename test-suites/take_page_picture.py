#!/usr/bin/env python3
"""Makes docs/page.png, the README's picture of the server's page."""

from urllib.parse import urlencode

from harness.browser import browsing
from harness.product import ROOT
from harness.serving import serving

if __name__ == "__main__":
    with serving("-D", "examples/voyages.ttl") as server, browsing() as browser:
        browser.emulate(1100, 496)
        browser.open(f"{server.url}/#{urlencode({'query': (ROOT / 'examples/voyages.rq').read_text().strip()})}")
        browser.wait_for("document.querySelector('#answer table')")
        (ROOT / "docs/page.png").write_bytes(browser.screenshot())
