"""Speed and robustness measurements. Run ``python -m benchmarks`` from the checkout."""

import os

# One thread, so that CPU time means the same on every machine. This must precede numpy's import.
for _variable in ("OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS"):
    os.environ.setdefault(_variable, "1")
