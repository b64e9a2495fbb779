"""Plain exports, which no reading for hand-made lists may change. Each is invented, with the tree that it lists."""

from itertools import count

import pytest

from tests.answers import codes
from tests.gateway.imports.test_bom import imported, sketch
from tests.gateway.imports.test_bom_sheets import book

HEADER = "Item no,Part number,Description,Qty"
WINCH = f"{HEADER}\n1,A-1,Drum,1\n2,A-2,Shaft,2\n3,A-3,Bearing,4"
TREE = f"{HEADER}\n1,S-1,Wheel,4\n1.1,P-1,Rim,1\n2,P-3,Frame,1"
CUT_LIST = "Item no,Qty,Description,Length\n1,4,Tube,500\n2,2,Angle,300"
CRATE = "Name,Qty\nCrate,1\nStrap,4"


def tree_of(body):
    return sketch(imported(body)["root"], "name")


@pytest.mark.parametrize(
    ("heading", "cells"),
    [
        ("Type", "Assembly,Part,Part,Part"),
        ("Type", "Assembly,Part,Assembly,Part"),
        ("Process", "Weldment,Turned,Bought,Bought"),
        ("Assembly", "Bolted,Bolted,Pressed,Glued"),
        ("System", "Metric,Metric,Imperial,Imperial"),
        ("Issue", "1,1.1,2,3"),
        ("Qty required", "10,20,40,10"),
    ],
)
def test_a_further_column_leaves_one_level_as_it_is(heading, cells):
    rows = zip(["1,A-1,Drum,1", "2,A-2,Shaft,2", "3,A-3,Brake,4", "4,A-4,Lid,1"], cells.split(","), strict=True)
    assert tree_of("\n".join([f"{HEADER},{heading}", *map(",".join, rows)])) == "(Drum Shaft*2 Brake*4 Lid)"


@pytest.mark.parametrize(
    ("body", "tree"),
    [
        ("Level,Name,Qty per,Required qty\n0,Cart,1,10\n1,Wheel,4,40\n2,Seal,2,80", "Cart(Wheel*4(Seal*2))"),
        ("Name,Qty,Spares,Total\nWheel,4,0,4\nSeal,2,2,4", "(Wheel*4 Seal*2)"),
        ("Name,Type,Qty\nFrame,Assembly,1\nShaft,Part,2\nKey,Part,4", "(Frame Shaft*2 Key*4)"),
        ("Name,Qty,Repair cost,MTTF (h)\n,-,$,h\nHub,2,40,9000\nPin,8,1,5000", "(Hub*2 Pin*8)"),
        ("Name,Zone\nHub,1\nPin,2\nLid,2", "(Hub Pin Lid)"),
        ("Name,Qty\nPump,2\nDelivery valve,\nShipping to site,\nMotor,1", "(Pump*2 Delivery valve Motor)"),
    ],
    ids=count(),
)
def test_the_parts_and_quantities_are_those_listed(body, tree):
    assert tree_of(body) == tree


@pytest.mark.parametrize(
    "sheets",
    [
        {"Sheet1": WINCH, "Sheet2": CUT_LIST},
        {"Winch": WINCH, "Drum": CUT_LIST},
        {"Winch": WINCH, "Acme": "Part number,Qty,Price\nA-2,20,6"},
        {"BOM": WINCH, "Purchased parts": f"{HEADER}\n3,A-3,Bearing,4"},
        {"Winch": WINCH, "Dispatch": CRATE},
        {"Winch copy": WINCH, "Dispatch": CRATE},
    ],
    ids=count(),
)
def test_another_sheet_adds_nothing_to_an_export(sheets):
    assert tree_of(book(**sheets)) == "(Drum Shaft*2 Bearing*4)"


def test_a_tree_is_not_given_up_for_a_sheet_of_its_parts():
    assert tree_of(book(Cart=TREE, Parts=f"{HEADER}\n1,P-1,Rim,4\n2,P-3,Frame,1")) == "(Wheel*4(Rim) Frame)"


@pytest.mark.parametrize(
    ("name", "is_bearing"),
    [
        ("Ball screw 20x10", False),
        ("Linear guide carriage", False),
        ("Linear ball bearing LM20", False),
        ("Ball screw support bearing", True),
        ("Trailer wheel bearing", True),
        ("Guide roller bearing", True),
        ("6205-2RS", True),
    ],
)
def test_a_rating_makes_no_bearing_of_a_guide_or_a_screw(name, is_bearing):
    result = imported(f"Name,Qty,C (kN)\n{name},1,14\nFrame,1,")
    assert ("life" in result["root"]["children"][0]) == is_bearing
    assert ("linear_ratings_left_out" in codes(result)) != is_bearing


def test_an_encoding_for_a_workbook_is_warned_of():
    assert "input_unused" in codes(imported(book(List=WINCH), encoding="cp1251"))
