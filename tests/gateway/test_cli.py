import json

import pytest

from durance_gateway.cli import main


def test_the_combine_lists_its_worst_part_first(capsys):
    assert main(["assess", "--example", "combine"]) == 0
    rows = [line.split()[0] for line in capsys.readouterr().out.splitlines() if line.strip().endswith("misses")]
    assert rows == ["4.2.2.3.4", "4.2.2.3.1"]


def test_a_miss_is_exit_status_1(capsys):
    """The second support alone fails 16 % of the time, against a target of 10 %."""
    assert main(["assess", "--example", "maz-500a-pinion", "--json"]) == 1
    assert json.loads(capsys.readouterr().out)["verdict"] == "misses"


@pytest.mark.parametrize(
    ("root", "status", "word"),
    [('{id: "[b]\\e"}', 3, "[b] "), ("{id: a, lfe: 1}", 2, "`life`"), ("{id: a, id: b}", 2, "duplicate")],
)
def test_yaml_saved_as_utf_16(tmp_path, capsys, root, status, word):
    path = tmp_path / "product.yaml"
    path.write_text(f"target: {{unreliability: 1e-4, at: 1 ч}}\nroot: {root}\n", encoding="utf-16")
    assert main(["assess", str(path)]) == status
    output = "".join(capsys.readouterr())
    assert word in output
    assert "\x1b" not in output
