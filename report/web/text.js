/* Numbers and times as people read them, and elements that hold users' text as text. */

/** @typedef {Record<string, string | number>} Attributes */

/** As vod_format_value. @param {number | null | undefined} value @returns {string} */
function formatValue(value) {
  if (value == null || !Number.isFinite(value)) return "–";
  const size = Math.abs(value);
  const decimals =
    size >= 1000 || size <= 1e-9 ? 0 : size >= 10 ? 1 : 2 - Math.floor(Math.log10(size));
  const digits = { minimumFractionDigits: decimals, maximumFractionDigits: decimals };
  return (size <= 1e-9 ? 0 : value).toLocaleString("en-US", digits);
}

/** @param {number} value @returns {string} */
function formatTick(value) {
  if (value && Math.abs(value) < 1e-4) return Number(value.toPrecision(9)).toExponential();
  const notation = Math.abs(value) >= 1e6 ? "compact" : "standard";
  return value.toLocaleString("en-US", { notation, maximumSignificantDigits: 9 }).replace("B", "G");
}

/** @param {number} value @param {number | null | undefined} low
 * @param {number | null | undefined} high @returns {string} */
function formatEstimate(value, low, high) {
  if (low == null || high == null || low === high) return formatValue(value);
  return Math.abs(low + high - 2 * value) <= 1e-5 * Math.abs(high)
    ? `${formatValue(value)} ± ${formatValue((high - low) / 2)}`
    : `${formatValue(value)} (${formatValue(low)} to ${formatValue(high)})`;
}

/** @param {number} seconds @returns {string} */
function formatSpan(seconds) {
  /** @type {[number, string][]} */
  const units = [[86400, "d"], [3600, "h"], [60, "min"]];
  const [size, name] = units.find(([unit]) => seconds >= unit * 0.999) ?? [1, "s"];
  return `${Number((seconds / size).toPrecision(3))} ${name}`;
}

/** A place along the x axis. @param {Axis} axis @param {number} x @returns {string} */
function formatPlace(axis, x) {
  if (!axis.unitSeconds) return `${axis.label}: ${formatTick(Number(x.toPrecision(6)))}`;
  const seconds = x * axis.unitSeconds;
  const milliseconds = Math.round((axis.originSeconds + seconds) * 100) * 10;
  const date = new Date(milliseconds - (axis.unitSeconds > 60 ? milliseconds % 1000 : 0));
  if (Number.isNaN(date.getTime())) return formatSpan(seconds);
  const [day, time] = date.toISOString().split("T");
  const clock = time.replace(/(:00)?\.000Z|Z/, "");
  return axis.originSeconds
    ? `${day} ${clock} UTC`
    : `${Math.floor(date.getTime() / 864e5)} d ${clock}`.replace(/^0 d /, "");
}

/** @template {Element} T @param {T} element @param {Attributes} attributes
 * @param {(Node | string)[]} children @returns {T} */
function furnish(element, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, `${value}`);
  element.append(...children);
  return element;
}

/** @param {string} tag @param {Attributes} attributes @param {...(Node | string)} children
 * @returns {HTMLElement} */
function html(tag, attributes, ...children) {
  return furnish(document.createElement(tag), attributes, children);
}

/** @param {string} tag @param {Attributes} attributes @param {...(Node | string)} children
 * @returns {SVGElement} */
function svg(tag, attributes, ...children) {
  return furnish(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);
}

const CHARACTER_PIXELS = 7;

/** Cuts the middle out of text that is wider than `room` pixels.
 * @param {number} x @param {number} y @param {string} anchor @param {string} text
 * @param {number} room @returns {SVGElement} */
function svgText(x, y, anchor, text, room = Infinity) {
  /* XML has no way to spell these, and a saved chart must stay well formed. */
  const letters = [...text.replace(/[\0-\x1f\ufffe\uffff]/g, "\ufffd")];
  const most = Math.max(4, Math.floor(room / (CHARACTER_PIXELS - 0.7)));
  if (letters.length > most) letters.splice(most >> 1, letters.length - most + 1, "…");
  return svg("text", { x, y, "text-anchor": anchor, fill: "currentColor" }, letters.join(""));
}
