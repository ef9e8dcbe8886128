"""Converting and layering materials."""

from pathlib import Path

import numpy as np
import pytest

from support import (
    bumpy_normals,
    corpus,
    degrees_between,
    files_in,
    normals_of,
    packed,
    read_png,
    refusal,
    results,
    run,
    shell,
    smooth_noise,
    solid,
    to_linear,
    to_srgb,
    unit,
    write_json,
    write_material,
    write_png,
)


def written(role, folder="out"):
    (file,) = Path(folder).glob(f"*_{role}.png")
    return read_png(file) / 65535


def test_a_round_trip_through_specular_gloss(rng):
    write_material("m", rng)
    write_png("m/m_metallic.png", 255 * (smooth_noise(rng, 32, 32, 1) * 3 - 1).clip(0, 1))
    write_png("m/m_albedo.png", 150 + 100 * smooth_noise(rng, 32, 32, 3))
    base, metallic = to_linear(read_png("m/m_albedo.png") / 255), read_png("m/m_metallic.png") / 255
    assert results("convert", "m", "--to", "specular-gloss", "-o", "out")[0]["warnings"] == []
    assert written("diffuse") == pytest.approx(to_srgb(base * (1 - metallic)), abs=1e-4)
    assert written("specular") == pytest.approx(to_srgb(0.04 + (base - 0.04) * metallic), abs=1e-4)
    power = 2 / (read_png("m/m_roughness.png") / 255) ** 4 - 2
    assert written("gloss") == pytest.approx(np.log2(power / 2) / 10, abs=1e-4)
    run("convert", "out", "--to", "metal-roughness", "-o", "back")
    for role, source in {
        "basecolor": "albedo",
        "metallic": "metallic",
        "roughness": "roughness",
    }.items():
        assert np.abs(255 * written(role, "back") - read_png(f"m/m_{source}.png")).mean() < 0.05
    run("cook", "back", "-o", "cooked")


def test_dark_rust_keeps_its_share_of_metal():
    write_png("m/m_albedo.png", solid((79, 41, 27), 16))
    write_png("m/m_metallic.png", RAMP)
    run("convert", "m", "--to", "specular-gloss", "-o", "out")
    run("convert", "out", "--to", "metal-roughness", "-o", "back")
    assert 255 * written("metallic", "back")[..., 0] == pytest.approx(RAMP, abs=0.5)


def test_the_corpus_panel_converts_to_its_twin_and_back():
    panel, twin = corpus("materials/panel"), corpus("materials/panel-specgloss")
    run("convert", panel, "--to", "specular-gloss", "-o", "out")
    run("convert", "out", "--to", "metal-roughness", "-o", "back")
    pairs = [
        (written("diffuse"), read_png(twin / "panel_diffuse.png")[..., :3]),
        (written("specular"), read_png(twin / "panel_specularGlossiness.png")[..., :3]),
        (written("basecolor", "back"), read_png(panel / "panel_baseColor.png")[..., :3]),
        (written("metallic", "back"), read_png(panel / "panel_metallicRoughness.png")[..., 2:3]),
    ]
    assert max(np.abs(255 * ours - theirs).mean() for ours, theirs in pairs) < 1


@pytest.mark.parametrize(
    "maps, to, said",
    [
        ({"albedo": 0.5, "specular": 0.02}, "metal-roughness", "100% of the specular"),
        (
            {"albedo": [0.5, 0, 0], "specular": [0, 0.5, 0]},
            "metal-roughness",
            "100% of the specular",
        ),
        ({"roughness": 0.05}, "specular-gloss", "outside the powers 2-2048"),
    ],
)
def test_what_a_workflow_cannot_hold_is_reported(maps, to, said):
    material = write_json("m.material.json", {"maps": maps})
    assert said in run("convert", material, "--to", to, "-o", "out").stderr


