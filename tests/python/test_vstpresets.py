"""The `.vstpreset` files that `cargo xtask bundle` writes, as JUCE reads them."""

import numpy as np
from conftest import TARGET, cytophone
from daw import Daw, preset

FOLDER = TARGET / "bundled" / "VST3 Presets" / "Cytophone" / "Cytophone"


def test_there_is_one_for_every_factory_patch_and_it_sounds_like_that_patch(tmp_path):
    assert {path.stem for path in FOLDER.glob("*.vstpreset")} == set(cytophone("presets").splitlines())
    for name in ["Acid Automaton", "Foundry Bell"]:
        daw = Daw()
        assert daw.plugin.load_vst3_preset(str(FOLDER / f"{name}.vstpreset"))
        audio = daw.render(1.0, keys=[48])
        assert abs(audio).max() > 0.02
        assert np.array_equal(audio, Daw().load(preset(name, {}), tmp_path).render(1.0, keys=[48]))
