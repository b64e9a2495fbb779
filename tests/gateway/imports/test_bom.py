"""Each expected tree is the one that the test wrote into the file."""

import csv
import datetime
import io
import json
import math
import random
from contextlib import suppress
from itertools import count

import pytest

from durance_gateway.imports.bom import import_bom
from durance_gateway.imports.product_files import examples
from durance_gateway.schemas.bom import BomImport, BomOptions
from durance_shared.core.errors import InputError
from durance_shared.product.document import Product
from durance_shared.product.tree import Tree
from tests.answers import codes
from tests.workbooks import workbook

GEARBOX = (examples()["combine"].parent / "gearbox.csv").read_bytes()


def imported(body, **options):
    result = import_bom(body.encode() if isinstance(body, str) else body, BomOptions(**options))
    BomImport.model_validate_json(json.dumps(result))
    Tree.of(Product.model_validate({"root": result["root"]}))
    return result


def sketch(node, key="id"):
    children = f"({' '.join(sketch(child, key) for child in node['children'])})" if "children" in node else ""
    return f"{node.get(key, '')}{'*' + str(node['quantity']) if node['quantity'] > 1 else ''}{children}"


@pytest.mark.parametrize("seed", range(12))
@pytest.mark.parametrize("form", ["item", "level", "parent", "indent"])
def test_a_random_tree_comes_back_from_every_form(form, seed):
    rng = random.Random(seed)
    rows = []

    def grow(path, parent):
        node = {"name": f'Вал, 1/2" №{len(rows)}', "quantity": rng.randint(1, 9) if parent else 1}
        place = {"item": path, "level": path.count("."), "parent": parent, "indent": ""}[form]
        rows.append([place, "  " * path.count(".") * (form == "indent") + node["name"], node["quantity"]])
        if members := rng.choice([0, 2, 11][not parent :]) if path.count(".") < 2 else 0:
            node["children"] = [grow(f"{path}.{step + 1}", node["name"]) for step in range(members)]
        return node

    tree = grow("1", "")
    if form == "parent":
        rows.sort(key=lambda row: row[0])
    rows = [["Title"], [], [form.upper(), "Наименование", "Кол."], *rows]
    if seed % 4:
        csv.writer(file := io.StringIO(), delimiter=",;\t"[seed % 3]).writerows(rows)
        body = file.getvalue().encode(rng.choice(["utf-8", "utf-16", "cp1251"]))
    else:
        body = workbook(rows)
    assert sketch(imported(body)["root"], "name") == sketch(tree, "name")


TEN = [["Item"], [1], *([float(f"1.{step}")] for step in range(1, 12))]
SPECIFICATION = """Поз.;Обозначение;Наименование;Кол.;Примечание
1;2;3;4;5
;;Документация;;
;АБ.00 СБ;Сборочный чертеж;1;
;;Детали;;
1;АБ.01;Вал;1;
;;Стандартные изделия;;
5;;Болт М8х20;4;
;;ГОСТ 7798-70;;
6;;Подшипник 205;;
;;ГОСТ 8338-75;2;
;;Материалы;;
9;;Масло;0,5;кг"""


