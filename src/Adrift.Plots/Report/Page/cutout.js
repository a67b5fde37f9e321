// The part of a plane that lies in a domain with a shape.

class Cutout {
  /** The loops are what the class CutoutData made of them: pairs of levels over the plane's axes, and a code at each end. */
  constructor(loops, axes) {
    const top = 65534;
    const codes = new Uint16Array(unpack(loops).buffer);
    const placeOf = (code, { from, to }) => from + (code / top) * (to - from);
    this.axes = axes;
    this.loops = [];
    for (let i = 0, loop = []; i < codes.length; i++) {
      if (codes[i] > top) this.loops.push(loop.splice(0));
      else loop.push([placeOf(codes[i], axes[0]), placeOf(codes[++i], axes[1])]);
    }
  }

  /** A point on a side of the plane counts as lying just within it. */
  contains(point) {
    const [x, y] = this.axes.map(({ from, to }, i) => clamp(point[i], from + 1e-6 * (to - from), to - 1e-6 * (to - from)));
    let inside = false;
    for (const loop of this.loops) {
      let [a, b] = loop.at(-1);
      for (const [c, d] of loop) {
        if (b > y !== d > y && x < a + ((y - b) / (d - b)) * (c - a)) inside = !inside;
        [a, b] = [c, d];
      }
    }
    return inside;
  }

  /** A reader whose values go on a little beyond the edge, by the rule of the class Extension. */
  extend(valueAt) {
    const [width, height] = this.axes.map(axis => axis.places.length);
    let values = new Float64Array(width * height).map((_, n) => valueAt(n % width, Math.floor(n / width)));
    for (let layer = 0; layer < 3; layer++) {
      const known = values;
      values = known.map((value, n) => {
        if (!Number.isNaN(value)) return value;
        const node = [n % width, Math.floor(n / width)];
        const guess = this.estimate(known, node);
        // A value that is missing well inside the domain must still be seen.
        return Number.isNaN(guess) || this.surrounds(node) ? NaN : guess;
      });
    }
    return (i, j) => values[j * width + i];
  }

  surrounds(node) {
    const [x, y] = this.axes.map((axis, i) => axis.places[node[i]]);
    const [dx, dy] = this.axes.map(axis => 1e-3 * (axis.to - axis.from));
    return [[dx, 0], [-dx, 0], [0, dy], [0, -dy]].every(([a, b]) => this.contains([x + a, y + b]));
  }

  estimate(values, node) {
    const width = this.axes[0].places.length;
    const sloped = [];
    const level = [];
    this.axes.forEach(({ places, end }, axis) => {
      const at = steps => {
        const turns = Math.floor((node[axis] + steps) / places.length);
        const index = node[axis] + steps - turns * places.length;
        if (turns !== 0 && !(end > places.at(-1))) return [NaN, 0];
        const value = values[axis === 0 ? node[1] * width + index : index * width + node[0]];
        return [value, places[index] + turns * (end - places[0])];
      };
      for (const direction of [-1, 1]) {
        const [near, nearPlace] = at(direction);
        if (!Number.isFinite(near)) continue;
        level.push(near);
        const [far, farPlace] = at(2 * direction);
        if (Number.isFinite(far)) sloped.push(near + ((near - far) * (places[node[axis]] - nearPlace)) / (nearPlace - farPlace));
      }
    });
    const used = sloped.length > 0 ? sloped : level;
    return used.reduce((sum, value) => sum + value, 0) / used.length;
  }

  /** Clears what lies outside, and draws the edge. */
  draw(chart) {
    const { pen, area } = chart;
    const edge = new Path2D();
    for (const loop of this.loops) {
      loop.forEach(([x, y], i) => (i === 0 ? edge.moveTo(chart.px(x), chart.py(y)) : edge.lineTo(chart.px(x), chart.py(y))));
      edge.closePath();
    }
    const outside = new Path2D(edge);
    outside.rect(area.left - 2, area.top - 2, area.width + 4, area.height + 4);
    chart.clipped(() => {
      pen.globalCompositeOperation = "destination-out";
      pen.fillStyle = "#000";
      pen.fill(outside, "evenodd");
      Object.assign(pen, { globalCompositeOperation: "source-over", strokeStyle: themed("ink"), lineWidth: 1 });
      pen.stroke(edge);
    });
  }
}
