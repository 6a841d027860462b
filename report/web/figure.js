/* A figure on the page: its legend, values under the pointer, zoom, and saving. */

/** A legend's sample, 28 by 14 pixels. @param {Series} series @returns {SVGElement} */
function drawKey(series) {
  const key = svg("svg", { width: 28, height: 14, "aria-hidden": "true" });
  const line = { stroke: series.colour, "stroke-width": 2, "stroke-dasharray": series.dash };
  if (series.mark === "bars") return furnish(key, {}, [barShape(series, 3, 1, 22, 12)]);
  if (series.mark !== "points") key.append(svg("path", { d: "M0 7h28", ...line }));
  if (series.mark !== "dashed")
    key.append(svg("path", { d: `M14 7${series.marker}`, fill: series.colour }));
  return key;
}

/** @param {Element} figure @returns {Chart} */
function chartOf(figure) {
  /** @type {Chart} */
  const chart = JSON.parse(figure.querySelector("script")?.textContent ?? "");
  chart.series.forEach((series, index) => {
    series.index = index;
    series.x ??= chart.series[index - 1].x;
  });
  return chart;
}

/** @param {string} text @param {() => void} action @returns {HTMLElement} */
function button(text, action) {
  const element = html("button", { type: "button" }, text);
  element.addEventListener("click", action);
  return element;
}

class Figure {
  /** @param {Element} element as vod_page_figure writes it */
  constructor(element) {
    this.element = element;
    this.chart = chartOf(element);
    /** @type {Set<number>} */
    this.hidden = new Set();
    /** @type {Extent | null} */
    this.zoom = null;
    /** @type {Drawing | null} */
    this.drawing = null;
    /** @type {{x: number, y: number} | null} */
    this.pointer = null;
    /** @type {number | null} */
    this.dragStart = null;
    this.width = 0;

    this.reset = button("Show all", () => {
      this.hidden.clear();
      this.zoom = null;
      this.draw();
    });
    this.legend = html("div", { class: "legend" });
    this.canvas = svg("svg", { role: "img", "aria-label": this.chart.title, "font-size": 13 });
    this.overlay = svg("g", {});
    this.tip = html("div", { class: "tip", hidden: "" });
    this.remark = html("p", { class: "aside remark" });
    this.area = html("div", { class: "chart drawn" }, this.canvas, this.tip);
    const save = button("Save SVG", () => this.save());
    const head = html("div", { class: "head" }, html("h3", {}, this.chart.title), this.reset, save);
    element.querySelector(".chart")?.replaceWith(head, this.legend, this.area, this.remark);
    this.buildLegend();
    this.listen();
    this.draw();
    /* Drawing changes the height, which an observer may not do to what it observes. */
    new ResizeObserver(() =>
      requestAnimationFrame(() => this.area.clientWidth !== this.width && this.draw()),
    ).observe(this.area);
  }

  /** Takes newer figures, and keeps what the reader has hidden.
   * @param {Element} newer @returns {void} */
  update(newer) {
    const chart = chartOf(newer);
    if (chart.x.unitSeconds !== this.chart.x.unitSeconds) this.zoom = null;
    this.chart = chart;
    for (const part of ["script", "figcaption"]) {
      const text = newer.querySelector(part)?.textContent ?? "";
      this.element.querySelector(part)?.replaceChildren(text);
    }
    this.draw();
  }

  /** @returns {Series[]} */
  visible() {
    return this.chart.series.filter(({ index }) => !this.hidden.has(index));
  }

  /** @returns {void} */
  buildLegend() {
    for (const series of this.chart.series) {
      const entry = button(series.name, () => {
        if (!this.hidden.delete(series.index)) this.hidden.add(series.index);
        this.draw();
      });
      entry.title = "Click to hide or show; double-click to show alone";
      entry.prepend(drawKey(series));
      entry.addEventListener("dblclick", () => {
        this.hidden = new Set(this.chart.series.keys());
        this.hidden.delete(series.index);
        this.draw();
      });
      entry.addEventListener("pointerenter", () => this.emphasise(series.index));
      entry.addEventListener("pointerleave", () => this.emphasise(null));
      this.legend.append(entry);
    }
  }

  /** @param {number | null} index @returns {void} */
  emphasise(index) {
    const any = index !== null && !this.hidden.has(index);
    for (const shape of this.canvas.querySelectorAll("[data-series]"))
      shape.classList.toggle("faint", any && shape.getAttribute("data-series") !== `${index}`);
  }

  /** @param {number} width @returns {Drawing} */
  render(width) {
    return this.chart.categories.length
      ? drawBars(this.chart, this.visible(), width)
      : drawPlot(this.chart, this.visible(), width, this.zoom);
  }

  /** @returns {void} */
  draw() {
    this.width = this.area.clientWidth;
    if (!this.width) return;
    const { body, height, remark, zoomScale } = (this.drawing = this.render(this.width));
    furnish(this.canvas, { viewBox: `0 0 ${this.width} ${height}` }, []);
    this.canvas.replaceChildren(body, this.overlay);
    this.remark.textContent = `${remark} ${zoomScale ? "Drag across to zoom." : ""}`.trim();
    this.reset.hidden = !this.zoom && !this.hidden.size;
    [...this.legend.children].forEach((entry, index) =>
      entry.setAttribute("aria-pressed", `${!this.hidden.has(index)}`),
    );
    this.showReading();
  }

