// drawChart(id, spec) fills <figure id="..."> with a title, an SVG chart, a legend, a tooltip and a table of
// its figures. Call it again to redraw; it follows the window's width by itself. The spec:
//
//   title, unit   the caption; `note` is small print below, and `empty` stands in for a chart of nothing
//   x             numbers (a scale), or strings (one slot each); `xLabel` names them
//   series        [{name, colour, values, kind}], with one value for each x and null where there is none.
//                 Kinds "area" and "bar" stack, negative values downwards; "line" (the default) and "point" do
//                 not. A line can be `dashed`, and `joined` across missing values. A line or points may bring
//                 their own `x`, and `labels` for the values. Kind "band" fills from `lower` up to `values`.
//   history       the last historical x: what comes before is shaded and labelled
//   marker        an x to mark with an upright line
//   min, max      make the value axis reach at least this far, to hold it still between redraws
//   horizontal    bars and points only: x runs down the side
//   total         add the sum of the stack to the table and the tooltip
//
// A stacked series that is zero throughout, and any series without figures, is left out.

const CHARTS = new Map();
const isStacked = (series) => series.kind === "area" || series.kind === "bar";
const isShown = (series) => series.values.some((value) => (isStacked(series) ? value : value != null));

function drawChart(id, spec) {
  CHARTS.set(id, spec);
  const figure = byId(id);
  const series = stacked(spec.series.filter(isShown));
  const caption = html("figcaption", {}, spec.title, " ", html("span", { class: "unit" }, spec.unit));
  if (!series.length) return figure.replaceChildren(caption, html("p", { class: "empty" }, spec.empty ?? "None."));
  const frame = frameOf(spec, series, figure.clientWidth || 560);
  const tip = html("div", { class: "tip", hidden: "" });
  const picture = svg(
    "svg",
    { width: frame.width, viewBox: `0 0 ${frame.width} ${frame.height}`, role: "img", "aria-label": caption.textContent },
    valueAxis(spec, frame),
    series.map((one) => svg("g", { class: "series", "data-name": one.name }, marks(one, spec, frame))),
    xAxis(spec, frame),
    hoverTargets(spec, series, frame, tip),
  );
  const open = figure.querySelector("details")?.open ? "" : null;
  figure.replaceChildren(
    caption,
    picture,
    tip,
    html("div", { class: "legend" }, series.map(legendEntry)),
    html("p", { class: "note" }, spec.note),
    html("details", { open }, html("summary", {}, "Figures"), figureTables(spec, series)),
  );
}

let drawnWidth = innerWidth;
addEventListener("resize", () => {
  if (innerWidth !== drawnWidth) CHARTS.forEach((spec, id) => drawChart(id, spec));
  drawnWidth = innerWidth;
});

// Give each series the two ends, `from` and `to`, of each of its marks.
function stacked(series) {
  const above = [], below = [];
  return series.map((one) => {
    if (!isStacked(one)) return { ...one, from: one.lower ?? one.values, to: one.values };
    const side = (i) => (one.values[i] < 0 ? below : above);
    const from = one.values.map((_, i) => side(i)[i] ?? 0);
    return { ...one, from, to: one.values.map((value, i) => (side(i)[i] = from[i] + (value ?? 0))) };
  });
}

// Round numbers that enclose low to high in about `count` steps.
function roundTicks(low, high, count) {
  if (high - low < 1e-9) high = low + 1;
  const rough = (high - low) / count, power = 10 ** Math.floor(Math.log10(rough));
  const step = power * [1, 2, 2.5, 5, 10].find((factor) => factor * power >= rough * 0.999);
  const first = Math.floor(low / step + 1e-4), last = Math.ceil(high / step - 1e-4);
  return Array.from({ length: last - first + 1 }, (_, i) => +((first + i) * step).toPrecision(12));
}

const LETTER = 6.6; // pixels, near enough to leave room for labels
const tickText = (value) => value.toLocaleString("en-US", { maximumSignificantDigits: 6 });
const longest = (texts) => LETTER * Math.max(...texts.map((text) => String(text).length));
const cut = (text, pixels) => (longest([text]) > pixels ? `${text.slice(0, pixels / LETTER - 1)}…` : text);

