/** The user's files, stored on the server as assets, and kept here in case the server lets them go. */
import {Problem, call} from "./api.js";

/**
 * @typedef {object} Asset
 * @property {string} id
 * @property {string} format
 * @property {number} bytes
 * @property {number} triangles
 * @property {number} lines
 * @property {number} points
 * @property {number[][]} bounds
 * @property {string} [up] Where the file says.
 * @property {number} [width] Of an image.
 * @property {{name: string, duration: number}[]} [animations]
 * @property {string[]} [variants]
 * @property {string[]} [joints]
 * @property {number} [plates]
 */
/** @typedef {{files: File[], asset: Asset}} Upload */

const TABLE = "uploads";
/** Their files do not say which axis is up. */
const Z_UP_BY_CUSTOM = ["stl", "pcd", "xyz"];

/** @type {Map<string, Upload>} By id. */
const known = new Map();

/**
 * Runs one request on the browser's database, which holds the last model and the last environment.
 * @param {(table: IDBObjectStore) => IDBRequest} ask
 * @returns {Promise<any>} Undefined if the browser blocks storage or has no room.
 */
async function inDatabase(ask) {
    /** @type {(request: IDBRequest) => Promise<any>} */
    const resultOf = (request) => new Promise((resolve, reject) => {
        request.onsuccess = () => resolve(request.result);
        request.onerror = reject;
    });
    try {
        const opening = indexedDB.open("frusta");
        opening.onupgradeneeded = () => opening.result.createObjectStore(TABLE);
        /** @type {IDBDatabase} */
        const database = await resultOf(opening);
        const request = ask(database.transaction(TABLE, "readwrite").objectStore(TABLE));
        database.close(); // once the transaction has ended
        return await resultOf(request);
    } catch {
        return undefined;
    }
}

/** Brings back the uploads of an earlier visit. */
export async function recallUploads() {
    for (const kept of await inDatabase((table) => table.getAll()) ?? []) known.set(kept.asset.id, kept);
}

/** @param {Asset} asset */
export function isEnvironment({format}) {
    return format === "hdr" || format === "exr";
}

/**
 * The axis on which a preview would stand the model: "x", "y", "z" or "-y".
 * @param {Asset} asset
 */
export function upOf({up, format}) {
    return up ?? (Z_UP_BY_CUSTOM.includes(format) ? "z" : "y");
}

/** @param {File[]} files */
export function nameOf(files) {
    const names = files.map((file) => file.name);
    return names.length > 3 ? `${names[0]} and ${names.length - 1} more` : names.join(", ");
}

/**
 * @param {File[]} files
 * @returns {Promise<Asset>}
 */
async function post(files) {
    const form = new FormData();
    for (const file of files) form.append("file", file);
    return (await call("v1/assets", form)).json();
}

/**
 * @param {File[]} files A model with its side files, a ZIP of them, or an environment.
 * @returns {Promise<Upload>}
 */
export async function upload(files) {
    const asset = await post(files);
    if (asset.width && !isEnvironment(asset)) throw new Error("that is a picture; open it under Calibrate");
    known.set(asset.id, {files, asset});
    return {files, asset};
}

/** @param {File[]} files */
export async function uploadModel(files) {
    const uploaded = await upload(files);
    if (isEnvironment(uploaded.asset)) throw new Error("that is an environment, not a model");
    return uploaded;
}

/** @param {Upload} kept For recallUploads, in place of the last of its kind. */
export function keepUpload(kept) {
    return inDatabase((table) => table.put(kept, isEnvironment(kept.asset) ? "environment" : "model"));
}

/** @param {string} text Of a request. */
export function uploadsIn(text) {
    return [...known.values()].filter(({asset}) => text.includes(asset.id));
}

/**
 * Runs `work`, and again after a fresh upload if the server has lost an asset that the text names.
 * @template T
 * @param {string} text
 * @param {() => T | Promise<T>} work
 */
export async function withUploads(text, work) {
    try {
        return await work();
    } catch (error) {
        const lost = error instanceof Problem && error.body.code === "asset_not_found" ? uploadsIn(text) : [];
        if (!lost.length) throw error;
        for (const {files} of lost) await post(files);
        return work();
    }
}
