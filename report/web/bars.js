/* Horizontal bars. A category's name is above its bars, so it may be long. */

/** @typedef {{series: Series, value: number, start: number, low: number | null,
 *   high: number | null, endsRow: boolean}} Bar */

const NAME_HEIGHT = 24, BAR_HEIGHT = 14, BAR_GAP = 2;

/** Every second series is striped. @param {Series} series @param {number} x @param {number} y
 * @param {number} width @param {number} height @returns {SVGElement} */
function barShape(series, x, y, width, height) {
  const stripes = { stroke: "#fff", opacity: 0.45, "stroke-dasharray": "1.5 3" };
  const middle = series.index % 2 ? `M${x} ${y + height / 2}h${width}` : "";
  return svg(
    "g",
    { "data-series": series.index },
    svg("path", { d: `M${x} ${y}h${width}v${height}h${-width}z`, fill: series.colour }),
    svg("path", { d: middle, "stroke-width": height, ...stripes }),
  );
}

/** @param {Chart} chart @param {Series[]} visible @param {number} category @returns {Bar[]} */
function barsOf(chart, visible, category) {
  /* A stack's interval is that of the whole stack. */
  const whole = !chart.stacked || visible.length === chart.series.length;
  let reached = 0;
  return visible.map((series, position) => {
    const i = series.x.indexOf(category), value = series.y[i] ?? NaN, start = reached;
    const endsRow = !chart.stacked || position === visible.length - 1;
    const [low, high] = [series.low?.[i], series.high?.[i]].map((limit) =>
      whole && endsRow && limit != null ? start + limit : null,
    );
    if (chart.stacked) reached += value || 0;
    return { series, value, start, low, high, endsRow };
  });
}

/** @param {Bar} bar @returns {number} */
function barEnd({ start, value }) {
  return start ? start + (value || 0) : value;
}

/** @param {Chart} chart @param {Bar[]} bars @returns {ReadingRow[]} */
function readBars(chart, bars) {
  /** @type {ReadingRow[]} */
  const rows = bars.map(({ series, value, low, high }) => ({
    series,
    name: series.name,
    value: chart.stacked ? formatValue(value) : formatEstimate(value, low, high),
  }));
  const last = bars[bars.length - 1];
  if (chart.stacked && bars.length > 1)
    rows.push({ name: "total", value: formatEstimate(barEnd(last), last.low, last.high) });
  return rows;
}

/** @param {Chart} chart @param {Series[]} visible @param {number} width @returns {Drawing} */
function drawBars(chart, visible, width) {
  const groups = chart.categories.map((_, category) => barsOf(chart, visible, category));
  const extent = extentOf(chart.y, groups.flat().flatMap((bar) => [barEnd(bar), bar.high]));
  const scale = fitScale(chart.y, extent, true, 4, width - 60, 70);
  /** @type {(value: number) => number} */
  const pixel = (value) => Math.max(scale.from, Math.min(scale.pixel(value), scale.to));
  const pitch = NAME_HEIGHT + (chart.stacked ? 1 : visible.length) * (BAR_HEIGHT + BAR_GAP);
  const bottom = groups.length * pitch + 6;
  const body = svg("g", {}, bottomAxis(scale, chart.y.label, 4, bottom, width));
  groups.forEach((bars, category) => {
    let y = category * pitch + NAME_HEIGHT;
    body.append(svgText(7, y - 5, "start", chart.categories[category], width - 7));
    for (const bar of bars) {
      const start = pixel(bar.start), end = pixel(barEnd(bar) || 0);
      body.append(barShape(bar.series, start, y, end - start, BAR_HEIGHT));
      if (!bar.endsRow) continue;
      if (bar.low != null && bar.high != null) {
        const d = `M${pixel(bar.low)} ${y + 3}v8m0-4H${pixel(bar.high)}m0-4v8`;
        body.append(svg("path", { d, fill: "none", stroke: "currentColor" }));
      }
      const x = Math.max(start, end, pixel(bar.high ?? 0)) + 6;
      body.append(svgText(x, y + 11.5, "start", formatValue(barEnd(bar))));
      y += BAR_HEIGHT + BAR_GAP;
    }
  });
  /** @type {Drawing["read"]} */
  const read = (_, pointer) => {
    const category = Math.floor((pointer - 3) / pitch);
    if (!groups[category]?.length) return null;
    const box = { y: category * pitch + 3, width, height: pitch, rx: 4 };
    const cursor = svg("rect", { ...box, fill: "currentColor", opacity: 0.08 });
    return { heading: chart.categories[category], rows: readBars(chart, groups[category]), cursor };
  };
  return { body, height: bottom + 46, remark: "", read };
}
