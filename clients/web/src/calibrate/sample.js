/** A stand-in for a photograph: the server draws the courtyard, and traces some of its edges for the marks. */
import {call, callJson} from "../common/api.js";
import {loadExample} from "../common/examples.js";
import {decodeImage} from "../common/frame.js";

/** @import {Kind, Mark} from "./marks.js" */

const SIZE = {width: 1500, height: 1000};

/** @type {[Kind, ...number[][]][]} In the scene's metres. */
const EDGES = [
    ["x", [0, -2, 0], [9, -2, 0]],
    ["x", [0.4, 4, 4.4], [3.6, 4, 4.4]],
    ["y", [-2, -1, 0], [-2, 9, 0]],
    ["y", [4, 0.4, 2.1], [4, 3.6, 2.1]],
    ["z", [0, 8, 0.3], [0, 8, 4.7]],
    ["z", [8, 0, 0.3], [8, 0, 2.7]],
    ["origin", [0, 0, 0]],
    ["known", [4, 0, 0], [8, 0, 0]],
    ["measured", [0, 4, 0], [2.5, 4, 0]],
];
const KNOWN_LENGTH = 4;

/** @returns {Promise<{image: HTMLImageElement, marks: Mark[], knownLength: number}>} */
export async function loadSample() {
    const request = {...await loadExample("courtyard"), ...SIZE};
    const image = await decodeImage(await (await call("v1/render", JSON.stringify(request))).blob());
    /** @type {{points: {image: number[]}[]}} */
    const traced = await callJson("v1/trace", {...request, points: EDGES.flatMap(([, ...points]) => points)});
    const pixels = traced.points.map((point) => point.image);
    const marks = EDGES.map(([kind, ...points]) => ({kind, points: pixels.splice(0, points.length)}));
    return {image, marks, knownLength: KNOWN_LENGTH};
}