@pytest.mark.parametrize(
    ("body", "tree", "warning"),
    [
        ("Item,Qty\n1,1\n1-1,2\n2,1", "product(1(1-1*2) 2)", None),
        ("Item,Qty\n1.0,1\n1.1,2", "1.0(1.1*2)", None),
        ("Item;Qty\n1;1\n1,1;2\n1.1.1;1", "1(1.1*2(1.1.1))", None),
        ("Item,Qty\nA-1,1\nA-2,1", "product(A-1 A-2)", None),
        ("Level,Name,Qty\n1,a,1\n1.1,b,2", "a(b*2)", None),
        ("Level,Name,Qty\n.1,a,1\n..2,b,2\n.1,b,1", "product(a(b*2) b (2))", None),
        ("Item,Name,Qty\n,top,\n1,a,1\n1.1,b,1", "top(1(1.1))", "first_row_is_root"),
        (workbook(TEN), f"1({' '.join(f'1.{step}' for step in range(1, 12))})", "item_number_restored"),
        ("Level,Find No.,Name,Qty\n0,,t,1\n1,10,a,1\n2,10,b,1", "t(10(10.10))", "id_changed"),
        ("Item,Qty\n1,1\n2,0\n2.1,5\n3,REF", "product(1)", "not_in_product"),
        ("Item,BOM Structure,Unit QTY,QTY\n1,Normal,Each,2\n2,Reference,Each,1", "product(1*2)", "not_in_product"),
        ("Name,Qty Per,UM\na,2.17,FT\nb,3,FT\nc,3,EA\nd,,as_needed", "product(a b c*3 d)", "bulk_quantity"),
        (workbook([["Exported today"]], [["Item", "Qty"], [7, 1]]), "7", "other_sheets"),
        ("Part no,Qty\na,1\n---\nTotal,1", "a", "heading_left_out"),
        ("ID,Qty\npump,1\npump seal,1", "product(pump pump seal)", None),
        ("Name,Qty\na,2", "product(a*2)", "root_added"),
        ("Name,Qty\na,\nin,2", "product(a in (2)*2)", "quantity_missing"),
        ("Name,Qty\na,1\n b,2", "product(a b*2)", "indent_ignored"),
        ("Name,Qty\na,1\n  b  ,2", "product(a b*2)", "indent_ignored"),
        ("Name,Qty\na,1\n  b,  2", "product(a b*2)", None),
        ("Name,Qty\na,1\nb,2\nName,Qty\nTotal,3\nChecked by me,", "product(a b*2)", "heading_left_out"),
        ("Parent,Part no,Qty\nT,A,2\nT,B,1\nB,A,1\nA,x,3", "T(A*2(x*3) B(B/A(B/A/x*3)))", "children_copied"),
        (
            "Поз.;Обозначение;Наименование;Кол.\n;;Документация;\n;А СБ;Чертёж;\n;;Детали;\n1;А.1;Вал;1\n2;;Болт;4",
            "product(1 2*4)",
            "document_left_out",
        ),
        (
            workbook([["Item"], [1], [1.1], [1.8], [1.1], [1.18], [1.2], [1.21]]),
            "1(1.1 1.8 1.10 1.18 1.20 1.21)",
            "item_number_restored",
        ),
        (workbook([["Item"], [1], [1.5], [1.3], [1.4]]), "1(1.5 1.3 1.4)", "no_quantity_column"),
        (workbook([["Item"], [1], [1.1], [1.2], [1.1]]), "1(1.1 1.2 1.10)", "item_number_restored"),
        (
            workbook([["Level", "Item"], [0, 1], [1, 1.1], [1, 1.9], [1, 1.1]]),
            "1(1.1 1.9 1.10)",
            "item_number_restored",
        ),
        (workbook([["Parent", "Item"], [None, 1], [1, 1.9], [1, 1.1]]), "1(1.9 1.10)", "item_number_restored"),
        ('Item,Qty\n1,1\n="1.10",2', "1(1.10*2)", None),
        ("Item,Default/QTY.\n1,2\n2,4", "product(1*2 2*4)", None),
        ("Item,Name,Qty\n,Fasteners,\n1,a,1\n1.1,b,1\n,Bought,\n2,c,1", "product(1(1.1) 2)", "heading_left_out"),
        ("Level,Name,Qty\n0,a,1\n,Hardware,\n1,b,1", "a(b)", "heading_left_out"),
        ("Level,Name,Qty\n0,a,0\n1,b,2", "a(b*2)", "top_quantity_zero"),
        ("Name,Qty,UM\na,0.25,GA\nb,24 1/2 in,\nc,2' 6\",\nd,90 mm^2,", "product(a b c d)", "bulk_quantity"),
        ("ID,Parent,Qty\n1,0,1\n2,1,2", "1(2*2)", None),
        ("ID,Parent,Qty\n1,1,1\n2,1,2", "1(2*2)", None),
        ("Parent,Part no,Qty\nNULL,T,1\nT,H7,1\nT,h7,1\nH7,x,2", "T(H7(x*2) h7)", None),
        ("Position,Item,Qty\n1,1,1\n2,1.1,3", "1(1.1*3)", None),
        ("Name,Qty\na,1\n..b,3", "product(a ..b*3)", "levels_unread"),
        ("Name,Qty,Reliability (1000 h)\na,1,0.99", "a", "reliability_fixed"),
        ("Part no,GB-1,Name,Gearbox,Qty,1\nItem,Name,Qty\n1,a,1\n2,b,2", "product(1 2*2)", None),
        (SPECIFICATION, "product(1 5*4 6*2 9)", "rows_joined"),
    ],
    ids=count(),
)
def test_forms_of_real_exports(body, tree, warning):
    result = imported(body)
    assert sketch(result["root"]) == tree
    assert warning in codes(result) if warning else not codes(result)


