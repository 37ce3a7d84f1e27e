// A slider per parameter, which redraws a curve through the chosen point along each and a contour plot over two.
"use strict";

const CURVE_POINTS = 81;
const CONTOUR_POINTS = 41;

/** @type {(value: number, digits?: number) => string} */
const shown = (value, digits = 6) => String(Number(value.toPrecision(digits)));

/** @type {(x: number, y: number) => object} */
const dotAt = (x, y) => ({
    x: [x],
    y: [y],
    mode: "markers",
    marker: { size: 10, color: COLOURS[1], line: { width: 1.5, color: "#fff" } },
    hoverinfo: "x+y",
});

/** One parameter: its scale, and the values that it allows. */
class Input {
    /** @param {{ axis: Axis, lower: number, upper: number, step: number, allowed?: number[], start: number }} data */
    constructor(data) {
        Object.assign(this, data);
    }

    /** @type {(unit: number) => number} */
    toUser(unit) {
        const { lower, upper } = this;
        return this.axis.log ? lower * (upper / lower) ** unit : lower + unit * (upper - lower);
    }

    /** @type {(x: number) => number} */
    toUnit(x) {
        const { lower, upper } = this;
        const unit = this.axis.log ? Math.log(x / lower) / Math.log(upper / lower) : (x - lower) / (upper - lower);
        return Math.min(Math.max(unit, 0), 1);
    }

    /** @type {(x: number) => number} */
    nearest(x) {
        if (this.allowed) {
            return this.allowed.reduce((best, value) => (Math.abs(value - x) <= Math.abs(best - x) ? value : best));
        }
        return this.step ? this.lower + this.step * Math.round((x - this.lower) / this.step) : x;
    }

    /** @type {(count: number) => number[]} The user's values at which to draw. */
    samples(count) {
        return this.allowed ?? Array.from({ length: count }, (_, k) => this.toUser(k / (count - 1)));
    }

    /** @type {(x: number) => string} */
    text(x) {
        return this.axis.ticks?.[x] ?? shown(x);
    }

    /** @type {() => object} Its axis in a plot, with room for the marks at the ends. */
    plotAxis() {
        const margin = this.allowed ? 0.5 / Math.max(this.allowed.length - 1, 2) : 0;
        const ends = [this.toUser(-margin), this.toUser(1 + margin)];
        const ticks = this.allowed?.length <= 6 ? { tickvals: this.allowed } : {};
        return { ...ticks, ...axisOf(this.axis), range: ends.map(this.axis.log ? Math.log10 : Number) };
    }
}

/** @type {(input: Input, curve: any) => object[]} A line with its band or, for single values, marks with bars. */
function curveTraces(input, { xs, ys, lows, highs }) {
    if (input.allowed) {
        const bars = { array: highs.map((high, k) => high - ys[k]), color: "#a9c9ec", thickness: 6, width: 0 };
        return [{ x: xs, y: ys, error_y: bars, mode: "markers", marker: { color: COLOURS[0] }, hoverinfo: "x+y" }];
    }
    const outline = { x: [...xs, ...[...xs].reverse()], y: [...highs, ...[...lows].reverse()] };
    const band = { ...outline, mode: "none", fill: "toself", fillcolor: "#1f6fc430", hoverinfo: "skip" };
    return [{ x: xs, y: ys, mode: "lines", line: { color: COLOURS[0] }, hoverinfo: "x+y" }, band];
}

class Explorer {
    /** @param {any} tables @param {HTMLElement} section */
    constructor(tables, section) {
        this.predictor = new Predictor(tables);
        this.outputs = tables.outputs;
        this.inputs = tables.inputs.map((data) => new Input(data));
        this.frame = 0;

        const changed = () => { this.frame ||= requestAnimationFrame(() => this.redraw()); };
        const names = this.inputs.map((input) => input.axis.label);
        const row = append("div", section, { className: "choices" });
        this.output = choice(row, "output", this.outputs, Math.max(this.outputs.indexOf("objective"), 0), changed);
        const axisChoice = (label, k) => choice(row, label, names, tables.plane[k], changed);
        this.plane = names.length > 1 ? ["across", "up"].map(axisChoice) : null;
        this.prediction = append("p", section, { className: "headline", id: "prediction" });

        const both = append("div", section, { className: "explorer" });
        const list = append("div", both, { className: "sliders" });
        this.contour = this.plane && append("div", both, { className: "plot", id: "contour" });
        this.controls = this.inputs.map((input) => {
            const box = append("div", list);
            const range = { type: "range", min: 0, max: 1, step: "any", value: input.start };
            return {
                label: append("h3", box),
                plot: append("div", box, { className: "plot" }),
                slider: append("input", box, { ...range, ariaLabel: input.axis.label, oninput: changed }),
            };
        });
    }

