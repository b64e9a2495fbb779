"""Lists made by hand. Each is invented, and each expected tree is the one that the test wrote into the file."""

from itertools import count

import pytest

from durance_shared.core.errors import InputError
from tests.answers import codes
from tests.gateway.imports.test_bom import imported, sketch


def check(body, tree, warning, key="name"):
    result = imported(body)
    assert sketch(result["root"], key) == tree
    assert warning in codes(result) if warning else not codes(result)


@pytest.mark.parametrize(
    ("body", "quantities", "warning"),
    [
        ("Name,Qty per pack,Qty to order,Qty used,Spare qty\nHub,10,1,2,1\nPin,50,2,8,4", (2, 8), "count_ignored"),
        ("Name,Units sold,Units needed\nHub,10,2\nPin,50,8", (2, 8), None),
        ("Name,# Parts Req,Parts/Pkg\nHub,2,10\nPin,8,50", (2, 8), None),
        ("Name,Qty,Qty needed\nHub,10,2\nPin,50,8", (2, 8), "count_ignored"),
        ("Name,Quantity,# per robot\nHub,4,2\nPin,50,8", (2, 8), "count_ignored"),
        ("Name,Qty,Qty on hand,Qty needed\nHub,2,1,1\nPin,8,3,5", (2, 8), "count_ignored"),
        ("Name,Total qty\nHub,2\nPin,8", (2, 8), None),
        ("Name,Order qty\nHub,2\nPin,8", (2, 8), "quantity_guessed"),
        ("Name,Qty,Qty\nHub,2,2\nPin,8,8", (2, 8), "count_ignored"),
        # For five machines, and then for assemblies that have no rows.
        ("Name,Qty,Total qty\nHub,2,10\nPin,8,40", (2, 8), "count_ignored"),
        ("Name,Qty,Total qty\nHub,1,2\nPin,2,8", (2, 8), "quantity_guessed"),
        ("Name,Qty arm,Qty base,Total qty\nHub,2,,2\nPin,3,5,8", (2, 8), "quantity_guessed"),
        ("Name,Quantity,,Price\n,Pack,Need,\nHub,10,2,3\nPin,50,8,4", (2, 8), "count_ignored"),
        ("Name,Qty,Notes\nHub,2,steel,turned\nPin,8,", (2, 8), "long_rows"),
        ("Name,Qty per leg,Total\nHub,2,2\nPin,2,8", (2, 8), "quantity_guessed"),
        ("Name,<FONT size=3.5>Qty\nHub,2\nPin,8", (2, 8), None),
        ("名称,数量\nHub,两个\nPin,八", (2, 8), None),
    ],
    ids=count(),
)
def test_the_quantity_is_what_the_machine_needs(body, quantities, warning):
    check(body, "(Hub*{} Pin*{})".format(*quantities), warning)


@pytest.mark.parametrize(
    ("body", "tree", "warning"),
    [
        ("Drum,2\nHook,1", "(Drum*2 Hook)", "quantity_guessed"),
        ("Drum,,PCS\nHook,2.0,pcs\nRope,4.0,pcs\nPin,1.0,pcs", "(Drum Hook*2 Rope*4 Pin)", "quantity_missing"),
        ("4x,Drum\n2x,Hook", "(Drum*4 Hook*2)", "name_guessed"),
        ("Parts\n1,Drum,2\n2,Hook,1\n3,Rope,4", "(Drum*2 Hook Rope*4)", "name_guessed"),
        ("Hoist,Drum,2,pcs\nHoist,Rope,4,m\nHoist,Hook,3,pcs", "(Drum*2 Rope Hook*3)", "bulk_quantity"),
        # 2 × 3 = 6 and so on tell the count from a price in whole numbers.
        ("Item,Stock,Price,Sum\nDrum,2,3,6\nHook,4,1,4\nRope,3,2,6", "(Drum*2 Hook*4 Rope*3)", "quantity_guessed"),
        ("Item,Price\nDrum,2\nHook,1\nRope,4", "(Drum Hook Rope)", "no_quantity_column"),
        ("Supplier,Name of equipment\nAcme,Drum\nBolton,Hook", "(Drum Hook)", "name_guessed"),
        ("Part,Description,Qty\nDrum,http://a.example/x y,2\nHook,http://a.example/z w,1", "(Drum*2 Hook)", None),
        ("Name,Units\nDrum,2\nRope,3500mm\nPlate,10x20x3mm\nHook,1", "(Drum*2 Rope Plate Hook)", "bulk_quantity"),
        ("Part,No.\nDrum,4\nHook,1\nRope,8", "(Drum*4 Hook Rope*8)", "quantity_guessed"),
        ("Name,Qty\nDrum,2\nFoam,1/2", "(Drum*2 Foam)", "bulk_quantity"),
        ("Item,Item,Qty\n1,Drum,2\n2,Hook,1", "(Drum*2 Hook)", None),
        ("Category,Part no,Qty\nDrum,D-1,2\nHook,,1", "(Drum*2 Hook)", "name_guessed"),
        ("Name,Qty\nDrum,2\nShim,see drawing", "(Drum*2 Shim)", "quantity_missing"),
    ],
    ids=count(),
)
def test_columns_are_told_by_their_cells(body, tree, warning):
    check(body, tree, warning)


