"""The names are invented, and their kinds model-labelled."""

import random
import re

import pytest

from durance_gateway.estimates import handbook
from durance_gateway.estimates.kinds import identify
from durance_gateway.estimates.vocabulary import vocabulary

NAMES = {
    "bearing": "Ball bearing 6307; 608ZZ; 6205-2RS; NU 206; UCP205; Подшипник 206; Шариковые подшипники; "
    "Bearing, deep groove; Bearing 6205 rubber seal; BEARING PUMP DRIVE END; Bronze bushing",
    "gear": "Pinion z21 m2 b40; Wheel z84 m2 b36; Колесо зубчатое; Зубчатое колесо; Вал-шестерня; Worm wheel",
    "shaft": "Input shaft d35; Motor shaft; Вал насоса; Ось",
    "key": "Key 10x8x50; DIN 6885 8x7x40; Шпонка 8х7х40",
    "fastener": "Hex bolt M12x40 8.8; DIN 912 M4x16; ISO4017-M12x40; Spring washer 8; Screw M3 socket cap; М12х40; "
    "M3x8-button-head; Set of bolts; Bolts for motor; Кольцо стопорное 25; Shaft nut",
    "structure": "Bearing cover; Motor mount; Крышка подшипника; Bearing 608 holder; MGN12 rail mount; Belt guard; "
    "MotorBracket_v2; Cover for bearing; Cover, bearing; Pump housing; Кронштейн двигателя",
    "seal": "Shaft seal 35x52x7; Манжета 1-35х58; O-ring 20x2; Valve cover gasket; SEAL WATER PUMP; Кольцо ГОСТ 9833",
    "spring": "Tensioner compression spring d5 D40 n8; Valve spring; Пружина клапана",
    "belt": "V-belt SPA 1600; SPZ 1250; Ремень клиновой; Timing belts",
    "chain": "Roller chain 08B-1; Цепь ПР-12,7",
    "pulley": "Pulley 125 SPA3; Pulley GT2 20T 5mm shaft; Chain sprocket; Звёздочка",
    "coupling": "Jaw coupling size 75; 5 to 8 mm shaft coupler; Муфта упругая",
    "motor": "NEMA 17 stepper; Motor 7.5 kW 4-pole IE3; Gear motor; Мотор-редуктор; АИР80А4; Motor with encoder",
    "pump": "Gear pump; Seal water pump; Насос шестеренный",
    "valve": "Ball valve; Solenoid valve; Клапан обратный",
    "linear_guide": "MGN12H carriage; MGN12; HGR20 rail 500 mm; LM8UU bearing; Каретка MGN12H",
    "ball_screw": "SFU1605; SFU1605 nut; Ball screw 16x5; Ходовой винт; ШВП 1605",
    "electronics": "Motor driver; Limit switch; Датчик давления; Блок питания 24 В; Valve cable",
    "consumable": "Gear oil VG 220; Bearing grease; Масло редукторное",
    None: "Part17; 6205; Belt tensioner; Bearing extractor; NEMA 17 damper; Allen key; Drag chain; Wheel; "
    "Съемник подшипника 6205-2RS; Седло клапана; Jig for motor; ; ---",
}


@pytest.mark.parametrize("kind", NAMES)
def test_names(kind):
    assert {name: found for name in NAMES[kind].split("; ") if (found := identify(name).kind) != kind} == {}


def test_the_part_number_counts_only_if_the_name_says_nothing():
    assert identify("Item 4", "6205-2RS").kind == "bearing"
    assert identify("Cover", "6205-2RS").kind == "structure"
    assert identify("Puller", "6205-2RS").kind is None


def test_any_text_can_be_read():
    draw = random.Random(1)
    words = [*re.split(r"[; ]+", " ".join(NAMES.values())), ",", "(", " - ", "for", "для", "\0", "İ"]
    for _ in range(2000):
        name = " ".join(draw.choices(words, k=draw.randrange(6)))
        assert identify(f"Cover for {name}".encode("ascii", "ignore").decode()).kind == "structure"
        assert identify(f"Крышка {name}").kind == "structure"
        assert identify(name).kind in NAMES


def test_the_handbook_names_only_nouns_of_their_kind():
    known = vocabulary()
    nouns = {*known.english.values(), *(noun for entries in known.russian.values() for _, noun in entries)}
    named = {(head, kind) for kind, entries in handbook._entries().items() for each in entries for head in each.heads}
    assert named - nouns == set()


def test_a_noun_that_completes_a_kind_keeps_it():
    assert identify("Linear guide carriage").kind == "linear_guide"
    assert identify("Roller chain 08B-1 x 96 links").kind == "chain"
    assert identify("Steering link").kind == "structure"
    assert identify("Linear guide bracket").kind == "structure"
