"""A project's "ignore", and through it the patterns for paths."""

import fnmatch
import itertools
from pathlib import Path

import pytest

from support import results, run, solid, write_json, write_png


def write_tree(paths):
    """Material files, since each is a result of its own whatever its name."""
    for path in paths:
        Path("art", path).parent.mkdir(parents=True, exist_ok=True)
        write_json(f"art/{path}", {"maps": {"albedo": 0.5}})


def kept(patterns, source="art"):
    write_json("art/burnish.project.json", {"ignore": patterns})
    found = results("cook", source, "-o", "out", "--dry-run")
    return {str(Path(result["source"]).relative_to("art")) for result in found}


def covers(pattern, path):
    """By the definition, with Python's own matching of each part."""
    if not pattern:
        return True
    if pattern[0] == "**":
        return any(covers(pattern[1:], path[skip:]) for skip in range(len(path) + 1))
    if not path or not fnmatch.fnmatchcase(path[0].lower(), pattern[0].lower()):
        return False
    return covers(pattern[1:], path[1:])


def test_patterns_match_as_defined(rng):
    folders = ["a", "Bé", "bab"]
    paths = [
        "/".join([*above, "b.material.json"])
        for depth in range(4)
        for above in itertools.product(folders, repeat=depth)
    ]
    write_tree(paths)
    pieces = ["a", "b", "B", "é", "*", "*", "?", "[ab]", "[!a]", "[a-c]", "[]é]"]
    outcomes = set()
    for _ in range(60):
        parts = [
            "**" if rng.random() < 0.3 else "".join(rng.choice(pieces, rng.integers(1, 4)))
            for _ in range(rng.integers(1, 5))
        ]
        expected = {path for path in paths if not covers(parts, path.split("/"))}
        assert kept(["/".join(parts)]) == expected, parts
        outcomes.add(len(expected))
    assert len(outcomes) > 5


def test_no_pattern_takes_exponential_time():
    """Plain backtracking would try more than 10^17 ways for each of these."""
    paths = ["a/" * 60 + "x.material.json", "a" * 200 + ".material.json"]
    write_tree(paths)
    assert kept(["**/a/" * 30 + "b", "*a" * 40 + "b"]) == set(paths)


@pytest.mark.parametrize("pattern", ["props/old", "./props/old/", "props\\old\\**", "**/OLD/*"])
def test_patterns_are_relative_to_the_project_file(pattern):
    write_tree(["props/old/x/a.material.json", "props/b.material.json"])
    assert kept([pattern]) == kept([pattern], "art/props") == {"props/b.material.json"}
    assert kept([pattern], "art/props/old/x") == set()
    assert len(kept([pattern], "art/props/old/x/a.material.json")) == 1


def test_an_ignored_file_is_neither_a_map_nor_mentioned():
    for name in ("a_normal.png", "a_n.png", "a_shot.png", "old/b_albedo.png"):
        write_png(f"art/{name}", solid((128, 128, 255)))
    write_json("art/old/burnish.project.json", {})
    write_json("art/burnish.project.json", {"ignore": ["old/**", "**/*_shot.*", "a_n.*"]})
    said = run("cook", "art", "-o", "out").stdout
    assert "a_normal.png" in said and "left out" not in said and "b_albedo" not in said