// The plot's box and scales. `along` places an x and `across` a value, whichever way the chart lies.
function frameOf(spec, series, width) {
  const ends = [0, spec.min, spec.max, ...series.flatMap((one) => [...one.from, ...one.to])].filter(Number.isFinite);
  const ticks = roundTicks(Math.min(...ends), Math.max(...ends), spec.horizontal && width < 500 ? 3 : 6);
  const top = spec.history == null ? 10 : 22, right = width - 18;
  const left = 10 + (spec.horizontal ? Math.min(longest(spec.x), width * 0.45) : longest(ticks.map(tickText)));
  const bottom = top + (spec.horizontal ? 21 * spec.x.length : Math.min(260, width * 0.58));
  const scale = (low, high, start, end) => (value) => start + ((value - low) / (high - low)) * (end - start);
  const named = typeof spec.x[0] === "string";
  const places = named ? spec.x.map((_, i) => i) : spec.x;
  const gap = places.length > 1 ? Math.min(...places.slice(1).map((x, i) => x - places[i])) : 1;
  const pad = named || places.length === 1 || series.some((one) => one.kind === "bar") ? gap / 2 : 0;
  const along = scale(places[0] - pad, places.at(-1) + pad, ...(spec.horizontal ? [top, bottom] : [left, right]));
  const across = scale(ticks[0], ticks.at(-1), ...(spec.horizontal ? [left, right] : [bottom, top]));
  const at = (x, value) => (spec.horizontal ? [across(value), along(x)] : [along(x), across(value)]);
  const height = bottom + (spec.xLabel ? 38 : 22);
  return { width, height, left, right, top, bottom, ticks, named, places, gap, along, across, at };
}

const segment = ([x1, y1], [x2, y2], kind) => svg("line", { x1, y1, x2, y2, class: kind });
const words = (x, y, anchor, text) => svg("text", { x, y, "text-anchor": anchor }, text);
const box = ([x1, y1], [x2, y2], attributes) =>
  svg("rect", { x: Math.min(x1, x2), y: Math.min(y1, y2), width: Math.abs(x2 - x1), height: Math.abs(y2 - y1), ...attributes });

// Where history ends: at its last year, or just past that year's bar.
function historyEnd(spec, frame) {
  if (spec.history == null || spec.history < spec.x[0]) return null;
  const past = spec.series.some((one) => one.kind === "bar") ? frame.gap / 2 : 0;
  return Math.min(frame.along(spec.history + past), frame.right);
}

function valueAxis(spec, frame) {
  const { left, right, top, bottom } = frame, end = historyEnd(spec, frame);
  const lines = frame.ticks.flatMap((tick) => {
    const p = frame.across(tick), kind = tick ? "rule" : "axis";
    if (spec.horizontal) return [segment([p, top], [p, bottom], kind), words(p, bottom + 16, "middle", tickText(tick))];
    return [segment([left, p], [right, p], kind), words(left - 6, p + 4, "end", tickText(tick))];
  });
  return end == null ? lines : [box([left, top], [end, bottom], { class: "history" }), ...lines];
}

function xAxis(spec, frame) {
  const { left, right, top, bottom, along } = frame;
  if (spec.horizontal) return spec.x.map((name, i) => words(left - 6, along(i) + 4, "end", cut(name, left - 9)));
  const slot = along(frame.gap) - along(0);
  let labels = spec.x.map((x, i) => [frame.places[i], frame.named ? cut(x, slot) : x]);
  if (!frame.named) {
    const even = Math.abs(spec.x.at(-1) - spec.x[0] - frame.gap * (spec.x.length - 1)) < 1e-6 * frame.gap;
    const round = roundTicks(spec.x[0], spec.x.at(-1), (right - left) / 60).filter((x) => x >= spec.x[0] && x <= spec.x.at(-1));
    const every = Math.ceil((longest(spec.x) + 8) / slot);
    labels = even && !spec.xLabel ? labels.filter((_, i) => i % every === 0) : round.map((x) => [x, x]);
  }
  const parts = labels.map(([x, text]) => words(along(x), bottom + 16, "middle", text));
  if (spec.xLabel) parts.push(words((left + right) / 2, bottom + 33, "middle", spec.xLabel));
  if (spec.marker != null) parts.push(segment([along(spec.marker), top], [along(spec.marker), bottom], "divide"));
  const end = historyEnd(spec, frame);
  if (end == null) return parts;
  parts.push(segment([end, top - 16], [end, bottom], "divide"), words(end - 5, top - 7, "end", "history"));
  return end < right - 50 ? [...parts, words(end + 5, top - 7, "start", "projection")] : parts;
}

