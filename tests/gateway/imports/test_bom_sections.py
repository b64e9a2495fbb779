"""Titles and counts over groups of rows. Each list is invented, and each tree is the one that it was written from."""

from itertools import count

import pytest

from durance_shared.core.errors import InputError
from tests.gateway.imports.test_bom import imported, sketch
from tests.gateway.imports.test_bom_by_hand import check

PARTS = "Name,Qty\nLid,1\nLeg,4\n\n"


@pytest.mark.parametrize(
    "section",
    [
        "Tools,\nHex key,1\nSaw,1",
        "Tools for assembly:,\nHex key,1",
        "Lights (optional),\nLamp,2",
        "Recommended spares,\nLeg,1",
        "Purchase order,\nDescription,Qty\nTube,10",
        "Tools,Qty\nSaw,1",
    ],
    ids=count(),
)
def test_a_section_that_is_not_of_the_machine_is_left_out(section):
    check(f"{PARTS}{section}\n\nDrive,\nMotor,2", "(Lid Leg*4 Motor*2)", "section_left_out")


@pytest.mark.parametrize(
    "title", ["Toolhead", "Hardware and tools", "Rack for tools", "Item 3 is optional", "Non-optional", "Frame rev B"]
)
def test_a_title_that_only_resembles_one_keeps_its_parts(title):
    assert sketch(imported(f"{PARTS}{title},\nPin,2")["root"], "name") == "(Lid Leg*4 Pin*2)"


@pytest.mark.parametrize(
    "table", ["Rev,Description,Date\nA,First issue,May", "Purchase order,,\nName,Price,Qty\nTube,4.5,10"], ids=count()
)
def test_another_table_under_a_numbered_list_is_left_out_and_reported(table):
    body = f"Item,Name,Qty\n1,Lid,1\n2,Leg,4\n3,Pin,2\n\n{table}"
    check(body, "(Lid Leg*4 Pin*2)", "section_left_out")
    assert imported(body)["table"]["rows_left_out"][-1]["reason"] == "not_in_product"


@pytest.mark.parametrize("title", ["Leg (x4)", "Leg x4", "Leg - 4x", "4x Leg", "Leg (4 off):"])
def test_a_count_in_a_title_makes_an_assembly(title):
    check(f"Name,Qty\n{title},\nPin,2\nFoot,1\n\nTop,\nLid,1", "(Leg*4(Pin*2 Foot) Lid)", "title_count_applied")


@pytest.mark.parametrize("title", ["Tube 20 x 20", "Axis X2", "Screws M3x8"])
def test_a_size_in_a_title_is_no_count(title):
    check(f"{PARTS}{title},\nPin,3", "(Lid Leg*4 Pin*3)", "heading_left_out")


def test_quantities_that_may_be_totals_are_multiplied_only_if_asked():
    body = "Name,Qty\nLid,1\n\nLeg (x4),\nPin,8\nFoot,4"
    check(body, "(Lid Pin*8 Foot*4)", "title_count_ignored")
    assert sketch(imported(body, levels="parent")["root"], "name") == "(Lid Leg*4(Pin*8 Foot*4))"


@pytest.mark.parametrize(
    ("rows", "tree", "warning"),
    [
        ("Leg,4,Pin,2\nLeg,4,Foot,1\nTop,1,Lid,1", "(Leg*4(Pin*2 Foot) Top(Lid))", "assembly_unlisted"),
        ("Leg,4,Pin,2\n,,Foot,1\nTop,,Lid,1", "(Leg*4(Pin*2 Foot) Top(Lid))", "assembly_unlisted"),
        ("Leg (x4),,Pin,2\nLeg (x4),,Foot,1\nTop,,Lid,1", "(Leg*4(Pin*2 Foot) Top(Lid))", "assembly_unlisted"),
        # A column that differs within an assembly counts something else.
        ("Leg,8,Pin,2\nLeg,4,Foot,1\nTop,1,Lid,1", "(Leg(Pin*2 Foot) Top(Lid))", "count_ignored"),
    ],
    ids=count(),
)
def test_a_column_counts_the_assemblies(rows, tree, warning):
    check(f"Assembly,Assembly Qty,Name,Qty\n{rows}", tree, warning)


def test_the_column_that_counts_assemblies_can_be_named_and_is_never_ignored():
    body = "Module,Times,Name,Qty\nLeg,4,Pin,2\nLeg,4,Foot,1\nTop,1,Lid,1"
    chosen = ["assembly_quantity=Times"]
    assert sketch(imported(body, column=chosen)["root"], "name") == "(Leg*4(Pin*2 Foot) Top(Lid))"
    with pytest.raises(InputError, match="'Times' must give one whole number for each assembly"):
        imported(body, column=chosen, levels="flat")