@pytest.mark.parametrize(
    ("body", "words"),
    [
        ("Level,Name\n0,a\n2,pin", r"Row 3 \('pin'\): it is more than one level"),
        ("Level,Name\n1,a\n0,b", "Row 3.*above the first"),
        ("Level,Item\n0,1\n1,1.1\n2,1.2", "Row 4.*under '1'"),
        ("Parent,Name\n,t\na,b\nb,a", "Row 3.*circle"),
        ("Parent,Name\n,t\nz,b", "Row 3.*'z' is in no row"),
        ("Parent,Name\n,t\nt,a\nt,a\na,x", "Row 5.*row 3 or row 4"),
        ("Parent,Part no\nT,A\nA,A", "inside itself"),
        ("Name\na\n    b\n  c", "Row 4.*indent"),
        ("Level,Name\n" + "".join(f"{level},a\n" for level in range(201)), "Row 202.*200 levels"),
        ("Name,Qty\na,2.5", "Row 2, column 'Qty'.*not a count"),
        ("Name,Qty\na,-1", "not a count"),
        ("Name,Safety\na,maybe", "neither yes nor no"),
        ("Name,MTTF\na,100", "needs a unit"),
        ("Name,B10 (h)\na,100", "Weibull shape"),
        ("Name,MTTF (h),Reliability\na,100,0.9", "Keep one"),
        ("Name,Reliability\na,99", "not a probability"),
        ("Level,Name,Total qty\n1,a,2\n2,b,6", "'Total qty' may not be the quantity per parent"),
        ("Name,Long/QTY.,Short/QTY.\na,6,4", "'Long/QTY.' or 'Short/QTY.'"),
        ("Foo,Bar\n1,2", "set `column`"),
        (workbook([["Item"], [datetime.date(2024, 1, 2)]]), "Row 2.*date"),
    ],
    ids=count(),
)
def test_an_ambiguous_file_is_refused_with_its_row(body, words):
    with pytest.raises(InputError, match=words):
        imported(body)


def test_the_cure_that_a_refusal_names_works():
    assert sketch(imported("Level,Item\n0,100\n1,200\n1,200.5", levels="level")["root"]) == "100(200 200.5)"
    totals = imported("Level,Name,Total qty\n1,a,2\n2,b,6", column=["quantity=Total qty"])
    assert sketch(totals["root"]) == "product(a*2(b*6))"


def test_a_heading_may_say_per_cent():
    assert imported("Name;Reliability (%)\na;99,5")["root"]["life"]["reliability"] == 0.995