function marks(one, spec, frame) {
  const xs = one.x ?? frame.places, known = xs.map((_, i) => i).filter((i) => one.values[i] != null);
  const dot = (i, r, rest = {}) => {
    const [cx, cy] = frame.at(xs[i], one.to[i]);
    const about = one.labels && svg("title", {}, `${one.labels[i]}: ${formatted(one.values[i])}`);
    return svg("circle", { cx, cy, r, fill: one.colour, ...rest }, about);
  };
  if (one.kind === "point") return known.map((i) => dot(i, 4, { stroke: "#fff" }));
  if (one.kind === "bar") {
    const half = frame.gap * 0.38;
    return known.map((i) => box(frame.at(xs[i] - half, one.from[i]), frame.at(xs[i] + half, one.to[i]), { fill: one.colour }));
  }
  if (one.kind === "area" || one.kind === "band") {
    const edge = (ends) => xs.flatMap((x, i) => (ends[i] == null ? [] : [frame.at(x, ends[i])]));
    const points = [...edge(one.to), ...edge(one.from).reverse()].join(" ");
    return [svg("polygon", { points, fill: one.colour, opacity: one.kind === "band" ? 0.25 : null })];
  }
  // A line breaks where a figure is missing, so a figure with no neighbour needs a dot to be seen.
  const starts = (k) => k === 0 || k === known.length || (!one.joined && known[k] > known[k - 1] + 1);
  const d = known.map((i, k) => (starts(k) ? "M" : "L") + frame.at(xs[i], one.to[i])).join("");
  const lone = known.filter((_, k) => starts(k) && starts(k + 1));
  const stroke = { stroke: one.colour, "stroke-width": 2, "stroke-dasharray": one.dashed ? "5 4" : null };
  return [svg("path", { d, fill: "none", ...stroke }), ...lone.map((i) => dot(i, 3))];
}

function legendEntry(one) {
  const swatch = html("span", { class: `swatch ${one.kind ?? "line"} ${one.dashed ? "dashed" : ""}` });
  swatch.style.background = one.colour;
  if (one.kind === "band") swatch.style.opacity = 0.25;
  return html("span", {}, swatch, one.name);
}

// The rows of figures for the series that share the chart's x.
function figureRows(spec, series) {
  const rows = series.filter((one) => !one.x).flatMap((one) =>
    one.lower ? [[`${one.name}, low`, ...one.lower], [`${one.name}, high`, ...one.values]] : [[legendEntry(one), ...one.values]],
  );
  const total = (_, i) => {
    const parts = series.filter(isStacked).map((one) => one.values[i]);
    return parts.every((part) => part == null) ? null : sum(parts);
  };
  return spec.total ? [...rows, ["Total", ...spec.x.map(total)]] : rows;
}

function figureTables(spec, series) {
  const grid = [[spec.xLabel ?? spec.unit, ...spec.x], ...figureRows(spec, series)];
  const [header, ...rows] = spec.horizontal ? grid[0].map((_, i) => grid.map((row) => row[i])) : grid;
  const own = series.filter((one) => one.x).map((one) =>
    table([one.name, ...(one.labels ?? one.x.map(() => ""))], [[spec.xLabel ?? "", ...one.x], [spec.unit, ...one.values]]),
  );
  return [...(rows.length ? [table(header, rows)] : []), ...own];
}

function hoverTargets(spec, series, frame, tip) {
  if (series.every((one) => one.x)) return [];
  return frame.places.map((x, i, all) => {
    const middle = (other) => frame.along(other == null ? x : (x + other) / 2);
    const [start, end] = frame.named ? [frame.along(x - 0.5), frame.along(x + 0.5)] : [middle(all[i - 1]), middle(all[i + 1])];
    const corners = spec.horizontal ? [[0, start], [frame.right, end]] : [[start, frame.top], [end, frame.bottom]];
    const target = box(...corners, { class: "target" });
    target.addEventListener("pointerenter", () => {
      const rows = figureRows(spec, series).map((row) => [row[0], row[i + 1]]).filter((row) => row[1] != null);
      tip.replaceChildren(table([spec.x[i], spec.unit], rows));
      const onLeft = !spec.horizontal && frame.along(x) > frame.width / 2;
      Object.assign(tip.style, { left: onLeft ? 0 : "", right: onLeft ? "" : 0 });
      tip.hidden = false;
    });
    target.addEventListener("pointerleave", () => (tip.hidden = true));
    return target;
  });
}
