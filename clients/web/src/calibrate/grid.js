/** The ground's grid, which the server draws through the camera that it found. */
import {call} from "../common/api.js";
import {decodeImage} from "../common/frame.js";

/** @import {Size} from "../common/frame.js" */
/** @import {Calibration} from "./report.js" */

const CELLS = 12; // from the origin to each side
const AXIS_LENGTH = 2;
const AXIS_COLORS = ["#ff4d4d", "#1fc46b", "#3d8bff"];

/**
 * A round length that is about a twelfth of the way to the origin.
 * @param {Calibration} calibration
 */
export function cellSizeOf({t}) {
    const rough = Math.hypot(...t) / 12;
    const power = 10 ** Math.floor(Math.log10(rough));
    return power * ([1, 2, 5].find((step) => rough < 1.5 * step * power) ?? 10);
}

/** Lines a unit apart on z = 0, which fade away from the origin and leave room for the axes. */
function groundMesh() {
    const ends = [];
    for (let at = 1 - CELLS; at < CELLS; at++) {
        for (const far of [-CELLS, CELLS]) {
            const near = at === 0 && far > 0 ? AXIS_LENGTH : 0;
            ends.push([at, near, 0], [at, far, 0], [near, at, 0], [far, at, 0]);
        }
    }
    const colors = ends.map((end) => [1, 1, 1, Math.max(1 - Math.hypot(...end) / CELLS, 0)]);
    return {positions: ends, colors, lines: ends.map((_, i) => i)};
}

/**
 * @param {Calibration} calibration
 * @param {Size} photo
 * @param {number} shownWidth Of the photograph, in CSS pixels.
 */
export async function renderGrid(calibration, photo, shownWidth) {
    const density = Math.min(devicePixelRatio, 2);
    const width = Math.max(Math.round(shownWidth * density), 1);
    const height = Math.max(Math.round(width * photo.height / photo.width), 1);
    const [sx, sy] = [width / photo.width, height / photo.height];
    const {K: [[fx, , cx], [, fy, cy]], R, t} = calibration;
    const lens = {fx: fx * sx, fy: fy * sy, cx: (cx + 0.5) * sx - 0.5, cy: (cy + 0.5) * sy - 0.5};

    const axes = AXIS_COLORS.map((color, axis) => ({
        mesh: {positions: [[0, 0, 0], [0, 1, 2].map((i) => (i === axis ? AXIS_LENGTH : 0))], lines: [0, 1]},
        material: {color, line_width: 3 * density},
    }));
    const children = [{mesh: groundMesh(), material: {line_width: 1.25 * density}}, ...axes];
    const reply = await call("v1/render", JSON.stringify({
        width,
        height,
        camera: {extrinsics: {R, t}, projection: {type: "intrinsics", ...lens}},
        scene: {objects: [{scale: cellSizeOf(calibration), children}]},
    }));
    return decodeImage(await reply.blob());
}
