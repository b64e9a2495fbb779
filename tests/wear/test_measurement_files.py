"""Each expected reading is the one that the test wrote into the file."""

import pytest

from durance_shared.parts.wear.fit import WearFileOptions
from durance_wear.measurement_files import read_measurements
from tests.workbooks import workbook


def read(text, **options):
    """The unit of wear, each specimen's wear, and the codes of the warnings."""
    request = read_measurements(text.encode(), WearFileOptions(**options))
    wear = [list(specimen.wear) for specimen in request.specimens]
    return request.wear_unit, wear, [notice.code for notice in request.file_warnings]


@pytest.mark.parametrize("headings", ["Bush (in),Bush (out)", "Pin_L,Pin_M"])
def test_a_place_in_a_heading_is_not_a_unit(headings):
    assert read(f"Hours,{headings}\n0,1,2\n5,3,4", wear_unit="um") == ("um", [[1, 3], [2, 4]], [])


def test_the_brackets_of_a_specimens_unit_may_be_full_width():
    assert read("Hours,A （um）,B （um）\n0,1,2\n5,3,4") == ("um", [[1, 3], [2, 4]], [])


def test_inches_are_a_unit():
    assert read("Hours,A (in),B (in)\n0,1,2\n5,3,4") == ("in", [[1, 3], [2, 4]], [])


@pytest.mark.parametrize("heading", ["km", "Distance (km)", "Run (km)", "Days", "Speed (km/h)"])
def test_a_second_usage_or_a_speed_is_not_a_specimen(heading):
    assert read(f"Time (h),{heading},A (um)\n0,0,1\n5,80,3", wear_unit="um") == ("um", [[1, 3]], ["not_read"])


def test_the_rows_of_a_merged_summary_cell_belong_to_no_specimen():
    assert read("Specimen,Hours,Wear (um)\nA,0,1\n,5,3\nMean,0,7\n,5,9") == ("um", [[1, 3]], ["not_read"])


def test_a_chosen_heading_keeps_its_unit():
    assert read("Hours,Play (um)\n0,1\n5,3", wear_column="Play (um)", wear_unit="mm") == ("um", [[1, 3]], [])


def test_an_option_that_overrides_an_unknown_unit_gets_a_warning():
    assert read("Hours,Wear (0.01 mm)\n0,1\n5,3", wear_unit="mm") == ("mm", [[1, 3]], ["unit_not_read"])


def test_wear_may_be_a_volume_per_area():
    assert read("Hours,Wear (mm³/mm²)\n0,1\n5,3") == ("mm³/mm²", [[1, 3]], [])


def test_a_stray_note_beside_the_table_names_no_specimen():
    rows = [["Hours", "Wear (um)"], [0, 1], [0, 2], [5, 3, None, "new oil"], [5, 4]]
    (specimen,) = read_measurements(workbook(rows), WearFileOptions()).specimens
    assert list(specimen.wear) == [1, 2, 3, 4]


@pytest.mark.parametrize(
    ("text", "options"),
    [
        ("Laufzeit （h）;Verschleiß (µm)\n0;1\n5;3", {}),
        ("Hours Wear (µm)\n0 1\n5 3", {}),
        ("Hours,Gap (µm),Gap (µm)\n0,,1\n5,,3", {"column": ["wear=#3"]}),
    ],
)
def test_tables_as_people_save_them(text, options):
    assert read(text, **options)[1] == [[1, 3]]


def test_the_columns_and_the_rows_left_out_are_listed():
    body = b"Kilocycles,A (um),Oil (kg)\n0,1,2\n5,3,2\nMeasured by me"
    request = read_measurements(body, WearFileOptions())
    assert list(request.specimens[0].usage) == [0, 5000]
    assert [column.field for column in request.table.columns] == ["usage", "wear", None]
    assert [(row.number, row.reason) for row in request.table.rows_left_out] == [(4, "note")]
