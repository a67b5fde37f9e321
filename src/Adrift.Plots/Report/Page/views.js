// What each chart shows, given the run and the reader's choices.

const cellsOf = axis => ({ count: axis.places.length, cellAt: point => nodeAt(axis, point) });

/** Returns notes on the chart. */
function drawProfile(chart, run, { frame, field, quantity, limits, log, cut, extent: { range, leastSize }, probe }) {
  const [axis] = cut.axes;
  const valueAt = run.reader(frame, field, cut);
  const places = closedPlaces(axis);
  const values = places.map((_, i) => valueAt(i % axis.places.length));
  const y = log && leastSize <= magnitude(range) && limits[1] > 0
    ? logValueScale(labelOf(quantity), magnitude(range), leastSize, limits, 0.03)
    : linearScale(labelOf(quantity), limited(padded(range, 0.05), limits));
  chart.begin({ x: axisScale(axis), y, height: 320 });
  chart.line(places, values);
  if (probe) chart.dot(axis.places[probe[0]], valueAt(probe[0]));

  const notes = [];
  if (!y.logarithmic) return notes;
  if (values.some(value => y.fraction(-value) > 0)) notes.push("A dashed curve shows the size of a negative value.");
  if (values.includes(0)) notes.push("The curve has a gap where it is zero, which a logarithmic axis cannot show.");
  return notes;
}

/** Returns notes on the chart. */
function drawHeatmap(chart, run, chosen) {
  const { frame, field, cut, probe } = chosen;
  const [across, up] = cut.axes;
  const colours = colourScale(chosen, chosen.extent, run.maps);
  const cutout = run.cutout(chosen.across, cut);
  const readerOf = each => cutout?.extend(run.reader(frame, each, cut)) ?? run.reader(frame, each, cut);
  const valueAt = readerOf(field);
  const [least, most] = run.range(frame, field);
  const shownAt = cutout ? (i, j) => clamp(valueAt(i, j), least, most) : valueAt;
  // A long domain would be a thread at its true shape.
  let aspect = (across.to - across.from) / (up.to - up.from);
  if (aspect > 8) aspect = 3;
  if (aspect < 1 / 8) aspect = 0.5;
  chart.begin({ x: axisScale(across), y: axisScale(up), height: clamp(innerHeight - 330, 280, 560), aspect, colours });
  chart.heatmap(cellsOf(across), cellsOf(up), shownAt, colours);

  const { components, fullSize, note } = run.layers[field];
  if (fullSize) {
    const parts = components.filter((_, axis) => axis !== chosen.across).map(readerOf);
    drawArrows(chart, point => {
      if (cutout && !cutout.contains(point)) return { across: 0, up: 0 };
      const node = cut.axes.map((axis, i) => nodeAt(axis, point[i]));
      return { across: parts[0](...node), up: parts[1](...node), ground: colours.of(shownAt(...node)) };
    }, fullSize);
  }
  const wrapped = (i, j) => valueAt(i % across.places.length, j % up.places.length);
  const levels = contourLevels(run, colours, run.range(frame, field));
  drawContours(chart, closedPlaces(across), closedPlaces(up), wrapped, colours, levels, cutout);
  cutout?.draw(chart);
  if (probe) chart.dot(across.places[probe[0]], up.places[probe[1]]);
  return note ? [...colours.notes, note] : colours.notes;
}

/** The frame whose band of a time scale holds a time. */
const frameAt = (run, scale, time) => nearest(run.times.map(scale.fraction), scale.fraction(time));

/** A field over space and time: from the steps if the page has them, and otherwise a band for each output. */
function historyOf(run, { field, cut }) {
  const { map } = run;
  if (map) {
    const times = Array.from({ length: map.rows }, (_, row) => map.timeOf(row));
    const extent = { range: map.range(field), leastSize: map.leastSizes[field] };
    return { axis: map.axis, time: map.time, times, extent, rowAt: t => map.rowAt(t), valueAt: map.reader(field) };
  }
  const time = timeScale(run, run.times);
  const readers = Array.from(run.times, (_, each) => run.reader(each, field, cut));
  const valueAt = (i, each) => readers[each](i);
  return { axis: cut.axes[0], time, times: run.times, extent: run.extent(field), rowAt: t => frameAt(run, time, t), valueAt };
}

