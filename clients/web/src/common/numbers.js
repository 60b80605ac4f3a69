/** Vectors as arrays, angles in degrees, and numbers rounded for people to read. */

export const DEGREE = Math.PI / 180;

/** @type {(a: number[], b: number[]) => number} */
export const dot = (a, b) => a.reduce((sum, value, i) => sum + value * b[i], 0);

/** @type {(a: number[], b: number[]) => number[]} */
export const cross = ([x, y, z], b) => [y * b[2] - z * b[1], z * b[0] - x * b[2], x * b[1] - y * b[0]];

/** @type {(a: number[], b: number[], factor: number) => number[]} */
export const addScaled = (a, b, factor) => a.map((value, i) => value + factor * b[i]);

/** @type {(a: number[]) => number[]} */
export const unit = (a) => a.map((value) => value / Math.hypot(...a));

/** @type {(a: number[], toward: number[], angle: number) => number[]} For two perpendicular unit vectors. */
export const turned = (a, toward, angle) =>
    a.map((value, i) => value * Math.cos(angle * DEGREE) + toward[i] * Math.sin(angle * DEGREE));

/** @type {(value: number, low: number, high: number) => number} */
export const clamp = (value, low, high) => Math.min(Math.max(value, low), high);

/** @type {(value: number, decimals: number) => number} */
export const round = (value, decimals) => Number(value.toFixed(clamp(decimals, 0, 100))) || 0;

/** @type {(value: number, digits: number) => number} */
export const significant = (value, digits) => Number(value.toPrecision(digits));

/**
 * With as many decimals as show four digits of the largest.
 * @param {...number} values
 */
export function formatNumbers(...values) {
    const decimals = 3 - Math.floor(Math.log10(Math.max(...values.map(Math.abs)) || 1));
    return values.map((value) => round(value, decimals)).join(", ");
}

/** @param {number} bytes */
export function formatBytes(bytes) {
    if (bytes < 1000) return `${bytes} bytes`;
    return bytes < 1e6 ? `${Math.round(bytes / 1e3)} kB` : `${round(bytes / 1e6, 1)} MB`;
}
