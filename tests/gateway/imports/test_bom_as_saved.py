"""Lists as people save them. Each is invented, and each expected tree is the one that the test wrote into the file."""

import io
from itertools import count
from pathlib import Path

import pytest
from openpyxl import load_workbook

from durance_shared.core.errors import InputError
from tests.answers import codes
from tests.gateway.imports.test_bom import imported, sketch
from tests.workbooks import open_document, workbook

CATIA = """Bill of Material: Crane
Quantity\tPart Number\tType
2\tHook\tAssembly
1\tJib\tAssembly

Bill of Material: Hook
Quantity\tPart Number\tType
3\tPin\tPart

Bill of Material: Jib
Quantity\tPart Number\tType
1\tHook\tAssembly

Recapitulation of: Crane
Total parts: 9
Quantity\tPart Number\tNomenclature\tRevision
9\tPin\t\t"""
ODOO = "Product,Quantity,BoM Lines/Component,BoM Lines/Quantity\n"


def left_out(result):
    return {row["number"]: row["reason"] for row in result["table"]["rows_left_out"]}


@pytest.mark.parametrize(
    ("body", "tree", "rows"),
    [
        ("No,Name,Qty\n1,a,2\n2,b,3\nApproved,,5", "1*2 2*3", {4: "note"}),
        ("No,Name,Qty\n1,a,2\n2,b,3\nDrawn by,J. Doe,", "1*2 2*3", {4: "note"}),
        ("No,Name,Qty\n1,a,2\n2,b,3\n3,,\n4,,", "1*2 2*3", {4: "note", 5: "note"}),
        ("Name,Qty,Cost\na,2,4\nb,3,6\n,,10", "a*2 b*3", {4: "total"}),
        ("Name,Qty,Cost\na,2,4\nb,3,6\n,5,10", "a*2 b*3", {4: "total"}),
        ("Name,Qty,Cost\na,2,4\nSubtotal frame,,4\nb,3,6\nTotal cost:,5,10 EUR", "a*2 b*3", {3: "total", 5: "total"}),
        ("Benennung;Menge\na;2\nb;3\nSumme;5", "a*2 b*3", {4: "total"}),
        ("Name,Qty\nTotal station,2\nb,3", "Total station*2 b*3", {}),
        ("Name,Qty\nDrive,\na,2\nFrame,\nb,3", "a*2 b*3", {2: "heading", 4: "heading"}),
        ("Name,Qty\na,2\n\nFrame,\nb,3", "a*2 b*3", {4: "heading"}),
        ("Name,Qty,Cost\na,2,1\nPrinted parts,,9\nb,3,3", "a*2 b*3", {3: "heading"}),
        ("Name,Qty\na,2\n\nFrame,\nGlue,\nb,3", "a*2 Glue b*3", {4: "heading"}),
        ("Name,Qty\nPCB,\na,2\nb,3", "PCB a*2 b*3", {}),
        ("Name,Qty,MTTF (h)\na,2,9\nTotal flow meter,,5", "a*2 Total flow meter", {}),
        ("Name,Qty,Cost\na,2,1\nFrame,,\nb,3,1\nWheels,,\nc,4,1", "a*2 b*3 c*4", {3: "heading", 5: "heading"}),
        ("No,Name,Qty\n1,a,2\n2,b,3\nSign-off,J. Doe,5", "1*2 2*3", {4: "note"}),
        ("Name,Qty\na,2\nGrease,\nb,3", "a*2 Grease b*3", {}),
        ("Name,Qty,Shop\na,2,x\n\nPlywood,,yard\nGlue,,yard", "a*2 Plywood Glue", {}),
        ("Pump\nName,Qty\na,2\nb,0\nc,1", "a*2 c", {1: "above_header", 4: "not_in_product"}),
        ("Name,Qty,\na,2,\nb,1,\nQty,Name,Part no\n3,c,7", "a*2 b c*3", {4: "heading"}),
    ],
    ids=count(),
)
def test_rows_that_are_no_parts_are_left_out_and_listed(body, tree, rows):
    result = imported(body)
    assert (sketch(result["root"]), left_out(result)) == (f"product({tree})", rows)


