#!/usr/bin/env python3
"""Makes docs/page.png, the README's picture of the server's page."""

from urllib.parse import urlencode

from harness.browser import browsing
from harness.product import ROOT
from harness.serving import serving

QUERY = """PREFIX : <http://example.org/>
PREFIX func: <http://www.w3.org/2007/rif-builtin-function#>

SELECT ?ship ?port ?left (:days(?returned - ?left) AS ?days)
WHERE { [] :name ?ship ; :homePort ?port ; :left ?left ; :returned ?returned }
ORDER BY ?days

function :days(?duration) { func:days-from-duration(?duration) }"""

if __name__ == "__main__":
    with serving("-D", "examples/voyages.ttl") as server, browsing() as browser:
        browser.emulate(1100, 540)
        browser.open(f"{server.url}/#{urlencode({'query': QUERY})}")
        browser.wait_for("document.querySelector('#answer table')")
        (ROOT / "docs/page.png").write_bytes(browser.screenshot())
