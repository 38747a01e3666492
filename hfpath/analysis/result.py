"""What a simulation gives, and the quantities that engineers read from it."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from hfpath.analysis.result_columns import simulation_answer, sweep_table
from hfpath.description.elements.coupling import Coupling
from hfpath.description.elements.nodes import Port
from hfpath.description.elements.terminal_equipment import Receive, Send, Terminal
from hfpath.display import html_table
from hfpath.engines.fitted_netlist import FittedNetlist, fit_netlist
from hfpath.generators.path_circuit import build_circuit
from hfpath.models.equipment.testbench import NEARLY_ZERO, loss_db
from hfpath.models.path import ResolvedPath, port_index
from hfpath.models.topology import trans_hybrid_pairs
from hfpath.netlists.deck import Deck
from hfpath.numerics.arrays import ComplexArray, RealArray
from hfpath.quantities import format_quantity
from hfpath.results import AnalysisResult, Table

if TYPE_CHECKING:
    import skrf

    from hfpath.analysis.comparison import Comparison

PortName = int | np.integer[Any] | str | Port | Coupling | Send | Receive | Terminal

_TOTAL_REFLECTION = 1 - 1e-12  # nearer to 1 than this is rounding


@dataclass(frozen=True, eq=False, repr=False)
class Result(AnalysisResult):
    """One path, solved by one engine. ``simulate`` makes it.

    Its methods take a port by name, by number from 1, or as its object.

    Attributes
    ----------
    path : Path
        The object that was simulated. With chosen ports or frequencies, a variant that has those.
    engine, engine_version : str
        ``"ngspice"`` or ``"native"``, and its version.
    frequency : ndarray
        In hertz.
    network : skrf.Network
        The S-parameters, each port referred to its own resistance.
    netlist : str
        An ngspice deck that runs alone and prints the attenuation.
    max_s_error : float or None
        ngspice's largest difference from the exact solution, in any S-parameter. It is None for
        the native engine, and for a path that only ngspice can solve.
    distance : float or None
        The same as ``max_s_error``.
    span_averaging_db : (float, float) or None
        The r.m.s. and the largest error in attenuation that comes of taking a tower schedule as a
        few stretches. None for the native engine, and if nothing is lost or it is not known.
    warnings : tuple of str
        What to know before trusting the figures.

    Examples
    --------
    >>> import hfpath as hf
    >>> result = hf.simulate(hf.load("examples/bare-line.xml"), engine="native")
    >>> print(f"{result.attenuation_db('tx', 'rx')[0]:.1f} dB")
    8.2 dB
    >>> result.network.port_names
    ['tx', 'rx']
    """

    path: ResolvedPath
    engine: str
    engine_version: str
    distance: float | None
    warnings: tuple[str, ...]
    _s: ComplexArray
    _delay: RealArray
    _fitted: FittedNetlist | None = None
    _with_estimate: bool = True

    @property
    def max_s_error(self) -> float | None:
        """ngspice's largest difference from the exact solution in any S-parameter, or None."""
        return self.distance

    @property
    def span_averaging_db(self) -> tuple[float, float] | None:
        """What averaging a tower schedule's spans has cost, r.m.s. and at most; or None."""
        error = self._fitted.averaging_error if self._fitted else None
        return (error.rms_db, error.most_db) if error else None

    @property
    def frequency(self) -> RealArray:
        """In hertz."""
        return self.path.sweep.frequencies()

    @cached_property
    def network(self) -> skrf.Network:
        """The S-parameters, each port referred to its own resistance."""
        import skrf

        z0 = np.tile([port.z0 for port in self.path.ports], (len(self._s), 1))
        frequency = skrf.Frequency.from_f(self.frequency, unit="Hz")
        network = skrf.Network(frequency=frequency, s=self._s, z0=z0, name=self.path.name)
        network.port_names = [port.name for port in self.path.ports]
        return network

    def _entry(self, table: np.ndarray, source: PortName, receiver: PortName) -> np.ndarray:
        return table[:, port_index(self.path, receiver), port_index(self.path, source)]

    def attenuation_db(self, source: PortName = 1, receiver: PortName = 2) -> RealArray:
        """Working attenuation between the ports' resistances: -20 log10 |S21|, Shkarin (1.2).

        Parameters
        ----------
        source, receiver : int or str
            Ports, by name or by number from 1.

        Returns
        -------
        ndarray
            In dB, at each frequency.

        Examples
        --------
        >>> import hfpath as hf
        >>> result = hf.simulate(hf.load("examples/bare-line.xml"), engine="native")
        >>> print(f"{result.attenuation_db('tx', 'rx')[0]:.1f} dB")
        8.2 dB
        """
        return loss_db(self._entry(self._s, source, receiver))

    def return_loss_db(self, port: PortName = 1) -> RealArray:
        """Return loss against the port's resistance: -20 log10 |S11|, Shkarin (6.10).

        Parameters
        ----------
        port : int or str
            By name, or by number from 1.

        Returns
        -------
        ndarray
            In dB, at each frequency.

        Examples
        --------
        >>> import hfpath as hf
        >>> result = hf.simulate(hf.load("examples/bare-line.xml"), engine="native")
        >>> print(f"{result.return_loss_db('tx')[0]:.1f} dB")
        16.5 dB
        """
        return self.attenuation_db(port, port)

    def reflected_power_percent(self, port: PortName = 1) -> RealArray:
        """The share of the forward power that comes back into a port: 100 |S11|^2.

        Parameters
        ----------
        port : int or str
            By name, or by number from 1.

        Returns
        -------
        ndarray
            In per cent, at each frequency. A return loss of 10 dB is 10 %.

        Examples
        --------
        >>> import hfpath as hf
        >>> result = hf.simulate(hf.load("examples/bare-line.xml"), engine="native")
        >>> print(f"{result.reflected_power_percent('tx')[0]:.1f} %")
        2.2 %
        """
        percent: RealArray = 100 * np.abs(self._entry(self._s, port, port)) ** 2
        return percent

    def swr(self, port: PortName = 1) -> RealArray:
        """The standing-wave ratio against the port's resistance: (1 + |S11|) / (1 - |S11|).

        Parameters
        ----------
        port : int or str
            By name, or by number from 1.

        Returns
        -------
        ndarray
            At each frequency: 1 for a match, and infinite where all the power comes back.

        Examples
        --------
        >>> import hfpath as hf
        >>> result = hf.simulate(hf.load("examples/bare-line.xml"), engine="native")
        >>> print(f"{result.swr('tx')[0]:.2f}")
        1.35
        """
        size = np.abs(self._entry(self._s, port, port))
        total = np.full(size.shape, np.inf)
        ratio: RealArray = np.divide(1 + size, 1 - size, out=total, where=size < _TOTAL_REFLECTION)
        return ratio

    def input_impedance(self, port: PortName = 1) -> ComplexArray:
        """The impedance into a port, with every other port terminated, Shkarin (1.3).

        Parameters
        ----------
        port : int or str
            By name, or by number from 1.

        Returns
        -------
        ndarray
            Complex, in ohms, at each frequency.

        Examples
        --------
        >>> import hfpath as hf
        >>> result = hf.simulate(hf.load("examples/bare-line.xml"), engine="native")
        >>> print(f"{result.input_impedance('tx')[0]:.0f} ohm")
        340-44j ohm
        """
        reflection = self._entry(self._s, port, port)
        z0 = self.path.ports[port_index(self.path, port)].z0
        gap = np.where(reflection == 1, NEARLY_ZERO, 1 - reflection)
        impedance: ComplexArray = z0 * (1 + reflection) / gap
        return impedance

    def trans_hybrid_loss_db(self) -> dict[tuple[str, str], RealArray]:
        """The loss across each hybrid of a coupling, with the real line behind it.

        Returns
        -------
        dict
            In dB at each frequency, by the names of a port behind the pin ``send`` and of one
            behind ``receive``. It includes any filters between them and the hybrid.

        Examples
        --------
        >>> import hfpath as hf
        >>> result = hf.simulate(hf.load("examples/fsk-230kv.xml"), engine="native")
        >>> list(result.trans_hybrid_loss_db())
        [('west-tx', 'west-rx'), ('east-tx', 'east-rx')]
        """
        return {pair: self.attenuation_db(*pair) for pair in trans_hybrid_pairs(self.path)}

    def group_delay(self, source: PortName = 1, receiver: PortName = 2) -> RealArray:
        """The slope of the phase at each frequency, whatever the sweep's step.

        Parameters
        ----------
        source, receiver : int or str
            Ports, by name or by number from 1.

        Returns
        -------
        ndarray
            In seconds, at each frequency.

        Examples
        --------
        >>> import hfpath as hf
        >>> result = hf.simulate(hf.load("examples/bare-line.xml"), engine="native")
        >>> print(f"{result.group_delay()[0] * 1e6:.0f} us")
        197 us
        """
        return self._entry(self._delay, source, receiver)

    @cached_property
    def _fitted_netlist(self) -> FittedNetlist:
        path = self.path
        return self._fitted or fit_netlist(build_circuit(path), path.sweep, self._s, tailor=True)

    @cached_property
    def netlist(self) -> str:
        """An ngspice deck that runs alone and prints the attenuation."""
        return deck_text(self._fitted_netlist, self.path)

    @cached_property
    def _comparison(self) -> Comparison:
        from hfpath.analysis.comparison import compare  # which takes a Result

        return compare(self, estimate=self._with_estimate)

    def _title(self) -> str:
        return self.path.name + (f", state {self.path.state}" if self.path.state else "")

    def _answer(self) -> dict[str, object]:
        return simulation_answer(self, self._comparison)

    def _tables(self) -> dict[str, Table]:
        estimate = self._comparison.estimate
        return {"sweep": sweep_table(self, estimate.attenuation_db if estimate else None)}

    def __repr__(self) -> str:
        return f"<Result {self.path.name!r}, {self.engine}: {sweep_text(self.frequency)}>"

    def _repr_html_(self) -> str:
        names = [port.name for port in self.path.ports]
        rows = [("engine", self.engine), ("sweep", sweep_text(self.frequency))]
        for name in names[1:]:
            curve = self.attenuation_db(names[0], name)
            rows.append((f"attenuation, {names[0]} to {name}", _span_db(curve)))
        rows += [(f"return loss, {name}", _span_db(self.return_loss_db(name))) for name in names]
        if self.max_s_error is not None:
            rows.append(("largest error in S", f"{self.max_s_error:.1e}"))
        return html_table(self._title(), [*(("warning", w) for w in self.warnings), *rows])


def sweep_text(frequency: RealArray) -> str:
    low, high = (format_quantity(end, "Hz") for end in frequency[[0, -1]])
    return f"{len(frequency)} points from {low} to {high}" if len(frequency) > 1 else low


def _span_db(curve: RealArray) -> str:
    return f"{curve.min():.2f} to {curve.max():.2f} dB"


def deck_text(fitted: FittedNetlist, path: ResolvedPath) -> str:
    return Deck(fitted.render(metered=True)).attenuation_text(path.sweep, fitted.remarks)


def fitted_netlist_of(result: Result) -> FittedNetlist:
    """The fitted models behind a result's netlist. A native result fits them on first use."""
    return result._fitted_netlist


def comparison_of(result: Result) -> Comparison:
    """Between the first two ports, as the result's JSON, table and charts show it."""
    return result._comparison


def without_estimate(result: Result) -> Result:
    """The same result, to be shown without the hand method."""
    return replace(result, _with_estimate=False)
