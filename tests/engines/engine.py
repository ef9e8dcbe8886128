"""Runs a page of pages/ in headless Chromium. scripts/test-engines sets up what this needs."""

import json
from pathlib import Path

from support import shell

HERE = Path(__file__).parent


def run_page(name, request):
    """What pages/NAME.js answers. It finds the test's own folder under /files/."""
    result = json.loads(shell("node", HERE / "run_page.mjs", name, json.dumps(request)))
    assert not result["errors"], result["errors"]
    return result["answer"]


def gltf_errors(path):
    return json.loads(shell("node", HERE / "validate_gltf.mjs", path))
