"""Specular colours from indices and names."""

import csv
import io
import json
import os
import pty
import subprocess
from pathlib import Path

import numpy as np
import pytest

from support import BUILD, ROOT, Dds, refusal, results, run, to_srgb, write_json

# Johnson and Christy 1974, Physical Review B 9, 5056: nanometres, n and k.
CHROMIUM = [
    (342, 1.76, 2.58),
    (354, 1.84, 2.64),
    (368, 1.87, 2.69),
    (381, 1.92, 2.74),
    (397, 2.00, 2.83),
    (413, 2.08, 2.93),
    (431, 2.19, 3.04),
    (451, 2.33, 3.14),
    (471, 2.51, 3.24),
    (496, 2.75, 3.30),
    (521, 2.94, 3.33),
    (549, 3.18, 3.33),
    (582, 3.22, 3.30),
    (617, 3.17, 3.30),
    (659, 3.09, 3.34),
    (704, 3.05, 3.39),
    (756, 3.08, 3.42),
    (821, 3.20, 3.48),
    (892, 3.30, 3.52),
]

# Lagarde 2011, "Feeding a physically based shading model".
PUBLISHED = {
    "silver": (0.971519, 0.959915, 0.915324),
    "aluminium": (0.913183, 0.921494, 0.924524),
    "gold": (1, 0.765557, 0.336057),
    "copper": (0.955008, 0.637427, 0.538163),
    "nickel": (0.659777, 0.608679, 0.525649),
    "chromium": (0.549585, 0.556114, 0.554256),
    "titanium": (0.541931, 0.496791, 0.449419),
    "cobalt": (0.662124, 0.654864, 0.633732),
    "ice": 0.0179,
    "water": 0.0204,
    "milk": 0.0222,
    "skin": 0.028,
    "glass": 0.04,
    "quartz": 0.0456,
    "ruby": 0.0773,
    "crystal": 0.1111,
    "diamond": 0.1720,
}


def f0(*words, **options):
    return results("f0", *words, **options)[0]


def write_table(rows, path="t.csv"):
    Path(path).write_text("nm,n,k\n" + "".join(f"{a},{n},{k}\n" for a, n, k in rows))
    return path


def fresnel(index, cosine):
    """From the complex amplitudes."""
    inside = np.sqrt(index**2 - (1 - cosine**2) + 0j)
    s, p = (cosine - inside) / (cosine + inside), (index**2 * cosine - inside) / (
        index**2 * cosine + inside
    )
    return (abs(s) ** 2 + abs(p) ** 2) / 2


def test_glass_in_every_form():
    glass = f0(1.5)
    assert glass["linear"] == glass["linear_unclipped"] == pytest.approx([0.04] * 3)
    assert (glass["srgb8"], glass["hex"], glass["ior"], glass["class"]) == (
        [56] * 3,
        "#383838",
        1.5,
        "dielectric",
    )
    assert glass["srgb"] == pytest.approx(to_srgb([0.04] * 3), abs=1e-5)


def test_any_index_angle_and_medium_follows_fresnel(rng):
    for _ in range(25):
        n, k = rng.uniform(1, 4), rng.uniform(0, 6) * rng.integers(2)
        degrees, medium = rng.uniform(0, 90), rng.uniform(1, 2)
        index = complex(n, k) / medium
        got = f0(f"{n}+{k}i", "--angle", degrees, "--medium", medium)
        head_on, f82 = fresnel(index, 1), fresnel(index, 1 / 7)
        assert got["linear"] == pytest.approx(
            [fresnel(index, np.cos(np.radians(degrees)))] * 3, abs=2e-5
        )
        assert got["f82"] == pytest.approx([f82] * 3, abs=2e-5)
        assert got["f82_tint"][1] == pytest.approx(
            min(1, f82 / (head_on + (1 - head_on) * (6 / 7) ** 5)), abs=2e-5
        )


