// Draws the report's figures with plotly.js.
"use strict";

/** @typedef {{ label: string, log: boolean, ticks?: string[] }} Axis */
/** @typedef {{ name: string, x: number[], y: number[], line: boolean }} Series */

const DATA = JSON.parse(document.getElementById("data").textContent);
const COLOURS = ["#1f6fc4", "#e08a1e", "#2f9e63", "#c7403a", "#8a5cc2", "#8c6247", "#d267ad", "#69757f", "#a3a324", "#1fadbf"];

/** @type {(text: string) => string} Plotly reads tags in its labels, and users' text has to stay text. */
const plain = (text) => text.replaceAll("&", "&amp;").replaceAll("<", "&lt;").replaceAll(">", "&gt;");

/** @type {(ticks?: string[]) => object} */
const ticksOf = (ticks) => (ticks ? { tickvals: ticks.map((_, k) => k), ticktext: ticks.map(plain) } : {});

/** @type {(axis: Axis) => object} */
const axisOf = (axis) => ({ title: { text: plain(axis.label) }, type: axis.log ? "log" : "linear", exponentformat: "e", zeroline: false, automargin: true, gridcolor: "#e8ecf1", ...ticksOf(axis.ticks) });

/** @type {(tag: string, parent: Element, properties?: object) => any} */
const append = (tag, parent, properties = {}) => parent.appendChild(Object.assign(document.createElement(tag), properties));

/** @type {(target: Element, traces: object[], layout: object) => void} */
function draw(target, traces, layout) {
    const common = { margin: { l: 60, r: 10, t: 10, b: 45 }, colorway: COLOURS, font: { family: "system-ui, sans-serif" }, legend: { orientation: "h", x: 0, y: 1, yanchor: "bottom" } };
    Plotly.react(target, traces, { ...common, ...layout }, { responsive: true, displayModeBar: false });
}

/** @type {(parent: Element, label: string, names: string[], chosen: number, changed: () => void) => HTMLSelectElement} */
function choice(parent, label, names, chosen, changed) {
    const select = append("select", append("label", parent, { textContent: label }), { onchange: changed });
    names.forEach((name) => append("option", select, { textContent: name }));
    select.selectedIndex = chosen;
    return select;
}

/** @type {(series: Series) => object} */
const traceOf = (series) => ({ name: plain(series.name), x: series.x, y: series.y, mode: series.line ? "lines" : "markers", marker: { size: 6, opacity: series.x.length > 50 ? 0.55 : 1 } });

/** @type {(x: number[], y: number[], z: number[][]) => object} */
const contourOf = (x, y, z) => ({ type: "contour", x, y, z, colorscale: "Viridis", ncontours: 20, connectgaps: false, line: { width: 0.4, color: "#ffffff80" }, colorbar: { thickness: 12, exponentformat: "e" }, hoverinfo: "x+y+z" });

