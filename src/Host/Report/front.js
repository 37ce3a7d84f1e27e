// Draws a front among all runs and in parallel coordinates, and shows the design that the reader clicks.
// It is called by plots.js, and uses its helpers.
"use strict";

/** @typedef {{ name: string, state: string, values: number[], cells: string[] }} FrontRun */
/** @typedef {{ objectives: { label: string, up: boolean }[], names: string[], runs: FrontRun[] }} FrontPlot */

const FRONT_MARKERS = {
    "beaten": { size: 6, color: "#a9b4bf" },
    "misses a constraint": { size: 6, symbol: "circle-open", color: "#c7403a" },
    "ignored": { size: 7, color: "#a9c9ec" },
    "front": { size: 8, color: "#1f6fc4" },
    "knee": { size: 16, symbol: "star", color: "#e08a1e", line: { width: 1, color: "#fff" } },
};

/** @type {(run: FrontRun) => boolean} */
const isOfInterest = (run) => run.state === "front" || run.state === "knee";

/** @type {(runs: FrontRun[], objective: number) => [number, number]} */
function extentOf(runs, objective) {
    const values = runs.map((run) => run.values[objective]);
    return [Math.min(...values), Math.max(...values)];
}

/** @type {(target: HTMLElement, plot: FrontPlot) => void} */
function drawFront(target, plot) {
    const front = plot.runs.filter(isOfInterest);
    const labels = plot.objectives.map((objective) => objective.label);
    const hasMany = labels.length > 2;
    const layout = append("div", target.parentElement, { className: "front" });
    target.replaceWith(layout);
    const plots = append("div", layout);
    const choices = append("div", plots, { className: "choices" });
    plots.append(target);
    const design = append("div", layout, { id: "design" });
    const selects = hasMany ? ["across", "up"].map((name, k) => choice(choices, name, labels, k, redraw)) : [];
    const zoom = zoomBox(choices, plot, front, redraw);
    const lines = hasMany && front.length > 0 ? linesTarget(plots) : null;
    let chosen = plot.runs.find((run) => run.state === "knee") ?? plot.runs[0];

    target.style.height = "420px";
    redraw();
    for (const clickable of lines ? [target, lines] : [target]) {
        clickable.on("plotly_click", (event) => {
            chosen = plot.runs[event.points[0].customdata] ?? chosen;
            redraw();
        });
    }

    function redraw() {
        const axes = hasMany ? selects.map((select) => select.selectedIndex) : [0, 1];
        drawRuns(target, plot, axes, chosen, zoom.checked ? front : null);
        if (lines) {
            drawLines(lines, plot, front, chosen);
        }

        showDesign(design, plot, chosen);
    }
}

/**
 * A few bad runs can squeeze the front into a corner, and the plot then starts zoomed in.
 * @type {(parent: Element, plot: FrontPlot, front: FrontRun[], changed: () => void) => HTMLInputElement}
 */
function zoomBox(parent, plot, front, changed) {
    const width = (runs, k) => extentOf(runs, k).reduce((low, high) => high - low);
    const canZoom = plot.objectives.some((_, k) => width(front, k) > 0);
    const isSqueezed = plot.objectives.some((_, k) => width(front, k) < 0.2 * width(plot.runs, k));
    const label = append("label", parent, { hidden: !canZoom });
    const box = append("input", label, { type: "checkbox", checked: canZoom && isSqueezed, onchange: changed });
    label.append(" zoom to the front");
    return box;
}

/** @type {(parent: Element) => HTMLElement} */
function linesTarget(parent) {
    append("h3", parent, { textContent: "The front in all objectives" });
    const target = append("div", parent, { className: "plot", id: "lines" });
    append("figcaption", parent, { textContent: "Each line is one design; lower is better. Click one of its dots." });
    return target;
}

