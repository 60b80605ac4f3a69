/** The model that a request shows: the first of its objects that names an asset. */
import {call} from "../common/api.js";
import {formatBytes} from "../common/numbers.js";
import {nameOf, upOf, uploadsIn} from "../common/uploads.js";

/** @import {Asset} from "../common/uploads.js" */
/** @import {Request, SceneObject} from "./request.js" */

/** @type {Partial<Record<string, string | number[]>>} An orbit finds y and z by itself. */
const UNUSUAL_UPS = {"x": "x", "-y": [0, -1, 0]};

/**
 * @param {Request | undefined} request
 * @returns {SceneObject | undefined}
 */
export function modelObjectOf(request) {
    const objects = request?.scene?.objects;
    if (!Array.isArray(objects)) return undefined;
    return objects.find((each) => /^[0-9a-f]{64}$/.test(each?.model ?? ""));
}

/**
 * @param {Request} request
 * @param {SceneObject} fields For the model's object.
 * @returns {Request}
 */
export function withModelFields(request, fields) {
    const model = modelObjectOf(request);
    const objects = request.scene?.objects?.map((each) => (each === model ? {...each, ...fields} : each));
    return {...request, scene: {...request.scene, objects}};
}

/**
 * A model that came by a link, or whose id was typed, is asked about.
 * @param {string} id
 * @returns {Promise<Asset | undefined>} Nothing if the server does not say; the picture does not depend on it.
 */
export async function assetOf(id) {
    return uploadsIn(id).at(0)?.asset ?? call(`v1/assets/${id}`).then((reply) => reply.json(), () => undefined);
}

/**
 * @param {Asset} asset
 * @returns {Request}
 */
export function requestFor(asset) {
    const {id, plates = 1} = asset;
    const objects = [{model: id, plate: plates > 1 ? 1 : undefined}];
    return {camera: {orbit: {margin: 0.1, up: UNUSUAL_UPS[upOf(asset)]}}, scene: {ground: true, objects}};
}

/** @param {Asset} asset */
export function describeModel(asset) {
    const names = uploadsIn(asset.id).map(({files}) => nameOf(files));
    const counts = /** @type {const} */ (["triangles", "lines", "points"])
        .filter((kind) => asset[kind])
        .map((kind) => `${asset[kind].toLocaleString("en")} ${asset[kind] === 1 ? kind.slice(0, -1) : kind}`);
    return [names[0] ?? asset.format.toUpperCase(), ...counts, formatBytes(asset.bytes)].join(" · ");
}
