"""Expected values are closed forms, or scikit-rf where it is right. All files are synthetic."""

import pickle

import numpy as np
import pytest
import skrf
from numpy.testing import assert_allclose

from hfpath.errors import InputError
from hfpath.touchstone.reader import read_touchstone, read_with_notes

# Not reciprocal, so that a transposed matrix shows.
Z = np.array([[80 + 10j, 5 - 2j], [300 + 40j, 500 - 90j]])
DET = np.linalg.det(Z)
MATRICES = {
    "Z": Z,
    "Y": np.linalg.inv(Z),
    "H": np.array([[DET, Z[0, 1]], [-Z[1, 0], 1]]) / Z[1, 1],
    "G": np.array([[1, -Z[0, 1]], [Z[1, 0], DET]]) / Z[0, 0],
}
OHMS = {
    "Z": [[1, 1], [1, 1]],
    "Y": [[-1, -1], [-1, -1]],
    "H": [[1, 0], [0, -1]],
    "G": [[-1, 0], [0, 1]],
}
TWO_PORT = "0.1 0 0.2 0 0.3 0 0.4 0"


@pytest.fixture
def read(tmp_path):
    def run(text, name="a.s1p", encoding="utf-8"):
        (tmp_path / name).write_bytes(text.encode(encoding))
        network, notes = read_with_notes(tmp_path / name)
        return network, " ".join(notes)

    return run


def numbers(values):
    return " ".join(f"{z.real:.17g} {z.imag:.17g}" for z in np.ravel(values))


def version_2(options, ports, body, *keywords, count=1):
    head = f"[Version] 2.0\n# {options}\n[Number of Ports] {ports}\n[Number of Frequencies] {count}"
    return "\n".join([head, *keywords, "[Network Data]", body, "[End]"])


@pytest.mark.parametrize(
    "options",
    ["kHz S RI R 75", "S RI R 75 kHz", "kHz RI R 75", "r 75,0 ri KHZ ! remark", "khz ri R75"],
)
def test_options_come_in_any_order(read, options):
    network, notes = read(f"# {options}\n100 0.5 -0.25\n")
    assert (network.f[0], network.s[0, 0, 0], network.z0[0, 0]) == (1e5, 0.5 - 0.25j, 75)
    assert not notes


def test_an_empty_option_line_means_gigahertz_magnitude_and_50_ohm(read):
    network, _ = read("#\n2 0.5 90")
    assert_allclose([network.f[0], network.s[0, 0, 0], network.z0[0, 0]], [2e9, 0.5j, 50])


def test_decibels_and_their_minus_infinity(read):
    network, _ = read("# Hz S DB R 50\n0 -20 180\n1 -inf 0")
    assert_allclose(network.s.ravel(), [-0.1, 0])


def test_version_1_admittance_is_normalised(read):
    assert_allclose(read("# kHz Y RI R 50\n100 0.5 0")[0].z[0, 0, 0], 100)


@pytest.mark.parametrize("kind", MATRICES)
def test_version_1_parameters(read, kind):
    normalised = MATRICES[kind] / 75.0 ** np.array(OHMS[kind])
    network, _ = read(f"# Hz {kind} RI R 75\n1 {numbers(normalised.T)}", "a.s2p")
    assert_allclose(network.z[0], Z, rtol=1e-10)


@pytest.mark.parametrize("kind", MATRICES)
@pytest.mark.parametrize("order", ["12_21", "21_12"])
def test_version_2_parameters_are_not_normalised(read, kind, order):
    row = numbers(MATRICES[kind] if order == "12_21" else MATRICES[kind].T)
    keywords = f"[Two-Port Data Order] {order}", "[Reference] 75\n 450 ! line side"
    network, _ = read(version_2(f"Hz {kind} RI R 50", 2, f"1 {row}", *keywords), "a.ts")
    assert network.z0[0].tolist() == [75, 450]
    assert_allclose(network.z[0], Z, rtol=1e-10)


def test_references_for_each_port_on_the_option_line(read):
    assert read(f"# Hz S RI R 75 450\n1 {TWO_PORT}", "a.s2p")[0].z0[0].tolist() == [75, 450]


@pytest.mark.parametrize(
    ("layout", "body"),
    [("Lower", "1 1 0\n2 0 4 0\n3 0 5 0 6 0"), ("UPPER", "1 1 0 2 0 3 0\n4 0 5 0\n6 0")],
)
def test_triangular_matrices(read, layout, body):
    network, _ = read(version_2("Hz S RI", 3, body, f"[Matrix Format] {layout}"), "a.ts")
    assert network.s[0].tolist() == [[1, 2, 3], [2, 4, 5], [3, 5, 6]]


