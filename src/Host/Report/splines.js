// Evaluates splines on lines and planes through a point of the unit cube. SplineTables.cs describes the data.
"use strict";

/**
 * A point with two inputs varied; an input of -1 varies nothing. Values on it come as a row per entry of ys.
 * @typedef {{ point: number[], across: number, xs: number[], up: number, ys: number[] }} Plane
 */

/** @type {(plane: Plane) => number[][]} */
const zerosOn = (plane) => plane.ys.map(() => plane.xs.map(() => 0));

/** @type {(tables: any, f: number, unit: number) => number} A function of one input. */
function splineAt({ firstPiece, pieces, order }, f, unit) {
    for (let piece = firstPiece[f]; piece < firstPiece[f + 1]; piece++) {
        const at = piece * (order + 2);
        const [left, right] = [pieces[at], pieces[at + 1]];
        if (unit >= left && (unit < right || right === 1)) {
            const u = (unit - left) / (right - left);
            return pieces.slice(at + 2, at + 2 + order).reduceRight((value, coefficient) => value * u + coefficient, 0);
        }
    }
    return 0;
}

/**
 * One column of surpluses. The factors that do not vary are multiplied out once, so that the cost is little more than
 * that of a single value.
 * @type {(tables: any, column: number, plane: Plane) => number[][]}
 */
function splineSlice(tables, column, plane) {
    const { functionInput, firstFactor, factors, surpluses, columns } = tables;
    const { point, across, xs, up, ys } = plane;
    const fixed = functionInput.map((t, f) => splineAt(tables, f, point[t]));
    const along = (f, units) => units.map((unit) => (f < 0 ? 1 : splineAt(tables, f, unit)));
    /** @type {Map<number, number[]>} */
    const curves = new Map();
    /** @type {Map<number, number[]>} */
    const rows = new Map();
    for (let term = 0; term + 1 < firstFactor.length; term++) {
        let weight = surpluses[term * columns + column];
        let fx = -1;
        let fy = -1;
        for (const f of factors.slice(firstFactor[term], firstFactor[term + 1])) {
            if (functionInput[f] === across) fx = f;
            else if (functionInput[f] === up) fy = f;
            else weight *= fixed[f];
        }
        if (weight !== 0) {
            if (!curves.has(fx)) curves.set(fx, along(fx, xs));
            if (!rows.has(fy)) rows.set(fy, xs.map(() => 0));
            const row = rows.get(fy);
            curves.get(fx).forEach((value, i) => { row[i] += weight * value; });
        }
    }

    const values = zerosOn(plane);
    for (const [fy, row] of rows) {
        along(fy, ys).forEach((factor, j) => row.forEach((value, i) => { values[j][i] += factor * value; }));
    }
    return values;
}