/** Returns notes on the chart. */
function drawHistory(chart, run, chosen) {
  const { axis, time, times, extent, rowAt, valueAt } = historyOf(run, chosen);
  const colours = colourScale(chosen, extent, run.maps);
  chart.begin({ x: axisScale(axis), y: time, height: 320, colours });
  chart.heatmap(cellsOf(axis), { count: times.length, cellAt: rowAt }, valueAt, colours);
  const levels = contourLevels(run, colours, extent.range);
  drawContours(chart, closedPlaces(axis), times, (i, row) => valueAt(i % axis.places.length, row), colours, levels);
  chart.mark({ y: run.times[chosen.frame] }, "#e8590c");
  return run.map?.note ? [...colours.notes, run.map.note] : colours.notes;
}

/** The value under a point of a map of the steps, which is rounded and blended, and so has few digits. */
function describeStepMap(map, run, { field, quantity }, [place, time]) {
  const node = nodeAt(map.axis, place);
  const row = map.rowAt(time);
  const value = map.reader(field)(node, row);
  const error = levelsOver(map.range(field), map.log).error(value) || 1e-9 * Math.abs(value) || 1;
  const unit = 10 ** (decade(2 * error) + 1);
  const shown = Math.round(value / unit) * unit;
  const where = [equation(map.axis, formatAmong(map.axis.places, node)), equation(run.time, format(map.timeOf(row), 5))];
  return `${equation(quantity, format(shown, digitsFor(shown, unit) + 1)).replace(" = ", " ≈ ")} at ${where.join(", ")}`;
}

/** Returns a sentence about the chart. */
function drawTotals(chart, run, { frame, field }) {
  const totals = run.totalsOf(field);
  const range = rangeOf(totals);
  const first = totals[0];
  const last = totals.at(-1);

  // A drift this small beside the field is the rounding of many steps, and magnified it would look like a leak.
  const size = Math.max(magnitude(range), run.absoluteTotals[field]);
  const conserved = totals.length > 1 && totals.every(Number.isFinite) && halfWidth(range) <= 1e-10 * size;
  const drift = range[1] - range[0];
  const level = Math.abs(first) <= Math.max(drift, 1e-13 * size) ? 0 : first;
  const limits = conserved ? [level - 0.1 * size, level + 0.1 * size] : range;
  chart.begin({ x: timeScale(run, run.totalTimes), y: linearScale("total", limits, 0.05), height: 170 });
  chart.mark({ x: run.times[frame] }, themed("faint"));
  chart.line(run.totalTimes, totals);

  const subject = "The integral over the domain";
  if (!conserved) {
    return `${subject} goes from ${format(first, 8)} to ${format(last, 8)}, a change of ${format(last - first, 3)}.`;
  }
  return `${subject} stays at ${format(level, 8)}${drift > 0 ? `, apart from ${format(drift, 2)}, the size of rounding` : ""}.`;
}

/** Returns a sentence about the chart. */
function drawSteps(chart, run, { frame }) {
  const { stepTimes, shortest, longest, stepsPerGroup } = run;
  const range = rangeOf([...shortest, ...longest]);
  const x = timeScale(run, stepTimes, Math.min(run.totalTimes[0], stepTimes[0]));
  chart.begin({ x, y: logScale(labelOf({ ...run.time, name: "step" }), range, 0.08), height: 170 });
  if (frame !== undefined) chart.mark({ x: run.times[frame] }, themed("faint"));
  chart.band(stepTimes, shortest, longest);
  chart.line(stepTimes, longest);
  const [least, most] = range.map(size => format(size, 3));
  const band = stepsPerGroup > 1 ? ` The band spans the shortest and the longest of each ${stepsPerGroup} steps.` : "";
  return (least === most ? `Every step is ${least}.` : `From ${least} to ${most}.`) + band;
}

