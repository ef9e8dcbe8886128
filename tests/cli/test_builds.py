"""burnish as it is installed, inside the build systems of examples/."""

import contextlib
import json
import os
import shutil
import signal
import subprocess
import time
from pathlib import Path

import jsonschema
import pytest

from support import BUILD, ROOT, SANITIZED, files_in, refusal, run, shell, solid, write_material
from support import write_png

AWKWARD = "art/it is #1 $5 [4K] (new)"


@pytest.fixture(scope="session")
def prefix(tmp_path_factory):
    root = tmp_path_factory.mktemp("installed")
    shell("meson", "install", "-C", BUILD, "--no-rebuild", "--destdir", root)
    return next(root.glob("**/bin")).parent


@pytest.fixture
def installed(prefix, monkeypatch):
    monkeypatch.setenv("PATH", f"{prefix}/bin:{os.environ['PATH']}")
    return prefix


SYSTEMS = {
    "ninja": ("ninja", [], ["ninja"], "."),
    "make": ("make", [], ["make"], "."),
    "cmake-make": ("cmake", ["cmake", "-B", "build"], ["cmake", "--build", "build"], "build"),
    "cmake-ninja": (
        "cmake",
        ["cmake", "-GNinja", "-B", "build"],
        ["ninja", "-C", "build"],
        "build",
    ),
    "meson": ("meson", ["meson", "setup", "build"], ["ninja", "-C", "build"], "build"),
}


def set_up_build(system):
    """Gives a function that builds, and says whether that ran the cook."""
    example, configure, command, folder = SYSTEMS[system]
    shutil.copytree(ROOT / "examples" / example, ".", dirs_exist_ok=True)
    if configure:
        shell(*configure)

    def cooks():
        before = [file.stat().st_mtime_ns for file in Path(folder).glob("*.stamp")]
        time.sleep(0.02)
        shell(*command)
        time.sleep(0.02)
        return before != [file.stat().st_mtime_ns for file in Path(folder).glob("*.stamp")]

    return cooks


@pytest.mark.parametrize("system", SYSTEMS)
def test_a_build_cooks_when_and_only_when_it_must(installed, rng, system):
    awkward = "art/it (is) [new]" if "cmake" in system else AWKWARD
    write_material(awkward, rng)
    textures = Path(SYSTEMS[system][3], "textures", awkward[4:])
    cooks = set_up_build(system)
    assert cooks() and not cooks()
    Path(awkward, "m_normal.png").touch()
    assert cooks() and not cooks()
    first = files_in(textures)
    write_png(f"{awkward}/m_albedo.png", solid(99, 32))
    assert cooks() and files_in(textures) != first
    write_png(f"{awkward}/m_emissive.png", solid(99))
    assert cooks() and "m_emissive.dds" in files_in(textures)
    Path(awkward, "m_emissive.png").unlink()
    assert cooks()


@pytest.mark.parametrize("system", ["make", "cmake-make", "ninja"])
def test_a_build_sees_edits_under_a_name_that_matches_its_neighbour(installed, rng, system):
    write_material("art/rock[1]", rng, 4, 4)
    write_material("art/rock1", rng, 4, 4)
    cooks = set_up_build(system)
    assert cooks()
    assert system == "ninja" or not cooks()  # Ninja cannot read the escape, so it always cooks
    Path("art/rock[1]/m_normal.png").touch()
    assert cooks()
    Path("art/rock[1]/m_normal.png").unlink()
    assert cooks()


@pytest.mark.parametrize(
    "name, neighbour",
    [("r[1]", "r1"), ("r[a-z] x", "rq x"), ("r[!a]", "rb"), ("r[]]", "r]"), ("r[é]", "ré")]
    + [("r*", "rock"), ("r?", "r1"), ("r\\k[1]", "rk1"), ("r[[:digit:]]", "r1"), ("r[", "r")],
)
def test_make_takes_no_name_for_a_pattern(rng, name, neighbour):
    write_material(f"in/{name}", rng, 4, 4)
    write_material(f"in/{neighbour}", rng, 4, 4)
    run("cook", f"in/{name}", "-o", "out", "--stamp", "stamp", "--depfile", "deps.d")
    Path("Makefile").write_text("stamp:\n\t@echo stale\ninclude deps.d\n")
    os.utime(f"in/{neighbour}/m_albedo.png", (time.time() + 9,) * 2)
    assert "stale" not in shell("make")
    os.utime(f"in/{name}/m_albedo.png", (time.time() + 9,) * 2)
    assert "stale" in shell("make")