@pytest.mark.parametrize(
    ("body", "tree", "warning"),
    [
        (
            "Type,Name,Qty\nSUB,Leg,4\nFAB,Foot,1\n,Pin,2\nSUB,Top,1\nCOM,Lid,1\n,Pin,3",
            "(Leg*4(Foot Pin*2) Top(Lid Pin*3))",
            "assembly_typed",
        ),
        (
            "Type,Name,Qty\nAssy,Desk,1\nAssy,Leg,4\n,Pin,2\nAssy,Top,1\n,Lid,1",
            "Desk(Leg*4(Pin*2) Top(Lid))",
            "assembly_typed",
        ),
        ("Name,Qty\nLeg assy,4\nPin,2\n\nTop assy,1\nLid,1", "(Leg assy*4(Pin*2) Top assy(Lid))", "assembly_typed"),
        ("Assembly,Part,Qty\nLeg,,4\n,Pin,2\nTop,,1\n,Lid,1", "(Leg*4(Pin*2) Top(Lid))", "name_borrowed"),
        ("Name,Qty\nLeg,4\n- Pin,2\nLid,1", "(Leg*4 - Pin*2 Lid)", "levels_unread"),
        ("Item,Name,Qty\n1,Leg,4\n,Pin,2\n2,Lid,1", "(Leg*4 Pin*2 Lid)", "levels_unread"),
        # One level of a CAD export has its assemblies anywhere.
        ("Type,Name,Qty\nPart,Lid,1\nAssembly,Leg,4\nPart,Pin,2", "(Lid Leg*4 Pin*2)", "levels_unread"),
        ("Type,Name,Qty\nAssy,Top,1\nAssy,Leg,4\nPart,Pin,2", "(Top Leg*4 Pin*2)", "levels_unread"),
        ("Module,Name,Qty\nDesk,Leg,4\nDesk,Lid,1\nLeg,Pin,2", "Desk(Leg*4(Pin*2) Lid)", "assembly_unlisted"),
        (
            "Module,Name,Qty\nPump,Pump,1\nPump,Hose,2\nTank,Tank,1",
            "(Pump(Pump Hose*2) Tank(Tank))",
            "assembly_unlisted",
        ),
        ("Level 1,Level 2,Qty\nLeg,,4\n,Pin,2\nLid,,1", "(Leg*4(Pin*2) Lid)", "level_columns"),
        ("L0,L1,Name,Qty\nx,,Leg,4\n,x,Pin,2\nx,,Lid,1", "(Leg*4(Pin*2) Lid)", "level_columns"),
        (",Name,Qty\n1,Leg,4\n1.1,Pin,2\n2,Lid,1", "(Leg*4(Pin*2) Lid)", None),
        ("Item,Name,Qty\n1.0E+00,Leg,4\n1.1E+00,Pin,2\n2.0E+00,Lid,1", "(Leg*4(Pin*2) Lid)", None),
        ("Item,Name,Qty\n1,Leg,4\n1.1,Pin,2\n1,Top,1\n1.1,Lid,3", "(Leg*4(Pin*2) Top(Lid*3))", "item_number_repeated"),
        ("Item,Name,Qty\n1.1,Pin,2\n1.2,Foot,1\n2.1,Lid,3", "((Pin*2 Foot) (Lid*3))", "assembly_unlisted"),
        ("Item,Name,Qty\n1,Leg,4\n1.1,Pin,2\n,Nut,2\n2,Lid,1", "(Leg*4(Pin*2 Nut*2) Lid)", "item_number_missing"),
        ("Item,Name,Qty\n1,Leg,4\n1.5,Pin,2\n2,Lid,1", "(Leg*4 Pin*2 Lid)", None),
        ("Name,Qty\nLeg,4\n  Pin,2" + "\nLid,1" * 7, f"(Leg*4 Pin*2{' Lid' * 7})", "indent_ignored"),
        ("Name,Qty,Shop\nLid,1,Acme\n\tLeg,4, Acme\nPin,2,Acme", "(Lid Leg*4 Pin*2)", "indent_ignored"),
    ],
    ids=count(),
)
def test_levels(body, tree, warning):
    check(body, tree, warning)


