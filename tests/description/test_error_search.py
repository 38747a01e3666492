"""A description's errors come all at once, and each slip is told once."""

import pickle

import pytest

import hfpath as hf

SOUND = """<path version="1">
<sweep start="100 kHz" stop="200 kHz" points="3"/>
<trap id="LT" kind="resistive" resistance="650 ohm"/>
<filter id="F" kind="ideal" line-impedance="450 ohm"/>
<line from="west" to="east" tower="220 kV flat" length="80 km" earth="100 ohm*m"/>
<station at="west" capacitance="10 nF"/>
<station at="east" state="open"/>
<coupling name="tx" at="west" wires="B" trap="LT" filter="F" coax="RK-75" coax-length="9 m"/>
<coupling name="rx" at="east" wires="C" trap="LT" filter="F"/>
<port name="probe" at="east.A" z0="600 ohm"/>
</path>"""


def refused(*changes):
    text = SOUND
    for old, new in changes:
        assert old in text
        text = text.replace(old, new)
    with pytest.raises(hf.InputError) as caught:
        hf.loads(text)
    return caught.value


def lines_of(error):
    return [each.line for each in (error, *error.others)]


@pytest.mark.parametrize(
    ("old", "new", "line"),
    [
        ("<sweep", "<swep", 2),
        ("<trap", "<trapp", 3),
        ('id="LT"', 'ident="LT"', 3),
        ("650 ohm", "650", 3),
        ("resistance=", "resistence=", 3),
        ("<line", "<lien", 5),
        ("from=", "form=", 5),
        ('length="80', 'lenght="80', 5),
        ("kV flat", "kV flta", 5),
        ("80 km", "80", 5),
        ('wires="C"', 'wires="D"', 9),
        ("east.A", "eats.A", 10),
    ],
)
def test_one_slip_is_one_error(old, new, line):
    assert lines_of(refused((old, new))) == [line]


def test_slips_of_every_stage_come_in_the_order_of_the_file():
    error = refused(
        ("650 ohm", "650"),
        ("kV flat", "kV flta"),
        ("80 km", "80 kHz"),
        ("capacitance", "capacitence"),
        ('at="east" state', 'at="eats" state'),
        ("RK-75", "RK-57"),
    )
    assert lines_of(error) == [3, 5, 5, 6, 7, 8]
    assert (error.cause, error.file) == ("resistance: '650' has no unit", "<string>")
    assert len(str(error).splitlines()) == 6
    assert str(pickle.loads(pickle.dumps(error))) == str(error)


def test_wrong_wires_and_nodes_are_all_found():
    error = refused(('wires="B"', 'wires="X"'), ('wires="C"', 'wires="Y"'), ("east.A", "east.Z"))
    assert lines_of(error) == [8, 9, 10]


def test_states_and_names_are_checked_beside_a_bad_value():
    state = '<state name="s"><switch at="north" state="open"/></state></path>'
    error = refused(("200 kHz", "200"), ('name="probe"', 'name="tx"'), ("</path>", state))
    assert lines_of(error) == [2, 10, 11]


def test_a_repeated_slip_takes_one_line():
    error = refused(('trap="LT"', 'trap="TL"'))
    assert lines_of(error) == [8, 9]
    assert str(error).endswith("The same on line 9.")


def test_a_flood_is_cut_short():
    ports = "".join(f'<port name="p{n}" at="east.A" z0="{n}"/>\n' for n in range(500))
    told = str(refused(("</path>", ports + "</path>"))).splitlines()
    assert (len(told), told[-1]) == (21, "There are more errors.")


def test_python_has_the_same_words():
    with pytest.raises(hf.InputError) as caught:
        hf.Line("west", "east", tower="220 kV flat", length="80", earth="100 kHz")
    from_xml = refused(("80 km", "80"), ("100 ohm*m", "100 kHz"))
    assert str(from_xml).replace("<string>:5: ", "") == str(caught.value)
    assert len(caught.value.others) == 1


def test_an_included_catalogue_tells_all_its_errors(tmp_path):
    (tmp_path / "ours.xml").write_text(
        '<catalog version="1">\n'
        '<trap id="T" kind="resistive" resistanse="650 ohm"/>\n'
        '<trap id="U" kind="resistive" resistance="650 H"/>\n'
        "</catalog>"
    )
    (tmp_path / "path.xml").write_text(SOUND.replace("<sweep", '<include file="ours.xml"/><sweep'))
    with pytest.raises(hf.InputError) as caught:
        hf.load(tmp_path / "path.xml")
    lines = str(caught.value).splitlines()
    assert len(lines) == 2 and "ours.xml:2" in lines[0] and "ours.xml:3" in lines[1]
