/** A calibration, in the terms of a photographer. */
import {factList} from "../common/dom.js";
import {DEGREE, dot, formatNumbers, round} from "../common/numbers.js";

/** @import {Size} from "../common/frame.js" */
/**
 * @typedef {object} Calibration The reply of /v1/calibrate.
 * @property {object} camera
 * @property {number[][]} K
 * @property {number[][]} R
 * @property {number[]} t
 * @property {number[]} measurements
 * @property {number} rms
 * @property {string[]} warnings
 */

const FULL_FRAME_DIAGONAL = Math.hypot(36, 24); // millimetres

/**
 * @param {Calibration} calibration
 * @param {Size} size
 * @param {number} cellSize
 */
export function describeCalibration({K, R, t, measurements, rms}, {width, height}, cellSize) {
    const focal = K[0][0];
    /** @param {number} side */
    const angle = (side) => `${round(2 * Math.atan(side / 2 / focal) / DEGREE, 1)}°`;
    const up = R.map((row) => row[2]);
    // Lengths mean something only once a known one has set the scale.
    const lengths = measurements.flatMap((length) => [
        ["measured line", formatNumbers(length)],
        ["camera height", formatNumbers(-dot(up, t))],
        ["grid cell", formatNumbers(cellSize)],
    ]);
    return factList([
        ["focal length", `${round(focal, 1)} px`],
        ["on 35 mm film", `${round(focal * FULL_FRAME_DIAGONAL / Math.hypot(width, height), 1)} mm`],
        ["field of view", `${angle(width)} × ${angle(height)}`],
        ["principal point", `${round(K[0][2], 1)}, ${round(K[1][2], 1)}`],
        ["pitch", `${round(Math.asin(up[2]) / DEGREE, 1)}°`],
        ["error (rms)", `${round(rms, 2)} px`],
        ...lengths,
    ]);
}
