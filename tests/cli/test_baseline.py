"""Validation against a record of the findings that a library already has."""

import json
import os
import shutil
import subprocess
import xml.etree.ElementTree as ElementTree
from pathlib import Path

import pytest

from support import BUILD, SANITIZED, refusal, results, run, solid, write_json, write_png

CHECK = ("--baseline", "known.json")
RECORD = ("--write-baseline", "known.json")


def paint(path, dark_rows=0, code=30, side=32):
    """A plausible albedo, but for some rows."""
    albedo = solid((120, 110, 100), side)
    albedo[:dark_rows] = code
    write_png(path, albedo)


@pytest.fixture(autouse=True)
def art():
    paint("art/rock_albedo.png", 8)
    paint("art/props/rock_albedo.png", 16)
    paint("art/props/crate/albedo.png", side=30)
    paint("art/props/vase_albedo.png")


def check(*words, status=0, **options):
    return json.loads(run("validate", *words, "--json", status=status, **options).stdout)


def totals(new=0, worse=0, known=0, mended=0, gone=()):
    return {"new": new, "worse": worse, "known": known, "mended": mended, "gone": list(gone)}


def recorded():
    return [(row["material"], row["rule"]) for row in read_baseline()["findings"]]


def read_baseline():
    return json.loads(Path("known.json").read_text())


def test_recorded_findings_fail_nothing_and_take_a_sorted_line_each():
    run("validate", "art", status=1)
    run("validate", "art", "--strict", *RECORD)
    assert check("art", "--strict", *CHECK)["baseline"] == totals(known=3)
    assert run("validate", "art", "--quiet", *CHECK).stdout == ""
    assert recorded() == [
        ("props/crate/*", "size"),
        ("props/rock", "albedo-too-dark"),
        ("rock", "albedo-too-dark"),
    ]
    assert [row["share"] for row in read_baseline()["findings"]] == [1, 0.5, 0.25]
    first = Path("known.json").read_text()
    assert [line.count('"rule"') for line in first.splitlines()].count(1) == 3
    run("validate", Path("art/props/..").absolute(), *RECORD)
    assert Path("known.json").read_text() == first


@pytest.mark.parametrize(
    "rows, code, standing",
    [(8, 29, "known"), (4, 25, "known"), (9, 45, "worse"), (8, 10, "worse")],
)
def test_a_finding_is_worse_if_it_spreads_or_deepens(rows, code, standing):
    run("validate", "art", *RECORD)
    paint("art/rock_albedo.png", rows, code)
    failed = standing == "worse"
    got = [row for row in check("art", *CHECK, status=failed)["results"] if row["source"] == "art"]
    (finding,) = got[0]["findings"]
    assert (finding["baseline"], finding["baseline_fraction"]) == (standing, 0.25)
    assert got[0]["ok"] != failed


def test_a_warning_that_became_an_error_is_worse():
    run("validate", "art", *RECORD)
    write_json("p.json", {"validation": {"rules": {"size": "error"}}})
    done = run("validate", "art", *CHECK, "--profile", "p.json", status=1)
    assert "only as a warning" in done.stdout


def test_a_new_warning_fails_only_if_strict_and_a_namesake_is_not_excused():
    run("validate", "art", *RECORD)
    paint("art/props/vase_albedo.png", side=30)
    assert check("art", *CHECK)["baseline"] == totals(new=1, known=3)
    run("validate", "art", *CHECK, "--strict", status=1)
    paint("art/cliffs/rock_albedo.png", 8)
    assert check("art/cliffs", *CHECK, status=1)["baseline"] == totals(new=1)


@pytest.mark.parametrize(
    "baseline, with_baseline",
    [("known.json", False), ("known.json", True), ("art/k.json", True), ("ci/a/k.json", False)],
)
def test_the_tree_can_move_and_a_part_be_checked_from_anywhere(baseline, with_baseline):
    run("validate", "art", "--write-baseline", baseline)
    Path("far/away").mkdir(parents=True)
    if with_baseline:
        for name in {"art", baseline.split("/")[0]}:
            shutil.move(name, "far/away")
        tree, baseline = Path("far/away/art"), Path("far/away", baseline)
    else:
        tree = Path(shutil.move("art", "far/away/renamed"))
    words = ("--strict", "--baseline", Path(baseline).absolute())
    assert check(tree, *words)["baseline"] == totals(known=3)
    assert check(tree / "props", *words)["baseline"] == totals(known=2)
    assert check(".", *words, cwd=tree / "props/crate")["baseline"] == totals(known=1)


def test_a_tree_can_move_deeper_below_its_root():
    run("validate", ".", *RECORD)
    Path("game").mkdir()
    shutil.move("art", "game")
    assert check(".", "--strict", *CHECK)["baseline"] == totals(known=3)


def test_a_material_that_is_named_after_the_top_folder_can_move():
    run("validate", "art/props/crate", *RECORD)
    shutil.move("art/props/crate", "box")
    assert check("box", "--strict", *CHECK)["baseline"] == totals(known=1)


def test_models_in_one_folder_keep_their_materials_apart():
    black = {"pbrMetallicRoughness": {"baseColorFactor": [0, 0, 0, 1], "metallicFactor": 0}}
    model = {"asset": {"version": "2.0"}, "materials": [black | {"name": n} for n in ("x", "y")]}
    write_json("models/a.gltf", model), write_json("models/b.gltf", model)
    run("validate", "models/a.gltf", "art", *RECORD)
    run("validate", "models/a.gltf", *CHECK)
    run("validate", "models/b.gltf", *CHECK, status=1)


