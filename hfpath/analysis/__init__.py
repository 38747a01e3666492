"""What engineers ask of a path or a component. Each answer is an ``AnalysisResult``.

``preparation.py`` gives an analysis its circuit and the description's warnings. Simulation, the
comparison with the hand method, transients and the test bench are modules here. Probes, noise,
planning, studies, tuning, calibration and diagnosis have a package each. The summaries and charts
of the results are in ``report/views/``.
"""

__all__: list[str] = []
