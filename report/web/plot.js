/* Lines, points and intervals between two axes. */

const ROUND_SECONDS = [1, 2, 5, 10, 15, 30, 60, 120, 300, 600, 900, 1800]
  .concat([1, 2, 3, 4, 6, 12, 24, 48, 168].map((hours) => hours * 3600));

const POINT_PIXELS = 2.5, CYCLE_PIXELS = 36, FEW_SERIES = 3;

/** How many points of a time series to average so that they can be told apart. Many lines that
 * each swing daily make a thicket when a day is narrow, so those are averaged over whole days.
 * @param {Axis} axis @param {Series[]} all @param {Scale} scale
 * @returns {{count: number, step: number}} */
function chooseAveraging(axis, all, { min, max, from, to }) {
  const x = all.find((series) => series.x.length > 1)?.x;
  if (!axis.unitSeconds || !x) return { count: 1, step: 0 };
  const step = x[1] - x[0], perPixel = (max - min) / (to - from), day = 86400 / axis.unitSeconds;
  const crowded = all.length > FEW_SERIES && day < CYCLE_PIXELS * perPixel;
  const least = Math.ceil(Math.max(POINT_PIXELS * perPixel, crowded ? day : 0) / step - 1e-3) || 1;
  const round = ROUND_SECONDS.map((seconds) => seconds / axis.unitSeconds / step).find(
    (count) => count > least - 1e-3 && Math.abs(count - Math.round(count)) < 1e-3,
  );
  return { count: least > 1 && round && round < 3 * least ? Math.round(round) : least, step };
}

/** A last bucket that the end of the axis cuts short weighs less.
 * @param {Series} series @param {number} count @param {number} step @param {Axis} axis
 * @returns {Series} */
function averaged(series, count, step, axis) {
  const end = axis.min < axis.max ? axis.max : Infinity;
  /** @type {Series} */
  const result = { ...series, x: [], y: [], low: undefined, high: undefined, labels: undefined };
  for (let first = 0; first < series.x.length; first += count) {
    let sum = 0, weights = 0;
    for (let i = first; i < Math.min(first + count, series.x.length); i++) {
      const weight = Math.min(step, end - series.x[i]), y = series.y[i];
      if (y == null) continue;
      sum += weight * y;
      weights += weight;
    }
    result.x.push(series.x[first]);
    result.y.push(weights > 0 ? sum / weights : null);
  }
  return result;
}

/** The points in view, and with `rim` one more on each side to lead the line off the plot.
 * @param {Chart} chart @param {Series} series @param {Scale} x @param {number} rim
 * @returns {number[]} */
function indicesInView(chart, series, x, rim) {
  const last = series.x.length - 1;
  return [...series.x.keys()].filter(
    (i) =>
      shows(chart.x, series.x[i]) &&
      series.x[Math.min(i + rim, last)] >= x.min &&
      series.x[Math.max(i - rim, 0)] <= x.max,
  );
}

/** @param {Chart} chart @param {Series} series @param {Scale} x @param {Scale} y
 * @returns {SVGElement} */
function drawSeries(chart, series, x, y) {
  const smooth = series.mark === "line" || series.mark === "dashed";
  /* A line's few markers are staggered by series, so that lines which coincide still show. */
  const gap = series.mark === "line" && series.x.length > 1 ? 150 : 0;
  let nextMarker = x.from + (gap * (series.index + 0.5)) / chart.series.length;
  let line = "", markers = "", errorBars = "", joined = false;
  /** @type {{above: string[], below: string[]}[]} */
  const bands = [{ above: [], below: [] }];
  for (const i of indicesInView(chart, series, x, series.mark === "points" ? 0 : 1)) {
    const value = series.y[i], low = series.low?.[i], high = series.high?.[i];
    const band = bands[bands.length - 1], at = x.pixel(series.x[i]);
    if (value == null || low == null || high == null) {
      if (band.above.length) bands.push({ above: [], below: [] });
    } else if (smooth) {
      band.above.push(`${at} ${y.pixel(high)}`);
      band.below.push(`${at} ${y.pixel(low)}`);
    } else {
      errorBars += `M${at - 4} ${y.pixel(low)}h8m-4 0V${y.pixel(high)}m-4 0h8`;
    }
    if (!shows(chart.y, value)) {
      joined = false;
      continue;
    }
    line += `${joined ? " " : "M"}${at} ${y.pixel(value)}`;
    joined = true;
    if (gap && at < nextMarker) continue;
    markers += `M${at} ${y.pixel(value)}${series.marker}`;
    nextMarker = Math.max(nextMarker + gap, at + gap / 2);
  }
  const area = bands
    .filter(({ above }) => above.length)
    .map(({ above, below }) => `M${above.join(" ")} ${below.reverse().join(" ")}z`);
  const stroke = { fill: "none", stroke: series.colour, "stroke-linejoin": "round" };
  return svg(
    "g",
    { "data-series": series.index },
    svg("path", { d: area.join(""), fill: series.colour, opacity: 0.18 }),
    svg("path", { d: errorBars, ...stroke }),
    svg("path", {
      d: series.mark === "points" ? "" : line,
      ...stroke,
      "stroke-width": 1.7,
      "stroke-dasharray": series.dash,
    }),
    svg("path", { d: series.mark === "dashed" ? "" : markers, fill: series.colour }),
  );
}

