"""The roots of the model: a path, and a catalogue of definitions."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import fields
from operator import attrgetter
from typing import Annotated, Any, cast

from hfpath.description.attributes import File, Name, choice
from hfpath.description.changes import apply_changes, store_values
from hfpath.description.document import FORMAT_VERSION
from hfpath.description.elements import component_files  # noqa: F401  (enters its classes)
from hfpath.description.elements.cable import Cable
from hfpath.description.elements.cable_type import CableType
from hfpath.description.elements.channel import Channel, Planning
from hfpath.description.elements.coax_run import Coax, CoaxType
from hfpath.description.elements.components import Equipment
from hfpath.description.elements.conductor import Conductor
from hfpath.description.elements.corona_settings import Corona
from hfpath.description.elements.coupling import Bypass, Coupling
from hfpath.description.elements.element import Element, element_of, tag_of
from hfpath.description.elements.estimate_settings import Estimate
from hfpath.description.elements.fault import Fault
from hfpath.description.elements.line import Line
from hfpath.description.elements.lumped_parts import Part
from hfpath.description.elements.nodes import Block, Port
from hfpath.description.elements.norm_sets import Norms
from hfpath.description.elements.state import Set, State
from hfpath.description.elements.station import Joint, Station
from hfpath.description.elements.sweep import Sweep
from hfpath.description.elements.title_block import TitleBlock
from hfpath.description.elements.tower import Tower
from hfpath.description.error_search import all_errors
from hfpath.description.library import Library
from hfpath.description.parameters import Parameter, parameters_of
from hfpath.description.references import Definitions
from hfpath.description.resolution import check_definitions, check_size, number_twins, resolve
from hfpath.description.tags import Tag
from hfpath.display import html_table
from hfpath.errors import InputError, quote
from hfpath.models.chosen_ports import with_ports
from hfpath.models.equipment.component import Component
from hfpath.models.path import ResolvedPath
from hfpath.quantities import format_quantity

Version = Annotated[str | int, choice(FORMAT_VERSION)]
Definition = Conductor | Tower | CoaxType | CableType | Equipment | Component | Norms
Wiring = Line | Cable | Station | Joint | Coupling | Bypass | Port | Part | Block | Coax | Fault
Setting = Sweep | Estimate | Corona | Channel | Planning | State | Set | TitleBlock


class Include(Element):
    """A catalogue file whose definitions may be used.

    Parameters
    ----------
    file
        In Python it is relative to the working folder; in XML, to the description.

    Examples
    --------
    >>> import hfpath as hf
    >>> hf.Include("our-towers.xml").file
    'our-towers.xml'
    """

    def __init__(self, file: File) -> None: ...


class Catalog(Element):
    """Definitions to be saved in a file that many paths include.

    Parameters
    ----------
    *children
        Conductors, towers, types of coax and cable, components, and other catalogues' files.
    name
        A title.
    version
        Of the format; it need not be given.

    Examples
    --------
    >>> import hfpath as hf
    >>> hf.save(hf.Catalog(hf.CoaxType("ours", loss="2 dB/km", at="100 kHz")), "our-coax.xml")
    """

    def __init__(
        self,
        *children: Include | Definition,
        name: Name | None = None,
        version: Version | None = None,
    ) -> None: ...

    def _check(self) -> None:
        root = self._tag.copy()
        object.__setattr__(self, "_tag", root)
        Definitions(root)
        check_definitions(Library.of(root))


class Path(Element, ResolvedPath):
    """A carrier path: lines, stations and equipment, with the frequencies to solve it at.

    A path that exists is valid, however it was made. It is immutable and can be pickled.

    The path of a result has the frequencies and the ports that were chosen for that run, and so do
    the paths made from it. They count for ``==``. A file cannot hold them, and ``save`` warns so.

    Parameters
    ----------
    *children
        A ``Sweep``, at least one ``Port`` or ``Coupling``, and any other elements. A definition
        that an element holds as an object need not be listed.
    name
        The title of its netlist and report; by default the file's name, or ``path``.
    state
        The name of the ``State`` that it is in; by default none.
    version
        Of the format; it need not be given.

    Attributes
    ----------
    states
        The names of its states.
    children
        Its elements, as ``save`` writes them.

    Examples
    --------
    >>> import hfpath as hf
    >>> path = hf.Path(
    ...     hf.Sweep("100 kHz", "200 kHz", points=101),
    ...     hf.Line("west", "east", tower="220 kV flat", length="80 km", earth=100),
    ...     hf.Port("tx", at="west.B", z0=450),
    ...     hf.Port("rx", at="east.B", z0=450),
    ...     name="West to East",
    ... )
    >>> path
    <Path 'West to East': 1 line, 2 ports, 101 points from 100 kHz to 200 kHz>
    """

    _resolved: ResolvedPath
    _described: Path | None  # the same path, before a run chose its sweep or its ports

    def __init__(
        self,
        *children: Setting | Wiring | Include | Definition,
        name: Name | None = None,
        state: Name | None = None,
        version: Version | None = None,
    ) -> None: ...

    def _check(self) -> None:
        self._hold(*_resolve(self._tag, self._tag.optional("state"), {}))

    def _hold(self, root: Tag, resolved: ResolvedPath, described: Path | None = None) -> Path:
        object.__setattr__(self, "_tag", root)
        object.__setattr__(self, "_resolved", resolved)
        object.__setattr__(self, "_described", described)
        return self

    def for_run(self, **changes: Any) -> Path:
        return object.__new__(Path)._hold(self._tag, self.altered(**changes), self.described)

    @property
    def described(self) -> Path:
        return self._described or self

    def parameters(self) -> tuple[Parameter, ...]:
        """List every number that can be changed, with its value in this state.

        Returns
        -------
        tuple of Parameter
            Each with its ``address``, ``value`` and ``unit``. The elements and their equipment come
            first, and then the definitions in use. Numbers left at a default are among them.

        Examples
        --------
        >>> import hfpath as hf
        >>> hf.load("examples/book-5-1.xml").parameters()[0]
        Parameter('sweep.start', 100000.0, 'Hz')
        """
        return parameters_of(self)

    def with_values(self, values: Mapping[str, object]) -> Path:
        """The same path with other values. They hold in every state, over the state's own.

        Parameters
        ----------
        values
            By address, ``NAME.ATTRIBUTE``: NAME is an element's name or id, or its kind, and one
            more step reaches a child. Each value is whatever that attribute takes. ``LT.C1`` is a
            part of a component wherever it is used, and ``tx.trap.C1`` that part at one place.
            ``tx.trap.inductance`` is a nameplate figure at one place.

        Returns
        -------
        Path
            A new path, checked like any other.

        Examples
        --------
        >>> import hfpath as hf
        >>> path = hf.load("examples/book-5-1.xml")
        >>> path.with_values({"west-east.length": 90e3, "sweep.points": 11}).values
        (('west-east.length', '90 km'), ('sweep.points', '11'))
        """
        return self._variant(self.state, values)

    def in_state(self, state: str | None) -> Path:
        """The same path in another of its states, with the same changed values.

        Parameters
        ----------
        state
            One of ``states``, or None for the path with no state applied.

        Returns
        -------
        Path
            A new path.

        Examples
        --------
        >>> import hfpath as hf
        >>> path = hf.load("examples/states-and-faults.xml")
        >>> path.in_state(path.states[0]).state == path.states[0]
        True
        """
        return self._variant(state, {})

    def _variant(self, state: str | None, values: Mapping[str, object]) -> Path:
        """Both changes in one step, since the path between them may not be valid."""
        given = _by_address(values)
        earlier = {address: text for address, text in self.values if address not in given}
        varied = path_of(self._tag, state, earlier | given)
        if any(str(address).startswith(("sweep.", "sweep #")) for address in given):
            return _with_ports_of(self, varied)
        return with_run_of(self, varied)

    @property
    def children(self) -> tuple[Any, ...]:
        return tuple(map(element_of, tree_of(self, stored=True).inside))

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Path) and self._compared() == other._compared()

    def __hash__(self) -> int:
        return hash(self._resolved)

    def _compared(self) -> tuple[object, ...]:
        states = tree_of(self, stored=True).children("state") if self.states else []
        return self._resolved, [state.content() for state in states]

    def __repr__(self) -> str:
        grid, state = self.sweep, f" in state {self.state!r}" if self.state else ""
        counts = {"line": len(self.lines), "cable": len(self.cables), "port": len(self.ports)}
        words = [f"{n} {what}{'s' * (n > 1)}" for what, n in counts.items() if n]
        ends = " to ".join(format_quantity(end, "Hz") for end in (grid.start, grid.stop))
        return f"<Path {self.name!r}{state}: {', '.join(words)}, {grid.points} points from {ends}>"

    def _repr_html_(self) -> str:
        rows = (
            (type(child).__name__, repr(child).partition("(")[2][:-1]) for child in self.children
        )
        return html_table(repr(self)[1:-1], rows)


# A path shows the fields of the resolved form that it holds.
for _field in fields(ResolvedPath):
    setattr(Path, _field.name, property(attrgetter(f"_resolved.{_field.name}")))


def path_of(root: Tag, state: str | None, values: Mapping[str, object]) -> Path:
    """The path that a tree describes, in a state and with changed values."""
    return object.__new__(Path)._hold(*_resolve(root, state, values))


def with_run_of(earlier: Path, path: Path) -> Path:
    """``path`` with the sweep and the ports that a run chose for ``earlier``, if it chose any."""
    if earlier.sweep != earlier.described.sweep:
        path = path.for_run(sweep=earlier.sweep)
    return _with_ports_of(earlier, path)


def _with_ports_of(earlier: Path, path: Path) -> Path:
    if earlier.terminals is earlier.described.terminals:
        return path
    return cast(Path, with_ports(path, [port.name for port in earlier.ports]))


def _resolve(
    root: Tag, state: str | None, values: Mapping[str, object]
) -> tuple[Tag, ResolvedPath]:
    """A copy of the tree, with the definitions that Python objects brought, and what it means."""
    root, given = root.copy(), _by_address(values)
    objects = {a: tag_of(v) for a, v in given.items() if isinstance(v, Element | Component)}
    if objects or any(tag.objects or tag.inputs for tag in root.walk()):
        definitions = Definitions(root)
        given |= {address: definitions.add(tag) for address, tag in objects.items()}
    check_size(root)
    tree = root
    try:
        number_twins(root)
        library = Library.of(tree := root.copy())
        changes = apply_changes(tree, library, state, given)
        resolved = resolve(tree, library, {address: c.target.tag for address, c in changes.items()})
    except InputError as error:
        raise all_errors(tree, error) from None
    texts = tuple((address, change.text) for address, change in changes.items())
    return root, resolved.altered(state=state, values=texts)


def tree_of(path: Path, *, stored: bool) -> Tag:
    """A tree with the path's values written in. Unless it is to be ``stored``, its state is too."""
    tree = tag_of(path).copy()
    library = Library.of(tree)
    write = store_values if stored else apply_changes
    write(tree, library, path.state, dict(path.values))
    # A changed entry of a catalogue becomes the path's own, which then outranks it.
    tree.inside[:0] = [tag for tag in library.own if tag.changed and tag not in tree.inside]
    return tree


def _by_address(values: Mapping[str, object]) -> dict[str, object]:
    if not hasattr(values, "items"):
        raise InputError(
            f"values is {quote(values)}", 'Give a mapping, such as {"west-east.length": 90e3}.'
        )
    return dict(values.items())