def test_flipping_green_changes_the_file_but_not_the_surface(rng):
    run("convert", write_material("m", rng), "--flip-green", "-o", "out")
    source = normals_of(read_png("m/m_normal.png") / 255)
    assert degrees_between(normals_of(written("normal_dx")), source * [1, -1, 1]).max() < 0.01
    run("convert", "out", "--flip-green", "-o", "back")
    assert degrees_between(normals_of(written("normal", "back")), source).max() < 0.01
    before = files_in("m")
    assert "never replaced" in refusal("convert", "m", "--to", "metal-roughness", "-o", "m")
    assert files_in("m") == before


def test_normals_from_height_follow_its_slopes():
    y, x = 2 * np.pi * (np.mgrid[:64, :128] + 0.5) / 64
    write_png("m/m_height.png", 65535 * (0.5 + 0.25 * np.sin(x) + 0.25 * np.sin(y)), bits=16)
    run("convert", "m", "--normal-from-height", 0.1, "-o", "out")
    rise = 0.1 * 128 * 0.25 * 2 * np.pi / 64
    wanted = np.dstack([-rise * np.cos(x), rise * np.cos(y), np.ones_like(x)])
    assert degrees_between(normals_of(written("normal")), wanted).max() < 0.1
    write_png("n/n_albedo.png", solid(99))
    assert "no height map" in refusal("convert", "n", "--normal-from-height", 0.1, "-o", "out")


RAMP = np.tile(np.linspace(0, 255, 16), (16, 1))


def test_layers_mix_light_and_show_each_material_where_it_covers(rng):
    write_material("paint", rng, 16, 16)
    write_png("ramp.png", RAMP), write_png("rows.png", 255 * (RAMP.T > 200))
    run(
        *(
            "layer",
            "albedo=0,specular=0.9,0.6,0.3,roughness=0.2",
            "--over",
            "paint",
            "--mask",
            "ramp.png",
        ),
        *(
            "--over",
            "albedo=#553311,roughness=0.8",
            "--mask",
            "rows.png",
            "--profile",
            "ggx",
            "-o",
            "out",
        ),
    )
    mask, paint = RAMP[:12, :, None] / 255, to_linear(read_png("paint/m_albedo.png")[:12] / 255)
    assert to_linear(written("diffuse")[:12]) == pytest.approx(mask * paint, abs=1e-4)
    metal = np.array([0.9, 0.6, 0.3])
    assert to_linear(written("specular")[:12]) == pytest.approx(
        metal + (0.04 - metal) * mask, abs=1e-4
    )
    roughness = 1 - written("smoothness")[..., 0]
    assert roughness[:12, 0] == pytest.approx(0.2, abs=1e-4)
    assert roughness[:12, -1] == pytest.approx(
        read_png("paint/m_roughness.png")[:12, -1, 0] / 255, abs=1e-4
    )
    assert roughness[-1] == pytest.approx(0.8, abs=1e-4)
    assert 255 * written("diffuse")[-1, 3] == pytest.approx([0x55, 0x33, 0x11], abs=0.01)
    run("cook", "out", "-o", "cooked")


@pytest.mark.parametrize("metal, dirt", [(0.2, 0.8), (0.6, 0.15)])
def test_a_border_is_nearer_the_two_highlights_than_mixed_roughness_is(metal, dirt):
    write_png("ramp.png", RAMP)
    base = f"albedo=0.9,metallic=1,roughness={metal}"
    run("layer", base, "--over", f"albedo=0.2,roughness={dirt}", "--mask", "ramp.png", "-o", "out")
    mask, angle = RAMP[0, 1:-1, None] / 255, np.linspace(0, np.pi / 2, 4000)

    def ggx(roughness):
        return roughness**4 / (np.cos(angle) ** 2 * (roughness**4 - 1) + 1) ** 2

    def error(roughness):
        truth = (1 - mask) * 0.9 * ggx(metal) + mask * 0.04 * ggx(dirt)
        gap = np.sqrt(truth) - np.sqrt((0.9 - 0.86 * mask) * ggx(roughness))
        return (gap**2 * np.sin(2 * angle)).sum()

    assert error(written("roughness")[0, 1:-1]) < 0.2 * error(metal + (dirt - metal) * mask)