@pytest.mark.parametrize(
    "words, expected",
    [
        ((1, "--medium", 1.5, "--angle", 45), 1),
        ((1.5, "--angle", 90), 1),
        ((1,), 0),
        (("water", "--medium", "water", "--angle", 60), 0),
        (("0+1i",), 1),
    ],
)
def test_the_limiting_cases(words, expected):
    assert f0(*words)["linear"] == pytest.approx([expected] * 3, abs=1e-6)


@pytest.mark.parametrize(
    "text", ["0.27+2.78i", "0.27-2.78j", "0.27 + 2.78i", "0.27+i2.78", "2.7e-1+2.78I"]
)
def test_complex_indices(text):
    assert f0(text)["linear"][0] == pytest.approx(
        (0.73**2 + 2.78**2) / (1.27**2 + 2.78**2), abs=1e-6
    )


def test_a_measured_table_gives_the_published_colour():
    assert f0(write_table(CHROMIUM))["linear"] == pytest.approx(PUBLISHED["chromium"], abs=0.001)


@pytest.mark.parametrize("name", PUBLISHED)
def test_the_catalogue_gives_the_published_colour(name):
    assert f0(name)["linear"] == pytest.approx(np.broadcast_to(PUBLISHED[name], 3), abs=0.001)


def test_each_entry_is_cited_and_near_its_second_source():
    entries = json.loads((ROOT / "data/catalogue.json").read_text())["materials"]
    listed = results("f0", "--list")
    assert len(listed) >= 40
    for entry, result in zip(entries, listed, strict=True):
        assert result["class"] == entry["group"].replace("liquid", "dielectric"), entry["name"]
        if "check" not in entry:
            assert "no second measurement" in result["source"]
            continue
        tolerance = 0.11 if entry["group"] == "metal" else 0.005
        assert result["linear"] == pytest.approx(entry["check"]["f0"], abs=tolerance), entry["name"]
    names = [
        name
        for entry in entries
        for name in [entry["name"], *entry.get("aliases", "").split(", ")]
        if name
    ]
    assert len(set(names)) == len(names)


@pytest.mark.parametrize(
    "alias, name",
    [("Au", "gold"), ("aluminum", "aluminium"), ("Stainless-Steel", "stainless steel")],
)
def test_aliases(alias, name):
    assert f0(alias)["linear"] == f0(name)["linear"]


def test_out_of_gamut_is_shown_and_scaled_not_clipped():
    gold = f0("gold")
    assert gold["out_of_gamut"] and gold["linear_unclipped"][0] > 1.01
    assert gold["linear"] == pytest.approx(
        np.divide(gold["linear_unclipped"], gold["linear_unclipped"][0]), abs=1e-5
    )
    assert "unclipped" in run("f0", "gold").stdout and "unclipped" not in run("f0", "iron").stdout
    green = f0(
        write_table(
            [(360, 1, 0), (510, 1, 0), (511, 1, 20), (540, 1, 20), (541, 1, 0), (830, 1, 0)]
        )
    )
    assert green["linear_unclipped"][0] < 0 == green["linear"][0]


@pytest.mark.parametrize(
    "space, from_rec709",
    [  # SMPTE RP 177 and ITU-R BT.2087; ACES with Bradford
        ("display-p3", [[0.8225, 0.1775, 0], [0.0332, 0.9668, 0], [0.0171, 0.0724, 0.9105]]),
        ("rec2020", [[0.6274, 0.3293, 0.0433], [0.0691, 0.9195, 0.0114], [0.0164, 0.0880, 0.8956]]),
        ("acescg", [[0.6131, 0.3395, 0.0474], [0.0702, 0.9164, 0.0134], [0.0206, 0.1096, 0.8698]]),
    ],
)
def test_rgb_spaces(space, from_rec709):
    plain, wide = f0("gold"), f0("gold", "--space", space)
    assert wide["linear_unclipped"] == pytest.approx(
        np.dot(from_rec709, plain["linear_unclipped"]), abs=2e-4
    )
    assert wide["hex"] == plain["hex"]


