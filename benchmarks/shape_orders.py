#!/usr/bin/python3
"""The order in the maximum norm on a disc, an annulus and a ball. It fails if one is more than 0.15 below 2.

The largest error is that of the worst cut cell, and a finer grid has more to choose from. Each grid therefore takes the worst of
so many seeded offsets that all see as many cut cells. The order is the slope of a line fitted through all the grids.
"""
import sys

import netCDF4
import numpy as np

from harness import RESULT, Tool, header, parser, problem_file, row

LEAST_ORDER, HALF_WIDTH = 1.85, 1.2
GRIDS = {"Disc": (32, 64, 128, 256, 512), "Annulus": (32, 64, 128, 256, 512), "Ball": (16, 24, 40, 64)}
CONDITIONS = {"Value": "u = w", "Robin": "u_n + 3*u = w_n + 3*w", "Flux": "flux(u) = -w_n"}


def problem(shape, condition, cells, centre):
    axes = "xyz" if shape == "Ball" else "xy"
    square = " + ".join(f"({axis} - {offset:.6f})^2" for axis, offset in zip(axes, centre))
    lines = [
        'equations = "laplace(u) - 4*u = laplace(w) - 4*w"',
        f'parameters.w = "2 + sin(2*x + 0.3)*cos(1.5*y - 0.2 + {"z" if shape == "Ball" else 0}) + x*y"',
        f'boundary.all = "{condition}"',
        'observe.error = "u - w"',
        f'domain.shape.rim = "{square} < 1"',
        f'domain.shape.pin = "{square} > 0.16"' if shape == "Annulus" else "",
        *(f"domain.{axis} = {{ from = {-HALF_WIDTH}, to = {HALF_WIDTH}, cells = {cells} }}" for axis in axes),
    ]
    return problem_file("\n".join(lines))


def largest_error(tool, *settings):
    tool.run(problem(*settings))
    with netCDF4.Dataset(RESULT) as result:
        result.set_auto_mask(False)
        return np.nanmax(abs(result["error"][:]))


def main():
    tool, random, orders = Tool(parser(__doc__).parse_args().tool), np.random.default_rng(18), []
    header("Shape", "Cells", *CONDITIONS)
    for shape, grids in GRIDS.items():
        for condition in CONDITIONS.values():
            errors = []
            for cells in grids:
                offsets = round((grids[-1] / cells) ** (2 if shape == "Ball" else 1))
                centres = 0.1 * random.random((offsets, 3))
                errors.append(max(largest_error(tool, shape, condition, cells, centre) for centre in centres))
            orders.append(-np.polyfit(np.log(grids), np.log(errors), 1)[0])
        row(shape, f"{grids[0]} to {grids[-1]}", *(f"{order:.2f}" for order in orders[-len(CONDITIONS):]))
    sys.exit(int(min(orders) < LEAST_ORDER))


main()
