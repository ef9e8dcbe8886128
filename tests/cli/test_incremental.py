"""A cook redoes what is stale and nothing else, alone, with a cache, or on a farm."""

import json
import os
import pty
import shutil
import signal
import subprocess
import time
from pathlib import Path

import pytest

from support import (
    BUILD,
    SANITIZED,
    bumpy_normals,
    files_in,
    refusal,
    results,
    run,
    smooth_noise,
    solid,
    write_json,
    write_material,
    write_png,
)


def cook(*words, source="m", to="out"):
    """Each texture that was not up to date, and why."""
    return {
        Path(output["path"]).stem.split("_")[-1]: output["reason"]
        for result in results("cook", source, "-o", to, *words)
        for output in result["outputs"]
        if output["state"] != "current"
    }


def summary(*words, **options):
    return json.loads(run("cook", *words, "--json", **options).stdout)["summary"]


def times(folder):
    return {file: file.stat().st_mtime_ns for file in Path(folder).rglob("*.dds")}


def write_tree(rng, count, size=16):
    for i in range(count):
        write_material(f"art/set{i % 3}/m{i}", rng, size, size, name=f"m{i}")
    return "art"


def start(*words, **options):
    quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
    return subprocess.Popen([BUILD / "burnish", *map(str, words)], **{**quiet, **options})


def wait_for(condition):
    deadline = time.monotonic() + 120
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.002)


@pytest.fixture
def cooked(rng):
    write_material("m", rng)
    assert cook() == dict.fromkeys(["albedo", "specular", "normal"], "it is new")


def test_nothing_is_redone_and_times_are_kept(cooked):
    before = times("out")
    for file in Path("m").iterdir():
        file.touch()
    assert cook() == {} and times("out") == before
    assert set(cook("--force").values()) == {"--force"} and times("out") != before


def test_with_toksvig_a_changed_albedo_leaves_the_normal_map_alone(rng):
    write_material("m", rng)
    write_json("m/burnish.project.json", {"method": "toksvig"})
    cook()
    write_png("m/m_albedo.png", solid((90, 120, 150), 32))
    assert cook() == {"albedo": "m_albedo.png changed"}
    write_png("m/m_albedo.png", solid((90, 120, 150), 64))
    assert cook() == {"albedo": "m_albedo.png changed", "specular": "the material's size changed"}
    os.remove("m/m_roughness.png")
    assert cook() == {"normal": "the gloss map is gone"}


def test_content_counts_and_not_size_or_time(rng):
    write_png("m/m_albedo.png", solid(100), compression=0)
    time.sleep(0.05)
    cook()
    before = os.stat("m/m_albedo.png")
    write_png("m/m_albedo.png", solid(200), compression=0)
    os.utime("m/m_albedo.png", ns=(before.st_atime_ns, before.st_mtime_ns))
    assert os.path.getsize("m/m_albedo.png") == before.st_size
    assert cook()["albedo"] == "m_albedo.png changed"


def test_deleted_and_altered_outputs_are_redone(cooked):
    whole = files_in("out")
    os.remove("out/m_albedo.dds")
    Path("out/m_normal.dds").write_bytes(whole["m_normal.dds"][:-1] + b"?")
    Path("out/m_specular.dds").write_bytes(whole["m_specular.dds"])
    assert cook() == {"albedo": "it was deleted", "normal": "it was altered"}
    assert files_in("out") == whole


def test_a_damaged_record_costs_only_a_cook(cooked):
    (record,) = Path("out/.burnish").iterdir()
    for damaged in (record.read_bytes()[:100], b""):
        record.write_bytes(damaged)
        assert len(cook()) == 3 and cook() == {}


