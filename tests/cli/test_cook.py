import os
import resource
from pathlib import Path

import numpy as np
import pytest

from support import (
    FLAT,
    Dds,
    corpus,
    files_in,
    instruction_sets,
    refusal,
    results,
    run,
    smooth_noise,
    solid,
    to_linear,
    write_material,
    write_png,
)


def test_classic_writes_three_plain_dxt_files(sample):
    out = run("cook", sample, "-o", "out").stdout
    for suffix, pixel_format, size in (
        ("albedo", "bc1", 128),
        ("specular", "bc1", 64),
        ("normal", "bc3", 128),
    ):
        dds = Dds(f"out/plate_{suffix}.dds")
        assert (dds.format, dds.dxgi, dds.width, dds.levels[-1].width) == (
            pixel_format,
            None,
            size,
            1,
        )
        assert f"out/plate_{suffix}.dds" in out
    assert len(files_in("out")) == 3 and "green up" in out


def test_the_metallic_workflow_converts_in_linear_light(rng):
    base, metallic = rng.integers(256, size=(8, 8, 3)), rng.integers(256, size=(8, 8, 1))
    write_png("in/a_basecolor.png", base), write_png("in/a_metallic.png", metallic)
    run("cook", "in", "-o", "out", "--format", "rgba32f")
    base, metallic = to_linear(base / 255), metallic / 255
    specular = (0.04 + (base - 0.04) * metallic).reshape(4, 2, 4, 2, 3).mean((1, 3))
    assert Dds("out/a_albedo.dds").texels()[..., :3] == pytest.approx(
        base * (1 - metallic), abs=1e-6
    )
    assert Dds("out/a_specular.dds").texels()[..., :3] == pytest.approx(specular, abs=1e-6)


def test_maps_of_different_sizes_meet_at_the_largest():
    write_png("in/a_albedo.png", solid((255, 0, 0), 16, 4)), write_png(
        "in/a_metallic.png", solid(0, 4, 8)
    )
    write_png("in/a_normal.png", solid(FLAT, 8)), write_png("in/a_gloss.png", solid(99, 32))
    run("cook", "in", "-o", "out")
    albedo, normal = Dds("out/a_albedo.dds").texels(), Dds("out/a_normal.dds").texels()
    assert albedo.shape[:2] == (8, 16) and (albedo == [1, 0, 0, 1]).all()
    assert normal.shape[:2] == (32, 32) and (normal[..., 3] == 99 / 255).all()


@pytest.mark.parametrize("alpha, pixel_format", [(255, "bc1"), (100, "bc3")])
def test_alpha_picks_the_albedo_format(alpha, pixel_format):
    write_png("in/a_albedo.png", solid((90, 90, 90, alpha)))
    run("cook", "in", "-o", "out")
    dds = Dds("out/a_albedo.dds")
    assert dds.format == pixel_format and (dds.texels()[..., 3] == alpha / 255).all()


def test_cook_gives_the_bytes_that_mips_and_pack_give(rng):
    write_material("in", rng)
    run("cook", "in", "-o", "out", "--method", "toksvig")
    run("mips", "--normal", "in/m_normal.png", "--roughness", "in/m_roughness.png", "-o", "n.dds")
    run("pack", "in/m_albedo.png", "--as", "color", "-o", "a.dds")
    assert Path("n.dds").read_bytes() == Path("out/m_normal.dds").read_bytes()
    assert Path("a.dds").read_bytes() == Path("out/m_albedo.dds").read_bytes()


