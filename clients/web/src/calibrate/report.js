/** A calibration, in the terms of a photographer. */
import {factList} from "../common/dom.js";
import {DEGREE, dot, formatNumbers, round} from "../common/numbers.js";
import {cellSizeOf, hasRotation} from "./camera.js";

/** @import {Calibration} from "./camera.js" */

const FULL_FRAME_DIAGONAL = Math.hypot(36, 24); // millimetres

/** @param {Calibration} calibration */
function lensFacts({K, width, height, focal_interval: [low, high]}) {
    const focal = K[0][0];
    /** @param {number} side */
    const angle = (side) => `${round(2 * Math.atan(side / 2 / focal) / DEGREE, 1)}°`;
    return [
        ["focal length", `${round(focal, 1)} px`],
        ["nine times in ten", `${round(low, 0)} to ${round(high, 0)} px`],
        ["on 35 mm film", `${round(focal * FULL_FRAME_DIAGONAL / Math.hypot(width, height), 1)} mm`],
        ["field of view", `${angle(width)} × ${angle(height)}`],
    ];
}

/**
 * Lengths mean something only once a known one has set the scale.
 * @param {Calibration} calibration
 * @param {number[]} up In the camera's frame.
 */
function lengthFacts(calibration, up) {
    const {measurements, measurement_intervals: intervals, t} = calibration;
    if (!measurements.length) return [];
    const lengths = ["measured line", "height line"].map((name, i) => {
        const [low, high] = intervals[i];
        const range = `${formatNumbers(low)} ${high === null ? "or more" : `to ${formatNumbers(high)}`}`;
        return [name, `${formatNumbers(measurements[i])} (${range})`];
    });
    return [
        ...lengths,
        ["camera height", formatNumbers(-dot(up, t))],
        ["grid cell", formatNumbers(cellSizeOf(calibration))],
    ];
}

/** @param {Calibration} calibration */
export function describeCalibration(calibration) {
    if (!hasRotation(calibration)) return factList(lensFacts(calibration));
    const {K, R, rms} = calibration;
    const up = R.map((row) => row[2]);
    return factList([
        ...lensFacts(calibration),
        ["principal point", `${round(K[0][2], 1)}, ${round(K[1][2], 1)}`],
        ["pitch", `${round(Math.asin(up[2]) / DEGREE, 1)}°`],
        ["error (rms)", `${round(rms, 2)} px`],
        ...lengthFacts(calibration, up),
    ]);
}
