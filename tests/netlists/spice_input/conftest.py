import pytest

import hfpath


@pytest.fixture
def one_port(describe, tmp_path):
    """The subcircuit ``part``, with pins a and b, from a port of 50 ohm to earth."""

    def load(inside, outside="", dialect="", parameters=""):
        (tmp_path / "part.lib").write_text(f".subckt part a b\n{inside}\n.ends\n{outside}\n")
        stated = f'dialect="{dialect}"' if dialect else ""
        stated += f' parameters="{parameters}"' if parameters else ""
        return hfpath.load(
            describe(
                '<sweep start="100 kHz" stop="500 kHz" points="3"/>'
                f'<spice id="D" file="part.lib" subcircuit="part" {stated}/>'
                '<port name="p" at="n" z0="50 ohm"/><block use="D" from="n" to="ground"/>'
            )
        )

    return load
