import io
import json
import math
import os

import pytest

from durance_gateway.cli import main
from durance_shared import __version__


def test_the_combine_leads_with_its_risk_and_lists_its_missed_budgets_second(capsys):
    assert main(["assess", "--example", "combine"]) == 0
    headline, risks, budgets, warnings = capsys.readouterr().out.split("\n\n")
    assert headline.startswith("Combine harvester meets its target with a margin of 1.17")
    assert risks.splitlines()[2].split()[:6] == ["6", "Chopper", "7", "%", "43", "%"]
    assert [line.split()[0] for line in budgets.splitlines()[2:]] == ["4.2.2.3.4", "4.2.2.3.1"]
    assert warnings.count("Warning") == warnings.count("(4.2.2.3.4, 4.2.2.3.5)") == 1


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


def test_a_part_with_no_life_shows_no_prediction(tmp_path, capsys):
    path = tmp_path / "product.yaml"
    path.write_text("{target: {reliability: 0.9, at: 1 h}, root: {id: bare}}")
    main(["assess", str(path)])
    output = capsys.readouterr().out
    assert ["bare", "10", "%"] in map(str.split, output.splitlines())
    assert "Most of the risk" not in output


def test_a_near_miss_of_a_tiny_risk_is_not_rounded_away_nor_an_id_cut(tmp_path, capsys, monkeypatch):
    monkeypatch.setenv("COLUMNS", "80")
    root = f"{{id: {'Q' * 70}, life: {{type: fixed, unreliability: 1.0002e-11}}}}"
    (path := tmp_path / "product.yaml").write_text(f"target: {{unreliability: 1e-11, at: 1 h}}\nroot: {root}\nname: x")
    assert main(["assess", str(path)]) == 1
    output = capsys.readouterr().out
    assert "1 - 1.0002e-11, and 1 - 1e-11 is required" in output
    assert "1.0002 x" in output
    assert output.count("Q") == 2 * 70


def test_a_pipe_that_lacks_the_letters_of_a_name_still_gets_the_result(monkeypatch):
    def printed(*options):
        monkeypatch.setattr("sys.stdout", pipe := io.TextIOWrapper(io.BytesIO(), "cp1252", write_through=True))
        assert main(["assess", "--example", "combine", "--name", "Комбайн é", *options]) == 0
        return pipe.buffer.getvalue()

    assert b" meets its target" in printed()
    assert json.loads(printed("--json"))["name"] == "Комбайн é"


def test_a_reader_that_stops_early_does_not_change_the_exit_status(monkeypatch):
    reader, writer = os.pipe()
    os.close(reader)
    with open(writer, "w") as pipe:
        monkeypatch.setattr("sys.stdout", pipe)
        assert main(["assess", "--example", "combine"]) == 0


def test_a_service_that_cannot_load_is_an_error_and_not_a_miss(monkeypatch):
    def broken(settings):
        raise ImportError

    monkeypatch.setattr("durance_gateway.cli.assess.Services", broken)
    assert main(["assess", "--example", "combine"]) == 2


BOM = "Level;Name;Qty;MTTF (h)\n0;Вентилятор;1;\n1;Подшипник;2;40 000\n1;Кожух;0;\n".encode("cp1251")


def test_a_bill_of_materials_becomes_a_report_in_one_command(tmp_path, capsys):
    (path := tmp_path / "fan.csv").write_bytes(BOM)
    target = ["--reliability", "0.9", "--at", "1 year", "--days-per-year", "100", "--hours-per-day", "10"]
    assert main(["assess", str(path), *target, "--json", "--report", str(tmp_path / "fan.html")]) == 0
    # Two bearings at a constant rate, for 1000 h.
    assert json.loads(capsys.readouterr().out)["system"]["reliability"] == pytest.approx(math.exp(-2000 / 40_000))
    assert "were left out: row 4" in (tmp_path / "fan.html").read_text(encoding="utf-8")

    assert main(["assess", str(path), *target, "--report", str(path)]) == 2
    assert path.read_bytes() == BOM
    assert main(["assess", str(path)]) == 2
    assert "--reliability" in capsys.readouterr().err


def test_an_imported_document_is_assessed_and_its_target_can_be_replaced(tmp_path):
    (path := tmp_path / "fan.csv").write_bytes(BOM)
    document = str(tmp_path / "fan.yaml")
    assert main(["import", str(path), "--reliability", "0.9", "--at", "1000 h", "--output", document]) == 0
    assert main(["assess", document]) == 0
    assert main(["assess", document, "--unreliability", "0.01"]) == 1


def test_a_plan_is_printed_and_saved_and_no_key_is_needed(monkeypatch, capsys, tmp_path):
    monkeypatch.setenv("DURANCE_REQUIRE_KEY", "always")
    saved = tmp_path / "planned.yaml"
    assert main(["assess", "--example", "combine", "--reliability", "0.85", "--plan", str(saved)]) == 1
    assert " 1. Chopper (6): make it last" in capsys.readouterr().out
    assert "suggest" not in saved.read_text()
    assert main(["assess", str(saved), "--at", "1.2 year"]) == 0
    assert main(["assess", str(saved), "--plan", str(saved)]) == 2


def test_no_file_is_written_without_a_plan(capsys, tmp_path):
    (path := tmp_path / "product.yaml").write_text("{target: {mean_life: 1 h}, root: {id: bare}}")
    assert main(["assess", str(path), "--plan", str(tmp_path / "planned.json")]) == 3
    assert "There is no plan" in capsys.readouterr().out
    assert not (tmp_path / "planned.json").exists()


def test_the_input_that_is_ranked_first_can_be_swept_as_it_is_printed(capsys, tmp_path):
    path = tmp_path / "product.yaml"
    path.write_text("root: {id: seal, life: {type: exponential, mean: 1000, unit: h}}")
    product = [str(path), "--mean-life", "1500 h"]
    assert main(["sensitivity", *product]) == 0
    part, field, _, effect = capsys.readouterr().out.splitlines()[2].split()[:4]
    assert effect == "-1"
    plot = tmp_path / "plot.svg"
    assert (
        main(["sweep", *product, "--part", part, "--vary", field, "--values", "750", "3000", "--plot", str(plot)]) == 0
    )
    rows = [line.split()[:3] for line in capsys.readouterr().out.splitlines()[2:]]
    assert rows == [["750", "misses", "0.5"], ["3000", "meets", "2"]]
    assert plot.read_text().startswith("<svg")


def test_the_version_is_printed_without_a_subcommand(capsys):
    with pytest.raises(SystemExit) as ended:
        main(["--version"])
    assert ended.value.code == 0
    assert capsys.readouterr().out == f"durance {__version__}\n"


def test_import_says_what_it_wrote(tmp_path, capsys):
    (tmp_path / "list.csv").write_text("Level,Name,Quantity\n1,Motor,1\n1,Belt,2\n")
    assert main(["import", str(tmp_path / "list.csv"), "--output", str(tmp_path / "out.yaml")]) == 0
    assert f"Wrote {tmp_path / 'out.yaml'}." in capsys.readouterr().err


@pytest.mark.parametrize("terminal", [True, False])
def test_serve_gives_its_address_only_to_a_terminal(terminal, monkeypatch, capsys):
    monkeypatch.setattr("uvicorn.run", lambda *_, **__: None)
    monkeypatch.setattr("sys.stderr.isatty", lambda: terminal)
    assert main(["serve", "wear", "--port", "8123"]) == 0
    assert ("http://127.0.0.1:8123/" in capsys.readouterr().err) == terminal
