/** The camera that the server found: its geometry, and drawing through it. */
import {call} from "../common/api.js";
import {decodeImage} from "../common/frame.js";
import {addScaled, dot} from "../common/numbers.js";

/**
 * @typedef {object} Calibration The reply of /v1/calibrate.
 * @property {object} camera
 * @property {number[][]} K
 * @property {number[][]} R
 * @property {number[]} t
 * @property {number} width
 * @property {number} height
 * @property {number[]} origin
 * @property {Partial<Record<"x" | "y" | "z", {lines?: number[][][]}>>} axes
 * @property {number[]} focal_interval
 * @property {number[]} measurements
 * @property {[number, number | null][]} measurement_intervals
 * @property {number} rms
 * @property {string[]} warnings
 */

const LONGEST_SIDE = 2400; // of what is drawn over the photograph, however far it is zoomed

/**
 * With no lines, only the lens is known.
 * @param {Calibration} calibration
 */
export const hasRotation = ({axes}) => Object.keys(axes).length > 0;

/**
 * A round length that is about a twelfth of the way to the origin.
 * @param {Calibration} calibration
 */
export function cellSizeOf({t}) {
    const rough = Math.hypot(...t) / 12;
    const power = 10 ** Math.floor(Math.log10(rough));
    return power * ([1, 2, 5].find((step) => rough < 1.5 * step * power) ?? 10);
}

/**
 * @param {Calibration} calibration
 * @param {number[]} point Of the world.
 */
export function pixelOf({K, R, t}, point) {
    const seen = addScaled(R.map((row) => dot(row, point)), t, 1);
    return [dot(K[0], seen) / seen[2], dot(K[1], seen) / seen[2]];
}

/**
 * The point of the ground that a pixel shows, or undefined beyond the horizon.
 * @param {Calibration} calibration
 * @param {number[]} pixel
 */
export function groundAt({K: [[fx, , cx], [, fy, cy]], R, t}, [x, y]) {
    /** @param {number[]} vector */
    const inWorld = (vector) => [0, 1, 2].map((axis) => dot(R.map((row) => row[axis]), vector));
    const eye = inWorld(t.map((value) => -value));
    const ray = inWorld([(x - cx) / fx, (y - cy) / fy, 1]);
    const reach = -eye[2] / ray[2];
    return reach > 0 && Number.isFinite(reach) ? addScaled(eye, ray, reach) : undefined;
}

/**
 * A transparent picture to lay over the photograph.
 * @param {Calibration} calibration
 * @param {number} shownWidth Of the photograph, in CSS pixels.
 * @param {(density: number) => object} sceneFor Given the picture's pixels in a CSS pixel.
 */
export async function renderOver(calibration, shownWidth, sceneFor) {
    const aspect = calibration.width / calibration.height;
    const wanted = Math.min(shownWidth * Math.min(devicePixelRatio, 2), LONGEST_SIDE, LONGEST_SIDE * aspect);
    const [width, height] = [wanted, wanted / aspect].map((side) => Math.max(Math.round(side), 1));
    const [sx, sy] = [width / calibration.width, height / calibration.height];
    const {K: [[fx, , cx], [, fy, cy]], R, t} = calibration;
    const lens = {fx: fx * sx, fy: fy * sy, cx: (cx + 0.5) * sx - 0.5, cy: (cy + 0.5) * sy - 0.5};
    const reply = await call("v1/render", JSON.stringify({
        width,
        height,
        camera: {extrinsics: {R, t}, projection: {type: "intrinsics", ...lens}},
        scene: sceneFor(Math.max(width / Math.max(shownWidth, 1), 0.8)),
    }));
    return decodeImage(await reply.blob());
}
