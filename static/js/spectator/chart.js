// Points against time since each team's own start, so that teams which started apart can be compared.
import { arrange, el, setText } from "../dom.js";
import { duration } from "../format.js";
import { _ } from "../i18n.js";
import { pointsAt } from "./curve.js";

const MARGIN = { top: 22, right: 14, bottom: 26, left: 44 };
const TIME_STEPS = [60, 300, 600, 900, 1800, 3600, 7200, 14_400, 21_600, 43_200, 86_400];

function svg(tag, attributes, ...children) {
  const element = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  element.append(...children);
  return element;
}

function roundStep(least) {
  const power = 10 ** Math.floor(Math.log10(Math.max(1, least)));
  return [1, 2, 5, 10].map((digit) => digit * power).find((step) => step >= least);
}

const multiples = (step, last) => Array.from({ length: Math.floor(last / step) + 1 }, (_unused, count) => count * step);

export class Chart {
  #lines = [];
  #allowed = 0;
  #pointer = null;
  #keys = new Map();

  constructor(element, legend) {
    Object.assign(this, { element, legend });
    new ResizeObserver(() => this.#draw()).observe(element);
    const point = (x) => ((this.#pointer = x), this.#draw());
    element.addEventListener("pointermove", ({ clientX }) => point(clientX - element.getBoundingClientRect().left));
    element.addEventListener("pointerleave", () => point(null));
  }

  /** A line is `{name, href, curve, until}`, in seconds since its start. The first is the page's own team. */
  show(lines, allowed) {
    [this.#lines, this.#allowed] = [lines, allowed];
    this.#draw();
  }

  #draw() {
    const { clientWidth: width, clientHeight: height } = this.element;
    if (!this.#lines.length || !width) return;
    const [right, bottom] = [width - MARGIN.right, height - MARGIN.bottom];
    const longest = Math.max(...this.#lines.map(({ until }) => until));
    // Early on the race fills the chart; a team that never finishes must not squeeze it into a corner.
    const span = Math.max(600, Math.min(longest * 1.03, this.#allowed * 2));
    const totals = this.#lines.flatMap(({ curve }) => curve.map(([, points]) => points));
    const [least, most] = [Math.min(0, ...totals), Math.max(4, ...totals)];
    const pointStep = roundStep((most - least) / 5);
    const [floor, top] = [Math.floor(least / pointStep) * pointStep, Math.ceil(most / pointStep) * pointStep];
    const timeStep = TIME_STEPS.find((step) => step >= (span * 64) / (right - MARGIN.left)) ?? span;
    const x = (time) => MARGIN.left + (Math.min(time, span) / span) * (right - MARGIN.left);
    const y = (points) => bottom - ((points - floor) / (top - floor)) * (bottom - MARGIN.top);
    const upright = (time, kind, label) => [
      svg("path", { class: kind, d: `M${x(time)} ${MARGIN.top - 4}V${bottom}` }),
      svg("text", { x: x(time), y: 12, "text-anchor": x(time) > width / 2 ? "end" : "start" }, label),
    ];

    const parts = [
      ...multiples(pointStep, top - floor).map((above) => floor + above).flatMap((points) => [
        svg("path", { class: "grid", d: `M${MARGIN.left} ${y(points)}H${right}` }),
        svg("text", { x: MARGIN.left - 8, y: y(points) + 4, "text-anchor": "end" }, points),
      ]),
      ...multiples(timeStep, span).map((time) => svg("text", { x: x(time), y: height - 6, "text-anchor": "middle" }, duration(time).slice(0, -3))),
    ];
    const pointed = this.#pointer === null ? null : span * Math.min(1, Math.max(0, (this.#pointer - MARGIN.left) / (right - MARGIN.left)));
    if (this.#allowed <= span) parts.push(...upright(this.#allowed, "limit", pointed === null ? _("Time allowed") : ""));
    if (pointed !== null) parts.push(...upright(pointed, "pointer", duration(pointed)));
    for (const [place, { curve, until }] of [...this.#lines.entries()].reverse()) {
      const d = `M${x(0)} ${y(0)}${curve.map(([time, points]) => `H${x(Math.min(time, until))}V${y(points)}`).join("")}H${x(until)}`;
      const line = svg("g", { class: `series series-${place}` }, svg("path", { class: "line", d }));
      if (place === 0) line.prepend(svg("path", { class: "area", d: `${d}V${y(0)}Z` }));
      line.append(svg("circle", { cx: x(until), cy: y(pointsAt(curve, Infinity)), r: place ? 3.5 : 5 }));
      parts.push(line);
    }
    this.element.replaceChildren(svg("svg", { width, height, "aria-hidden": "true" }, ...parts));
    this.#showLegend(pointed ?? Infinity);
  }

  #showLegend(time) {
    const before = this.#keys;
    this.#keys = new Map(this.#lines.map(({ name, href, curve }, place) => {
      const item = before.get(href) ?? el("li", {}, el(place ? "a" : "span", { href: place > 0 && href }), el("b"));
      item.className = `series-${place}`;
      setText(item.firstChild, name);
      setText(item.lastChild, pointsAt(curve, time));
      return [href, item];
    }));
    arrange(this.legend, [...this.#keys.values()]);
  }
}
