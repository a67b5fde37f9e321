// The run, unpacked from the page's data block.

function unpack(base64) {
  const text = atob(base64);
  const bytes = new Uint8Array(text.length);
  for (let i = 0; i < text.length; i++) bytes[i] = text.charCodeAt(i);
  return bytes;
}

const doubles = base64 => new Float64Array(unpack(base64).buffer);

const isThinned = axis => axis.places.length < axis.gridCount;

/** What the class Packing made of values in a range: `of` gives a code's value, and `error` the most that it has moved. */
function levelsOver(range, logarithmic) {
  const top = 65534;
  const half = halfWidth(range) / top;
  if (!(logarithmic && range[0] < 0.01 * range[1] && range[1] > 0)) {
    return { of: code => (code > top ? NaN : range[0] + code * half + code * half), error: () => half };
  }
  const size = magnitude(range);
  const geometric = steps => Math.sign(steps) * size * 10 ** ((Math.abs(steps) - top / 2) / 2048);
  return {
    of: code => (code > top ? NaN : geometric(code - top / 2)),
    error: value => 5.7e-4 * Math.abs(value) || 1.1e-16 * size,
  };
}

/** The space-time map of a run whose steps were followed. Its rows are evenly spaced along its time axis. */
class StepMap {
  constructor(data, run) {
    this.note = data.note;
    this.rows = data.rows;
    this.time = timeScaleOver(run, doubles(data.time));
    this.axis = { ...run.axes[0], places: doubles(data.places) };
    this.ranges = doubles(data.ranges);
    this.leastSizes = doubles(data.leastSizes);
    this.codes = new Uint16Array(unpack(data.values).buffer);
    this.log = run.log;
  }

  range(field) {
    return [this.ranges[2 * field], this.ranges[2 * field + 1]];
  }

  rowAt(time) {
    return Math.round(clamp(this.time.fraction(time), 0, 1) * (this.rows - 1));
  }

  timeOf(row) {
    return this.time.at(row / (this.rows - 1));
  }

  reader(field) {
    const levels = levelsOver(this.range(field), this.log);
    const width = this.axis.places.length;
    return (i, row) => levels.of(this.codes[(field * this.rows + row) * width + i]);
  }
}

class Run {
  constructor(data, map) {
    for (const name of ["log", "logTime", "contours", "time"]) this[name] = data[name];
    this.layers = data.layers.map(({ unit, limits, arrows, note }) => {
      const [fullSize, ...components] = arrows ? doubles(arrows) : [];
      return { unit, limits: limits ? [...doubles(limits)] : [-Infinity, Infinity], fullSize, components, note };
    });
    this.exact = data.exact;
    this.steady = data.steady;
    this.through = data.through ? doubles(data.through) : null;
    this.stepsPerGroup = data.stepsPerGroup;
    for (const name of ["times", "ranges", "totalTimes", "totals", "absoluteTotals", "stepTimes", "shortest", "longest"]) {
      this[name] = doubles(data[name]);
    }
    this.levels = [...doubles(data.levels)];
    this.leastSizes = doubles(data.leastSizes);
    this.values = data.exact ? doubles(data.values) : new Uint16Array(unpack(data.values).buffer);
    this.maps = { sequential: unpack(data.sequential), diverging: unpack(data.diverging) };
    this.fields = this.ranges.length / 2 / this.times.length;

    // A lattice is some of the grid's nodes. The last spans the domain. Any before it are detailed slices across x, y and z.
    this.sampleSize = 0;
    this.lattices = data.lattices.map(lattice => {
      const start = this.sampleSize;
      let stride = 1;
      const axes = lattice.map(stored => {
        const axis = { ...stored, places: doubles(stored.places), stride };
        stride *= axis.places.length;
        return axis;
      });
      this.sampleSize += stride;
      return { start, axes, thinned: axes.some(isThinned) };
    });
    this.axes = this.lattices.at(-1).axes;
    this.dimensions = this.axes.length;
    this.slices = this.dimensions === 3 ? this.axes.map((_, across) => this.slicesAcross(across)) : [];
    this.cutouts = data.cutouts ?? [];
    this.map = map && new StepMap(map, this);
  }

  /** Over the whole grid, with any nodes that the page leaves out. */
  range(frame, field) {
    const at = 2 * (frame * this.fields + field);
    return [this.ranges[at], this.ranges[at + 1]];
  }

  wholeRange(field) {
    return rangeOf([...this.times.keys()].flatMap(frame => this.range(frame, field)));
  }

  /** The most that rounding has moved a value. */
  uncertainty(frame, field, value) {
    return this.exact ? 0 : levelsOver(this.range(frame, field), this.log).error(value);
  }

  /** The range, and the least size but zero, at one frame or over the whole run. */
  extent(field, frame) {
    const frames = frame === undefined ? [...this.times.keys()] : [frame];
    return {
      range: frame === undefined ? this.wholeRange(field) : this.range(frame, field),
      leastSize: Math.min(...frames.map(each => this.leastSizes[each * this.fields + field])),
    };
  }

