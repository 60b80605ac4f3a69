/** The photograph: a file that goes to the server with each call, and its picture for the page. */
import {call} from "../common/api.js";
import {curlForm, curlPost} from "../common/curl.js";
import {loadExample} from "../common/examples.js";
import {decodeImage} from "../common/frame.js";
import {formatJson} from "../common/json.js";

/** @import {Size} from "../common/frame.js" */
/**
 * @typedef {object} Photo
 * @property {File} file
 * @property {HTMLImageElement} image
 * @property {Size} size
 * @property {string} setup Shell commands that make the file, if the user has none.
 */

const SOURCE = "photo";
const FSPY_HEADER_BYTES = 16;
const READ_BY_SERVER = /^image\/(jpeg|png|webp)$/;

/**
 * The picture in an fSpy project, which follows a header and the JSON whose size that gives.
 * @param {File} file
 */
async function pictureInProject(file) {
    const header = await file.slice(0, FSPY_HEADER_BYTES).arrayBuffer();
    if (header.byteLength < FSPY_HEADER_BYTES || new TextDecoder().decode(header.slice(0, 4)) !== "fspy")
        return undefined;
    return file.slice(FSPY_HEADER_BYTES + new DataView(header).getUint32(8, true));
}

/**
 * @param {HTMLImageElement} image
 * @param {string} name
 */
async function asPng(image, name) {
    const canvas = new OffscreenCanvas(image.naturalWidth, image.naturalHeight);
    canvas.getContext("2d")?.drawImage(image, 0, 0);
    return new File([await canvas.convertToBlob()], name);
}

/**
 * @param {File} file
 * @returns {Promise<Photo>}
 */
export async function loadPhoto(file, setup = "") {
    const embedded = await pictureInProject(file);
    const image = await decodeImage(embedded ?? file).catch(() => {
        throw new Error(`${file.name}: the browser cannot read this picture; save it as JPEG, PNG or WebP`);
    });
    const sent = embedded || READ_BY_SERVER.test(file.type) ? file : await asPng(image, file.name);
    return {file: sent, image, size: {width: image.naturalWidth, height: image.naturalHeight}, setup};
}

/** A stand-in for a photograph, which the server draws. */
export async function loadSample() {
    const request = JSON.stringify({...await loadExample("courtyard"), width: 1200, height: 800});
    const file = new File([await (await call("v1/render", request)).blob()], "sample.png", {type: "image/png"});
    return loadPhoto(file, curlPost("v1/render", request, file.name));
}

/**
 * The file goes in a form, so the server keeps nothing of it.
 * @param {Photo} photo
 * @param {object} request
 */
export function calibratePhoto({file}, request) {
    const form = new FormData();
    form.append("request", JSON.stringify({image: SOURCE, ...request}));
    form.append("file", file, SOURCE);
    return call("v1/calibrate", form);
}

/**
 * The same call for a shell.
 * @param {Photo} photo
 * @param {object} request
 */
export function curlCalibrate({file, setup}, request) {
    return setup + curlForm("v1/calibrate", formatJson({image: SOURCE, ...request}), file.name, SOURCE);
}