def wait_for(condition):
    deadline = time.monotonic() + 120
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.005)


@contextlib.contextmanager
def full_pipe(name):
    """A program that writes to this named pipe is held up until the block ends."""
    os.mkfifo(name)
    pipe = os.open(name, os.O_RDWR | os.O_NONBLOCK)
    with contextlib.suppress(BlockingIOError):
        while True:
            os.write(pipe, bytes(4096))
    try:
        yield pipe
    finally:
        os.read(pipe, 1 << 20)
        os.remove(name)


@pytest.mark.parametrize("keeps_date", [False, True])
@pytest.mark.parametrize("system", ["make", "ninja"])
def test_a_map_saved_during_a_cook_is_cooked_by_the_next_build(installed, rng, system, keeps_date):
    write_material("art", rng, 6, 6)  # the warning about its size comes after the textures
    cooks = set_up_build(system)
    rules = Path("Makefile" if system == "make" else "build.ninja")
    rules.write_text(rules.read_text().replace("--quiet", "--quiet 2>warnings"))
    with full_pipe("warnings") as pipe:
        build = subprocess.Popen([system], stdout=subprocess.DEVNULL)
        wait_for(lambda: any(Path("textures/.burnish").glob("[0-9a-f]*")))
        write_png("art/m_albedo.png", solid(99, 6))
        if keeps_date:
            os.utime("art/m_albedo.png", (time.time() - 3600,) * 2)
    assert build.wait() == 0
    os.close(pipe)
    first = files_in("textures")
    assert cooks() and files_in("textures") != first
    assert not cooks()


@pytest.mark.parametrize("stamp", ["stamp", "new/folder/stamp", "art/stamp"])
def test_a_stamp_is_as_new_as_a_map_saved_just_before_and_older_than_one_just_after(rng, stamp):
    write_material("art", rng, 4, 4)
    Path("Makefile").write_text(f"{stamp}:\n\t@echo stale\ninclude deps.d\n")
    for _ in range(5):  # all but the first find nothing to cook
        Path("art/m_albedo.png").touch()
        run("cook", "art", "-o", "out", "--stamp", stamp, "--depfile", "deps.d")
        Path("after").touch()
        assert Path(stamp).stat().st_mtime_ns < Path("after").stat().st_mtime_ns
        assert "stale" not in shell("make")
    assert not list(Path().rglob("*.tmp"))


def container(*namespaces):
    """The words that run a program in namespaces of its own, under this host name."""
    words = ["unshare", "--user", "--map-root-user", *namespaces]
    if not shutil.which("unshare") or subprocess.run([*words, "true"]).returncode != 0:
        pytest.skip("this system gives a user no namespaces")
    return words


def pause_with_a_temporary_file(*words):
    """Starts cooks until one is paused while it has a temporary file in `out`."""
    for _ in range(200):
        child = subprocess.Popen([BUILD / "burnish", *words], stdout=subprocess.DEVNULL)
        while child.poll() is None:
            if not any(Path("out").glob(".*.tmp")):
                continue
            child.send_signal(signal.SIGSTOP)
            if child.returncode is None:
                os.waitid(os.P_PID, child.pid, os.WSTOPPED | os.WEXITED | os.WNOWAIT)
            if files := list(Path("out").glob(".*.tmp")):
                return child, files
            child.send_signal(signal.SIGCONT)
    pytest.fail("no cook was caught writing")


def test_a_container_spares_a_live_cooks_temporary_files(rng):
    inside = container("--pid", "--fork", "--mount-proc")
    for number in range(12):
        write_material("art", rng, 16, 16, name=f"m{number}")
    other = ("cook", write_material("other", rng, 4, 4), "-o", "out", "--force", "-j1")
    child, files = pause_with_a_temporary_file("cook", "art", "-o", "out", "--force")
    try:
        shell(*inside, "env", "ASAN_OPTIONS=detect_leaks=0", BUILD / "burnish", *other)
        run(*other)
        assert all(file.exists() for file in files)
    finally:
        child.kill()
        child.wait()
    run(*other)
    assert not any(file.exists() for file in files)