@pytest.mark.parametrize("name", ["a.S3P", "a.txt"])
def test_wrapped_rows_run_along_the_matrix_rows(read, name):
    block = " 1 0 2 0 3 0\n\t4 0 5 0 6 0 ! row 2\n\n\t7 0 8 0 9 0\n"
    network, _ = read(f"# Hz S RI\n1{block}2{block}", name)
    assert network.s[1].tolist() == [[1, 2, 3], [4, 5, 6], [7, 8, 9]]


def test_mixed_mode_admittance(read):
    # Id = (I+ - I-)/2, Ic = I+ + I-, Vd = V+ - V-, Vc = (V+ + V-)/2; port 3 is + and port 1 is -.
    y = np.random.default_rng(1).normal(size=(3, 3)) / 100
    currents = np.array([[0, 1, 0], [1, 0, 1], [-0.5, 0, 0.5]])
    voltages = np.array([[0, 1, 0], [0.5, 0, 0.5], [-1, 0, 1]])
    row = numbers(currents @ y @ np.linalg.inv(voltages))
    keywords = "[Reference] 75 450 75", "[Mixed-Mode Order] S2 c3,1\nD3,1"
    network, notes = read(version_2("Hz Y RI", 3, f"1 {row}", *keywords), "a.ts")
    assert_allclose(network.y[0], y, atol=1e-12)
    assert "single-ended" in notes


def test_a_falling_frequency_is_not_noise_data(read, tmp_path):
    network, notes = read(f"# Hz S RI\n1 {TWO_PORT}\n3 {TWO_PORT}\n2 9 0 0 0 0 0 0 0", "a.s2p")
    assert network.s[:, 0, 0].tolist() == [0.1, 9, 0.1]
    assert "line 4" in notes
    with pytest.warns(UserWarning, match="out of order"):
        read_touchstone(tmp_path / "a.s2p")


def test_repeated_frequencies_are_averaged_if_they_agree(read):
    network, notes = read("# Hz S RI\n1 0.50 0\n1 0.52 0\n2 0.1 0")
    assert_allclose(network.s.ravel(), [0.51, 0.1])
    assert "repeated at line 3" in notes


@pytest.mark.parametrize("version", [1, 2])
def test_real_noise_data(read, version):
    rows, noise = f"1 {TWO_PORT}\n9 {TWO_PORT}", "1 0.7 0.6 70 0.4\n9 2.5 0.4 -30 0.5"
    keywords = "[Two-Port Data Order] 21_12", "[Number of Noise Frequencies] 2", "[Reference] 75 25"
    text = version_2("Hz S RI R 50", 2, f"{rows}\n[Noise Data]\n{noise}", *keywords, count=2)
    network, notes = read(text if version == 2 else f"# Hz S RI R 50\n{rows}\n{noise}", "a.s2p")
    assert network.f.tolist() == [1, 9]
    assert_allclose(network.nfmin_db, [0.7, 2.5])
    assert_allclose(network.rn, [0.4, 0.5] if version == 2 else [20, 25])
    best = np.array([0.6, 0.4]) * np.exp(1j * np.radians([70, -30]))
    assert_allclose(network.z_opt, 50 * (1 + best) / (1 - best))
    assert "noise data" in notes


def test_decimal_commas_and_extra_columns(read):
    network, notes = read("! Plane: 0,0 mm\n# MHZ S MA R  50\n!\n2,5  0,5  90,0  1,5E-4  -7,1  \n")
    assert_allclose([network.f[0], network.s[0, 0, 0]], [2.5e6, 0.5j])
    assert "last 2 are not used" in notes


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "cp1251", "cp866"])
@pytest.mark.parametrize("end", ["\r\n", "\r"])
def test_encodings_and_line_ends(read, encoding, end):
    network, _ = read(
        end.join(["! Фильтр", "# Hz S RI", "! Port[1] = вход", "1 0.5 0"]), "a.s1p", encoding
    )
    assert (network.comments, network.port_names, network.s[0, 0, 0]) == ("Фильтр", ["вход"], 0.5)


def test_information_blocks_are_skipped(read):
    block = "[Begin Information]\n[Maker] 1 2 3\n4 5 6\n[End Information]"
    assert read(version_2("Hz S RI", 1, "1 0.5 0", block), "a.ts")[0].s.tolist() == [[[0.5]]]


