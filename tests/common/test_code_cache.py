"""A damaged cache of compiled code is replaced."""

import importlib.util

import pytest

from selgraph._common.runtime import compiled

DAMAGES = {
    "emptied": lambda content: b"",
    "cut short": lambda content: content[: len(content) // 2],
    "zeroed": lambda content: bytes(len(content)),
    "overwritten": lambda content: b"not a pickle",
}


@pytest.fixture
def run(tmp_path):
    """Calls a compiled function as a new process would, and says whether it came from the disk."""
    source = tmp_path / "loops.py"
    source.write_text("def triple(x):\n    return 3 * x\n")
    spec = importlib.util.spec_from_file_location("builtins", source)  # numba imports it by name
    module = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)

    def run():
        triple = compiled(module.triple)
        assert triple(14) == 42
        return "loaded" if triple.stats.cache_hits else "compiled"

    return run


@pytest.mark.parametrize("damage", DAMAGES)
@pytest.mark.parametrize("pattern", ["*.nbi", "*.nbc"], ids=["index", "code"])
def test_a_damaged_file_is_compiled_again_once(run, tmp_path, pattern, damage):
    assert [run(), run()] == ["compiled", "loaded"]
    (file,) = tmp_path.rglob(pattern)
    file.write_bytes(DAMAGES[damage](file.read_bytes()))
    assert [run(), run()] == ["compiled", "loaded"]


def test_damage_that_leaves_a_valid_pickle_is_noticed(run, tmp_path):
    run()
    (file,) = tmp_path.rglob("*.nbc")
    content = bytearray(file.read_bytes())
    inside_machine_code = slice(200, 700)
    content[inside_machine_code] = bytes(500)
    file.write_bytes(content)
    assert [run(), run()] == ["compiled", "loaded"]
