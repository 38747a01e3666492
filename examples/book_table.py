"""Print the hand method beside the simulation for Shkarin's examples 5.1 to 5.3."""

import pathlib

from hfpath import compare, load, simulate

FOLDER = pathlib.Path(__file__).parent
FREQUENCIES = [100e3, 150e3, 200e3]
EXAMPLES = {
    "5.1": ("book-5-1.xml", None),
    "5.2": ("book-5-2.xml", None),
    "5.3": ("book-5-2.xml", "5.3"),
}


def main() -> None:
    print(" " * 7 + "".join(f"{f'{hertz / 1e3:g} kHz':>16}" for hertz in FREQUENCIES), end="")
    print("  simulated - hand")
    print("example" + "    hand  simul." * len(FREQUENCIES) + "     mean  largest")
    for example, (file, state) in EXAMPLES.items():
        path = load(FOLDER / file, state=state)
        found = compare(simulate(path, engine="native"))
        assert found.estimate, found.reason
        row = f"{example:7}"
        for index in found.frequency.searchsorted(FREQUENCIES):
            row += f"{found.estimate.attenuation_db[index]:8.1f}{found.local_mean_db[index]:8.1f}"
        print(f"{row}{found.mean_difference_db:9.1f}{found.largest_difference_db:9.1f}")


if __name__ == "__main__":
    main()
