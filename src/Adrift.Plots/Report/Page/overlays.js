// Contours and arrows over a map.

/** Ink or white, whichever shows on a colour. */
const against = ([red, green, blue]) => (0.3 * red + 0.59 * green + 0.11 * blue > 125 ? "#1f2933" : "#fff");

/** An axis's nodes, and its first again at the end if it is periodic. */
const closedPlaces = axis => (axis.end > axis.places.at(-1) ? [...axis.places, axis.end] : axis.places);

/** The levels that were asked for, or about so many round ones. Values that differ only by rounding get none. */
function contourLevels({ contours, levels }, colours, range) {
  if (isFlat(range) || halfWidth(range) <= 1e-10 * magnitude(range)) return [];
  if (levels.length > 0 || !contours) return levels;
  const inside = ticks => ticks.map(tick => tick.value).filter(value => Math.abs(colours.fraction(value) - 0.5) < 0.499999);
  const choices = [1, 1.5, 2.5].map(factor => inside(colours.ticks(Math.ceil(factor * (contours + 1)))));
  const misfit = values => Math.abs(Math.log((values.length + 0.5) / (contours + 0.5)));
  return choices.reduce((best, values) => (misfit(values) < misfit(best) ? values : best));
}

/** The pieces of the lines along which a mesh has one level, by marching squares, as the class Isolines finds them. */
function isolines(xs, ys, values, level, logarithmic) {
  const pieces = [];
  const steps = [[0, 0], [1, 0], [1, 1], [0, 1]];
  for (let j = 0; j + 1 < ys.length; j++) {
    for (let i = 0; i + 1 < xs.length; i++) {
      const low = j * xs.length + i;
      const high = low + xs.length;
      const above = (values[low] >= level) + (values[low + 1] >= level) + (values[high] >= level) + (values[high + 1] >= level);
      if (above % 4 === 0) continue;
      const corners = [values[low], values[low + 1], values[high + 1], values[high]];
      const mean = (corners[0] + corners[1] + corners[2] + corners[3]) / 4;
      if (!Number.isFinite(mean)) continue;
      const points = [0, 1, 2, 3].filter(n => corners[n] >= level !== corners[(n + 1) % 4] >= level).map(n => {
        const [from, to] = [corners[n], corners[(n + 1) % 4]];
        const geometric = logarithmic && from > 0 && to > 0;
        const share = geometric ? Math.log(level / from) / Math.log(to / from) : (level - from) / (to - from);
        const along = (places, first, axis) =>
          (1 - share) * places[first + steps[n][axis]] + share * places[first + steps[(n + 1) % 4][axis]];
        return [along(xs, i, 0), along(ys, j, 1)];
      });
      // At a saddle, the two corners on the same side as the middle stay joined.
      if (points.length === 4 && mean >= level !== corners[0] >= level) points.push(points.shift());
      while (points.length > 0) pieces.push(points.splice(0, 2));
    }
  }
  return pieces;
}

/** Each level is marked on the colour bar, and written once where there is room. */
function drawContours(chart, xs, ys, valueAt, colours, levels, cutout) {
  if (levels.length === 0) return;
  const { pen, area } = chart;
  const values = new Float64Array(xs.length * ys.length).map((_, n) => valueAt(n % xs.length, Math.floor(n / xs.length)));
  const written = [];
  for (const level of levels) {
    const ink = against(colours.of(level));
    const pieces = isolines(xs, ys, values, level, colours.logarithmic)
      .map(piece => piece.map(([x, y]) => [chart.px(x), chart.py(y)]));
    chart.clipped(() => chart.stroke(pieces.flatMap(piece => [...piece, [NaN, NaN]]), ink));
    chart.markBar(colours.fraction(level), ink);

    const text = format(level, 5);
    const reach = pen.measureText(text).width / 2 + 3;
    const room = ([x, y]) => Math.min(
      x - area.left - reach, area.left + area.width - x - reach, y - area.top - 9, area.top + area.height - y - 9,
      ...written.map(other => Math.max(Math.abs(x - other.x) - reach - other.reach, Math.abs(y - other.y) - 16)));
    const placeOf = (x, y) => [chart.x.at((x - area.left) / area.width), chart.y.at(1 - (y - area.top) / area.height)];
    const isInside = ([x, y]) => !cutout
      || [-reach, reach].every(aside => [-8, 8].every(rise => cutout.contains(placeOf(x + aside, y + rise))));
    const best = pieces.reduce((most, [point]) => ((!most || room(point) > room(most)) && isInside(point) ? point : most), null);
    if (best && room(best) > 0) written.push({ x: best[0], y: best[1], reach, text, ink, ground: colours.of(level) });
  }
  for (const { x, y, text, ink, ground } of written) {
    Object.assign(pen, { textAlign: "center", textBaseline: "middle" });
    Object.assign(pen, { fillStyle: ink, strokeStyle: `rgb(${ground})`, lineWidth: 4 });
    pen.strokeText(text, x, y);
    pen.fillText(text, x, y);
  }
}

/** Evenly spaced arrows. `vectorAt` gives the components and the map's colour at a point. */
function drawArrows(chart, vectorAt, fullSize) {
  const { pen, area, x, y } = chart;
  const spacing = 26;
  const [columns, rows] = [area.width, area.height].map(length => Math.max(2, Math.floor(length / spacing)));
  // On a map that is stretched, an arrow still points along the path that the vector traces.
  const stretch = (area.height / (y.at(1) - y.at(0))) * ((x.at(1) - x.at(0)) / area.width);
  for (let n = 0; n < columns * rows; n++) {
    const point = [x.at(((n % columns) + 0.5) / columns), y.at((Math.floor(n / columns) + 0.5) / rows)];
    const { across, up, ground } = vectorAt(point);
    const tip = 0.44 * spacing * Math.min(1, Math.hypot(across, up) / fullSize);
    if (!(tip > 0.5)) continue;
    const head = Math.min(5, tip);
    pen.save();
    pen.translate(chart.px(point[0]), chart.py(point[1]));
    pen.rotate(Math.atan2(-up * stretch, across));
    chart.stroke([[-tip, 0], [tip, 0], [tip - head, head / 2], [tip, 0], [tip - head, -head / 2]], against(ground), 1.2);
    pen.restore();
  }
}
