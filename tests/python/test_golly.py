"""Life against Golly, on a torus."""

import json
import re
import shutil
import subprocess
from pathlib import Path

import numpy as np
import pytest
from conftest import cytophone, trace

pytestmark = pytest.mark.skipif(not shutil.which("bgolly"), reason="bgolly is not installed")


def golly(cells, rule, generations, folder):
    """The live cells after so many generations, without their empty margins, and each population."""
    side = len(cells)
    body = "$".join("".join("bo"[cell] for cell in row) for row in cells)
    header = f"#CXRLE Pos={-(side // 2)},{-(side // 2)}\nx = {side}, y = {side}, rule = {rule}:T{side},{side}"
    (folder / "in.rle").write_text(f"{header}\n{body}!\n")
    command = ["bgolly", "-m", str(generations), "-i", "1", "-o", folder / "out.rle", folder / "in.rle"]
    log = subprocess.run(command, check=True, capture_output=True, text=True).stdout
    populations = [int(count.replace(",", "")) for count in re.findall(r"^\d+: ([\d,]+)$", log, re.M)]

    lines = (folder / "out.rle").read_text().splitlines()
    runs = re.findall(r"(\d*)([bo$])", "".join(line for line in lines if line[0] not in "#x"))
    rows = "".join(tag * int(count or 1) for count, tag in runs).split("$")
    return trimmed(
        [(y, x) for y, row in enumerate(rows) for x, tag in enumerate(row) if tag == "o"]
    ), populations


def trimmed(places):
    return (np.array(places) - np.min(places, axis=0)).tolist() if len(places) else []


@pytest.mark.parametrize("side", [14, 15, 32, 63, 64])
@pytest.mark.parametrize("birth, survival", [("3", "23"), ("36", "23"), ("3678", "34678"), ("1357", "1357")])
def test_random_soups_agree(side, birth, survival, tmp_path):
    for seed in range(3):
        life = {"size": side, "start": "random", "birth": birth, "survival": survival}
        params = {f"l1.life.{name}": value for name, value in life.items()}
        lines = trace(61, {**params, "l1.organism": "life", "l1.seed": seed, "l1.revive": "off"})
        cells, populations = golly(lines[0]["cells"], f"B{birth}/S{survival}", 60, tmp_path)
        assert [np.sum(line["cells"]) for line in lines] == populations
        assert trimmed(np.argwhere(lines[-1]["cells"])) == cells


@pytest.mark.parametrize("name", ["acorn", "rabbits"])
def test_gollys_own_life_105_files_live_as_they_do_in_golly(name):
    folder = Path(shutil.which("bgolly")).resolve().parents[1] / "share/golly/Patterns"
    path = next(folder.rglob(f"{name}.lif"), None) or pytest.skip("Golly's patterns are not installed")
    options = ["--generations=20", "--set=l1.life.size=64", "--set=l1.revive=off", "--pattern", path]
    lines = [json.loads(line) for line in cytophone("trace", *options).splitlines()]
    log = subprocess.run(["bgolly", "-m", "19", "-i", "1", path], check=True, capture_output=True, text=True)
    populations = [int(count) for count in re.findall(r"^\d+: (\d+)$", log.stdout, re.M)]
    assert [np.sum(line["cells"]) for line in lines] == populations