def test_a_dry_run_explains_and_writes_nothing(cooked):
    before = files_in("out")
    said = run("cook", "m", "-o", "out", "--dry-run", "--method", "plain").stdout
    assert "out/m_normal.dds  (its settings changed)" in said and "2 stale" in said
    assert files_in("out") == before and cook() == {}
    run("cook", "m", "-o", "new", "-n", "--cache", "cache", "--depfile", "d", "--stamp", "s")
    assert sorted(os.listdir()) == ["m", "out"]


FLAGS = [
    ["--quality", "fast"],
    ["--method", "plain"],
    ["--model", "ggx"],
    ["--power-range", "1:99"],
    ["--levels", 2],
    ["--header", "dx10"],
    ["--format", "rgba8"],
    ["--green", "down"],
    ["--gloss-unit", "smoothness"],
    ["--filter", "kaiser"],
    ["--edges", "clamp"],
    ["--alpha-cutoff", 0.7],
    ["--waive", "albedo-too-dark"],
]


def test_any_history_of_edits_ends_as_a_fresh_cook_does(rng):
    write_material("m", rng, 16, 16)
    os.rename("m/m_roughness.png", "m/m_gloss.png")
    roles = {"albedo": 4, "metallic": 1, "specular": 3, "gloss": 1, "opacity": 1, "emissive": 3}
    flags = []
    for step in range(60):
        role = rng.choice([*roles, "normal"])
        size = int(rng.choice([1, 8, 16]))
        if step % 2:
            flag = FLAGS[step // 2 % len(FLAGS)]
            flags = [f for f in flags if f != flag] if flag in flags else flags + [flag]
        elif rng.random() < 0.3 and role != "albedo":
            Path(f"m/m_{role}.png").unlink(missing_ok=True)
        elif role == "normal":
            write_png("m/m_normal.png", bumpy_normals(rng, size, size))
        else:
            write_png(f"m/m_{role}.png", 255 * smooth_noise(rng, size, size, roles[role], 2))
        shutil.rmtree("fresh", ignore_errors=True)
        (kept,) = results("cook", "m", "-o", "out", "--cache", "cache", *sum(flags, []))
        (fresh,) = results("cook", "m", "-o", "fresh", *sum(flags, []))
        assert files_in("fresh").items() <= files_in("out").items(), step
        assert (kept["findings"], kept["notes"]) == (fresh["findings"], fresh["notes"]), step


def test_findings_outlast_the_cook_that_found_them():
    write_png("m/m_albedo.png", solid(5))
    assert "albedo-too-dark" in run("cook", "m", "-o", "out", "--cache", "c").stderr
    assert "albedo-too-dark" in run("cook", "m", "-o", "out").stderr
    run("cook", "m", "-o", "out", "--strict", status=1)
    run("cook", "m", "-o", "new", "--strict", "--cache", "c", status=1)
    assert files_in("new") == {}


# The cache


def entries():
    return sorted(file for file in Path("cache").rglob("*") if file.is_file())


def test_a_cache_serves_the_same_maps_anywhere(rng):
    write_material("m", rng, 30, 30)
    write_png("m/m_roughness.png", solid((10, 200, 90), 30))
    first = run("cook", "m", "-o", "out", "--cache", "cache").stderr
    shutil.copytree("m", "far/away")
    (result,) = results("cook", "far/away", "-o", "other", "--cache", "cache")
    assert {output["state"] for output in result["outputs"]} == {"cached"}
    assert files_in("other") == files_in("out")
    assert "m/m_roughness.png: one channel" in first and "out/m_albedo.dds: Direct3D" in first
    moved = first.replace("m/m_", "far/away/m_").replace("out/", "other/")
    assert all(warning in moved for warning in result["warnings"]) and len(result["warnings"]) == 4


@pytest.mark.parametrize("damage", ["flip", "truncate", "swap"])
def test_a_damaged_entry_is_cooked_again(rng, damage):
    run("cook", write_material("m", rng), "-o", "out", "--cache", "cache")
    whole = [file.read_bytes() for file in entries()]
    for i, file in enumerate(entries()):
        data = bytearray(whole[i])
        data[len(data) // 2] ^= 1
        file.write_bytes({"flip": data, "truncate": whole[i][:-1], "swap": whole[i - 1]}[damage])
    assert "damaged" in run("cook", "m", "-o", "again", "--cache", "cache").stderr
    assert files_in("again") == files_in("out")
    assert [file.read_bytes() for file in entries()] == whole


def test_an_unusable_cache_only_warns(rng):
    Path("cache").touch()
    said = run("cook", write_material("m", rng), "-o", "out", "--cache", "cache").stderr
    assert said.count("not cached") == 1 and len(files_in("out")) == 3


def test_trimming_keeps_what_was_used_last_and_what_is_not_ours(rng):
    run("cook", write_material("a", rng), "-o", "a-out", "--cache", "cache")
    size = results("cache", "cache")[0]["bytes"]
    assert size == sum(file.stat().st_size for file in entries())
    run("cook", write_material("b", rng), "-o", "b-out", "--cache", "cache")
    for file in entries():
        os.utime(file, (1000, 1000))
    run("cook", "a", "-o", "a-again", "--cache", "cache")
    stranger = entries()[0].with_name("notes.txt")
    stranger.write_text("mine")
    assert results("cache", "cache", "--trim", size)[0]["bytes"] == size
    assert summary("a", "-o", "a-third", "--cache", "cache")["cached"] == 3
    run("cache", "cache", "--trim", "0G")
    assert entries() == [stranger]
    assert "20G" in refusal("cache", "cache", "--trim", "lots")


# Batches


def test_shards_add_up_to_one_cook(rng):
    run("cook", write_tree(rng, 20), "-o", "whole")
    shutil.copytree("art", "elsewhere/art")
    union = {}
    for i, source in enumerate(["art", "elsewhere/art", os.path.abspath("art")], 1):
        run("cook", source, "-o", f"part{i}", "--shard", f"{i}/3")
        assert files_in(f"part{i}") and not union.keys() & files_in(f"part{i}").keys()
        union |= files_in(f"part{i}")
    assert union == files_in("whole")
    for shard in ("0/3", "4/3", "1", "1.5/2", "1/0"):
        assert "I from 1 to N" in refusal("cook", "art", "-o", "out", "--shard", shard)


def test_threads_and_memory_change_neither_bytes_nor_order(rng):
    write_tree(rng, 80, size=8)
    runs = [["-j", 1], ["-j", 2], ["-j", 5, "--memory", "1K"]]
    names = [[r["name"] for r in results("cook", "art", "-o", f"o{w[1]}", *w)] for w in runs]
    assert names[0] == names[1] == names[2] and len(names[0]) == 80
    assert files_in("o1") == files_in("o2") == files_in("o5")


def test_the_summary_counts_and_a_bar_shows_only_on_a_terminal(rng):
    write_tree(rng, 4)
    Path("art/bad_albedo.png").write_text("no image")
    counts = summary("art", "-o", "out", "--stamp", "done", status=2)
    assert (counts["materials"], counts["failed"], counts["written"]) == (5, 1, 12)
    assert not Path("done").exists() and "\r" not in run("cook", "art/set1", "-o", "o").stderr
    ours, theirs = pty.openpty()
    start("cook", "art", "-o", "out", stderr=theirs).wait()
    assert b"] 1 of 5" in os.read(ours, 10000)


def temporaries():
    return [name for _, _, names in os.walk(".") for name in names if name.endswith(".tmp")]


@pytest.mark.parametrize("number", [signal.SIGKILL, signal.SIGINT, signal.SIGTERM])
def test_a_stopped_cook_leaves_nothing_partial_and_the_next_finishes(rng, number):
    write_tree(rng, 12, size=96)
    words = ("cook", "art", "--quality", "best", "-o")
    run(*words, "whole")
    whole, caught = files_in("whole"), 0
    for delay in rng.random(8) * 0.02:
        shutil.rmtree("cache", ignore_errors=True)
        shutil.rmtree("out", ignore_errors=True)
        child = start(
            *(*words, "out", "--cache", "cache"),
            preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
        )
        wait_for(lambda: temporaries() or child.poll() is not None)
        time.sleep(delay)
        child.send_signal(number)
        caught += child.wait() == -number
        assert number == signal.SIGKILL or temporaries() == []
        assert all(whole[k] == v for k, v in files_in("out").items() if k.endswith(".dds"))
        run(*words, "out", "--cache", "cache")
        assert files_in("out") == whole
    assert caught


def test_cooks_may_race_on_one_cache_and_one_folder(rng):
    run("cook", write_tree(rng, 15, size=32), "-o", "whole")
    racers = [start("cook", "art", "-o", to, "--cache", "cache") for to in ("a", "a", "b", "c")]
    assert [racer.wait() for racer in racers] == [0] * 4
    assert files_in("a") == files_in("b") == files_in("c") == files_in("whole")
    assert summary("art", "-o", "d", "--cache", "cache")["cached"] == 45 and temporaries() == []


def test_watching_survives_half_written_and_renamed_files(rng):
    write_material("m", rng)
    write_material("next", rng)
    run("cook", "next", "-o", "wanted")
    log = Path("log")
    with log.open("w") as file:
        child = start("cook", "m", "-o", "out", "--watch", stdout=file, stderr=file)
    try:
        wait_for(lambda: "watching" in log.read_text())
        before, albedo = files_in("out"), Path("next/m_albedo.png").read_bytes()
        Path("m/m_albedo.png").write_bytes(albedo[:200])
        wait_for(lambda: "truncated" in log.read_text())
        assert files_in("out") == before
        Path("m/m_albedo.png").write_bytes(albedo)
        for name in ("m_normal.png", "m_roughness.png"):
            os.remove(f"m/{name}")
            os.rename(f"next/{name}", f"m/{name}")
        wait_for(lambda: not temporaries() and files_in("out") == files_in("wanted"))
        write_png("m/new/new_albedo.png", solid(100))
        wait_for(Path("out/new/new_albedo.dds").exists)
    finally:
        child.kill()
        child.wait()


# Projects


def test_a_project_sets_defaults_that_materials_and_flags_override(rng):
    write_material("art/plain", rng)
    shutil.copytree("art/plain", "art/named")
    os.rename("art/named/m_normal.png", "art/named/m_normal_gl.png")
    for folder, flags in {"down": ["--green", "down"], "up": []}.items():
        flags.append("--perceptual")
        run("cook", "art/plain", "-o", folder, "--quality", "fast", "--header", "dx10", *flags)
    write_json("art/engine.json", {"header": "dx10"})
    project = {"version": 1, "profile": "engine.json", "quality": "fast", "green": "down"}
    write_json("art/burnish.project.json", project | {"perceptual": True})
    run("cook", "art", "-o", "out")
    assert files_in("out/plain") == files_in("down") != files_in("out/named") == files_in("up")
    run("cook", "art/plain", "-o", "flag", "--green", "up")
    assert files_in("flag") == files_in("up")
    run("cook", "art/plain", "-o", "none", "--project", "none")
    assert b"DX10" not in files_in("none")["m_normal.dds"][:128]


def test_validate_follows_the_project():
    write_png("art/m_albedo.png", solid(5))
    run("validate", "art", status=1)
    write_json("art/burnish.project.json", {"validation": {"rules": {"albedo-too-dark": "off"}}})
    run("validate", "art")


def test_projects_do_not_mix(rng):
    write_tree(rng, 2)
    write_json("art/set1/burnish.project.json", {"qualty": "best"})
    assert "did you mean 'quality'" in refusal("cook", "art/set1", "-o", "out")
    assert "not in one project" in refusal("cook", "art/set0", "art/set1", "-o", "out")
    assert "of its own" in refusal("cook", "art", "-o", "out")
    assert {name[:4] for name in files_in("out")} == {"set0"}


def test_a_command_without_materials_is_given_its_project():
    write_json("burnish.project.json", {"profile": "ggx"})
    words = ("shader", "--lang", "glsl")
    named, wanted = run(*words, "--project", "burnish.project.json"), run(
        *words, "--profile", "ggx"
    )
    assert named.stdout == wanted.stdout and not named.stderr + wanted.stderr
    forgotten, classic = run(*words), run(*words, "--project", "none")
    assert forgotten.stdout == classic.stdout != named.stdout
    assert "--project" in forgotten.stderr and not classic.stderr


def test_a_quiet_dry_run_still_answers(rng):
    assert run("cook", write_material("m", rng), "-o", "out", "-n", "-q").stdout.count("stale") == 3


def diagnostics(code, *words):
    (result,) = results("cook", *words)
    return [item for item in result["diagnostics"] if item["code"] == code]


@pytest.mark.parametrize("albedo", ["grey.png", "copy.png"])
def test_a_repeated_warning_blames_the_map_that_caused_it(albedo):
    write_png("x.png", solid((200, 120, 60)))
    write_png("grey.png", solid((120, 120, 120)))
    shutil.copy("x.png", "copy.png")
    words = ("m.material.json", "-o", "out", "--method", "toksvig")
    for name in ("x.png", albedo):
        write_json("m.material.json", {"maps": {"albedo": name, "roughness": "x.png"}})
        (warning,) = diagnostics("grey-expected", *words)
        assert warning["file"] == "x.png" and warning["kind"] == "warning"
        assert warning["message"].startswith("x.png: ") and "x.png:g" in warning["message"]


def test_a_cached_warning_follows_a_file_that_was_renamed():
    for name in ("first.png", "100% {name} %s.png"):
        write_png(name, solid((200, 120, 60)))
        write_json("m.material.json", {"maps": {"roughness": name}})
        words = ("m.material.json", "-o", f"out{len(name)}", "--cache", "cache")
        (warning,) = diagnostics("grey-expected", *words)
        assert warning["message"].startswith(f"{name}: ") and f"{name}:g" in warning["message"]
    assert summary("m.material.json", "-o", "third", "--cache", "cache")["cached"] == 3


def test_json_gives_a_notes_arguments_and_an_errors_code():
    write_png("m_albedo.png", solid((120, 120, 120), 6, 10))
    sizes = [item["arguments"] for item in diagnostics("direct3d-block-size", ".", "-o", "out")]
    assert ["6", "10"] in sizes
    assert results("cook", "absent", "-o", "out", status=2)[0]["error_code"] == "missing-file"
    Path("m_albedo.png").write_bytes(Path("m_albedo.png").read_bytes()[:50])
    assert results("cook", ".", "-o", "out", status=2)[0]["error_code"] == "damaged-file"


def test_measuring_opens_no_map_again_and_gives_the_same_figures_when_up_to_date(rng):
    if not shutil.which("strace") or SANITIZED:
        pytest.skip("needs strace, and a build without sanitizers")
    write_material("m", rng)
    time.sleep(0.05)  # so that the maps' stamps can be trusted

    def opens(*words):
        trace = ["strace", "-f", "-e", "trace=openat", "-o", "trace", BUILD / "burnish"]
        subprocess.run([*trace, "cook", "m", *words], check=True, capture_output=True)
        return Path("trace").read_text().count("m_normal.png")

    assert opens("-o", "measured", "--measure") == opens("-o", "out") > 0
    fresh, current = (
        [output["measurements"] for output in result["outputs"]]
        for folder in ("new", "out")
        for result in results("cook", "m", "-o", folder, "--measure")
    )
    assert fresh == current and len(fresh) == 3