/** The values at the x that is nearest to the pointer, highest first.
 * @param {Chart} chart @param {Series[]} all @param {Scale} x @param {Scale} y
 * @param {number} pointer @returns {Reading | null} */
function readPlot(chart, all, x, y, pointer) {
  const nearest = all.flatMap((series) => {
    let best = null;
    for (const i of indicesInView(chart, series, x, 0)) {
      const distance = Math.abs(x.pixel(series.x[i]) - pointer), value = series.y[i];
      if (shows(chart.y, value) && (!best || distance < best.distance))
        best = { series, i, distance, value, place: series.x[i], label: series.labels?.[i] ?? "" };
    }
    return best ? [best] : [];
  });
  if (!nearest.length) return null;
  const { place } = nearest.reduce((a, b) => (b.distance < a.distance ? b : a));
  const points = nearest.filter((p) => p.place === place).sort((a, b) => b.value - a.value);
  const shared = points.every(({ label }) => label === points[0].label), at = x.pixel(place);
  const rule = svg("path", { d: `M${at} ${y.to}V${y.from}`, stroke: "currentColor" });
  const cursor = svg("g", {}, rule);
  for (const { series, value } of points)
    cursor.append(
      svg("circle", { cx: at, cy: Math.max(y.to, y.pixel(value)), r: 4, fill: series.colour }),
    );
  const rows = points.map(({ series, i, value, label }) => ({
    series,
    name: shared || !label ? series.name : `${series.name} · ${label}`,
    value: formatEstimate(value, series.low?.[i], series.high?.[i]),
  }));
  const heading = (shared && points[0].label) || formatPlace(chart.x, place);
  return { heading, rows, cursor, at };
}

/** The range of y in view. A spike in the shade runs off the top, and is returned as `cut`.
 * @param {Chart} chart @param {Series[]} all @param {Scale} x
 * @returns {{extent: Extent, cut: number | null}} */
function valuesInView(chart, all, x) {
  /** @type {(from: number) => Extent} */
  const extentFrom = (from) =>
    extentOf(
      chart.y,
      all.flatMap((series) =>
        indicesInView(chart, series, x, 0)
          .filter((i) => series.x[i] >= from)
          .flatMap((i) => [series.y[i], series.low?.[i], series.high?.[i]]),
      ),
    );
  const [min, max] = extentFrom(-Infinity);
  const clear = chart.shadeLabel ? extentFrom(chart.shadeUntil)[1] : max;
  return clear > 0 && max > 1.5 * clear
    ? { extent: [min, clear * 1.05], cut: max }
    : { extent: [min, max], cut: null };
}

/** @param {Chart} chart @param {Series[]} visible @param {number} width
 * @param {Extent | null} zoom @returns {Drawing} */
function drawPlot(chart, visible, width, zoom) {
  const top = chart.shadeLabel ? 42 : 28, bottom = top + (width < 520 ? 220 : 300);
  const left = 56, right = width - 10;
  const xAxis = zoom ? { ...chart.x, min: zoom[0], max: zoom[1] } : chart.x;
  const places = extentOf(chart.x, chart.series.flatMap((series) => series.x));
  const x = fitScale(xAxis, places, false, left, right, 70);
  const { count, step } = chooseAveraging(chart.x, visible, x);
  const all = count > 1 ? visible.map((series) => averaged(series, count, step, chart.x)) : visible;
  const { extent, cut } = valuesInView(chart, all, x);
  const y = fitScale(chart.y, extent, true, bottom, top, 38);

  const body = svg("g", {}, svgText(0, 13, "start", chart.y.label, width));
  const shadeEnd = Math.min(x.pixel(chart.shadeUntil), right);
  if (chart.shadeLabel && shadeEnd > left) {
    const label = chart.shadeLabel + (cut ? ` (off the scale: up to ${formatValue(cut)})` : "");
    const d = `M${left} ${top}H${shadeEnd}V${bottom}H${left}z`;
    body.append(
      svg("path", { d, fill: "#7d8590", opacity: 0.14 }),
      svg("g", { "font-size": 12 }, svgText(left, top - 9, "start", label)),
    );
  }
  for (const tick of y.ticks)
    body.append(
      gridLine(`M${left} ${y.pixel(tick)}H${right}`),
      svgText(left - 7, y.pixel(tick) + 4.5, "end", formatTick(tick)),
    );
  const clip = { x: left - 5, y: top - 5, width: right - left + 10, height: bottom - top + 10 };
  body.append(
    bottomAxis(x, chart.x.label, top, bottom, width),
    svg(
      "svg",
      { ...clip, viewBox: Object.values(clip).join(" ") },
      ...all.map((series) => drawSeries(chart, series, x, y)),
    ),
  );
  const span = formatSpan(count * step * chart.x.unitSeconds);
  return {
    body,
    height: bottom + 46,
    remark: count > 1 ? `Drawn as means over ${span}.` : "",
    zoomScale: chart.series.some((series) => series.x.length > 30) ? x : undefined,
    read: (pointer) => readPlot(chart, all, x, y, pointer),
  };
}
