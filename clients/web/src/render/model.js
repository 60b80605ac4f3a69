/** A model from the user's files, stored on the server as an asset. */
import {Problem, call} from "../common/api.js";
import {formatBytes} from "../common/numbers.js";

/** @import {Request} from "./request.js" */
/**
 * @typedef {object} Asset
 * @property {string} id
 * @property {number} bytes
 * @property {number} triangles
 * @property {number} lines
 * @property {number} points
 * @property {number} [width] Of an image.
 */
/** @typedef {{files: File[], asset: Asset}} Model */

/** @param {File[]} files */
export function nameOf(files) {
    const names = files.map((file) => file.name);
    return names.length > 3 ? `${names[0]} and ${names.length - 1} more` : names.join(", ");
}

/**
 * @param {File[]} files A model with its side files, or a ZIP of them.
 * @returns {Promise<Model>}
 */
export async function uploadModel(files) {
    const form = new FormData();
    for (const file of files) form.append("file", file);
    /** @type {Asset} */
    const asset = await (await call("v1/assets", form)).json();
    if (asset.width) throw new Error("that is a picture; open it under Calibrate");
    return {files, asset};
}

/**
 * Runs `work`, and again after a fresh upload if the server has let the model go.
 * @template T
 * @param {Model | undefined} model
 * @param {() => T | Promise<T>} work
 */
export async function withModel(model, work) {
    try {
        return await work();
    } catch (error) {
        if (!model || !(error instanceof Problem) || error.body.code !== "asset_not_found") throw error;
        await uploadModel(model.files);
        return work();
    }
}

/**
 * @param {Model} model
 * @returns {Request}
 */
export function requestFor({asset}) {
    return {camera: {orbit: {margin: 0.1}}, scene: {objects: [{model: asset.id}]}};
}

/** @param {Model} model */
export function describeModel({files, asset}) {
    const counts = /** @type {const} */ (["triangles", "lines", "points"])
        .filter((kind) => asset[kind])
        .map((kind) => `${asset[kind].toLocaleString("en")} ${asset[kind] === 1 ? kind.slice(0, -1) : kind}`);
    return [nameOf(files), ...counts, formatBytes(asset.bytes)].join(" · ");
}