@pytest.mark.parametrize(
    "words",
    [("--illuminant", name) for name in ("d50", "a", "e", "f2", "F11", "3200K")]
    + [("--observer", 1964)],
)
def test_other_light_keeps_grey_and_moves_colour(words):
    assert f0(3, *words)["linear"] == pytest.approx([0.25] * 3, abs=1e-6)
    assert (
        0.001 < np.abs(np.subtract(f0("gold", *words)["linear"], f0("gold")["linear"])).max() < 0.15
    )


def test_reverse():
    got = results("f0", "--reverse", 0.04, "#737373", "0.25,0.25,0.25")
    assert [row["ior"] for row in got] == pytest.approx([1.5, 2.414, 3], abs=1e-3)
    assert f0("--reverse", 0.04, "--medium", 1.2)["ior"] == pytest.approx(1.8)


def test_csv_keeps_names_as_text():
    name = write_table(CHROMIUM, '=1+"a",b.csv')
    header, *rows = csv.reader(io.StringIO(run("f0", name, 1.5, "--csv").stdout))
    first, second = (dict(zip(header, row, strict=True)) for row in rows)
    assert (first["name"], first["class"]) == ("'" + name, "metal")
    assert (second["linear_g"], second["srgb8_b"], second["hex"]) == ("0.04", "56", "#383838")


@pytest.mark.parametrize("no_color, swatch", [("", True), ("1", False)])
def test_a_swatch_appears_on_a_colour_terminal(no_color, swatch):
    screen, terminal = pty.openpty()
    subprocess.run(
        [BUILD / "burnish", "f0", "1.5"],
        stdout=terminal,
        env={**os.environ, "TERM": "xterm", "NO_COLOR": no_color},
        check=True,
    )
    assert (b"\x1b[48;2;56;56;56m" in os.read(screen, 4096)) == swatch
    os.close(screen), os.close(terminal)
    assert "\x1b" not in run("f0", 1.5).stdout


@pytest.mark.parametrize(
    "words, said",
    [
        (("glod",), "did you mean 'gold'?"),
        (("unobtainium",), "f0 --list"),
        ((0.04,), "--reverse"),
        (("1,5",), "write one as 1.5"),
        (("charcoal",), "only an albedo"),
        (("gone.csv",), "no such file"),
        ((1.5, "--medium", "gold"), "opaque"),
        ((1.5, "--illuminant", "d56"), "did you mean"),
        ((1.5, "--angle", 91), "from 0 to 90"),
        (("--reverse", 56), "#rrggbb"),
        ((), "needs an IOR"),
    ],
)
def test_refusals(words, said):
    assert said in refusal("f0", *words)


def test_a_bad_input_does_not_stop_the_others():
    got = results("f0", *[1.5, "glod", 2] * 200, status=2)
    assert [row["ok"] for row in got] == [True, False, True] * 200


@pytest.mark.parametrize(
    "value, expected, albedo",
    [
        ("gold", PUBLISHED["gold"], 0),
        ("t.csv", PUBLISHED["chromium"], 0),
        (2, [1 / 9] * 3, 0.18),
        ("1.5", [0.04] * 3, 0.18),
        ("1+2i", [0.5] * 3, 0),
        (0.5, [0.5] * 3, 0.18),
    ],
)
def test_material_files_take_names_indices_and_tables(value, expected, albedo):
    write_json("in/a.material.json", {"maps": {"specular": value}})
    write_table(CHROMIUM, "in/t.csv")
    run("cook", "in", "-o", "out", "--format", "rgba32f")
    assert Dds("out/a_specular.dds").texels()[0, 0, :3] == pytest.approx(expected, abs=0.001)
    assert Dds("out/a_albedo.dds").texels()[0, 0, 0] == pytest.approx(albedo)


def test_material_files_take_albedo_names_and_suggest_specular_ones():
    run(
        "cook",
        write_json("a.material.json", {"maps": {"albedo": "Desert sand"}}),
        "-o",
        ".",
        "--format",
        "rgba32f",
    )
    assert Dds("a_albedo.dds").texels()[0, 0, 0] == pytest.approx(0.4)
    for value, said in (("coper", "did you mean 'copper'?"), (56, "#rrggbb")):
        assert said in refusal(
            "cook", write_json("a.material.json", {"maps": {"specular": value}}), "-o", "."
        )
