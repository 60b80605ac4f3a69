/** What is marked on a photograph, in its pixels, and the request that it makes. */
import {round} from "../common/numbers.js";

/** @import {Size} from "../common/frame.js" */
/** @typedef {"x" | "y" | "z" | "origin" | "known" | "measured"} Kind */
/** @typedef {{kind: Kind, points: number[][]}} Mark A line has two points, and the origin has one. */
/**
 * @typedef {object} Settings
 * @property {boolean} vertical Whether the z lines count.
 * @property {boolean} rulers Whether the known and the measured line count.
 * @property {boolean} findCenter
 * @property {number} [focalLength]
 * @property {number} [knownLength]
 */

/** @type {[Kind, ...number[][]][]} A floor in perspective. The shorter side runs from -1 to 1. */
const START = [
    ["x", [0, 0.8], [0.72, 0.32]],
    ["x", [-0.72, 0.32], [0, 0.08]],
    ["y", [-0.09, 0.74], [-0.63, 0.38]],
    ["y", [0.63, 0.29], [0.09, 0.11]],
    ["z", [-0.6, 0.1], [-0.664, -0.6]],
    ["z", [0.6, 0.1], [0.664, -0.6]],
    ["origin", [0, 0.4]],
    ["known", [-0.3, 0.9], [0.3, 0.9]],
    ["measured", [-0.25, 0.28], [0.25, 0.28]],
];

/**
 * @param {Size} size
 * @returns {Mark[]}
 */
export function startingMarks({width, height}) {
    const scale = Math.min(width, height) / 2;
    return START.map(([kind, ...points]) => ({
        kind,
        points: points.map(([x, y]) => [(width - 1) / 2 + x * scale, (height - 1) / 2 + y * scale]),
    }));
}

/**
 * @param {Mark[]} marks
 * @param {Settings} settings
 */
export function marksInUse(marks, {vertical, rulers}) {
    const used = {x: true, y: true, origin: true, z: vertical, known: rulers, measured: rulers};
    return marks.filter(({kind}) => used[kind]);
}

/**
 * @param {Size} size
 * @param {Mark[]} marks
 * @param {Settings} settings
 */
export function calibrationRequest(size, marks, {vertical, rulers, findCenter, focalLength, knownLength}) {
    /** @param {Kind} kind */
    const all = (kind) => marks
        .filter((mark) => mark.kind === kind)
        .map(({points}) => points.map((point) => point.map((value) => round(value, 2))));
    /** @param {Kind} kind */
    const segments = (kind) => all(kind).map(([from, to]) => ({from, to}));
    return {
        ...size,
        axes: {x: {lines: all("x")}, y: {lines: all("y")}, z: vertical ? {lines: all("z")} : undefined},
        origin: all("origin")[0][0],
        principal_point: vertical && findCenter ? "estimate" : undefined,
        focal_length: focalLength,
        lengths: rulers ? segments("known").map((segment) => ({...segment, length: knownLength})) : undefined,
        measure: rulers ? segments("measured") : undefined,
    };
}