def test_detail_agrees_with_filament(rng):
    write_png("m/m_normal.png", bumpy_normals(rng, 64, 64))
    write_png("detail.png", bumpy_normals(rng, 64, 64))
    run("layer", "m", "--detail-normal", "detail.png", "-o", "out")
    shell("normal-blending", "m/m_normal.png", "detail.png", "theirs.exr")
    theirs = normals_of(packed("pack", "theirs.exr", "--as", "data")[0])
    assert degrees_between(normals_of(written("normal")), theirs).max() < 1
    assert written("roughness") == pytest.approx(0.5, abs=1e-4)


def test_detail_tiles_and_what_is_too_fine_becomes_roughness():
    write_png("m/m_roughness.png", solid(51, 16))
    slopes = np.array([[[0.3, 0, 1]] * 2 + [[-0.3, 0, 1]] * 2] * 4)
    write_png("n.png", (unit(slopes) + 1) * 32767.5, bits=16)
    words = ("layer", "m", "--model", "ggx", "--detail-normal", "n.png", "-o", "out")
    run(*words, "--detail-tiles", 4, "--detail-gloss", 0.6)
    assert degrees_between(normals_of(written("normal")), np.tile(slopes, (4, 4, 1))).max() < 0.01
    assert written("roughness") == pytest.approx(0.1, abs=1e-4)
    run(*words, "--detail-tiles", 32)
    assert degrees_between(normals_of(written("normal")), np.array([0, 0, 1])).max() < 0.01
    assert written("roughness") == pytest.approx(
        (0.2**4 + 2 * (1.09**0.5 - 1)) ** 0.25, abs=1e-3
    )


def test_a_cavity_darkens_one_colour_and_keeps_its_hue():
    write_png("c.png", RAMP)
    words = ("layer", "albedo=0.6,0.3,0.1", "--cavity", "c.png", "--cavity-weight", 0.5, "-o")
    factor = 0.5 + 0.5 * RAMP[..., None] / 255
    run(*words, "out")
    assert to_linear(written("basecolor")) == pytest.approx(factor * [0.6, 0.3, 0.1], abs=1e-4)
    run(*words, "spec", "--cavity-into", "specular")
    assert to_linear(written("specular", "spec")) == pytest.approx(
        factor * np.full(3, 0.04), abs=1e-4
    )
    assert to_linear(written("diffuse", "spec")[0, 0]) == pytest.approx([0.6, 0.3, 0.1], abs=1e-4)


@pytest.mark.parametrize(
    "words, said",
    [
        (["--over", "albedo=1"], "needs one --mask"),
        (["--mask", "1"], "needs one --mask"),
        (["--over", "albedo=1", "--mask", "wide.png"], "at 64x16 it has another shape"),
        (["--over", "rougness=1", "--mask", "1"], "did you mean 'roughness'"),
        (["--over", "a=b=c", "--mask", "1"], "ROLE=MAP"),
        (["--over", "gone", "--mask", "1"], "gone: no such file"),
        (["--over", "albedo=1", "--mask", "gone.png"], "gone.png: no such file"),
        (["--over", "albedo=1", "--mask", "1"] * 16, "limit of 16"),
        (["--cavity-weight", 0.5], "add --cavity"),
        (["--name", "../m"], "cannot start a file's name"),
    ],
)
def test_layer_refuses(rng, words, said):
    write_png("wide.png", solid(9, 64, 16))
    assert said in refusal("layer", write_material("m", rng), *words, "-o", "out")
    assert not Path("out").exists()


def test_converting_and_cooking_count_the_same_clamped_gloss():
    # Roughness 0.1 is the power 2 / 0.1^4 - 2, far above 2048, and 0.5 is the power 30.
    roughness = np.full((8, 8, 1), 128)
    roughness[:2] = 26
    write_png("m/m_roughness.png", roughness)
    write_png("m/m_albedo.png", solid((90, 90, 90), 8))
    for command in (("convert", "--to", "specular-gloss"), ("cook",)):
        (result,) = results(*command, "m", "-o", command[0])
        (note,) = [note for note in result["diagnostics"] if note["code"] == "gloss-clamped"]
        assert "25%" in note["arguments"]
