"""What scripts/platforms runs, in this order. Every command needs at least one run."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Run:
    """``words`` follow ``hfpath``; ``scripted`` ones name a function of platform_checks.py."""

    words: str
    status: int = 0
    without_ngspice: int = 0  # the status with which it is then refused
    scripted: bool = False
    main_job: bool = False

    @property
    def command(self):
        return self.words.split()[0]


BOOK = "examples/book-5-1.xml"
FEW = "--set sweep.points=41"
BRIDGE = "examples/trap-bridge-synthetic.csv"
TRAP = "'VZ 630-0.5/100-200'"
FAULTY = "examples/states-and-faults.xml"

RUNS = [
    Run("init mine.xml", main_job=True),
    Run("simulate mine.xml -o out", main_job=True),
    Run("answers", scripted=True, main_job=True),
    Run("doctor", without_ngspice=3),
    Run("catalog 'АС 330/43'"),
    Run("import examples/two-lines.dss -o imported.xml"),
    Run(f"simulate examples/route.xml {FEW} --no-netlist --plots png"),
    Run(f"netlist {BOOK} --ltspice -o path.lib"),
    Run(f"export examples/phase-to-phase.xml {FEW} --mixed-mode --engine native -o path.ts"),
    Run("convert examples/trap-synthetic.s1p clean.s1p --reference 75ohm --form DB"),
    Run(f"transient {BOOK} --burst 150kHz --length 0.1ms --duration 0.4ms", without_ngspice=3),
    Run(f"probe {BOOK} --at 150kHz --power 10W --along west-east"),
    Run("modes examples/cable-insert.xml --at 150kHz --json"),
    Run(f"estimate {BOOK} {FEW} --explain"),
    Run("noise examples/corona-noise.xml --at 150kHz"),
    Run(f"study {BOOK} {FEW} --tolerance 2% --samples 2 --jobs 2"),
    Run(
        "tune examples/tuning.xml --part tx.filter.L1 150-400uH"
        " --taps LTU.line-impedance 300ohm 400ohm --band 149-151kHz"
    ),
    Run("tune examples/tuning.xml --part LT.C1 3-6nF E24 --goal blocking --band 146-150kHz"),
    Run("plan examples/network.xml --jobs 2"),
    Run("channels out/network-planned.xml --jobs 2"),
    Run(f"diagnose {FAULTY} examples/synthetic-path-now.csv", status=1),
    Run("design trap --inductance 0.547mH --band 74-118kHz --id VZ -o trap.xml"),
    Run(f"bench {TRAP} --sweep 50-200kHz --points 31 -o bench"),
    Run(f"check {BRIDGE} --band 100-200kHz --plot norm.png", status=1),
    Run(f"measured {BRIDGE} -o clean.csv"),
    Run(f"fit {TRAP} {BRIDGE} -o fitted"),
    Run("fit auto examples/trap-unknown-synthetic.csv --error 1% -o found"),
    Run("calibrate examples/calibration.xml examples/calibration-synthetic.csv -o calibrated"),
    Run("view", scripted=True),
    Run("open_output", scripted=True),
    Run("script_without_guard", scripted=True),
    Run("other_libraries", scripted=True),
]
