/* Brings the page's figures to life, and keeps a live page up to date. */

const POLL_MILLISECONDS = 1000, MOST_MISSES = 3;

/** @type {WeakMap<Element, Figure>} */
const figures = new WeakMap();

/** @param {Element} element @returns {void} */
function enliven(element) {
  for (const figure of element.matches("figure") ? [element] : element.querySelectorAll("figure"))
    figures.set(figure, new Figure(figure));
  /* A heading stands over its column as the cells do. */
  for (const table of element.querySelectorAll("table"))
    [...(table.rows[1]?.cells ?? [])].forEach((cell, column) =>
      table.rows[0].cells[column]?.classList.toggle("number", cell.matches(".number")),
    );
}

/** What the server wrote for each part of the page, before `enliven`.
 * @type {WeakMap<Element, string>} */
const sources = new WeakMap();

/** Changes only what differs, so that selections and open details stay.
 * @param {Element} main @param {Element} newer @returns {void} */
function takeParts(main, newer) {
  const parts = [...newer.children];
  parts.forEach((part, position) => {
    const shown = main.children[position], figure = figures.get(shown), source = part.outerHTML;
    if (sources.get(shown) === source) return;
    if (figure && shown.id === part.id) {
      sources.set(shown, source);
      figure.update(part);
      return;
    }
    if (shown) shown.replaceWith(part);
    else main.append(part);
    sources.set(part, source);
    enliven(part);
  });
  while (main.children.length > parts.length) main.lastElementChild?.remove();
}

/** @param {Element} main @returns {Promise<void>} */
async function followRun(main) {
  for (let misses = 0; misses < MOST_MISSES; ) {
    await new Promise((resume) => setTimeout(resume, POLL_MILLISECONDS));
    if (document.hidden) continue;
    const text = await fetch(location.pathname)
      .then((reply) => (reply.ok ? reply.text() : ""))
      .catch(() => "");
    const newer = new DOMParser().parseFromString(text, "text/html").querySelector("main");
    misses = newer ? 0 : misses + 1;
    if (newer) takeParts(main, newer);
  }
  const ended = "The run has ended or cannot be reached. These are the last figures it sent; " +
    "vodemu report draws the final ones.";
  main.querySelector(".live")?.replaceWith(html("p", { class: "warning" }, ended));
}

for (const main of document.querySelectorAll("main")) {
  const live = main.querySelector(".live") && location.protocol.startsWith("http");
  for (const part of main.children) {
    if (live) sources.set(part, part.outerHTML);
    enliven(part);
  }
  if (live) followRun(main);
}