@pytest.mark.skipif(len(os.sched_getaffinity(0)) < 2, reason="there is only one core to begin with")
def test_the_default_thread_count_keeps_to_a_containers_quota(rng):
    write_material("m", rng, 4, 4)

    def threads(quota, *flags):
        """Under made-up control groups of both versions, which only this cook sees."""
        script = f"""set -e; mount -t tmpfs none /sys/fs/cgroup; (cd /sys/fs/cgroup; mkdir cpu
            echo {quota} 100000 >cpu.max
            echo {quota} >cpu/cpu.cfs_quota_us; echo 100000 >cpu/cpu.cfs_period_us); exec "$@" """
        cook = [BUILD / "burnish", "cook", "m", "-o", "out", "--watch", *flags]
        command = [*container("--mount"), "sh", "-c", script, "sh", *cook]
        pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.STDOUT}
        with subprocess.Popen(command, text=True, **pipes) as child:
            try:
                assert any("watching" in line for line in child.stdout)
                return len(os.listdir(f"/proc/{child.pid}/task"))
            finally:
                child.kill()

    assert threads(100000) == threads(200000, "-j1") == threads(200000) - 1
    assert threads(100000, "-j2") == threads(200000)


def test_the_test_script_builds_what_the_benchmarks_run():
    """With a stand-in for Meson, since a second build would take minutes."""
    Path("scripts").mkdir()
    shutil.copy(ROOT / "scripts/test", "scripts")
    for name, body in [("install-packages", ""), ("quickstart", ""), ("meson", 'echo "$@"')]:
        Path("scripts", name).write_text(f"#!/bin/sh\n{body}\n")
        Path("scripts", name).chmod(0o755)
    calls = shell("env", f"PATH={Path.cwd()}/scripts:{os.environ['PATH']}", "scripts/test")
    assert "compile -C build\n" in calls.split("-Dtests=true")[1]
    targets = json.loads((BUILD / "meson-info/intro-targets.json").read_text())
    assert [target["build_by_default"] for target in targets if target["name"] == "timings"] == [1]


@pytest.mark.parametrize("name", ["a b", "a#b", "a$b", "a:b", "a%b", "a=b", "a\\ b", "é'\"&(1)"])
def test_make_reads_any_name_in_a_depfile_without_a_stamp(rng, name):
    write_material(f"in/{name}", rng, 4, 4)
    time.sleep(0.02)
    run("cook", "in", "-o", "out", "--depfile", "deps.d")
    Path("Makefile").write_text("%.dds:\n\t@echo stale\ninclude deps.d\n")
    goal = [f"out/{name}/m_albedo.dds"] * ("%" in name)  # such a target is never the default
    assert "stale" not in shell("make", *goal)
    os.utime(f"in/{name}/m_albedo.png", (time.time() + 9,) * 2)
    assert "stale" in shell("make", *goal)


def test_a_name_that_would_inject_a_rule_is_refused(rng):
    write_material("in/a\nall:;false", rng)
    assert "cannot name" in refusal("cook", "in", "-o", "out", "--depfile", "deps.d")
    assert not Path("deps.d").exists()


def test_outputs_are_listed_without_reading_an_image(rng):
    write_material("art/a", rng)
    write_png("art/b_emissive.png", solid(9))
    run("cook", "art", "-o", "out")
    Path("art/b_emissive.png").write_text("no image")
    listed = run("cook", "art", "-o", "out", "--list-outputs").stdout.splitlines()
    assert sorted(listed) == [f"out/{name}" for name in files_in("out")]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_response_files(rng, encoding):
    for folder in ("a b", "it's", "c\\d", "é f"):
        write_material(folder, rng, 4, 4, name=folder[0])
    Path("r").write_text("\"a b\"\r\n'it'\\''s' c\\d\té\\ f\n-o out", encoding=encoding)
    run("cook", "@r")
    assert len(files_in("out")) == 12
    Path("r").write_text("a\n'b")
    assert "r:2: a quote" in refusal("cook", "@r")


