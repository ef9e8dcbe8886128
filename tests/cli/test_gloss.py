import itertools

import numpy as np
import pytest

from support import read_png, refusal, results, run, write_png


def all_units(roughness, low=2, high=2048):
    power = 2 / roughness**4 - 2
    return {
        "gloss": np.log(power / low) / np.log(high / low),
        "power": power,
        "roughness": roughness,
        "smoothness": 1 - roughness,
        "alpha": roughness**2,
    }


UNITS = list(all_units(0.5))


@pytest.mark.parametrize("unit", UNITS)
@pytest.mark.parametrize("low, high", [(2, 2048), (1, 8192), (0.5, 1e5)])
def test_each_unit_gives_all_five(rng, unit, low, high):
    expected = [all_units(roughness, low, high) for roughness in rng.uniform(0.2, 0.8, 20)]
    got = results(
        "gloss", *(row[unit] for row in expected), "--from", unit, "--power-range", f"{low}:{high}"
    )
    for row, result in zip(expected, got, strict=True):
        assert {name: result[name] for name in UNITS} == pytest.approx(row, rel=2e-5)


def test_one_unit_prints_bare_numbers():
    assert run("gloss", 0, 0.5, 1, "--from", "gloss", "--to", "power").stdout == "2\n64\n2048\n"


def test_gloss_moves_between_power_ranges():
    done = run("gloss", 0.5, "--from", "gloss", "--to", "gloss", "--to-power-range", "1:4096")
    assert done.stdout == "0.5\n"  # 64 is the geometric middle of both
    assert (
        run("gloss", 1, "--from", "gloss", "--to", "gloss", "--to-power-range", "1:4096").stdout
        == "0.916667\n"
    )


def test_the_ends_are_clamped_and_said_to_be():
    mirror, matte = results("gloss", 0, 1, "--from", "roughness")
    assert (mirror["gloss"], mirror["power"], mirror["clamped"]) == (1, None, True)
    assert (matte["gloss"], matte["power"], matte["clamped"]) == (0, 0, True)
    assert "clamped" in run("gloss", 0, "--from", "roughness", "--to", "gloss").stderr
    assert run("gloss", 0, "--from", "roughness", "--to", "alpha").stderr == ""


def test_a_bad_value_does_not_stop_the_others():
    done = run("gloss", 0.5, "rough", -1, 0.25, "--from", "roughness", "--to", "alpha", status=2)
    assert done.stdout == "0.25\n0.0625\n" and len(done.stderr.splitlines()) == 2


@pytest.mark.parametrize("text", ["2048:2", "0:10", "2", "a:b", "4:4"])
def test_bad_power_ranges_are_refused(text):
    assert "power range" in refusal("gloss", 1, "--from", "gloss", "--power-range", text)


@pytest.mark.parametrize("source, target", list(itertools.permutations(UNITS, 2)))
def test_images_convert_at_sixteen_bits(source, target):
    scales = {name: 2048 if name == "power" else 1 for name in UNITS}
    roughness = np.linspace(0.18, 0.4, 200001)
    table = all_units(roughness)
    codes = np.rint(table[source][1000:193000:3000] / scales[source] * 65535).reshape(4, 16)
    order = np.argsort(table[source])
    expected = np.interp(codes / 65535 * scales[source], table[source][order], table[target][order])
    write_png("in.png", codes, 16)
    run("gloss", "in.png", "--from", source, "--to", target, "-o", "out.png")
    assert read_png("out.png")[..., 0] / 65535 == pytest.approx(expected / scales[target], abs=1e-5)


def test_an_image_reports_the_share_that_was_clamped():
    write_png("orm.png", np.array([[[9, 0, 9], [9, 128, 9], [9, 100, 9], [9, 255, 9]]]))
    (result,) = results("gloss", "orm.png:g", "--from", "roughness", "-o", "out.png")
    assert result["clamped_fraction"] == 0.5
    middle = [round(255 * all_units(code / 255)["gloss"]) for code in (128, 100)]
    assert read_png("out.png").ravel().tolist() == [255, *middle, 0]
    assert "red is used" in run("gloss", "orm.png", "--from", "roughness", "-o", "out.png").stderr
