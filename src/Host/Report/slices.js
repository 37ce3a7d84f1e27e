// Puts splines and Gaussian processes together into outputs. SurrogateTables.cs and ExplorerSection.cs describe the data.
"use strict";

class Predictor {
    /** @param {any} tables */
    constructor(tables) {
        const processes = tables.processRow.map((_, index) => new Process(tables, index));
        this.tables = tables;
        this.members = tables.memberRow.map((row, member) => {
            const [weight, offset, factor, bend] = tables.memberScale.slice(4 * member, 4 * member + 4);
            const parts = processes.filter((process) => process.row === row);
            return { output: tables.memberOutput[member], row, parts, weight, offset, factor, bend, ...tables.doubts?.[member] };
        });
    }

    /** @type {(output: number, plane: Plane, withSpread?: boolean) => { values: number[][], deviations: number[][] }} */
    slice(output, plane, withSpread = false) {
        const hasOwnSpread = withSpread && Boolean(this.tables.doubts);
        const members = this.members.filter((member) => member.output === output);
        const slices = members.map((member) => this.memberSlice(member, plane, hasOwnSpread));
        const values = zerosOn(plane);
        const deviations = zerosOn(plane);
        plane.ys.forEach((_, j) => plane.xs.forEach((_, i) => {
            const own = slices.map((at) => at(i, j));
            const mean = (part) => members.reduce((sum, member, m) => sum + member.weight * part(own[m]), 0);
            values[j][i] = mean((at) => at.value);
            // The variance of the mixture: the members' own, and their disagreement.
            const variance = mean((at) => at.variance + (at.value - values[j][i]) ** 2);
            deviations[j][i] = hasOwnSpread ? members[0].spread * Math.sqrt(variance) : this.tables.errors[output] ?? 0;
        }));
        return { values, deviations };
    }

    /** @type {(member: any, plane: Plane, withSpread: boolean) => (i: number, j: number) => any} Value and variance. */
    memberSlice(member, plane, withSpread) {
        const { parts, offset, factor, bend } = member;
        if (withSpread && parts.length > 0) {
            member.cholesky ??= factorOf(parts, member.nuggets);
        }
        const { values, left } = parts.length > 0
            ? processSlice(parts, plane, withSpread ? member.cholesky : undefined)
            : { values: splineSlice(this.tables, member.row, plane), left: zerosOn(plane) };
        return (i, j) => {
            const z = values[j][i];
            const growth = Math.exp(bend * z);
            const modelled = withSpread ? member.variance * left[j][i] + member.deviation ** 2 : 0;
            return { value: offset + factor * (bend ? (growth - 1) / bend : z), variance: (factor * growth) ** 2 * modelled };
        };
    }
}