@pytest.mark.parametrize(
    ("body", "tree"),
    [
        ("Name,Qty\nLid,1\nLeg,4\nCable ties,\n\nPaint it red,", "(Lid Leg*4 Cable ties)"),
        ("Name,Qty\nLid,1\nLeg,4\nAll sizes are in millimetres.,", "(Lid Leg*4)"),
        ("Name,Qty,Cost\nLid,2,5\nShipping,1,9\nTax (13%),,2\nLow cost fan,,3", "(Lid*2 Low cost fan)"),
        ("Name,Qty,Cost\nLid,2,5\nLeg,4,8\nSubtotal,,13\nPaid by Ann,,6", "(Lid*2 Leg*4)"),
        ("Name,Qty,Shop\nLid,2,Acme\nNote 1:,,Made here\nLeg,4,Acme", "(Lid*2 Leg*4)"),
        ("Group,Name,Qty\nWidth,1200,\nTop,Lid,2\nBase,Leg,4", "(Lid*2 Leg*4)"),
        ("Qty,Name,Cost\n2,Lid,5\n4,Leg,8\nTotal,-----,13", "(Lid*2 Leg*4)"),
        ("# Desk\nName,Qty\nLid,2\n# Drawer,3\n# 10 washer,4", "(Lid*2 # 10 washer*4)"),
        ("Name,Qty,Shop\nTop:\nLid,2,Acme\nSeat\nPin,3,Acme\n\nBase:\nLeg,4,Acme", "(Lid*2 Seat Pin*3 Leg*4)"),
        ("Frame,36.5,Acme\nMotor,65.25,Acme\nBattery,33.75,Bolt & Co", "(Frame Motor Battery)"),
        ("Name,Qty\nLid,2\nTotal,\nWelding,\nLeg,4", "(Lid*2 Leg*4)"),
        ("Name,Price,Shop\nLid,2.5,Acme\nPin,0.5,Acme\n\nLegs:,,\nFoot,1.5,Acme", "(Lid Pin Foot)"),
    ],
    ids=count(),
)
def test_a_part_with_no_quantity_is_told_from_a_note(body, tree):
    assert sketch(imported(body)["root"], "name") == tree


@pytest.mark.parametrize(
    ("body", "words"),
    [
        ("Name,Short,Long\nRail,1,2\nPin,4,1\nLid,1,1", "'Short' or 'Long'.*`quantity=#2`"),
        ("Name,Items per small,Items per large\nRail,1,2", "'Items per small' or 'Items per large'"),
        ("Name,Qty\nRail,four", "'four' is not a number"),
        ("Name,Qty,MTTF (h),Notes\nRail,4,1,500,long", "Row 2 has 5 cells"),
        ("Dear Ann, thank you for the drawings.\nRegards, Bob", "set `column`"),
    ],
    ids=count(),
)
def test_a_doubt_is_a_question(body, words):
    with pytest.raises(InputError, match=words):
        imported(body)