  /** @returns {void} */
  listen() {
    /** @type {(event: PointerEvent) => number} */
    const follow = (event) => {
      const box = this.area.getBoundingClientRect();
      this.pointer = { x: event.clientX - box.left, y: event.clientY - box.top };
      this.showReading();
      return this.pointer.x;
    };
    const forget = () => {
      this.pointer = this.dragStart = null;
      this.showReading();
    };
    this.area.addEventListener("pointermove", follow);
    this.area.addEventListener("pointerdown", (event) => {
      const x = follow(event);
      if (!this.drawing?.zoomScale || event.button !== 0) return;
      this.dragStart = x;
      this.area.setPointerCapture(event.pointerId);
    });
    this.area.addEventListener("pointerup", (event) => this.endDrag(follow(event)));
    this.area.addEventListener("pointercancel", forget);
    /* A finger leaves as it lifts, so its reading stays until a tap elsewhere. */
    this.area.addEventListener("pointerleave", (event) => {
      if (event.pointerType !== "touch") forget();
    });
    document.addEventListener("pointerdown", (event) => {
      if (this.pointer && !event.composedPath().includes(this.area)) forget();
    });
  }

  /** @param {number} end @returns {void} */
  endDrag(end) {
    const start = this.dragStart, scale = this.drawing?.zoomScale;
    this.dragStart = null;
    if (start === null || !scale || Math.abs(end - start) < 12) return;
    const min = Math.max(scale.value(Math.min(start, end)), scale.min);
    const max = Math.min(scale.value(Math.max(start, end)), scale.max);
    if (this.visible().some(({ x }) => x.filter((at) => at >= min && at <= max).length > 1))
      this.zoom = [min, max];
    this.pointer = null;
    this.draw();
  }

  /** @returns {void} */
  showReading() {
    const { pointer, dragStart } = this;
    const reading = pointer && this.drawing?.read(pointer.x, pointer.y);
    this.tip.hidden = !reading;
    this.overlay.replaceChildren(...(reading ? [reading.cursor] : []));
    if (!pointer || !reading) return;
    if (dragStart !== null) {
      const d = `M${dragStart} 20H${pointer.x}V${this.area.clientHeight - 46}H${dragStart}z`;
      this.overlay.append(svg("path", { d, fill: "currentColor", opacity: 0.15 }));
    }
    this.tip.replaceChildren(
      html("strong", {}, reading.heading),
      ...reading.rows.map(({ series, name, value }) => {
        const key = series ? drawKey(series) : "";
        return html("div", {}, key, html("span", {}, name), html("b", {}, value));
      }),
    );
    const { offsetWidth: width, offsetHeight: height } = this.tip;
    const at = reading.at ?? pointer.x;
    const left = at > this.width / 2 ? at - width - 16 : at + 16;
    const fits = left >= 0 && left + width <= this.width;
    const top = Math.max(0, Math.min(pointer.y - height / 2, this.area.clientHeight - height));
    const below = this.chart.categories.length ? pointer.y + 24 : this.area.clientHeight - 24;
    this.tip.style.left = `${Math.max(0, Math.min(left, this.width - width))}px`;
    this.tip.style.top = `${fits ? top : below}px`;
  }

  /** The chart as it is shown, with its title and legend, on white. @returns {string} */
  standalone() {
    const width = 900, margin = 16, room = width - 2 * margin;
    const { body, height, remark } = this.render(room);
    const title = svgText(margin, 27, "start", this.chart.title, room * 0.85);
    const parts = [furnish(title, { "font-size": 15, "font-weight": 600 }, [])];
    let x = margin, y = 42;
    for (const series of this.visible()) {
      const length = 48 + CHARACTER_PIXELS * series.name.length;
      if (x > margin && x + length > width) [x, y] = [margin, y + 20];
      parts.push(furnish(drawKey(series), { x, y }, []));
      parts.push(svgText(x + 34, y + 11.5, "start", series.name, width - x - 50));
      x += length;
    }
    const bottom = y + 24 + height + (remark ? 28 : 10);
    const picture = svg(
      "svg",
      { width, height: bottom, viewBox: `0 0 ${width} ${bottom}`, color: "#303a46" },
      svg("rect", { width, height: bottom, fill: "#fff" }),
      ...parts,
      furnish(body, { transform: `translate(${margin} ${y + 24})` }, []),
      svgText(margin, bottom - 12, "start", remark),
    );
    furnish(picture, { "font-size": 13, "font-family": "Helvetica, Arial, sans-serif" }, []);
    return new XMLSerializer().serializeToString(picture);
  }

  /** @returns {void} */
  save() {
    const href = URL.createObjectURL(new Blob([this.standalone()], { type: "image/svg+xml" }));
    html("a", { href, download: `${this.element.id}.svg` }).click();
    setTimeout(() => URL.revokeObjectURL(href), 60000);
  }
}
