"""Products on several sheets or side by side. Each expected tree is the one that the test wrote into the file."""

import io
import zipfile

import pytest
from openpyxl import Workbook

from durance_shared.core.errors import InputError
from tests.answers import codes
from tests.gateway.imports.test_bom import imported, sketch

FRAME = "Name,Qty\nRail,4\nFoot,2\nBrace,3\nLid,1"
FRAME_PARTS = "Rail*4 Foot*2 Brace*3 Lid"
DRIVE = "Name,Qty\nMotor,1\nFoot,2"


def book(**sheets):
    """Each sheet is given as CSV."""
    workbook = Workbook(write_only=True)
    for name, text in sheets.items():
        sheet = workbook.create_sheet(name)
        for line in text.split("\n"):
            sheet.append(line.split(","))
    workbook.save(file := io.BytesIO())
    return file.getvalue()


def test_each_sheet_is_an_assembly_and_has_its_report():
    body = book(Notes="Paint it red", Frame=FRAME, Drive=f"{DRIVE}\nBelt,0")
    result = imported(body)
    assert sketch(result["root"]) == f"product(Frame({FRAME_PARTS}) Drive(Motor Drive/Foot*2))"
    assert {"sheets_joined", "other_sheets"} <= set(codes(result))
    assert result["warnings"][-1]["message"].startswith("Sheet 'Drive': ")
    (drive,) = result["further_tables"]
    assert (result["table"]["sheet"], drive["sheet"], drive["rows_left_out"][0]["number"]) == ("Frame", "Drive", 4)
    assert sketch(imported(body, sheet="Drive")["root"]) == "product(Motor Foot*2)"


def test_a_sheet_named_after_a_row_is_its_contents():
    result = imported(book(Cart="Name,Qty\nDrive,2\nSeat,1", Drive=DRIVE))
    assert sketch(result["root"]) == "product(Drive*2(Motor Foot*2) Seat)"


@pytest.mark.parametrize(
    "sheets",
    [
        {"Short": FRAME, "Long": f"{FRAME}\nKnob,1"},
        {"Cart v1": FRAME, "Cart v2": DRIVE},
        {"Frame": FRAME, "Purchase list": DRIVE},
        {"Old parts": DRIVE, "Frame": FRAME},
        {"Sheet1": FRAME, "Sheet2": "Item,Count,Shop\nMotor,1,Acme"},
        {"Prototype BOM": FRAME, "Market": "Item,Count,Shop\nMotor,1,Acme"},
        {"Frame": FRAME, "Drive": "Name,Qty"},
    ],
    ids=lambda sheets: "+".join(sheets),
)
def test_a_sheet_that_adds_nothing_is_named_and_not_read(sheets):
    result = imported(book(**sheets))
    assert (sketch(result["root"]), codes(result)) == (f"product({FRAME_PARTS})", ["other_sheets"])


def test_the_whole_list_is_read_in_place_of_an_extract():
    result = imported(book(Frame=FRAME, Everything=f"{FRAME}\nMotor,1\nBelt,1\nPulley,2"))
    assert sketch(result["root"]) == f"product({FRAME_PARTS} Motor Belt Pulley*2)"


def test_a_further_sheet_that_cannot_be_read_is_left_out_with_the_reason():
    result = imported(book(Frame=FRAME, Drive="Name,Qty\nMotor,2x4"))
    assert "Sheet 'Drive'" in result["warnings"][-1]["message"]
    assert "Row 2, column 'Qty'" in result["warnings"][-1]["message"]


def test_a_chosen_column_holds_for_the_sheets_with_the_same_header():
    sheets = {
        "Arm": "Name,Qty,Fitted\nLink,9,2",
        "Base": "Name,Qty,Fitted\nFoot,9,3",
        "Wiring": "Qty,Name,Price\n4,Plug,7",
    }
    result = imported(book(**sheets), column=["quantity=#3"])
    assert sketch(result["root"]) == "product(Arm(Link*2) Base(Foot*3) Wiring(Plug*4))"


def test_lists_side_by_side_are_assemblies():
    result = imported("Arm,,,Base,\nName,Qty,,Name,Qty\nLink,2,,Foot,3\n,,,Plate,1")
    assert (sketch(result["root"]), codes(result)) == ("product(Arm(Link*2) Base(Foot*3 Plate))", ["side_by_side"])


def test_lists_side_by_side_with_the_same_parts_are_a_question():
    body = "Name,Qty,Name,Qty\nRail,4,Rail,6\nFoot,2,Foot,3\nBrace,3,Brace,4\nLid,1,Lid,1"
    with pytest.raises(InputError, match="`quantity=#2` or `quantity=#4`"):
        imported(body)
    assert sketch(imported(body, column=["quantity=#4"])["root"]) == "product(Rail*6 Foot*3 Brace*4 Lid)"


def test_odd_time_stamps_in_the_archive_are_no_damage():
    plain = zipfile.ZipFile(io.BytesIO(book(Frame=FRAME)))
    with zipfile.ZipFile(file := io.BytesIO(), "w") as archive:
        for name in plain.namelist():
            member = zipfile.ZipInfo(name)
            # Its flags announce one time, and three follow.
            member.extra = b"UT\x0d\x00\x02" + bytes(12)
            archive.writestr(member, plain.read(name))
    assert sketch(imported(file.getvalue())["root"], "name") == f"({FRAME_PARTS})"
