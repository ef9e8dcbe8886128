"""Programs written against a release keep working, and what users stored with it opens whole.

tests/released/record.py made each folder of tests/released with that release's own build. Later
builds may add commands, flags, choices, keys and files, and may take none away.
"""

import json
import re
import shlex
import shutil
import sys
from pathlib import Path

import numpy as np
import pytest

from support import BUILD, ROOT, SANITIZED, Dds, files_in, refusal, results, run, shell

sys.path.append(str(ROOT / "tests/released"))
from observe import run_facts, texture_facts  # noqa: E402

PROGRAM = BUILD / "burnish"
RELEASES = sorted(file.parent for file in (ROOT / "tests/released").glob("*/flags.json"))


@pytest.fixture(params=RELEASES, ids=lambda folder: folder.name)
def release(request):
    """The release's folder. The test runs in a copy of its stored files."""
    shutil.copytree(request.param / "stored", ".", dirs_exist_ok=True)
    return request.param


def recorded(release, name):
    table = json.loads((release / f"{name}.json").read_text())
    assert table
    return table.items()


def assert_holds(now, then, where):
    """`now` may have more keys than `then`, and its numbers may differ in their last digits."""
    if isinstance(then, dict):
        for key, value in then.items():
            assert key in now, where
            assert_holds(now[key], value, f"{where}.{key}")
    elif isinstance(then, list):
        assert len(now) == len(then), where
        for pair in zip(now, then):
            assert_holds(*pair, where)
    elif isinstance(then, float):
        assert now == pytest.approx(then, rel=1e-3, abs=1e-4), where
    else:
        assert now == then, where


def test_the_first_release_is_recorded():
    assert "0.1.0" in [folder.name for folder in RELEASES]


def test_every_flag_and_choice_is_still_taken(release):
    """A command stops at the first word that it does not take, so it must reach the last."""
    for command, flags in recorded(release, "flags"):
        words = " ".join(flag for flag in flags if flag not in ("-h", "--help")).split()
        assert "--last-word" in refusal(*command.split(), *words, "--last-word"), command
        for flag in ("-h", "--help"):
            assert f"burnish {command}" in run(*command.split(), flag).stdout


def test_commands_keep_their_exit_codes_json_keys_and_file_names(release):
    for line, facts in recorded(release, "runs"):
        assert set(facts) - run_facts(PROGRAM, line) == set(), line
        shutil.rmtree("new", ignore_errors=True)
        Path("maps/m.material.json").unlink(missing_ok=True)  # from init


def test_textures_decode_to_the_same_pixels(release):
    for name, facts in recorded(release, "textures"):
        assert_holds(texture_facts(PROGRAM, Path("textures", name), Path("new", name)), facts, name)


def test_material_profile_and_project_files_mean_what_they_did(release):
    for name, cook in recorded(release, "cooks"):
        run(*shlex.split(cook["command"]), "-o", "new")
        described = {facts["name"]: facts for facts in results("info", *Path("new").glob("*_*"))}
        assert_holds(described, cook["outputs"], name)
        shutil.rmtree("new")
        if not cook["has_pixels"]:
            continue
        run(*shlex.split(cook["command"]), "--format", "rgba8", "-o", name + "_now")
        for file in Path("expected", name).iterdir():
            then, now = Dds(file), Dds(Path(name + "_now", file.name))
            assert len(now.levels) == len(then.levels), file
            for level in range(len(then.levels)):
                codes = 255 * np.abs(now.texels(level) - then.texels(level)).max()
                assert codes < 1.5, (file, level)


def test_files_for_other_programs_keep_their_keys_and_values(release):
    for name, command in recorded(release, "exports"):
        run(*command.split(), "new.json")
        assert_holds(*(json.loads(Path(file).read_text()) for file in ("new.json", name)), name)


@pytest.mark.parametrize("source, folder", [("maps", "cooked"), ("in_place", "in_place")])
def test_an_output_folders_records_are_understood(release, source, folder):
    """Other code may give other bytes, so the textures are stale. They are not strangers."""
    (result,) = results("cook", source, "-o", folder)
    assert len(result["outputs"]) == 3 and result["warnings"] == []
    for output in result["outputs"]:
        assert output["state"] == "current" or output["reason"] == "burnish changed"
    (result,) = results("cook", source, "-o", folder)
    assert {output["state"] for output in result["outputs"]} == {"current"}


def test_a_cache_is_counted_shared_and_trimmed(release):
    old = files_in("cache")
    (result,) = results("cache", "cache")
    assert result["entries"] == len(old) > 0
    assert result["bytes"] == sum(map(len, old.values()))
    (result,) = results("cook", "maps", "-o", "new", "--cache", "cache")
    assert result["warnings"] == [] and old.items() <= files_in("cache").items()
    (result,) = results("cache", "cache", "--trim", "0")
    assert result["removed_entries"] >= len(old) and files_in("cache") == {}


@pytest.mark.skipif(SANITIZED, reason="the program would need the sanitizers")
@pytest.mark.parametrize("header", ["released", "today's"])
def test_a_program_runs_with_todays_library(release, header):
    include = release if header == "released" else ROOT / "lib/include"
    library = BUILD / "lib/libburnish.so.0"  # the name that released programs ask the loader for
    source = ["-x", "c", release / "program.c.txt", "-x", "none"]
    flags = ["-std=c99", "-Wall", "-Werror", f"-I{include}", f"-Wl,-rpath,{library.parent}"]
    shell("cc", *flags, *source, library, "-o", "program")
    assert re.search(r"^defaults/m_normal.dds$", shell("./program"), re.M)
    run("cook", "maps", "-o", "wanted", *"--profile ggx --method fit --quality fast".split())
    assert not files_in("strict") and files_in("chosen").keys() == files_in("wanted").keys()
    for name in files_in("chosen"):
        assert Dds(f"chosen/{name}").levels == Dds(f"wanted/{name}").levels[:2]