  /** The slices across an axis, in order. A detailed one takes the place of the volume's own. */
  slicesAcross(across) {
    const sliceOf = ({ start, axes }, index) => ({
      start: start + index * axes[across].stride,
      axes: axes.filter((_, axis) => axis !== across),
      place: axes[across].places[index],
    });
    const volume = this.lattices.at(-1);
    const slices = Array.from(this.axes[across].places, (_, index) => ({ ...sliceOf(volume, index), thinned: volume.thinned }));
    if (this.lattices.length === 1) return slices;

    const detailed = { ...sliceOf(this.lattices[across], 0), detailed: true };
    detailed.thinned = detailed.axes.some(isThinned);
    return [...slices.filter(slice => slice.place !== detailed.place), detailed].sort((a, b) => a.place - b.place);
  }

  /** The line or plane that is on show: its axes, where its values start, and whether they stand for nodes left out. */
  cut(across, slice) {
    return this.dimensions < 3 ? this.lattices[0] : this.slices[across][slice];
  }

  /** The part of a plane that lies in the domain; undefined if the domain has no shape. */
  cutout(across, cut) {
    const stored = this.cutouts.find(each => this.dimensions < 3 || (each.across === across && each.place === cut.place));
    return stored && (cut.cutout ??= new Cutout(stored.loops, cut.axes));
  }

  sliceName(across, slice) {
    return equation(this.axes[across], formatAmong(this.slices[across].map(each => each.place), slice));
  }

  /** The slice that was asked for. Otherwise the middle one, unless another shows more than twice as much of the range. */
  firstSlice(across, frame, field) {
    const slices = this.slices[across];
    const places = slices.map(slice => slice.place);
    if (this.through) return nearest(places, this.through[across]);

    const detailed = slices.findIndex(slice => slice.detailed);
    const middle = detailed >= 0 ? detailed : nearest(places, (places[0] + this.axes[across].end) / 2);
    if (isFlat(this.range(frame, field))) return middle;
    const contrasts = slices.map(slice => Math.max(0, halfWidth(rangeOf(this.valuesIn(frame, field, slice))) || 0));
    const best = Math.max(...contrasts);
    return contrasts[middle] < 0.5 * best ? contrasts.indexOf(best) : middle;
  }

  valuesIn(frame, field, plane) {
    const valueAt = this.reader(frame, field, plane);
    const [columns, rows] = plane.axes.map(axis => axis.places.length);
    return new Float64Array(columns * rows).map((_, i) => valueAt(i % columns, Math.floor(i / columns)));
  }

  /** A function from a node's indices in a cut to the field's value there. */
  reader(frame, field, { start, axes }) {
    const first = (frame * this.fields + field) * this.sampleSize + start;
    const stored = (i, j = 0) => this.values[first + i * axes[0].stride + j * (axes[1]?.stride ?? 0)];
    if (this.exact) return stored;
    const levels = levelsOver(this.range(frame, field), this.log);
    return (i, j) => levels.of(stored(i, j));
  }

  totalsOf(field) {
    return this.totalTimes.map((_, i) => this.totals[i * this.fields + field]);
  }

  timeName(frame) {
    return this.steady && frame === this.times.length - 1 ? "steady state" : equation(this.time, formatAmong(this.times, frame));
  }
}

const axisScale = axis => linearScale(labelOf(axis), [axis.from, axis.to]);

/** The node whose cell holds a point. The last half cell of a periodic axis belongs to its first node. */
function nodeAt(axis, point) {
  const last = axis.places.at(-1);
  if (axis.end > last && point > (last + axis.end) / 2) return 0;
  return nearest(axis.places, point);
}

/**
 * The values at some rising indices of a line, with the peaks between them. It is the rule of the class Decimation, which
 * thinned the grid for this page: a kept node takes an extreme of the nodes nearest to it, if that passes both its neighbours.
 */
function decimate(valueAt, count, kept) {
  const values = new Float64Array(kept.length).map((_, i) => valueAt(kept[i]));
  if (kept.length === count) return values;

  const last = kept.length - 1;
  let handedOn = null;
  let index = 0;
  for (let i = 0; i <= last; i++) {
    let low = handedOn ?? values[i];
    let high = low;
    for (const end = i < last ? (kept[i] + kept[i + 1]) >> 1 : count - 1; index <= end; index++) {
      const value = valueAt(index);
      low = Math.min(low, value);
      high = Math.max(high, value);
    }
    const before = i > 0 ? values[i - 1] : NaN;
    const after = i < last ? values[i + 1] : NaN;
    const hasNeighbour = !Number.isNaN(before) || !Number.isNaN(after);
    const peaks = hasNeighbour && !(high <= before || high <= after);
    const dips = hasNeighbour && !(low >= before || low >= after);
    const received = handedOn;
    handedOn = null;
    if (!Number.isFinite(low) || !Number.isFinite(high)) {
      values[i] = NaN;
    } else if (peaks && dips) {
      const falls = (i > 0 ? before : values[i]) >= (i < last ? after : values[i]);
      const peakFirst = received === null ? falls : received > before;
      values[i] = peakFirst ? high : low;
      handedOn = peakFirst ? low : high;
    } else if (peaks || dips) {
      values[i] = peaks ? high : low;
    }
  }
  if (handedOn !== null) {
    const level = values[Math.max(0, last - 2)];
    if (Math.abs(values[last] - level) > Math.abs(values[last - 1] - level)) values[last - 1] = values[last];
    values[last] = handedOn;
  }
  return values;
}
