/** Shows a render's reply: its pixels, legend, warnings and timing, and the link that saves it. */
import {call, warningsOf} from "../common/api.js";
import {byId, element} from "../common/dom.js";
import {decodeImage, shapeFrame} from "../common/frame.js";
import {formatBytes} from "../common/numbers.js";
import {canPaint, paintArray} from "./arrays.js";
import {fileNameOf, outputOf, sizeOf} from "./request.js";

/** @import {Request} from "./request.js" */

/**
 * @param {Request} request
 * @param {Headers} headers
 * @param {Blob} body
 * @returns {Promise<{canvas: HTMLElement, range?: string[]}>}
 */
async function draw(request, headers, body) {
    if (body.type.startsWith("image/")) return {canvas: await decodeImage(body)};
    // Annotations are no picture, so the colours stand in for them.
    const output = canPaint(outputOf(request)) ? outputOf(request) : "color";
    if (headers.has("Frusta-Shape") && output === outputOf(request))
        return paintArray(body, headers, output, sizeOf(request));
    // For npz, tar and JSON, the first output is asked for again by itself.
    const reply = await call("v1/render", JSON.stringify({...request, outputs: [output], format: "raw"}));
    return paintArray(await reply.blob(), reply.headers, output, sizeOf(request));
}

/** @param {Headers} headers */
function describeTiming(headers) {
    const stages = (headers.get("Server-Timing") ?? "").matchAll(/(render|encode);dur=([\d.]+)/g);
    return [...stages].map(([, stage, ms]) => `${stage} ${Number(ms).toFixed(1)} ms`);
}

/**
 * @param {Request} request
 * @param {Response} reply
 */
export async function showPicture(request, reply) {
    const body = await reply.blob();
    const {canvas, range} = await draw(request, reply.headers, body);
    const size = sizeOf(request);
    shapeFrame(byId("picture"), size);
    byId("picture").classList.toggle("magnified", 2 * size.width < byId("picture").clientWidth);
    byId("pixels").replaceChildren(canvas);

    byId("legend").hidden = !range;
    if (range) byId("legend").replaceChildren(range[0], element("span", "ramp"), range[1]);
    byId("render-warnings").textContent = warningsOf(reply);
    const facts = [`${size.width} × ${size.height}`, ...describeTiming(reply.headers), formatBytes(body.size)];
    byId("timing").textContent = facts.join(" · ");

    const save = byId("save", HTMLAnchorElement);
    URL.revokeObjectURL(save.href);
    Object.assign(save, {href: URL.createObjectURL(body), download: fileNameOf(request), hidden: false});
}
