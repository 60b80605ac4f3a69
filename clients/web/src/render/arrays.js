/** Paints a raw or npy reply in false colour. Of several frames, it paints the first. */
import {formatNumbers} from "../common/numbers.js";

/** @import {Size} from "../common/frame.js" */
/** @typedef {Uint8Array | Int32Array | Float32Array} Values */
/**
 * @typedef {object} Palette
 * @property {(pixel: number) => ArrayLike<number> | undefined} color sRGB from 0 to 255; nothing for a miss.
 * @property {string[]} [range] The values at the two ends of the ramp.
 */

/** From near to far. The legend's style has the same stops. */
const RAMP = [[255, 240, 190], [255, 170, 80], [235, 75, 85], [130, 50, 150], [40, 45, 120]];

/**
 * @param {Values} values
 * @param {number} miss
 * @param {number} first
 * @param {number} stride
 */
function rangeOf(values, miss, first = 0, stride = 1) {
    let [low, high] = [Infinity, -Infinity];
    for (let i = first; i < values.length; i += stride) {
        if (values[i] === miss) continue;
        if (values[i] < low) low = values[i];
        if (values[i] > high) high = values[i];
    }
    return {low, high, span: high - low || 1};
}

/** @type {(values: Values, miss: number) => Palette} */
function ramp(values, miss) {
    const {low, high, span} = rangeOf(values, miss);
    const shades = Array.from({length: 1024}, (_, step) => {
        const place = step / 1024 * (RAMP.length - 1);
        const stop = Math.floor(place);
        return RAMP[stop].map((value, i) => value + (place - stop) * (RAMP[stop + 1][i] - value));
    });
    return {
        color: (i) => (values[i] === miss ? undefined : shades[Math.floor((values[i] - low) / span * 1023)]),
        range: low <= high ? [formatNumbers(low), formatNumbers(high)] : undefined,
    };
}

/** Steps of the golden angle keep neighbouring hues apart. */
const HUES = Array.from({length: 233}, (_, label) =>
    [0, 1, 2].map((channel) => 160 + 90 * Math.cos(2 * Math.PI * (label * 89 / 233 - channel / 3))));

/** @type {(values: Values, miss: number) => Palette} */
function labels(values, miss) {
    return {color: (i) => (values[i] === miss ? undefined : HUES[(values[i] >>> 0) % HUES.length])};
}

/** @type {(values: Values, ranges: {low: number, span: number}[]) => Palette} */
function vectors(values, ranges) {
    const rgb = [0, 0, 0];
    return {
        color(i) {
            for (let c = 0; c < 3; c++) rgb[c] = 255 * (values[3 * i + c] - ranges[c].low) / ranges[c].span;
            return values[3 * i] || values[3 * i + 1] || values[3 * i + 2] ? rgb : undefined;
        },
    };
}

/** @type {(bytes: ArrayBuffer) => Palette} */
function positions(bytes) {
    const values = new Float32Array(bytes);
    return vectors(values, [0, 1, 2].map((axis) => rangeOf(values, NaN, axis, 3)));
}

/** @type {(bytes: ArrayBuffer) => Palette} The hue is the direction, and what stands still is grey. */
function flow(bytes) {
    const values = new Float32Array(bytes);
    const {low, high} = rangeOf(values, NaN);
    const fastest = Math.max(-low, high) || 1;
    const hues = [0, 1, 2].map((channel) => 2 * Math.PI * channel / 3);
    return {
        color(i) {
            if (Number.isNaN(values[2 * i])) return undefined;
            const [x, y] = [values[2 * i] / fastest, values[2 * i + 1] / fastest];
            return hues.map((angle) => 160 + 150 * (x * Math.cos(angle) + y * Math.sin(angle)));
        },
    };
}

/** @type {(bytes: ArrayBuffer, shape: number[]) => Palette} A hue for each object, mixed where they overlap. */
function masks(bytes, shape) {
    const values = new Uint8Array(bytes);
    const [objects, height, width] = shape.slice(-3);
    return {
        color(i) {
            const sum = [0, 0, 0];
            let count = 0;
            for (let object = 0; object < objects; object++) {
                if (!values[object * height * width + i]) continue;
                HUES[(object + 1) % HUES.length].forEach((value, c) => { sum[c] += value; });
                count++;
            }
            return count ? sum.map((value) => value / count) : undefined;
        },
    };
}

/** @type {Record<string, (bytes: ArrayBuffer, shape: number[]) => Palette>} */
const PALETTES = {
    color(bytes) {
        const values = new Uint8Array(bytes);
        return {color: (i) => values.subarray(4 * i, 4 * i + 4)};
    },
    depth: (bytes) => ramp(new Float32Array(bytes), 0),
    pseudodepth: (bytes) => ramp(new Float32Array(bytes), 1),
    normal: (bytes) => vectors(new Float32Array(bytes), Array(3).fill({low: -1, span: 2})),
    position: positions,
    object_position: positions,
    distance: (bytes) => ramp(new Float32Array(bytes), 0),
    id: (bytes) => labels(new Int32Array(bytes), 0),
    primitive: (bytes) => labels(new Int32Array(bytes), -1),
    part: (bytes) => labels(new Int32Array(bytes), -1),
    flow,
    amodal: masks,
};

/** @param {string} output */
export function canPaint(output) {
    return Object.hasOwn(PALETTES, output);
}

/**
 * @param {Blob} body
 * @param {Headers} headers
 * @param {string} output
 * @param {Size} size
 */
export async function paintArray(body, headers, output, size) {
    const shape = (headers.get("Frusta-Shape") ?? "").split(",").map(Number);
    const count = shape.reduce((product, side) => product * side, 1);
    // The array ends the body, after NumPy's header if there is one.
    const bytes = await body.slice(-count * (headers.get("Frusta-Dtype") === "uint8" ? 1 : 4)).arrayBuffer();
    const {color, range} = PALETTES[output](bytes, shape);
    const image = new ImageData(size.width, size.height);
    const {data} = image;
    for (let i = 0; i < size.width * size.height; i++) {
        const rgb = color(i);
        if (!rgb) continue;
        for (let c = 0; c < 3; c++) data[4 * i + c] = rgb[c];
        data[4 * i + 3] = rgb.length > 3 ? rgb[3] : 255;
    }
    const canvas = Object.assign(document.createElement("canvas"), size);
    canvas.getContext("2d")?.putImageData(image, 0, 0);
    return {canvas, range};
}
