// Evaluates Gaussian processes, and their variances, on lines and planes. KernelTables.cs describes the data.
"use strict";

/** @type {((r: number) => number)[]} The correlation at a distance: Gaussian, Matérn 5/2, Matérn 3/2, exponential. */
const SHAPES = [
    (r) => Math.exp(-r * r / 2),
    (r) => (1 + Math.sqrt(5) * r + 5 * r * r / 3) * Math.exp(-Math.sqrt(5) * r),
    (r) => (1 + Math.sqrt(3) * r) * Math.exp(-Math.sqrt(3) * r),
    (r) => Math.exp(-r),
];

/** One process. Each input gives a term per run: a factor of the correlation or, if it is radial, a squared distance. */
class Process {
    /** @param {any} tables @param {number} index */
    constructor(tables, index) {
        const d = tables.inputs.length;
        const [first, end] = tables.firstRun.slice(index, index + 2);
        const column = (k) => Float64Array.from({ length: end - first }, (_, j) => tables.runs[(first + j) * (d + 1) + k]);
        this.row = tables.processRow[index];
        this.mean = tables.mean[index];
        this.share = tables.share[index];
        this.shape = SHAPES[tables.shape[index]];
        this.isRadial = tables.isRadial[index] === 1;
        this.coefficients = column(0);
        this.axes = tables.inputs.map((_, t) => {
            const [length, weight, warp, labels] = tables.axes.slice(4 * (index * d + t), 4 * (index * d + t + 1));
            return { length, weight, warp, labels, places: column(1 + t) };
        });
        this.neutral = this.coefficients.map(() => (this.isRadial ? 0 : 1));
    }

    /** @type {(t: number, place: number) => Float64Array} */
    termsAtPlace(t, place) {
        const { length, weight, labels, places } = this.axes[t];
        return places.map((own) => {
            const r = Math.min(Math.abs(place - own), labels ? 1 / length : Infinity);
            return this.isRadial ? r * r : 1 - weight + weight * this.shape(r);
        });
    }

    /** @type {(t: number, unit: number) => Float64Array} */
    terms(t, unit) {
        if (t < 0) return this.neutral;
        const { length, warp, labels } = this.axes[t];
        const warped = warp ? Math.log(1 + (Math.exp(warp) - 1) * unit) / warp : unit;
        return this.termsAtPlace(t, (labels ? Math.round(unit * (labels - 1)) : warped) / length);
    }

    /** @type {(all: Float64Array[]) => Float64Array} */
    join(all) {
        const joined = this.neutral.slice();
        for (const terms of all) {
            for (let j = 0; j < joined.length; j++) {
                joined[j] = this.isRadial ? joined[j] + terms[j] : joined[j] * terms[j];
            }
        }
        return joined;
    }

    /** @type {(all: Float64Array[]) => Float64Array} The correlation with each run, from the terms of all inputs. */
    correlate(all) {
        const joined = this.join(all);
        return this.isRadial ? joined.map((squares) => this.shape(Math.sqrt(squares))) : joined;
    }

    /** @type {(run: number) => Float64Array} */
    correlateRun(run) {
        return this.correlate(this.axes.map((axis, t) => this.termsAtPlace(t, axis.places[run])));
    }

    /** @type {(plane: Plane) => (i: number, j: number) => Float64Array} The correlations at each point of a plane. */
    on({ point, across, xs, up, ys }) {
        const fixed = this.join(point.map((unit, t) => this.terms(t === across || t === up ? -1 : t, unit)));
        const byX = xs.map((unit) => this.terms(across, unit));
        const byY = ys.map((unit) => this.terms(up, unit));
        return (i, j) => this.correlate([fixed, byX[i], byY[j]]);
    }
}

/** @type {(a: Float64Array, b: Float64Array, count?: number) => number} */
function dotOf(a, b, count = a.length) {
    let sum = 0;
    for (let k = 0; k < count; k++) sum += a[k] * b[k];
    return sum;
}

/** @type {(parts: Process[], own: Float64Array[]) => Float64Array} The correlations of a row, from those of its parts. */
const mixOf = (parts, own) => own[0].map((_, k) => parts.reduce((sum, part, p) => sum + part.share * own[p][k], 0));

/** @type {(factor: Float64Array[], side: Float64Array) => Float64Array} Solves in place with the rows of a factor. */
function solveLower(factor, side) {
    factor.forEach((row, i) => { side[i] = (side[i] - dotOf(row, side, i)) / row[i]; });
    return side;
}

/** @type {(parts: Process[], nuggets: number[]) => Float64Array[]} The rows of the runs' Cholesky factor. */
function factorOf(parts, nuggets) {
    const factor = [];
    nuggets.forEach((nugget, run) => {
        const row = solveLower(factor, mixOf(parts, parts.map((part) => part.correlateRun(run))));
        // No pivot is below its nugget but for rounding.
        row[run] = Math.sqrt(Math.max(1 + nugget - dotOf(row, row, run), nugget, Number.EPSILON));
        factor.push(row);
    });
    return factor;
}

/**
 * The sum of the processes of one row and, given their factor, the share of the variance that the runs leave.
 * @type {(parts: Process[], plane: Plane, factor?: Float64Array[]) => { values: number[][], left: number[][] }}
 */
function processSlice(parts, plane, factor) {
    const correlators = parts.map((part) => part.on(plane));
    const values = zerosOn(plane);
    const left = zerosOn(plane);
    plane.ys.forEach((_, j) => plane.xs.forEach((_, i) => {
        const own = correlators.map((correlate) => correlate(i, j));
        values[j][i] = parts.reduce((sum, part, p) => sum + part.mean + dotOf(part.coefficients, own[p]), 0);
        if (factor) {
            const solved = solveLower(factor, mixOf(parts, own));
            left[j][i] = Math.max(1 - dotOf(solved, solved), 0);
        }
    }));
    return { values, left };
}
