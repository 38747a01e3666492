"""What stands between the coax and the terminals: hybrids, L/C units, balancing transformers."""

from __future__ import annotations

from typing import Annotated, get_args

from hfpath.description.attributes import (
    Band,
    Flag,
    Frequency,
    Inductance,
    Loss,
    Name,
    Ratio,
    Resistance,
    ResistanceOrZero,
    ReturnLoss,
    Text,
    choice,
)
from hfpath.description.elements.coax_run import Coax
from hfpath.description.elements.components import (
    ComponentReference,
    Equipment,
    FeederEquipment,
    Separator,
)
from hfpath.description.elements.element import Element
from hfpath.description.elements.lumped_parts import Mutual, Part
from hfpath.description.elements.rating import Rating
from hfpath.description.library import Library
from hfpath.description.tags import Tag
from hfpath.models.equipment.component import Component
from hfpath.models.equipment.roles import BALANCING_TRANSFORMER, HYBRID, LC_UNIT
from hfpath.models.feeders import Ending

EndingChoice = Annotated[str, choice(*get_args(Ending))]


class Shunt(Element):
    """Other equipment across a coax run.

    Parameters
    ----------
    impedance
        A resistance, in ohm.
    use
        A component with two pins, in place of that.

    Examples
    --------
    >>> import hfpath as hf
    >>> hf.Shunt(impedance="1 kohm").impedance
    1000.0
    """

    def __init__(
        self, *, impedance: ResistanceOrZero | None = None, use: ComponentReference | None = None
    ) -> None: ...


class Send(Element):
    """What is on a hybrid's pin send: a transmitter, or the way to several.

    Parameters
    ----------
    name
        The name of its port. It needs none if it leads on, or ends in no port.
    *children
        Its coax run, in order towards the equipment; then any hybrid or terminals at its end.
    z0
        The set's resistance, in ohm; by default that of the equipment before it.
    equipment
        ``port`` (default), ``resistor`` for a plain load of ``z0``, or ``none``.

    Examples
    --------
    >>> import hfpath as hf
    >>> hf.Send("tx", hf.LcUnit(use="typical LC unit 150")).name
    'tx'
    """

    def __init__(
        self,
        name: Name | None = None,
        *children: Coax | Separator | LcUnit | Shunt | Hybrid | Terminal,
        z0: Resistance | None = None,
        equipment: EndingChoice | None = None,
    ) -> None: ...


class Receive(Element):
    """What is on a hybrid's pin receive. Several of them are in parallel.

    Parameters
    ----------
    name
        The name of its port. It needs none if it leads on, or ends in no port.
    *children
        Its coax run, in order towards the equipment; then any hybrid or terminals at its end.
    z0
        The set's resistance, in ohm; by default that of the equipment before it.
    equipment
        ``port`` (default), ``resistor`` for a plain load of ``z0``, or ``none``.

    Examples
    --------
    >>> import hfpath as hf
    >>> hf.Receive("rx", z0="4 kohm").z0
    4000.0
    """

    def __init__(
        self,
        name: Name | None = None,
        *children: Coax | Separator | LcUnit | Shunt | Hybrid | Terminal,
        z0: Resistance | None = None,
        equipment: EndingChoice | None = None,
    ) -> None: ...


class Terminal(Element):
    """One of several carrier terminals in parallel at the end of a coax run, with its own filters.

    Parameters
    ----------
    name
        The name of its port. It needs none if it leads on, or ends in no port.
    *children
        Its coax run, in order towards the equipment; then any hybrid or terminals at its end.
    z0
        The set's resistance, in ohm; by default that of the equipment before it.
    equipment
        ``port`` (default), ``resistor`` for a plain load of ``z0``, or ``none``.

    Examples
    --------
    >>> import hfpath as hf
    >>> hf.Terminal("rx2", hf.LcUnit(use="typical LC unit 150")).name
    'rx2'
    """

    def __init__(
        self,
        name: Name | None = None,
        *children: Coax | Separator | LcUnit | Shunt | Hybrid | Terminal,
        z0: Resistance | None = None,
        equipment: EndingChoice | None = None,
    ) -> None: ...


