"""A made-up .tli file, against the same line written in Python."""

import pytest

import hfpath as hf

TLI = """Line Summary:
  {
  Line Name = North
  Line Length = 42.5
  }
Line Constants Tower:
  {
  Circuit = 1
    {
!RTDS_NAME = [Cardinal  ]
    Transposed = 1
    Conductors = 3
    Conductor Phase Information = 2 3 1
    Radius = 0.0152
    DCResistance = 0.0587
    P1 = -8.0 20.0
    P2 = 0.0 21.0
    P3 = 8.0 20.0
    Sag = 9.0
    Sub-ConductorsPerBundle = 2
      {
      BundleSpacing = 0.45
      }
    }
  GroundWires = 1
    {
    Eliminate Ground Wires = 1
    Radius = 0.004572
    DCResistance = 3.96
    P1 = 1.0 28.0
    Sag = 7.0
    }
  }
Line Constants Ground Data:
  {
  GroundResistivity = 250.0
  }
"""


@pytest.fixture
def written(tmp_path):
    def write(text=TLI, encoding="utf-8"):
        (tmp_path / "north.tli").write_text(text, encoding=encoding)
        return tmp_path / "north.tli"

    return write


def test_it_is_the_line_that_one_would_write(written):
    positions = zip("BCA", (-8, 0, 8), (20, 21, 20), strict=True)
    tower = hf.Tower(
        "t",
        *(hf.Wire(name, x=x, height=height) for name, x, height in positions),
        hf.Wire("G", x=1, height=28, sag=7, role="earthed", conductor="EHS 3/8"),
        conductor="Cardinal",
        sag=9,
        bundle=2,
        spacing=0.45,
    )
    own = hf.Path(
        hf.Sweep(30e3, 500e3, points=5),
        hf.Line("a", "b", tower=tower, length=42.5e3, earth=250, earth_permittivity=10),
        hf.Port("tx", at="a.B", z0=400),
        hf.Port("rx", at="b.B", z0=400),
    )
    path = hf.import_lines(written(encoding="utf-16")).path.with_values({"sweep.points": 5})
    found, wanted = (hf.simulate(p, engine="native").network.s for p in (path, own))
    assert found == pytest.approx(wanted, abs=1e-4)


def test_ground_wires_that_are_kept_are_insulated(written):
    path = hf.import_lines(written(TLI.replace("Ground Wires = 1", "Ground Wires = 0"))).path
    assert path.lines[0].tower.wires[-1].role == "insulated"


def test_the_command_says_the_same_on_the_screen_in_json_and_in_the_file(cli, written, tmp_path):
    output = tmp_path / "north.xml"
    answer = cli("import", written(), "-o", output, "--json").json
    assert (answer["kind"], answer["lines"]) == ("path", ["North"])
    assert any("ideal transposition" in sentence for sentence in answer["left_out"])
    screen = cli("import", written(), "-o", output).out
    for sentence in answer["left_out"] + answer["assumed"]:
        assert sentence in screen
        assert sentence in " ".join(output.read_text().split())
    assert hf.load(output).lines[0].length == 42.5e3


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("Line Constants Tower", "RLC Options", "the wires' positions are not known"),
        ("42.5", "42,5", "north.tli:4: Line Length is '42,5'"),
        ("P3 = 8.0 20.0", "", "north.tli:8: Circuit has no P3"),
        ("BundleSpacing", "Offsets", "north.tli:20: the bundle has no BundleSpacing"),
        ("250.0\n  }", "250.0", "north.tli:34: 'Line Constants Ground Data' is not closed"),
        ("Sag = 7.0", "Radius = 0.006", "north.tli:31: Radius is given twice"),
    ],
)
def test_a_slip_is_refused_with_its_place(cli, written, tmp_path, old, new, words):
    ran = cli("import", written(TLI.replace(old, new)), "-o", tmp_path / "out.xml")
    assert (ran.status, words in ran.err) == (2, True), ran.err
    assert not (tmp_path / "out.xml").exists()