    redraw() {
        this.frame = 0;
        const user = this.inputs.map((input, t) => input.nearest(input.toUser(this.controls[t].slider.valueAsNumber)));
        const { values: [[value]], deviations: [[deviation]] } = this.slice(user, -1, [0], -1, [0]);
        const spread = deviation > 0 ? ` ± ${shown(2 * deviation, 2)}` : "";
        this.prediction.textContent = `predicted ${this.outputs[this.output.selectedIndex]} = ${shown(value)}${spread}`;
        Object.assign(this.prediction.dataset, { value, deviation });
        this.drawCurves(user, value);
        if (this.plane) this.drawContour(user);
    }

    /** @type {(user: number[], across: number, xs: number[], up: number, ys: number[]) => any} In the user's units. */
    slice(user, across, xs, up, ys) {
        const units = (t, values) => values.map((x) => (t < 0 ? 0 : this.inputs[t].toUnit(x)));
        const point = this.inputs.map((input, t) => input.toUnit(user[t]));
        const plane = { point, across, xs: units(across, xs), up, ys: units(up, ys) };
        return this.predictor.slice(this.output.selectedIndex, plane, up < 0);
    }

    /** @type {(user: number[], value: number) => void} */
    drawCurves(user, value) {
        const curves = this.inputs.map((input, t) => {
            const xs = input.samples(CURVE_POINTS);
            const { values: [ys], deviations: [spread] } = this.slice(user, t, xs, -1, [0]);
            return { xs, ys, lows: ys.map((y, k) => y - 2 * spread[k]), highs: ys.map((y, k) => y + 2 * spread[k]) };
        });

        // All curves share one vertical range, so that their slopes can be compared.
        const low = Math.min(value, ...curves.flatMap((curve) => curve.lows));
        const high = Math.max(value, ...curves.flatMap((curve) => curve.highs));
        const pad = 0.08 * (high - low) || 1;
        this.inputs.forEach((input, t) => {
            const decades = input.axis.log ? Math.log10(input.upper / input.lower) : 0;
            const ticks = { tickangle: 0, nticks: 4, dtick: decades > 1 ? Math.ceil(decades / 3) : undefined };
            this.controls[t].label.textContent = `${input.axis.label} = ${input.text(user[t])}`;
            draw(this.controls[t].plot, [...curveTraces(input, curves[t]), dotAt(user[t], value)], {
                showlegend: false,
                margin: { l: 62, r: 10, t: 4, b: 24 },
                xaxis: { ...input.plotAxis(), ...ticks, title: null, automargin: false },
                yaxis: { range: [low - pad, high + pad], exponentformat: "e", zeroline: false, gridcolor: "#e8ecf1" },
            });
        });
    }

    /** @type {(user: number[]) => void} */
    drawContour(user) {
        const [across, up] = this.plane;
        if (up.selectedIndex === across.selectedIndex) {
            up.selectedIndex = (across.selectedIndex + 1) % this.inputs.length;
        }
        const [a, b] = [across.selectedIndex, up.selectedIndex];
        const [xs, ys] = [a, b].map((t) => this.inputs[t].samples(CONTOUR_POINTS));
        const map = contourOf(xs, ys, this.slice(user, a, xs, b, ys).values);

        // Between single values there is nothing to draw contours through.
        const isStepped = this.inputs[a].allowed || this.inputs[b].allowed;
        draw(this.contour, [{ ...map, type: isStepped ? "heatmap" : "contour" }, dotAt(user[a], user[b])], {
            showlegend: false,
            xaxis: this.inputs[a].plotAxis(),
            yaxis: this.inputs[b].plotAxis(),
        });
    }
}

if (DATA.explorer) {
    new Explorer(DATA.explorer, document.getElementById("explorer")).redraw();
}
