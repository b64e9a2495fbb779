"""Names under English headings, in the code page that the test wrote them in."""

import pytest

from durance_shared.tables.delimited import decode_text


@pytest.mark.parametrize(
    ("page", "names"),
    [
        ("gbk", "深沟球轴承 蜗杆 卷筒 制动器"),
        ("gbk", "电机"),
        ("gbk", "北京 朝阳"),
        ("cp949", "광주 공항"),
        ("cp950", "深溝球軸承 蝸桿 捲筒 煞車"),
        ("cp932", "深溝玉軸受 ウォーム 巻胴 ブレーキ"),
        ("cp932", "歯車 軸"),
        ("cp949", "깊은홈베어링 웜 드럼 브레이크"),
        ("cp949", "모터"),
        ("cp1251", "ВАЛЫ КОЛЕСО КРЫШКА"),
        ("koi8-r", "валы колесо крышка"),
        ("cp866", "Гайка Колесо"),
        ("cp1252", "Gehäuse Écrou Ø20 90°C"),
    ],
)
def test_the_names_tell_the_code_page(page, names):
    text = "Name,Qty\n" + "".join(f"{name},2\n" for name in names.split())
    decoded, warnings = decode_text(text.encode(page), None)
    assert decoded == text
    assert [warning.code for warning in warnings] == ["encoding_guessed"]