@pytest.mark.parametrize(
    ("body", "key", "tree"),
    [
        ("Level,Item,Qty\n0,40-100,1\n1,40-220,2\n1,40-220,1", "part_number", "40-100(40-220*2 40-220)"),
        ("Item,Name,Qty\n5100,a,2\n5100-220,b,3", "part_number", "(5100*2 5100-220*3)"),
        ("Item,Qty\n6205,2\n6205-2RS,1\n6205-10,1", "part_number", "(6205*2 6205-2RS 6205-10)"),
        ("Part,Description,Qty\nP1,Shaft,1\nP2,Gear,2", "id", "product(Shaft Gear*2)"),
        ("Item,Qty\nBearing,2\nBearing 608,3", "name", "(Bearing*2 Bearing 608*3)"),
        ("Part,Qty,Description\nPulley,2,20 teeth\nPlate,1,", "name", "(Pulley*2 Plate)"),
        ("Part,Qty,Description\nP-1,2,Pulley\nP-2,1,", "part_number", "(P-1*2 P-2)"),
        ("Rep.;DESIGNATION;Qté\n1;Axe;2\n2;Roue;3", "name", "(Axe*2 Roue*3)"),
        ("序号,名称,数量（个）\n1,轴,2\n2,轮,3个", "name", "(轴*2 轮*3)"),
        ("名称,数量\n轴,２\n轮,3".encode("gbk"), "name", "(轴*2 轮*3)"),
        ("品名,個数\n軸,2\n歯車,3".encode("cp932"), "name", "(軸*2 歯車*3)"),
        ("Fixed components,Description,Qty\nScrew,long,2\nNut,,3", "name", "(Screw*2 Nut*3)"),
        ("Name,Number\na,2\nb,2\nc,1", "name", "(a*2 b*2 c)"),
        ("Name,Part quantity\na,2\nb,1", "name", "(a*2 b)"),
        (",Menge\nWelle,2\nLager,4", "name", "(Welle*2 Lager*4)"),
        ("Name,Qty\nRing\0\0,2\nPawl,4\n\0\0\0", "name", "(Ring*2 Pawl*4)"),
        ("Name,Qty\na,2 packs\nb,3 x\nc,x4\nd,3.5 L\ne,~5\nf,6-8\ng,?", "name", "(a*2 b*3 c*4 d e*5 f*8 g)"),
        ("Name,Qty\na,2\nb,3\nc,4\nd,0.75", "name", "(a*2 b*3 c*4 d)"),
        ("Name,Qty\nHoist,\n    Drum,2\n    Hook,1", "name", "Hoist(Drum*2 Hook)"),
        (CATIA, "part_number", "Crane(Hook*2(Pin*3) Jib(Hook(Pin*3)))"),
        (f"{ODOO}Wheel,4,Spoke,48\n,,Rim,4\nCart,1,Wheel,2", "name", "Cart(Wheel*2(Spoke*12 Rim))"),
        ("Item,Quantity,Item Code (Items),Qty (Items)\nF-1,1,,\n,,B-7,6\n,,B-8,2", "part_number", "F-1(B-7*6 B-8*2)"),
    ],
    ids=count(),
)
def test_columns_and_layouts(body, key, tree):
    assert sketch(imported(body)["root"], key) == tree


@pytest.mark.parametrize("repeated", ["Axle", ""])
def test_a_column_of_assemblies_groups_the_rows(repeated):
    body = f"Assembly,Name,Qty\nAxle,Hub,1\n{repeated},Bearing,2\nFrame,Rail,3"
    for result in imported(body), imported(body.replace("Assembly", "Where"), column=["parent=Where"]):
        assert sketch(result["root"]) == "product(Axle(Hub Bearing*2) Frame(Rail*3))"
    assert sketch(imported(body, levels="flat")["root"]) == "product(Hub Bearing*2 Rail*3)"