/** @type {Record<string, (target: HTMLElement, plot: any) => void>} */
const KINDS = {
    chart(target, plot) {
        const isShortCount = !plot.x.log && plot.series.every((series) => series.x.every((x) => x === null || (Number.isInteger(x) && Math.abs(x) <= 12)));
        draw(target, plot.series.map(traceOf), { xaxis: { ...axisOf(plot.x), dtick: isShortCount ? 1 : undefined }, yaxis: axisOf(plot.y) });
    },

    bars(target, plot) {
        const places = plot.names.map((_, t) => t);
        const shape = plot.x.log ? { mode: "markers", marker: { size: 11, opacity: 0.8 } } : { type: "bar", orientation: "h" };
        const short = (name) => (name.length > 32 ? `${name.slice(0, 31)}…` : name);
        target.style.height = `${130 + (14 + 10 * plot.bars.length) * places.length}px`;
        draw(target, plot.bars.map((bars) => ({ ...shape, name: plain(bars.name), x: bars.values, y: places, hoverinfo: "x+name" })), {
            xaxis: axisOf(plot.x),
            yaxis: { ...ticksOf(plot.names.map(short)), autorange: "reversed", automargin: true, zeroline: false, ticksuffix: " " },
        });
    },

    contour(target, plot) {
        const bright = ["#ff5a4f", "#ff9ff3", "#ffa630", "#111111"];
        const over = plot.series.map((series, k) => ({ ...traceOf(series), line: { color: bright[k % 4] }, marker: { size: series.x.length > 200 ? 3 : 6, color: bright[k % 4] }, showlegend: true }));
        const within = (axis, values) => ({ ...axisOf(axis), range: [values[0], values.at(-1)] });
        draw(target, [contourOf(plot.xs, plot.ys, plot.values), ...over], { xaxis: within(plot.x, plot.xs), yaxis: within(plot.y, plot.ys) });
    },

    unseen(target, plot) {
        const all = [...plot.observed, ...plot.predicted];
        const ends = [Math.min(...all), Math.max(...all)];
        const perfect = { x: ends, y: ends, mode: "lines", line: { color: "#8795a3", width: 1 }, hoverinfo: "skip" };
        const runs = { ...traceOf({ name: "", x: plot.observed, y: plot.predicted, line: false }), hoverinfo: "x+y" };
        draw(target, [runs, perfect], {
            showlegend: false,
            xaxis: axisOf({ label: "observed", log: false }),
            yaxis: axisOf({ label: "predicted without that run", log: false }),
        });
    },

    shares(target, plot) {
        const places = plot.names.map((_, t) => t);
        const bars = (name, x, color) => ({ type: "bar", orientation: "h", name, x, y: places, marker: { color }, hoverinfo: "x+name" });
        target.style.height = `${90 + 24 * places.length}px`;
        draw(target, [bars("alone", plot.first, COLOURS[0]), bars("with others", plot.total.map((total, t) => Math.max(total - plot.first[t], 0)), "#a9c9ec")], {
            barmode: "stack",
            margin: { l: 60, r: 20, t: 10, b: 25 },
            legend: { orientation: "h", x: 0, y: 1, yanchor: "bottom", traceorder: "normal" },
            xaxis: { range: [0, 1], tickformat: ".0%" },
            yaxis: { tickvals: places, ticktext: plot.names.map(plain), autorange: "reversed", automargin: true, ticksuffix: " " },
        });
    },

    front: drawFront,

    runs(target, plot) {
        const row = target.parentElement.insertBefore(Object.assign(document.createElement("div"), { className: "choices" }), target);
        const names = plot.columns.map((column) => column.axis.label);
        const selects = ["across", "up", "colour"].map((label, k) => choice(row, label, names, plot.chosen[k], redraw));
        target.style.height = "420px";
        redraw();

        function redraw() {
            const [x, y, colour] = selects.map((select) => plot.columns[select.selectedIndex]);
            // A few very large values would leave all others in one colour.
            const sorted = colour.values.filter((value) => value !== null).sort((a, b) => a - b);
            const scale = { colorscale: "Viridis", cmin: sorted[0], cmax: sorted[Math.floor(0.95 * (sorted.length - 1))], colorbar: { thickness: 12, exponentformat: "e" } };
            const styles = {
                "run": { size: 7, ...scale, showscale: true },
                "misses a constraint": { size: 6, symbol: "circle-open", color: "#8795a3" },
                "failed": { size: 8, symbol: "x", color: COLOURS[3] },
                "best": { size: 15, symbol: "star", color: COLOURS[1], line: { width: 1, color: "#fff" } },
            };
            const traces = Object.entries(styles).map(([name, marker]) => {
                const own = (values) => values.filter((_, k) => plot.states[k] === name);
                return { name, mode: "markers", x: own(x.values), y: own(y.values), text: own(plot.ids).map((id) => `run ${id}`), marker: { color: own(colour.values), ...marker } };
            });
            draw(target, traces.filter((trace) => trace.x.length > 0), { xaxis: axisOf(x.axis), yaxis: axisOf(y.axis) });
        }
    },
};

DATA.plots.forEach((plot, k) => KINDS[plot.kind](document.getElementById(`plot-${k}`), plot));
