#!/usr/bin/python3
"""A sweep of 1,000 runs of a 200-cell problem against the sum of its stepping, and the cost of three sensitivities."""
import sys

from harness import FOLDER, Tool, header, measure, parser, problem_file, row

ROUNDS = 3
REACTOR = """
equations = "c_t + v*c_x = D*c_xx - k*c^2"
parameters = { v = 1, D = 0.02, k = 2 }
domain.x = { from = 0, to = 1, cells = 200 }
initial.c = 0
boundary = { x_min = "flux(c) = -v", x_max = "c_x = 0" }
time.end = 2
observe.outlet = "at(c, 1)"
"""
PLATE = """
equations = "c_t + v*c_x = D*laplace(c) - k*c^2"
parameters = { v = 1, D = 0.02, k = 2 }
domain.x = { from = 0, to = 1, cells = 200 }
domain.y = { from = 0, to = 1, cells = 200 }
initial.c = "exp(-((x - 0.3)^2 + (y - 0.4)^2)/0.01)"
boundary.all = "c_n = 0"
time.end = 1
observe.mass = "integral(c)"
"""


def best(*command):
    return min((measure([*command, "--json"]) for _ in range(ROUNDS)), key=lambda run: run.wall)


def sweep(tool):
    options = ["--vary", "k=0.5:5:40", "--vary", "D=0.01:0.1:25:log", "--out", FOLDER / "sweep.csv"]
    one, two = (best(tool.path, "sweep", problem_file(REACTOR), *options, "--threads", threads) for threads in (1, 2))
    stepping = one.summary["solve_seconds"]
    header("Sweep of 1,000 runs", "Stepping (s)", "One thread (s)", "Over the stepping", "Two threads (s)", "Gain")
    row("200 cells", *(f"{figure:.2f}" for figure in (stepping, one.wall, one.wall / stepping, two.wall, one.wall / two.wall)))
    return one.wall < 3 * stepping and one.wall >= 1.7 * two.wall


def sensitivities(tool):
    header("Three sensitivities", "One solve (s)", "With them (s)", "They cost, in solves")
    costs = []
    for name, text, options in ("20,000 cells", REACTOR, ["--cells", 20000]), ("200 x 200 cells", PLATE, []):
        common = [problem_file(text), "--threads", 1, "--tolerance", "1e-6", "--set", "time.samples=200", *options]
        plain = best(tool.path, "run", *common, "--no-estimate", "--out", FOLDER / "plain.nc").wall
        both = best(tool.path, "sensitivity", *common, "--to", "v,D,k").wall
        costs.append(both / plain - 1)
        row(name, f"{plain:.2f}", f"{both:.2f}", f"{costs[-1]:.2f}")
    return max(costs) <= 3


def main():
    tool = Tool(parser(__doc__).parse_args().tool)
    holds = sweep(tool)
    print()
    sys.exit(not (sensitivities(tool) and holds))


main()