def test_a_part_has_the_outliers_of_the_whole():
    for number, code in enumerate([80, 82, 84, 86, 88, 200]):
        write_png(f"wide/a/m{number}_albedo.png", solid(code))
        write_png(f"wide/b/m{number}_albedo.png", solid(130 + 20 * number))
    run("validate", "wide/a", "--strict", status=1)
    run("validate", "wide", *RECORD)
    run("validate", "wide/a", "--strict", *CHECK)


def test_what_is_mended_or_gone_is_said_and_what_is_waived_is_not():
    run("validate", "art", *RECORD)
    assert check("art", *CHECK, "--waive", "size")["baseline"] == totals(known=2)
    paint("art/rock_albedo.png")
    shutil.rmtree("art/props/crate")
    document = check("art", *CHECK)
    assert document["baseline"] == totals(known=1, mended=1, gone=["props/crate/*"])
    assert [row["mended"] for row in document["results"] if row["source"] == "art"] == [
        [{"rule": "albedo-too-dark", "map": "albedo"}]
    ]
    assert "mended     albedo-too-dark in the albedo" in run("validate", "art", *CHECK).stdout


def test_updating_a_part_keeps_the_rest_and_whatever_cannot_be_read():
    run("validate", "art", *RECORD)
    before = recorded()
    write_json("art/props/rock.material.json", {"maps": "torn"})
    run("validate", "art/props", *CHECK, *RECORD, status=2)
    assert set(before) <= set(recorded())
    Path("art/props/rock.material.json").unlink()
    paint("art/props/rock_albedo.png"), paint("art/props/vase_albedo.png", 4)
    shutil.rmtree("art/props/crate")
    run("validate", "art/props", *CHECK, *RECORD)
    assert recorded() == [("props/vase", "albedo-too-dark"), ("rock", "albedo-too-dark")]


def test_the_reports_and_fixing_follow_the_baseline():
    run("validate", "art", *RECORD)
    paint("art/rock_albedo.png"), paint("art/props/vase_albedo.png", 4)
    run("validate", "art", *CHECK, "--strict", "--junit", "r.xml", "--html", "r.html", status=1)
    root = ElementTree.parse("r.xml").getroot()
    assert [case.get("classname") for case in root.findall(".//testcase[failure]")] == ["vase"]
    said = sorted(out.text.split()[0] for out in root.findall(".//system-out"))
    assert said == ["known:", "known:", "mended"]
    page = Path("r.html").read_text()
    assert "1 with errors" in page and "2 as in the baseline" in page and "<em>mended" in page
    assert page.index("<b>vase</b>") < page.index("<b>rock</b>")
    # A size cannot be fixed, but it is known.
    run("validate", "art", "--strict", "--fix", "-o", "fixed", status=1)
    assert results("validate", "art", *CHECK, "--strict", "--fix", "-o", "fixed")


@pytest.mark.parametrize("name", ['q"uo\\te\n', "café", "caf\udce9"])
def test_any_name_is_found_again(name):
    paint(f"odd/{name}/{name}_albedo.png", 8)
    run("validate", "odd", *RECORD)
    assert len(recorded()) == 1
    run("validate", "odd", *CHECK)


@pytest.mark.parametrize(
    "spoil, said",
    [
        (lambda text: text.replace('"version": 1', '"version": 2'), "upgrade burnish"),
        (lambda text: text.replace('"size"', '"sise"'), "finding 1: unknown rule 'sise'"),
        (lambda text: text.replace('"share": 0.5000, ', ""), 'finding 2: "share" is missing'),
        (lambda text: "<<<<<<< HEAD\n" + text, "known.json:1:1"),
        (lambda text: "{}", "make a baseline with --write-baseline"),
    ],
)
def test_a_spoiled_baseline_is_refused_and_kept(spoil, said):
    run("validate", "art", *RECORD)
    text = spoil(Path("known.json").read_text())
    Path("known.json").write_text(text)
    assert said in refusal("validate", "art", *CHECK, *RECORD)
    assert Path("known.json").read_text() == text


def test_a_baseline_must_exist_and_neither_replaces_a_map_nor_is_replaced_by_a_report():
    assert "known.json" in refusal("validate", "art", *CHECK)
    assert "never replaced" in refusal("validate", "art", "--write-baseline", "art/rock_albedo.png")
    run("validate", "art", *RECORD)
    assert "never replaced" in refusal("validate", "art", *CHECK, "--html", "known.json")


@pytest.mark.skipif(SANITIZED, reason="the sanitizers have an allocator of their own")
def test_no_failed_allocation_changes_a_baseline():
    """A tenth of them, unless BURNISH_THOROUGH is set."""
    run("validate", "art", *RECORD)
    shutil.rmtree("art/props/crate"), paint("art/props/rock_albedo.png")
    shutil.move("art", "moved")
    words = ["validate", "moved", *CHECK, "--write-baseline", "new.json", "-j1"]
    run(*words)
    wanted = Path("new.json").read_text()
    failing = {"LD_PRELOAD": str(BUILD / "tests/libfail_allocation.so")}
    for number in range(0, 10**5, 1 if os.environ.get("BURNISH_THOROUGH") else 10):
        Path("new.json").unlink(missing_ok=True)
        environment = os.environ | failing | {"FAIL_ALLOCATION": str(number)}
        done = subprocess.run([BUILD / "burnish", *words], capture_output=True, env=environment)
        assert done.returncode in (0, 2), number
        if done.returncode == 0:
            assert Path("new.json").read_text() == wanted, number
        if b"injected" not in done.stderr:
            break
    assert number > 100
