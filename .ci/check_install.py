"""Starts an installed `nutikas-live demo` outside the checkout, and fetches its pages and all that they load."""

import re
import subprocess
import sys
import tempfile
from urllib.parse import urljoin
from urllib.request import ProxyHandler, Request, build_opener

REFERENCES = {
    "text/html": r'(?:src|href)="(/static/[^"]+)"',
    "text/javascript": r'from "(\.[^"]+)"',
    "text/css": r'url\("(\.[^"]+)"\)',
}


def crawl(links: list[str]) -> dict[str, str]:
    fetch = build_opener(ProxyHandler({})).open
    fetched: dict[str, str] = {}
    while links:
        if (link := links.pop()) not in fetched:
            with fetch(Request(link, headers={"Accept-Language": "et"}), timeout=30) as reply:
                fetched[link] = reply.read().decode(errors="replace")
                pattern = REFERENCES.get(reply.headers.get_content_type())
            if pattern and "/vendor/" not in link:
                links += [urljoin(link, found) for found in re.findall(pattern, fetched[link])]
    return fetched


def main(command: str) -> None:
    with tempfile.TemporaryDirectory() as elsewhere:
        demo = subprocess.Popen([command, "demo", "--port", "0"], cwd=elsewhere, stdout=subprocess.PIPE, text=True)
        try:
            links = []
            for line in demo.stdout:
                links += re.findall(r"http://\S+", line)
                if "Ctrl+C" in line:
                    break
            assert links, "the demo printed no links"
            fetched = crawl([*links, links[0] + "/openapi.json"])
        finally:
            demo.terminate()
            status = demo.wait(30)
    assert status == 0, f"the demo ended with {status}"
    assert any(link.endswith("swagger-ui-bundle.js") for link in fetched), "the browser libraries are missing"
    assert any("/bundles/" in link for link in fetched), "the bundled scripts are missing"
    assert "Logi sisse" in fetched[links[0]], "the translations are missing"
    print(f"The installed demo served {len(fetched)} pages and assets.")


if __name__ == "__main__":
    main(sys.argv[1])