class Hybrid(FeederEquipment):
    """A hybrid, which joins its pins send and receive to its pin line and keeps the two apart.

    Parameters
    ----------
    id
        The name by which it is used.
    *children
        Its own parts between the pins ``line``, ``send`` and ``receive``, in place of a ``kind``.
        With ``use``: a `Send` and a `Receive`, or more.
    kind
        ``resistive`` or ``reactive``, which are balanced, or ``skewed``.
    impedance
        Of each pin, in ohm; 50 by default.
    balance
        The resistance at its pin ``line`` for which it is balanced, in ohm; by default the same.
    band
        Its rated band, in Hz.
    frequency
        At which a reactive balance is a plain resistance, in Hz.
    inductance
        Of a reactive balance, in H. By default its reactance equals ``balance``.
    q
        Of that coil; 100 by default.
    receive_loss
        In dB. A skewed hybrid is designed for it, 12 by default; beside parts it is nominal.
    send_loss
        Beside parts: the nominal loss from ``send`` to ``line``, in dB.
    core_loss
        What the transformers add on each way, in dB; 0.5 by default, and 0.2 in a skewed hybrid.
    lossless
        Leaves only the balance resistor.
    source
        Where the figures come from.
    use
        In a coupling, and there alone: the hybrid that stands at the end of the coax run.

    Examples
    --------
    >>> import hfpath as hf
    >>> hf.Hybrid(hf.Send("tx"), hf.Receive("rx"), use="typical skewed hybrid").use
    'typical skewed hybrid'
    >>> hf.Hybrid("H", kind="skewed", impedance="50 ohm").kind
    'skewed'
    """

    def __init__(
        self,
        id: Name | None = None,
        *children: Part | Mutual | Rating | Send | Receive,
        kind: Annotated[str, choice(*HYBRID.designs)] | None = None,
        impedance: Resistance | None = None,
        balance: Resistance | None = None,
        band: Band | None = None,
        frequency: Frequency | None = None,
        inductance: Inductance | None = None,
        q: Ratio | None = None,
        receive_loss: ReturnLoss | None = None,
        send_loss: ReturnLoss | None = None,
        core_loss: Loss | None = None,
        lossless: Flag | None = None,
        source: Text | None = None,
        use: ComponentReference | None = None,
    ) -> None: ...

    @classmethod
    def _read(cls, tag: Tag, library: Library) -> Component:
        for arm in tag.children(*HYBRID.pins[1:]):
            raise arm.error(
                "this element cannot stand in the definition of a hybrid",
                'Put it in a <hybrid use="..."> inside a <coupling>.',
            )
        return super()._read(tag, library)


class LcUnit(FeederEquipment):
    """A series L/C unit, which passes one frequency. It stands in a coax run as a separator does.

    Parameters
    ----------
    id
        The name by which coax runs refer to it.
    *children
        Its own parts between the pins ``in`` and ``out``, in place of a design.
    kind
        ``series``, which need not be given.
    frequency
        What it is tuned to, in Hz.
    inductance
        In H. By default its reactance is ten times ``impedance``.
    impedance
        What it works between, in ohm; 50 by default.
    band
        Its rated band, in Hz.
    q
        Of the coil; 150 by default.
    lossless
        Leaves out the coil's loss.
    source
        Where the figures come from.
    use
        In a coax run, and there alone: the unit that lies in series.

    Examples
    --------
    >>> import hfpath as hf
    >>> hf.LcUnit("LC", frequency="120 kHz").frequency
    120000.0
    """

    def __init__(
        self,
        id: Name | None = None,
        *children: Part | Mutual | Rating,
        kind: Annotated[str, choice(*LC_UNIT.designs)] | None = None,
        frequency: Frequency | None = None,
        inductance: Inductance | None = None,
        impedance: Resistance | None = None,
        band: Band | None = None,
        q: Ratio | None = None,
        lossless: Flag | None = None,
        source: Text | None = None,
        use: ComponentReference | None = None,
    ) -> None: ...


class BalancingTransformer(Equipment):
    """A transformer that drives two tuners in opposite phase from one coax.

    Parameters
    ----------
    id
        The name by which it is used.
    *children
        Its own parts between the pins ``cable``, ``plus`` and ``minus``, in place of a design.
    kind
        ``push-pull``, which need not be given.
    impedance
        Of each pin against earth, in ohm; 50 by default.
    band
        Its rated band, in Hz.
    core_loss
        In dB; 0.2 by default.
    send_loss
        Beside parts: its nominal loss, in dB.
    lossless
        Leaves out the core's loss.
    source
        Where the figures come from.

    Examples
    --------
    >>> import hfpath as hf
    >>> hf.BalancingTransformer("BT", impedance=75).impedance
    75.0
    """

    def __init__(
        self,
        id: Name,
        *children: Part | Mutual | Rating,
        kind: Annotated[str, choice(*BALANCING_TRANSFORMER.designs)] | None = None,
        impedance: Resistance | None = None,
        band: Band | None = None,
        core_loss: Loss | None = None,
        send_loss: ReturnLoss | None = None,
        lossless: Flag | None = None,
        source: Text | None = None,
    ) -> None: ...
