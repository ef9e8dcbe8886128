"""OpenEXR's layers, windows, alpha and lossy encodings. The library's own tools encode, and decode
for comparison."""

import ctypes
import ctypes.util
import struct
from pathlib import Path

import numpy as np
import pytest

from image_files import as_rgba, light, samples, set_exr_attribute
from support import Dds, packed, refusal, results, run, shell, smooth_noise, solid
from support import write_exr, write_json


def stored(path):
    return packed("pack", path, "--as", "data", "--levels", 1)[0]


def layer(name, endings="RGB"):
    return [f"{name}.{ending}" for ending in endings]


@pytest.mark.parametrize("compression", ["dwaa", "dwab", "b44", "b44a"])
@pytest.mark.parametrize("sample", ["f2", "f4"])
def test_a_lossy_layer_decodes_as_the_library_decodes_it(rng, compression, sample):
    names = layer("View.Combined", "RGBA") + layer("View.AO") + ["View.Depth.Z", "View.Mask.Y"]
    image = 9 * smooth_noise(rng, 45, 37, len(names), cell=9) ** 3 - 0.3
    image[:12] = 0.5  # which makes flat blocks, and runs
    write_exr("plain.exr", image, names, sample, origin=(-3, 5))
    shell("exrmaketiled", "-t", 32, 28, "-z", compression, "plain.exr", "lossy.exr")
    shell("exrmaketiled", "-z", "none", "lossy.exr", "decoded.exr")
    ours, theirs = stored("lossy.exr"), stored("decoded.exr")
    assert np.abs(ours - image[..., :4]).mean() < 0.1
    assert ours == pytest.approx(theirs, rel=0.005, abs=1e-6) and (ours == theirs).mean() > 0.98
    assert "main one of its layers" in results("info", "lossy.exr")[0]["left_out"][0]


def test_layers_whose_order_under_dwa_is_uncertain_get_a_warning():
    for name, is_uncertain in (("AO", True), ("Diffuse", False)):
        write_exr("plain.exr", solid((1, 1, 1, 0, 0, 0), 32), [*"RGB", *layer(name)])
        shell("exrmaketiled", "-z", "dwaa", "plain.exr", "a.exr")
        assert stored("a.exr") == pytest.approx(1, abs=0.01)
        assert ("different orders" in run("info", "a.exr").stderr) == is_uncertain


@pytest.mark.parametrize("compression", [3, 4, 6, 8], ids=["zip", "piz", "b44", "dwaa"])
def test_luminance_and_subsampled_chroma(rng, compression):
    image = np.ones((40, 36, 4), "f2")
    image[..., :3] = 0.5 + smooth_noise(rng, 36, 40, 3, cell=20)
    library, pointer = ctypes.CDLL(ctypes.util.find_library("OpenEXR")), ctypes.c_void_p
    library.ImfNewHeader.restype = library.ImfOpenOutputFile.restype = pointer
    header = pointer(library.ImfNewHeader())
    library.ImfHeaderSetDisplayWindow(header, 0, 0, 35, 39)
    library.ImfHeaderSetDataWindow(header, 0, 0, 35, 39)
    library.ImfHeaderSetCompression(header, compression)
    file = pointer(library.ImfOpenOutputFile(b"a.exr", header, 0x30))  # WRITE_YC
    sizes = ctypes.c_size_t(1), ctypes.c_size_t(36)
    assert library.ImfOutputSetFrameBuffer(file, pointer(image.ctypes.data), *sizes)
    assert library.ImfOutputWritePixels(file, 40) and library.ImfCloseOutputFile(file)
    assert np.abs(stored("a.exr") - image).mean() < 0.01


@pytest.mark.parametrize(
    "names, picked",
    [
        ("RG", [0, 1, -1]),
        ("RGA", [0, 1, -1, 2]),
        (layer("N", "XY"), [0, 1, -1]),
        (layer("rgba", ["red", "green", "blue", "alpha"]), [0, 1, 2, 3]),
        (layer("albedo") + layer("beauty"), [3, 4, 5]),
        (["height", "A"], [0, 1]),
    ],
)
def test_more_ways_to_name_channels(rng, names, picked):
    image = rng.integers(1, 99, size=(4, 5, len(names)))
    expected = np.dstack([image, np.zeros((4, 5))])[..., picked]
    assert (samples(write_exr("a.exr", image, names), 1) == as_rgba(expected, 1)).all()


@pytest.mark.parametrize("xy", [(0.2, 0.5), (-0.6, 0)])
def test_two_channels_are_a_normals_x_and_y(xy):
    normal = packed("pack", write_exr("n.exr", solid(xy), "RG"), "--as", "normal")[0]
    assert normal[0, 0] == pytest.approx([0.2, 0.5, 0.9, 1], abs=1e-6)


def test_the_image_is_the_display_window(rng):
    canvas = np.zeros((30, 30, 3))
    canvas[10:16, 8:17] = rng.integers(1, 99, size=(6, 9, 3))
    for left, top in [(0, 0), *rng.integers(20, size=(5, 2))]:
        right, bottom = left + rng.integers(10), top + rng.integers(10)
        write_exr("a.exr", canvas[10:16, 8:17], origin=(-2, 0))
        window = struct.pack("<4i", left - 10, top - 10, right - 10, bottom - 10)
        set_exr_attribute("a.exr", "displayWindow", "box2i", window)
        assert (samples("a.exr", 1)[..., :3] == canvas[top : bottom + 1, left : right + 1]).all()
    assert "outside its display window" in results("info", "a.exr")[0]["left_out"][0]


def test_a_file_without_its_display_window_is_refused():
    whole = Path(write_exr("a.exr", solid((1, 2, 3)))).read_bytes()
    Path("a.exr").write_bytes(whole.replace(b"displayWindow", b"displayWindoz"))
    assert "damaged" in refusal("info", "a.exr")


def test_alpha_is_divided_out_of_colour_alone():
    texels = np.array([[(0.1, 0.2, 0.05, 0.25), (0.3, 0.3, 0.3, 0)]])
    write_exr("m_albedo.exr", texels, "RGBA")
    assert stored("m_albedo.exr") == pytest.approx(texels)
    color = packed("pack", "m_albedo.exr", "--as", "color", "--separate-alpha")[0]
    assert color[0] == pytest.approx(np.array([(0.4, 0.8, 0.2, 0.25), (0.3, 0.3, 0.3, 0)]))
    assert light(write_exr("grey.exr", solid((0.1, 0.5)), "YA"))[0, 0, 0] == pytest.approx(0.2)


def test_an_alpha_that_holds_gloss_is_not_divided_out():
    write_exr("a.exr", solid((0.1, 0.2, 0.05, 0.25)), "RGBA")
    write_json("m.json", {"maps": {"albedo": "a.exr", "gloss": "a.exr:a"}})
    run("cook", "m.json", "--format", "rgba32f", "-o", "out")
    assert Dds("out/m_albedo.dds").texels()[0, 0, :3] == pytest.approx([0.1, 0.2, 0.05], abs=1e-3)