@pytest.mark.parametrize(
    "flags",
    [
        (),
        ("--quality", "fast", "--model", "ggx"),
        ("--format", "rgba32f", "--filter", "kaiser"),
        ("--quality", "best", "--filter", "kaiser", "--alpha-cutoff", 0.4, "--edges", "clamp"),
    ],
)
def test_the_bytes_depend_on_neither_threads_nor_instruction_set(rng, flags):
    write_material("in", rng, 150, 77)
    patchy = smooth_noise(rng, 150, 77, 4, cell=20).round() * rng.integers(
        200, 256, size=(77, 1, 4)
    )
    write_png("in/m_albedo.png", patchy * 257, 16)
    write_png("in/m_metallic.png", 255 * smooth_noise(rng, 40, 31, 1).round())
    runs = []
    for simd in instruction_sets():
        for threads in (1, 2, 7):
            run(
                "cook",
                "in",
                "-o",
                f"{simd}{threads}",
                "--threads",
                threads,
                *flags,
                env={"BURNISH_SIMD": simd},
            )
            runs.append(files_in(f"{simd}{threads}"))
    assert len(runs[0]) == 3 and all(files == runs[0] for files in runs)


def test_every_corpus_material_cooks_the_same_on_every_instruction_set():
    for simd in instruction_sets():
        assert (
            len(results("cook", corpus("materials"), "-o", simd, env={"BURNISH_SIMD": simd})) >= 7
        )
        assert files_in(simd) == files_in("baseline")


def test_the_two_workflows_of_one_material_agree():
    for name in ("panel", "panel-specgloss"):
        run("cook", corpus("materials") / name, "-o", name, "--format", "rgba8")
    for file in ("panel_albedo.dds", "panel_specular.dds"):
        assert (
            np.abs(Dds(f"panel/{file}").texels() - Dds(f"panel-specgloss/{file}").texels()).mean()
            < 1 / 255
        )


@pytest.fixture
def earlier(rng):
    """A finished cook, whose albedo has since changed."""
    run("cook", write_material("in", rng, 64, 64), "-o", "out")
    write_png("in/m_albedo.png", solid((99, 99, 99), 64))
    return files_in("out")


def test_a_truncated_map_leaves_earlier_outputs_whole(earlier):
    Path("in/m_roughness.png").write_bytes(Path("in/m_roughness.png").read_bytes()[:-40])
    assert "m_roughness.png: the file is truncated" in refusal("cook", "in", "-o", "out")
    assert files_in("out") == earlier


def test_a_write_that_fails_partway_leaves_earlier_outputs_whole(earlier):
    def limit():
        resource.setrlimit(resource.RLIMIT_FSIZE, (4000, 4000))  # the albedo fits, the normal not

    assert "m_normal.dds: cannot write" in refusal(
        "cook", "in", "-o", "out", "--force", preexec_fn=limit
    )
    assert files_in("out") == earlier


def test_a_folder_in_the_way_leaves_earlier_outputs_whole(earlier):
    Path("out/m_normal.dds").unlink(), Path("out/m_normal.dds").mkdir()
    assert "a folder of that name is in the way" in refusal("cook", "in", "-o", "out")
    del earlier["m_normal.dds"]
    assert files_in("out") == earlier


def test_an_unwritable_output_is_one_message(earlier):
    assert "m_albedo.dds: cannot create the folder" in refusal(
        "cook", "in", "-o", "out/m_albedo.dds/below"
    )
    assert files_in("out") == earlier


def test_a_missing_material_does_not_stop_the_others(rng):
    write_material("rock", rng)
    missing, good = results("cook", "rokc", "rock", "-o", "out", status=2)
    assert "did you mean 'rock'?" in missing["error"]
    assert [output["path"] for output in good["outputs"]] == [
        f"out/m_{name}.dds" for name in ("albedo", "specular", "normal")
    ]


@pytest.mark.parametrize(
    "words",
    [
        ("pack", "a.png", "--as", "color"),
        ("mips", "--color", "a.png"),
        ("gloss", "a.png", "--from", "alpha"),
    ],
)
def test_a_source_is_never_replaced(words):
    before = Path(write_png("a.png", solid(77))).read_bytes()
    os.link("a.png", "link.png")
    for output in ("a.png", "./link.png"):
        assert "is never replaced" in refusal(*words, "-o", output)
    assert Path("a.png").read_bytes() == before