@pytest.mark.parametrize("z0", [[75, 450], [75 + 20j, 450 - 100j]])
def test_port_impedance_comments_overrule_the_option_line(read, z0):
    s = skrf.network.z2s(Z[None], np.array([z0]))
    source = skrf.Network(f=[1e5], f_unit="Hz", s=s, z0=[z0], name="a")
    network, _ = read(source.write_touchstone(return_string=True, write_z0=True), "a.s2p")
    assert_allclose(network.z[0], Z, rtol=1e-9)


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [
        ("a.s1p", "", "no network data"),
        ("a.s1p", "! nothing\n# Hz S RI R 50\n", "no network data"),
        ("a.s1p", "1 0.5 0", ":1: .*before the option line"),
        ("a.s1p", "# Hz S XY", ":1: 'XY'"),
        ("a.s1p", "# Hz kHz", "HZ and KHZ"),
        ("a.s1p", "# Hz R 0\n1 0 0", "above zero"),
        ("a.s1p", "# Hz H\n1 0 0", "need 2 ports"),
        ("a.s1p", "# Hz\n1 0 0\n2 O.5 0", ":3: 'O.5'"),
        ("a.s1p", "# Hz\n1 0 0\n2 nan 0", ":3: .*not finite"),
        ("a.s1p", "# Hz\n-1 0 0", ":2: .*negative"),
        ("a.s1p", "# Hz\n1,000 0.5 0", ":2: .*commas and points"),
        ("a.s1p", "# Hz\n1 0.5 0\n2 0.5\n3 0.5 0", ":3: .*2 numbers"),
        ("a.s1p", "# Hz\n1 0.5 0\n1 0.9 0", ":3: .*also on line 2"),
        ("a.s1p", "# Hz\n1 0.5 0\n# kHz\n2 0.5 0", ":3: .*different option line"),
        ("a.s1p", "# Hz Z RI\n1 -1 0", "oscillate"),
        ("a.s2p", "# Hz\n1 0 0\n2 0 0\n3 0 0", ":2: .*3 numbers, but a 2-port needs 9"),
        ("a.s2p", f"# Hz\n1 {TWO_PORT}\n2 0 0 0 0", ":3: .*5 numbers"),
        ("a.s999p", "# Hz\n1 0 0", "limit of 100"),
        ("a.ts", version_2("Hz", 1, "1 0 0", count=2), ":4: .*is 2, but the file holds 1"),
        ("a.ts", version_2("Hz", 1, "1 0 0") + "\n2 0 0", r"after \[End\]"),
        ("a.ts", version_2("Hz", 1, "1 0 0", "[Referense] 5"), "Did you mean 'Reference'"),
        ("a.ts", version_2("Hz", 2, f"1 {TWO_PORT}", "[Reference] 5"), ":5: .*do not suit"),
        ("a.ts", version_2("Hz", 2, f"1 {TWO_PORT}", "[Mixed-Mode Order] D1,2 S2"), ":5: .*pairs"),
    ],
)
def test_faults_are_named_and_located(read, name, text, message):
    with pytest.raises(InputError, match=message) as caught:
        read(text, name)
    assert caught.value.file.endswith(name)


@pytest.mark.parametrize("protocol", range(6))
def test_a_pickle_is_refused_unopened(tmp_path, cli, protocol):
    marker = tmp_path / "opened"

    class Marks:
        def __reduce__(self):
            return marker.touch, ()

    (tmp_path / "a.s2p").write_bytes(pickle.dumps(Marks(), protocol))
    assert cli("convert", tmp_path / "a.s2p", tmp_path / "b.s2p").status == 2
    assert cli("measured", tmp_path / "a.s2p").status == 2
    assert not marker.exists()
    pickle.loads((tmp_path / "a.s2p").read_bytes())
    assert marker.exists()


@pytest.mark.parametrize(
    "text",
    [
        "# Hz RI\n100, 0.5, -0.25",
        "# Hz RI\n100,0.5,-0.25",
        "# Hz RI\n100;0,5;-0,25",
        "# Hz RI\n1.0D+02 5.0D-01 -2.5d-1",
        "# Hz RI\nFreq reS11 imS11\n100 0.5 -0.25",
        "# Measured in bay 3\n# Hz RI\n100 0.5 -0.25",
    ],
)
def test_common_departures_from_the_specification(read, text):
    network, _ = read(text)
    assert (network.f.tolist(), network.s.ravel().tolist()) == ([100], [0.5 - 0.25j])
