"""Nothing is lost: to a reload, to a colleague's save, or to a newer list. Reliabilities are exp(−t·Σ 1/MTTF)."""

import re

import pytest
from openpyxl import Workbook

from tests.processes import http, until
from tests.step_files import step_file

pytestmark = pytest.mark.system


def set_seals_mean(designer, mean):
    designer.goes_to("Parts")
    designer.row("Seal").click()
    designer.enters("Mean", mean)


def test_work_and_its_history_outlast_a_reload_and_another_product(designer, pump):
    designer.opens(pump)
    set_seals_mean(designer, "50000")
    designer.sees("0.9608", designer.verdict)
    designer.page.reload()
    designer.sees("0.9608", designer.verdict)
    designer.opens(pump | {"name": "Another"})
    designer.sees("Another", designer.verdict)
    designer.goes_to("Open")
    designer.main.get_by_role("table").last.get_by_role("button", name="Pump", exact=True).click()
    designer.sees("0.9608", designer.verdict)
    designer.presses("Undo")
    assert designer.document() == pump


def test_an_unfinished_download_opens_again(designer, pump):
    del pump["root"]["children"][0]["life"]["mean"]
    designer.opens(pump)
    designer.sees("Seal › Life", designer.verdict)
    designer.drops("faulty.yaml", "root:\n  id: a\n  lfe: 1")
    designer.sees(re.compile("Line 3.*Did you mean “life”"), designer.page.get_by_role("alert"))
    assert designer.document() == pump


def test_the_workbook_goes_out_and_comes_back(designer, pump, tmp_path):
    designer.opens(pump)
    workbook = designer.downloads("Download the workbook").rename(tmp_path / "pump.xlsx")
    set_seals_mean(designer, "50000")
    designer.sees("0.9608", designer.verdict)
    designer.goes_to("Open")
    designer.page.locator("#file").set_input_files(workbook)
    designer.sees("0.9324", designer.verdict)

    listed = Workbook()
    listed.active.append(["Item", "Name"])
    listed.active.append(["1", "Fan belt"])
    drive = listed.create_sheet("Drive")
    for row in (["Item", "Name"], ["1", "Motor"], ["", "Total"]):
        drive.append(row)
    listed.save(tmp_path / "list.xlsx")
    designer.goes_to("Open")
    designer.page.locator("#file").set_input_files(tmp_path / "list.xlsx")
    designer.presses("Open as a new product")
    designer.sees("No life yet", designer.row("Fan belt"))
    designer.goes_to("List")
    designer.sees("Total", designer.main.get_by_role("row").filter(has_text="Drive"))


def test_both_are_kept_if_a_colleague_saved_meanwhile(designer, colleague, pump):
    designer.opens(pump | {"name": "Shared pump"})
    designer.saves()
    designer.sees("Saved as revision 1")
    colleague.page.reload()
    colleague.main.get_by_role("button", name="Shared pump", exact=True).first.click()
    set_seals_mean(colleague, "30000")
    colleague.saves()
    colleague.sees("Saved as revision 2")
    set_seals_mean(designer, "40000")
    designer.saves()
    designer.presses("Save as revision 3")
    designer.goes_to("Revisions")
    designer.sees("Made from revision 1")
    designer.sees(re.compile(r"Life › Mean30\s000\s*40\s000"))


def test_a_newer_list_keeps_the_lives_and_shows_its_changes(designer):
    designer.drops("fan.csv", "Item,Name,Qty\n1,Belt,1\n2,Clip,1")
    designer.row("Belt").click()
    designer.picks("Life", "A quoted figure")
    designer.enters("Value", "MTBF 20000 h")
    designer.sets_target("0.9", "1000")
    designer.drops("fan-b.csv", "Item,Name,Qty,MTTF (h)\n1,Guard,1,100000\n3,Belt,2,")
    designer.presses("Update this product")
    designer.sees("0.8958", designer.verdict)
    designer.sees(re.compile("Belt.*Quantity12"), designer.main)
    designer.sees("Guard", designer.main)
    designer.presses("Undo")
    assert [part["name"] for part in designer.document()["root"]["children"]] == ["Belt", "Clip"]


def test_a_column_is_reassigned_and_a_refused_list_is_read_otherwise(designer):
    designer.drops("gap.csv", "Level,Name,Qty,Spares,MTTF (h)\n0,Cover,1,1,50000\n2,<b>pin</b>,1,3,50000")
    designer.sees("Row 3 ('<b>pin</b>')", designer.main)
    designer.picks("Levels", "Flat")
    designer.sets_target("0.9", "1000")
    designer.sees("0.9608", designer.verdict)
    designer.goes_to("List")
    designer.picks("Read Spares as", "Quantity")
    designer.sees("0.9231", designer.verdict)


def test_a_part_that_is_kept_in_the_library_gives_later_exports_their_lives(designer, pump):
    pump["root"]["children"][0]["part_number"] = "S-20"
    designer.opens(pump)
    designer.row("Seal").click()
    designer.presses("Keep in the library")
    designer.sees("Kept 1 part number")
    designer.enters("Mean", "5000")
    designer.presses("Keep in the library")
    designer.presses("Replace")
    until(lambda: http.get(f"{designer.url}/v1/library/parts/S-20").json()["entry"]["life"]["mean"] == 5000)
    designer.drops("new.STEP", step_file({"top": {"S-20": 3}}).decode())
    designer.presses("Open as a new product")
    designer.sees("The library knows 1 part number")
    designer.sets_target("0.9", "100")
    designer.sees("0.9418", designer.verdict)