@pytest.mark.parametrize(
    ("body", "options", "life"),
    [
        ("Name,MTTF (miles)\na,5", {}, {"mean": 5, "unit": "mi"}),
        ("Name,MTTF (hours),Life unit\na,5,ч", {}, {"mean": 5, "unit": "h"}),
        ("Name,Dauer (km)\na,5", {"column": ["mean_life=Dauer (km)"]}, {"mean": 5, "unit": "km"}),
        ("Name,Failure rate\na,0.005 1/h", {}, {"rate": 0.005, "unit": "h"}),
        ("Name,L10 (h),Weibull shape\na,5,1.5", {}, {"unit": "h"}),
        ("Name,L10h,Weibull shape\na,5,1.5", {}, {"unit": "h"}),
        ("Name,L10h,Weibull shape,Life unit\na,5,1.5,km", {}, {"unit": "km"}),
        ("Name,MTBF (rig 1),Life unit\na,5,h", {"column": ["mean_life=MTBF (rig 1)"]}, {"mean": 5, "unit": "h"}),
        ("Level\tName\tMTTF\n0\ta\t1.500 h\n1\tb\t2,5 h", {}, {"mean": 1500}),
    ],
    ids=count(),
)
def test_a_life_gets_its_unit(body, options, life):
    assert life.items() <= imported(body, **options)["root"]["life"].items()


def test_a_size_in_a_chosen_quantity_heading_is_not_metres():
    result = imported("Name,Qty (S),Qty (M)\na,1,2\nb,3,4", column=["quantity=Qty (M)"])
    assert sketch(result["root"]) == "product(a*2 b*4)"


def test_a_minimum_is_not_read_as_minutes():
    assert imported("Name,MTTF_min\na,5")["unread_columns"] == ["MTTF_min"]


def test_optional_columns():
    root = imported(
        "Level;Name;Redundancy;Repair cost;Safety;B10, h;Mean life;Weibull shape;Failure rate (1/km);Reliability\n"
        "0;t;3 of 4\n1;a;;1 200,5 руб.;Да;100;;2\n1;b;;;no;;3 years;2\n1;c;;;;;;;2,5e-6\n1;d;;;;;;;;99,9 %"
    )["root"]
    a, b, c, d = root["children"]
    assert (root["structure"]["k"], a["repair_cost"], a["safety_critical"]) == (3, 1200.5, True)
    # By definition 90 % survive to B10, and a Weibull law of shape 2 has the mean scale · √π / 2.
    assert math.exp(-((100 / a["life"]["scale"]) ** 2)) == pytest.approx(0.9, rel=1e-14)
    assert (b["life"]["scale"] * math.sqrt(math.pi) / 2, b["life"]["unit"]) == (pytest.approx(3, rel=1e-14), "years")
    assert c["life"] == {"type": "exponential", "rate": 2.5e-6, "unit": "km"}
    assert d["life"] == {"type": "fixed", "reliability": 0.999}


def test_the_route_takes_a_mapping(gateway):
    body = "Stufe;Benennung;Menge;Gewicht\n0;Getriebe;1;9\n1;Welle;2;3"
    query = {"column": ["level=stufe", "name=Benennung", "quantity=Menge"]}
    result = gateway.post("/v1/imports/bom", params=query, content=body).json()
    assert (sketch(result["root"]), result["unread_columns"]) == ("Getriebe(Welle*2)", ["Gewicht"])
    refused = gateway.post("/v1/imports/bom?column=colour=Farbe", content=body)
    assert (refused.status_code, refused.json()["errors"][0]["pointer"]) == (422, "/column")


def test_a_damaged_file_gives_a_valid_product_or_a_refusal():
    rng = random.Random(3)
    valid = 0
    samples = [GEARBOX, b"Parent,Part no,Qty\nT,A,2\nT,B,1\nB,A,1\nA,x,3", b"Level,Item,Name\n0,1,a\n1,2,  b\n1,3,  c"]
    pieces = [*(bytes([byte]) for byte in b'01A.,-\n" %'), b"", b"e400", "²".encode(), b"in"]
    for _ in range(1500):
        body = bytearray(rng.choice(samples))
        for _ in range(rng.randint(1, 3)):
            at = rng.randrange(len(body))
            body[at : at + rng.randint(0, 2)] = rng.choice(pieces)
        with suppress(InputError):
            valid += bool(imported(bytes(body)))
    assert 300 < valid < 1500


def test_a_part_whose_cells_all_look_like_units_is_kept():
    assert sketch(imported("Part number,Name\nS,Rev\nB-17,Belt")["root"]) == "product(S B-17)"