@pytest.mark.parametrize(
    ("body", "words"),
    [
        ("Name,Qty,Qty\na,1,2", "`quantity=#2` or `quantity=#3`"),
        ("Name,Qty (S),Qty (M)\na,1,2", "Set `column`"),
        ("Name,Qty\na,2x4", "not a number"),
        ("Name,Qty\na,2\n,7\nb,1", "Row 3"),
        (f"{ODOO}Cart,1,Wheel,2\nCart,1,Ski,2\n,,Pole,2", "has a list from row 2 too"),
        (f"{ODOO}Cart,4,Wheel,6", "for 4 of the parent"),
        (f"{ODOO}A,1,B,1\nB,1,A,1", "circle"),
        (workbook([["Name", "Qty"], ["a", "#REF!"]]), "#REF!"),
        (open_document([["Name", "Qty"], ["a", "#REF!"]]), "#REF!"),
    ],
    ids=count(),
)
def test_a_doubt_is_a_question(body, words):
    with pytest.raises(InputError, match=words):
        imported(body)


def test_any_column_can_be_chosen_by_its_number():
    result = imported("Name,Qty,Qty\na,1,2\nb,3,4", column=["quantity=#3"])
    assert sketch(result["root"]) == "product(a*2 b*4)"
    assert [column["field"] for column in result["table"]["columns"]] == ["name", None, "quantity"]
    headless = imported("a,2\nb,4", column=["name=#1", "quantity=#2"])
    assert (sketch(headless["root"]), headless["table"]["header_row"]) == ("product(a*2 b*4)", 0)


@pytest.mark.parametrize("body", ["Name,Qty,Spare qty\na,1,2", "Name,Fitted\na,4\nb,1"])
def test_an_ignored_column_of_counts_gets_a_warning(body):
    assert "count_ignored" in codes(imported(body))


INDENTED = [["Part number", "Name", "Qty"], ["0100", "Winch", "1"], ["0042", "  Drum", "2"]]
INDENTED += [["0007", "    Bearing", "3"], ["6205", "  Frame", "1"]]


# The xls file has the same rows, as LibreOffice saves them with indents and the number format 0000.
@pytest.mark.parametrize(
    "body", [open_document(INDENTED), Path(__file__).with_name("indented.xls").read_bytes()], ids=["ods", "xls"]
)
def test_indents_and_leading_zeros_survive(body):
    assert sketch(imported(body)["root"]) == "0100(0042*2(0007*3) 6205)"


def test_a_sheet_named_as_the_list_is_read_if_the_first_has_no_quantities():
    book = load_workbook(io.BytesIO(workbook([["Name", "Price"], ["x", 1]], [["Name", "Qty"], ["a", 2]])))
    book["S1"].title = "BOM"
    book.save(file := io.BytesIO())
    result = imported(file.getvalue())
    assert (sketch(result["root"]), result["table"]["sheet"]) == ("product(a*2)", "BOM")


def test_a_bearing_keeps_its_ratings_and_is_incomplete_until_it_has_loads(gateway):
    body = "Name;Qty;C (kN);C₀, kN;f₀;MTTF (h)\n6205;2;14,8;7,8;14;\nTapered roller bearing;1;38100 N;;;\nSeal;1;;;;1e9"
    root = gateway.post("/v1/imports/bom", content=body.encode()).json()["root"]
    ball, roller, _ = (child["life"] for child in root["children"])
    assert (ball["kind"], ball["design"], ball["calculation_factor"]) == ("ball", "deep_groove", 14)
    assert (ball["dynamic_rating"], ball["static_rating"]) == (
        {"value": 14.8, "unit": "kN"},
        {"value": 7.8, "unit": "kN"},
    )
    assert (roller["kind"], roller["dynamic_rating"]) == ("roller", {"value": 38100, "unit": "N"})
    assessed = gateway.post("/v1/assessments", json={"root": root, "target": {"reliability": 0.9, "at": "100 h"}})
    assert assessed.json()["verdict"] == "incomplete"
    assert "loads_missing" in codes(assessed.json())


def test_a_column_headed_c_is_no_rating_without_a_unit_of_force():
    assert imported("Name,Qty,A,B,C\na,1,x,,x")["unread_columns"] == ["A", "B", "C"]
    assert "ratings_unread" in codes(imported("Name,Qty,C,C0\na,1,14.8,7.8"))
