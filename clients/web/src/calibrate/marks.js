/** What is marked on a photograph, in its pixels, and the request that it makes. */
import {addScaled, round} from "../common/numbers.js";
import {cellSizeOf, pixelOf} from "./camera.js";

/** @import {Size} from "../common/frame.js" */
/** @import {Calibration} from "./camera.js" */
/** @typedef {"x" | "y" | "z"} Axis */
/** @typedef {Axis | "origin" | "known" | "measured" | "height" | "model"} Kind */
/**
 * @typedef {object} Mark A line has two points, and the origin and the model have one.
 * @property {Kind} kind
 * @property {number[][]} points
 * @property {boolean} [touched] Whether the user has moved it.
 */
/**
 * @typedef {object} Settings
 * @property {boolean} rulers Whether the known, the measured and the height line count.
 * @property {boolean} model
 * @property {boolean} findCenter
 * @property {boolean} knownVertical
 * @property {number} [focalLength]
 * @property {number} [knownLength]
 */

/** @type {Axis[]} */
export const AXES = ["x", "y", "z"];

/** @type {[Kind, ...number[][]][]} In cells of the grid. */
const TOOLS = [
    ["known", [0.5, 1, 0], [2.5, 1, 0]],
    ["measured", [-1, 0.5, 0], [-1, 2.5, 0]],
    ["height", [-2, 2, 0], [-2, 2, 1.5]],
    ["model", [1.5, 2, 0]],
];

/** @param {Mark} mark */
export const isAxisLine = ({kind}) => /** @type {Kind[]} */ (AXES).includes(kind);

/**
 * Adds the marks that need a camera to be placed. The origin follows the camera until it is touched.
 * @param {Mark[]} marks
 * @param {Calibration} found
 */
export function placeTools(marks, found) {
    const origin = marks.find(({kind}) => kind === "origin");
    if (origin) {
        if (!origin.touched) origin.points[0].splice(0, 2, ...found.origin);
        return;
    }
    marks.push({kind: "origin", points: [[...found.origin]]});
    const side = cellSizeOf(found);
    for (const [kind, ...cells] of TOOLS)
        marks.push({kind, points: cells.map((cell) => pixelOf(found, cell.map((count) => count * side)))});
}

/**
 * A line for the user to lay on an edge. With a camera it starts out along its axis.
 * @param {Axis} axis
 * @param {Mark[]} marks
 * @param {Size} size
 * @param {Calibration} [found]
 * @returns {Mark}
 */
export function newLine(axis, marks, {width, height}, found) {
    const index = AXES.indexOf(axis);
    const aside = 0.15 * (marks.filter(({kind}) => kind === axis).length % 3);
    const middle = [width * ([0.7, 0.3, 0.5][index] + (axis === "z" ? aside : 0)), height * (0.35 + aside)];
    let heading = [[1, -0.2], [-1, -0.2], [0, -1]][index];
    if (found) {
        const {K: [[focal, , cx], [, , cy]], R} = found;
        const [right, down, ahead] = R.map((row) => row[index]);
        heading = addScaled([focal * right, focal * down], addScaled([cx, cy], middle, -1), ahead);
    }
    const reach = 0.12 * Math.min(width, height) / (Math.hypot(...heading) || 1);
    return {kind: axis, points: [addScaled(middle, heading, -reach), addScaled(middle, heading, reach)]};
}

/**
 * @param {Mark[]} marks
 * @param {Settings} settings
 */
export function marksInUse(marks, {rulers, model}) {
    /** @type {Partial<Record<Kind, boolean>>} */
    const used = {known: rulers, measured: rulers, height: rulers, model};
    return marks.filter(({kind}) => used[kind] ?? true);
}

/**
 * @param {Mark[]} marks
 * @param {Settings} settings
 */
export function calibrationRequest(marks, settings) {
    const used = marksInUse(marks, settings).filter(({kind, touched}) => kind !== "origin" || touched);
    /** @param {Kind} kind */
    const all = (kind) => used
        .filter((mark) => mark.kind === kind)
        .map(({points}) => points.map((point) => point.map((value) => round(value, 2))));
    /** @type {(kind: Kind, more: object) => object[]} */
    const segments = (kind, more) => all(kind).map(([from, to]) => ({from, to, ...more}));
    const axes = AXES.filter((axis) => all(axis).length).map((axis) => [axis, {lines: all(axis)}]);
    const known = {length: settings.knownLength, vertical: settings.knownVertical || undefined};
    const measure = [...segments("measured", {}), ...segments("height", {vertical: true})];
    return {
        axes: axes.length ? Object.fromEntries(axes) : undefined,
        origin: all("origin")[0]?.[0],
        principal_point: settings.findCenter ? "estimate" : undefined,
        focal_length: settings.focalLength,
        lengths: settings.rulers ? segments("known", known) : undefined,
        measure: settings.rulers ? measure : undefined,
    };
}

/**
 * The lines of a reply that are not the request's own, which come first.
 * @param {Calibration} found
 * @param {{axes?: Partial<Record<Axis, {lines: unknown[]}>>}} request
 * @returns {Mark[]}
 */
export function foundLines(found, request) {
    return AXES.flatMap((kind) => (found.axes[kind]?.lines ?? [])
        .slice(request.axes?.[kind]?.lines.length ?? 0)
        .map((points) => ({kind, points})));
}