/** @type {(target: HTMLElement, plot: FrontPlot, axes: number[], chosen: FrontRun, zoomed: ?FrontRun[]) => void} */
function drawRuns(target, plot, axes, chosen, zoomed) {
    const dots = (runs) => ({
        mode: "markers",
        x: runs.map((run) => run.values[axes[0]]),
        y: runs.map((run) => run.values[axes[1]]),
        text: runs.map((run) => plain(run.name)),
        customdata: runs.map((run) => plot.runs.indexOf(run)),
    });
    const traces = Object.entries(FRONT_MARKERS)
        .map(([name, marker]) => ({ ...dots(plot.runs.filter((run) => run.state === name)), name, marker }))
        .filter((trace) => trace.x.length > 0);
    const ring = { size: 22, symbol: "circle-open", color: "#1d2733" };
    traces.push({ ...dots([chosen]), marker: ring, showlegend: false, hoverinfo: "skip" });

    const [xaxis, yaxis] = axes.map((k) => {
        const { label, up } = plot.objectives[k];
        const axis = axisOf({ label: `${label} (${up ? "more" : "less"} is better)`, log: false });
        const [low, high] = extentOf(zoomed ?? [], k);
        const margin = 0.15 * (high - low);
        return high > low ? { ...axis, range: [low - margin, high + margin] } : axis;
    });

    // What the reader has zoomed to stays through a click, but not through a change of the axes.
    draw(target, traces, { xaxis, yaxis, hovermode: "closest", uirevision: `${axes} ${zoomed !== null}` });
}

/**
 * Plotly's own parallel coordinates need WebGL and take no clicks, so these are plain lines.
 * @type {(target: HTMLElement, plot: FrontPlot, front: FrontRun[], chosen: FrontRun) => void}
 */
function drawLines(target, plot, front, chosen) {
    const places = plot.objectives.map((_, k) => k);
    const ends = places.map((k) => (plot.objectives[k].up ? extentOf(front, k).reverse() : extentOf(front, k)));
    const height = (run, k) => {
        const [best, worst] = ends[k];
        return best === worst ? 0.5 : (run.values[k] - best) / (worst - best);
    };

    // A null after each run breaks the line.
    const along = (runs, value) => runs.flatMap((run) => [...places.map((k) => value(run, k)), null]);
    const trace = (runs, color, width) => ({
        mode: "lines+markers",
        x: along(runs, (_, k) => k),
        y: along(runs, height),
        text: along(runs, (run, k) => `${plain(run.name)}: ${+run.values[k].toPrecision(6)}`),
        customdata: along(runs, (run) => plot.runs.indexOf(run)),
        hoverinfo: "text",
        line: { color, width },
        marker: { color, size: 4 + width },
    });
    const endLabel = (k, end) => ({
        x: k,
        y: end,
        yshift: end === 0 ? -14 : 14,
        text: `${+ends[k][end].toPrecision(4)}`,
        showarrow: false,
    });
    const names = plot.objectives.map((objective) => plain(objective.label));
    draw(target, [trace(front, "#1f6fc466", 1), trace([chosen], "#e08a1e", 3)], {
        showlegend: false,
        hovermode: "closest",
        annotations: places.flatMap((k) => [endLabel(k, 0), endLabel(k, 1)]),
        xaxis: { tickvals: places, ticktext: names, gridcolor: "#8795a3", zeroline: false, automargin: true },
        yaxis: { visible: false, range: [-0.12, 1.12] },
    });
}

/** @type {(target: HTMLElement, plot: FrontPlot, run: FrontRun) => void} */
function showDesign(target, plot, run) {
    target.replaceChildren();
    append("h3", target, { textContent: `${run.name}: ${run.state === "front" ? "on the front" : run.state}` });
    const table = append("table", append("div", target, { className: "table" }));
    plot.names.forEach((name, j) => {
        const row = append("tr", table);
        append("th", row, { textContent: name });
        append("td", row, { textContent: run.cells[j] });
    });
}