@pytest.mark.skipif(SANITIZED, reason="the installed libraries would need the sanitizers")
@pytest.mark.parametrize("static", [False, True])
def test_the_c_example_links_against_the_installed_library(installed, rng, static):
    library = next(installed.rglob("libburnish.a"))
    described = library.parent / "pkgconfig/burnish.pc"
    ask = ["pkg-config", f"--define-variable=prefix={installed}", "--cflags", "--libs", described]
    flags = shell(*ask, *["--static"] * static).split()
    flags = [library if static and flag == "-lburnish" else flag for flag in flags]
    rpath = [] if static else [f"-Wl,-rpath,{library.parent}"]
    shell("cc", ROOT / "examples/c/cook.c", *flags, *rpath, "-o", "cook")
    assert "out/m_normal.dds" in shell("./cook", write_material("m", rng), "out")
    run("cook", "m", "-o", "wanted")
    assert files_in("out") == files_in("wanted")
    symbols = shell("nm", "-g", "--defined-only", "--format=just-symbols", library).split()
    assert symbols and all(symbol.startswith("burnish_") for symbol in symbols)


def test_man_pages_are_clean_and_whole(installed):
    for page in (installed / "share/man/man1").iterdir():
        done = subprocess.run(["man", "--warnings", "-l", page], capture_output=True, text=True)
        assert done.stderr == "" and "SYNOPSIS" in done.stdout, page
    assert "--shard I/N" in shell("man", "-l", installed / "share/man/man1/burnish-cook.1")


def complete(installed, program, line):
    share, words = installed / "share", line.split(" ")
    scripts = {
        "bash": f". {share}/bash-completion/completions/burnish; COMP_WORDS=({line});"
        f"COMP_CWORD={len(words) - 1}; _burnish burnish '{words[-1]}' '{words[-2]}';"
        'printf "%s\\n" "${COMPREPLY[@]}"',
        "zsh": f"fpath=({share}/zsh/site-functions); autoload _burnish; words=({line});"
        f"CURRENT={len(words)}; compadd() {{ shift; print -l -- $@ }}; _burnish",
        "fish": f"source {share}/fish/vendor_completions.d/burnish.fish; complete -C '{line}'",
    }
    offers = (offer.split("\t")[0] for offer in shell(program, "-c", scripts[program]).splitlines())
    return {offer for offer in offers if offer.startswith(words[-1])}


@pytest.mark.parametrize("program", ["bash", "zsh", "fish"])
def test_completions(installed, program):
    assert complete(installed, program, "burnish coo") == {"cook"}
    assert complete(installed, program, "burnish env pre") == {"prefilter"}
    assert complete(installed, program, "burnish cook art --sha") == {"--shard"}
    assert complete(installed, program, "burnish cook --quality ") == {"fast", "default", "best"}


def test_schemas_accept_our_files_and_the_manuals_and_catch_mistakes(installed, sample):
    def is_valid(kind, value):
        schema = json.loads((installed / f"share/burnish/{kind}.schema.json").read_text())
        jsonschema.Draft7Validator.check_schema(schema)
        return jsonschema.Draft7Validator(schema).is_valid(value)

    def example(page, key=""):
        parts = (ROOT / "docs" / page).read_text().split("```json")[1:]
        blocks = (part.split("```")[0] for part in parts)
        return json.loads(next(block for block in blocks if key in block))

    run("init", sample)
    assert is_valid("material", json.loads(next(Path(sample).glob("*.json")).read_text()))
    assert is_valid("material", example("materials.md", '"maps"'))
    assert is_valid("project", example("materials.md", '"suffixes"'))
    assert is_valid("profile", example("profiles.md"))
    assert is_valid("project", example("pipeline.md"))
    for profile in (ROOT / "data/profiles").iterdir():
        assert is_valid("profile", json.loads(profile.read_text()))
    assert not is_valid("material", {"maps": {"rough": 1}})
    assert not is_valid("profile", {"shading": {"fresnel": "shlick"}})
    assert not is_valid("project", {"quality": "good"})


def test_a_depfile_names_both_halves_of_a_table():
    Path("a.eta.spd").write_text("350 0.5\n850 0.5\n"), Path("a.k.spd").write_text("350 3\n850 3\n")
    Path("m.material.json").write_text('{"maps": {"specular": "a.eta.spd"}}')
    run("cook", "m.material.json", "-o", "out", "--depfile", "d")
    assert {"a.eta.spd:", "a.k.spd:"} <= set(Path("d").read_text().split())


@pytest.mark.parametrize("flag", ["--stamp", "--depfile"])
def test_a_builds_own_file_cannot_replace_a_texture(rng, flag):
    assert "of its own" in refusal(
        "cook", write_material("m", rng), "-o", "o", flag, "o/m_albedo.dds"
    )
