/** What the page knows of a render request. It comes from the editor, so any field may be wrong. */
import {significant} from "../common/numbers.js";

/** @import {Size} from "../common/frame.js" */

/**
 * @typedef {object} Orbit
 * @property {string} [view]
 * @property {number} [azimuth]
 * @property {number} [elevation]
 * @property {number} [distance]
 * @property {number} [margin]
 * @property {number[]} [target]
 * @property {string | number[]} [up]
 */
/** @typedef {{type?: string, fov_y?: number, aspect?: number, height?: number}} Projection */
/** @typedef {{orbit?: Orbit | string, target?: number[], up?: number[], projection?: Projection}} Camera */
/** @typedef {{viewport?: number[], camera?: Camera}} View */
/** @typedef {{name?: string, image?: string, visible?: boolean}} Environment */
/**
 * @typedef {object} SceneObject
 * @property {string} [model]
 * @property {string | number} [animation]
 * @property {string} [variant]
 * @property {string | number} [plate]
 * @property {Record<string, number | number[]>} [joints]
 */
/**
 * @typedef {object} Request
 * @property {number} [width]
 * @property {number} [height]
 * @property {Camera} [camera]
 * @property {{objects?: SceneObject[], environment?: string | Environment, ground?: boolean | object}} [scene]
 * @property {string} [look]
 * @property {number} [samples]
 * @property {string} [tone_mapping]
 * @property {number} [exposure]
 * @property {number | number[]} [time]
 * @property {number} [fps]
 * @property {Record<string, unknown[]>} [poses]
 * @property {number[]} [viewport]
 * @property {string} [viewport_origin]
 * @property {View[]} [views]
 * @property {{layout?: string}} [stereo]
 * @property {Camera[]} [frames]
 * @property {number} [turntable]
 * @property {string} [raster]
 * @property {string} [normal_space]
 * @property {string | string[]} [outputs]
 * @property {string} [format]
 */

const DEFAULT_SIDE = 512;
const MAX_FITTED_PIXELS = 2.5e6;
/** For a traced picture or an animation, which costs tens of times as much. */
const MAX_COSTLY_PIXELS = 2.5e5;

/**
 * @param {string} text
 * @returns {Request | undefined}
 */
export function parseRequest(text) {
    try {
        const value = JSON.parse(text);
        return value?.constructor === Object ? value : undefined;
    } catch {
        return undefined;
    }
}

/** @param {Request} request */
export function sizeOf(request) {
    return {width: request.width ?? DEFAULT_SIDE, height: request.height ?? DEFAULT_SIDE};
}

/** @param {Request} request */
export function viewportOf(request) {
    const {width, height} = sizeOf(request);
    return request.viewport ?? [0, 0, width, height];
}

/**
 * Whether its size can change without a change to its other fields.
 * @param {Request} request
 */
export function isScalable(request) {
    return !request.viewport && !request.views && request.camera?.projection?.type !== "intrinsics";
}

/** @param {Request} request */
export function lookOf({look, scene}) {
    return look ?? (scene?.environment || scene?.ground ? "studio" : "plain");
}

/** @param {Request} request */
export function isAnimated({frames, turntable, time, poses}) {
    return Boolean(frames || turntable || poses || Array.isArray(time));
}

/**
 * New fields go before the camera and the scene, which may be long.
 * @param {Request} request
 * @param {Request} fields
 * @returns {Request}
 */
export function withFields({camera, scene, ...rest}, fields) {
    return {...rest, ...fields, camera, scene};
}

/**
 * @param {HTMLElement} region
 * @param {Request} request
 * @returns {Size} A frame that covers it with the screen's own pixels, within a limit.
 */
export function sizeToFill({clientWidth, clientHeight}, request) {
    const pixels = isAnimated(request) || lookOf(request) === "traced" ? MAX_COSTLY_PIXELS : MAX_FITTED_PIXELS;
    const limit = significant(Math.sqrt(pixels / (clientWidth * clientHeight)), 2);
    const scale = Math.min(devicePixelRatio, limit);
    return {width: Math.ceil(clientWidth * scale), height: Math.ceil(clientHeight * scale)};
}

/**
 * The first one.
 * @param {Request} request
 */
export function outputOf(request) {
    return [request.outputs].flat()[0] ?? "color";
}

/**
 * Anything but colour comes as an array, because a PNG would round it or could not hold it.
 * @param {Request} request
 * @param {string} output
 * @returns {Request}
 */
export function withOutput(request, output) {
    if (output === "color") return withFields(request, {outputs: undefined, format: undefined});
    return withFields(request, {outputs: [output], format: "npy"});
}

/**
 * A name for the reply, by the format that the server will choose.
 * @param {Request} request
 */
export function fileNameOf(request) {
    const several = [request.outputs].flat().length > 1;
    const arrays = several || (isAnimated(request) && outputOf(request) !== "color");
    /** @type {Record<string, string>} */
    const endings = {jpeg: "jpg", apng: "png", auto: "png"};
    const format = `${request.format ?? (arrays ? "npz" : "png")}`.replace(/\W/g, "");
    return `out.${Object.hasOwn(endings, format) ? endings[format] : format}`;
}
