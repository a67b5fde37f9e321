#!/usr/bin/python3
"""A disc at 512 x 512 against its bounding square, at equal error in time. It fails if the disc takes over twice as long.

The error in time is the largest difference at the end from a run with a tolerance a hundred times as tight, over the field's
range. The disc takes the loosest of some tolerances that makes its error no larger than the square's. A time is the best of three.
"""
import sys

import numpy as np
from harness import Tool, fields_of, header, parser, problem_file, row

BOUND = 2
REPEATS = 2
TOLERANCE = 1e-4
DOMAIN = """
[domain]
x = {{ from = -1, to = 1, cells = {cells} }}
y = {{ from = -1, to = 1, cells = {cells} }}
"""
DISC = 'shape.rim = "x^2 + y^2 < 0.999^2"\n'
PROBLEMS = {
    "Cooling, held": """
equations = "u_t = laplace(u)"
initial.u = "exp(-20*((x - 0.2)^2 + y^2))"
boundary.all = "u = 0"
time = { end = 0.2, outputs = 1 }
""",
    "Cooling, Robin": """
equations = "u_t = laplace(u)"
initial.u = "exp(-20*((x - 0.2)^2 + y^2))"
boundary.all = "u_n = -2*u"
time = { end = 0.2, outputs = 1 }
""",
    "Front, closed": """
equations = "u_t = 1e-3*laplace(u) + u*(1 - u)"
initial.u = "exp(-100*((x - 0.5)^2 + y^2))"
boundary.all = "u_n = 0"
time = { end = 15, outputs = 1 }
""",
    "Stirred": """
equations = "u_t + div([-y, x]*u) = 2e-3*laplace(u)"
initial.u = "exp(-50*((x - 0.6)^2 + y^2))"
boundary.all = "u_n = 0"
time = { end = 2, outputs = 1 }
""",
}


def final(tool, text, tolerance, arguments):
    run = tool.run(problem_file(text), "--tolerance", tolerance, "--method", arguments.method, threads=arguments.threads)
    return run, fields_of(run.summary)[0][-1]


def main():
    options = parser(__doc__)
    options.add_argument("--cells", type=int, default=512)
    options.add_argument("--threads", type=int, default=1)
    options.add_argument("--method", default="auto")
    options.add_argument("--only", help="a word from the name of the one problem to run")
    arguments = options.parse_args()
    tool, worst = Tool(arguments.tool), 0
    header("Problem", "Square (CPU s)", "Method, steps", "Error", "Disc (CPU s)", "Method, steps", "Error", "Ratio")
    for name, problem in PROBLEMS.items():
        if arguments.only and arguments.only not in name:
            continue
        cells, wanted, times = [], np.inf, []
        for text in (problem + DOMAIN.format(cells=arguments.cells) + shape for shape in ("", DISC)):
            reference = final(tool, text, TOLERANCE / 100, arguments)[1]
            for tolerance in [TOLERANCE * 2 / 2**(step / 2) for step in range(10)] if times else [TOLERANCE]:
                run, values = final(tool, text, tolerance, arguments)
                error = np.nanmax(abs(values - reference)) / (np.nanmax(reference) - np.nanmin(reference))
                if error <= wanted:
                    break
            wanted = error
            times.append(min(run.cpu, *(final(tool, text, tolerance, arguments)[0].cpu for _ in range(REPEATS))))
            cells += [f"{times[-1]:.2f}", f"{run.summary['method']}, {run.summary['steps']}", f"{error:.1e}"]
        row(name, *cells, f"{times[1] / times[0]:.2f}")
        worst = max(worst, times[1] / times[0])
    sys.exit(int(worst > BOUND))


if __name__ == "__main__":
    main()
