/* A chart as vod_chart_json gives it, and its axes at the reader's width. */

/**
 * @typedef {{label: string, min: number, max: number, unitSeconds: number, originSeconds: number,
 *   log: boolean, whole: boolean, tight: boolean}} Axis
 * @typedef {(number | null)[]} Column
 * @typedef {{name: string, colour: string, dash: string, marker: string, mark: string,
 *   index: number, x: number[], y: Column, low?: Column, high?: Column, labels?: string[]}} Series
 * @typedef {{title: string, x: Axis, y: Axis, shadeUntil: number, shadeLabel: string,
 *   stacked: boolean, categories: string[], series: Series[]}} Chart
 * @typedef {[number, number]} Extent
 * @typedef {{min: number, max: number, from: number, to: number, ticks: number[],
 *   pixel: (value: number) => number, value: (pixel: number) => number}} Scale
 * @typedef {{series?: Series, name: string, value: string}} ReadingRow
 * @typedef {{heading: string, rows: ReadingRow[], cursor: SVGElement, at?: number}} Reading
 * @typedef {{body: SVGElement, height: number, remark: string, zoomScale?: Scale,
 *   read: (x: number, y: number) => Reading | null}} Drawing
 */

const SLACK = 1e-9;

/** @param {Axis} axis @param {number | null | undefined} value @returns {value is number} */
function shows(axis, value) {
  return value != null && Math.abs(value) < 1e300 && (!axis.log || value > 1e-300);
}

/** @param {Axis} axis @param {(number | null | undefined)[]} values @returns {Extent} */
function extentOf(axis, values) {
  let min = Infinity, max = -Infinity;
  for (const value of values)
    if (shows(axis, value)) {
      min = Math.min(min, value);
      max = Math.max(max, value);
    }
  return [min, max];
}

/** The least of 1, 2 and 5 times a power of ten that is not below `least`.
 * @param {number} least @returns {number} */
function roundUp(least) {
  const power = 10 ** Math.floor(Math.log10(least));
  return power * ([1, 2, 5].find((lead) => least / power - SLACK <= lead) ?? 10);
}

/** @param {Axis} axis @param {number} least @returns {number} */
function tickStep(axis, least) {
  const clockSteps = axis.unitSeconds === 3600 && least > 2 ? [3, 6, 12, 24] : [];
  return clockSteps.find((step) => step >= least) ?? Math.max(roundUp(least), axis.whole ? 1 : 0);
}

/** @param {number} min @param {number} max @param {number} most @returns {number[]} */
function logTicks(min, max, most) {
  const decades = Math.log10(max / min), stride = Math.ceil(decades / most), ticks = [];
  for (let power = Math.floor(Math.log10(min)); power <= Math.log10(max) + SLACK; power++)
    for (const lead of decades * 3 <= most + 1 ? [1, 2, 5] : [1])
      if (power % stride === 0) ticks.push(lead * 10 ** power);
  return ticks.filter((tick) => tick >= min * (1 - SLACK) && tick <= max * (1 + SLACK));
}

/** As vod_scale_fit. @param {Axis} axis @param {Extent} extent @param {boolean} values
 * @param {number} from @param {number} to @param {number} spacing least pixels between ticks
 * @returns {Scale} */
function fitScale(axis, [min, max], values, from, to, spacing) {
  const fixed = axis.min < axis.max && shows(axis, axis.min), widen = values && !fixed;
  if (fixed) [min, max] = [axis.min, axis.max];
  else if (values && !axis.tight && !axis.log) [min, max] = [Math.min(min, 0), Math.max(max, 0)];
  if (min > max || (min === 0 && max < 1e-300)) [min, max] = axis.log ? [1, 10] : [0, 1];
  else if (max - min <= Math.abs(max) * SLACK)
    [min, max] = [min - Math.abs(min) / 2, max + Math.abs(max) / 2];
  if (widen && axis.log) [min, max] = [1 / roundUp(1 / min), roundUp(max)];

  const most = Math.max(3, Math.floor(Math.abs(to - from) / spacing));
  const logarithmic = axis.log && max > 5 * min;
  const ticks = logarithmic ? logTicks(min, max, most) : [];
  const step = tickStep(axis, (max - min) / most);
  if (widen && !axis.log)
    [min, max] = [Math.floor(min / step + SLACK) * step, Math.ceil(max / step - SLACK) * step];
  const first = Math.ceil(min / step - SLACK);
  for (let i = 0; !logarithmic && i < 50 && first + i <= max / step + SLACK; i++)
    ticks.push((first + i) * step + 0);

  /** @type {(value: number) => number} */
  const warp = axis.log ? (value) => Math.log(Math.max(value, 1e-300)) : Number;
  const start = warp(min), length = warp(max) - start;
  /** @type {Scale["pixel"]} */
  const pixel = (value) => {
    const share = Math.max(-100, Math.min((warp(value) - start) / length, 100));
    return Math.round((from + share * (to - from)) * 10) / 10;
  };
  const unwarp = axis.log ? Math.exp : Number;
  /** @type {Scale["value"]} */
  const value = (at) => unwarp(start + ((at - from) / (to - from)) * length);
  return { min, max, from, to, ticks, pixel, value };
}

/** @param {string} d @returns {SVGElement} */
function gridLine(d) {
  return svg("path", { d, stroke: "currentColor", opacity: 0.15 });
}

/** Grid lines from `top`, and ticks and label under `bottom`.
 * @param {Scale} scale @param {string} label @param {number} top @param {number} bottom
 * @param {number} width @returns {SVGElement} */
function bottomAxis(scale, label, top, bottom, width) {
  const axis = svg("g", {}, svgText(width / 2, bottom + 40, "middle", label, width));
  for (const tick of scale.ticks) {
    const x = scale.pixel(tick), text = formatTick(tick);
    const half = (text.length * CHARACTER_PIXELS) / 2 + 1;
    axis.append(
      gridLine(`M${x} ${top}V${bottom + 4}`),
      svgText(Math.max(half, Math.min(x, width - half)), bottom + 19, "middle", text),
    );
  }
  return axis;
}