/** The node that a pointer means. Where nodes lie closer than it can aim, a peak among them draws it. */
function nodeUnder(chart, point, cut, valueAt) {
  const centre = cut.axes.map((axis, i) => nodeAt(axis, point[i]));
  const spans = chart.around(point, 2);
  const [columns, rows = [0]] = cut.axes.map(({ places }, i) =>
    [...places.keys()].filter(node => node === centre[i] || (places[node] >= spans[i][0] && places[node] <= spans[i][1])));
  const nodes = rows.flatMap(row => columns.map(column => [column, row].slice(0, centre.length)));

  // On a slope the extremes are opposite corners, whose mean is the level that a peak departs from.
  const level = valueAt(...nodes[0]) / 2 + valueAt(...nodes.at(-1)) / 2;
  const departure = node => Math.abs(valueAt(...node) - level);
  const furthest = nodes.reduce((best, node) => (departure(node) > departure(best) ? node : best), centre);
  return departure(furthest) > 2 * departure(nodes[0]) ? furthest : centre;
}

/** The value at a node, with no more digits than the page holds. */
function describe(run, { field, quantity, cut, across, slice }, frame, node) {
  const value = run.reader(frame, field, cut)(...node);
  const places = cut.axes.map((axis, i) => equation(axis, formatAmong(axis.places, node[i])));
  if (run.dimensions === 3) places.push(run.sliceName(across, slice));
  // Where nodes are left out, the value may be that of a peak among them.
  const where = `${cut.thinned ? "at or near" : "at"} ${places.join(", ")}, ${run.timeName(frame)}`;
  if (!Number.isFinite(value) && run.cutout(across, cut)?.surrounds(node) === false) {
    return `${places.join(", ")} is outside the domain`;
  }
  if (!Number.isFinite(value)) return `${quantity.name} is not finite ${where}`;
  const digits = clamp(digitsFor(value, halfWidth(run.range(frame, field))) + 5, 8, 15);
  const error = run.uncertainty(frame, field, value);
  if (!(error > 0)) return `${equation(quantity, format(value, digits))} ${where}`;

  // The bound covers the stored level and the last digit shown, and is rounded up.
  const unit = 10 ** decade(error);
  const shown = Math.round(value / unit) * unit;
  const bound = format(Math.ceil(error / unit + 0.5) * unit, 2);
  return `${equation(quantity, `${format(shown, digitsFor(shown, unit) + 1)} ± ${bound}`)} ${where}`;
}

/** What the page has left out of the slices across an axis, and what becomes of peaks. Empty if it holds every node. */
function describeThinning(run, across) {
  if (!run.lattices.at(-1).thinned) return "";
  const peaks = "A peak among the nodes left out is shown at a node beside it.";
  if (run.dimensions < 3) return peaks;

  const count = number => number.toLocaleString("en");
  const shape = (slice, nodes) => slice.axes.map(axis => count(nodes(axis))).join(" × ");
  const kept = slice => shape(slice, axis => axis.places.length);
  const { name, gridCount } = run.axes[across];
  const slices = run.slices[across];
  const index = slices.findIndex(slice => slice.detailed);
  const detailed = slices[index];
  const whole = shape(detailed, axis => axis.gridCount);
  const other = slices.find(slice => !slice.detailed);
  return `The page holds ${count(slices.length)} of the ${count(gridCount)} slices across ${name}. `
    + `The one at ${run.sliceName(across, index)} has ${detailed.thinned ? `${kept(detailed)} of` : "all"} its ${whole} nodes, `
    + `and the others have ${kept(other)}. ${peaks} To have another slice in detail, draw the page with --slice X,Y,Z.`;
}
