/** What lies under one pixel, and how it got there. */
import {callJson} from "../common/api.js";
import {sizeOf, viewportOf} from "./request.js";

/** @import {Request} from "./request.js" */
/** @typedef {Record<"depth" | "id" | "primitive" | "normal" | "position", number[]>} Sample */
/** @typedef {Record<"world" | "camera" | "clip" | "ndc" | "image", number[]>} Point */
/** @typedef {{origin: number[], direction: number[]}} Ray */

/**
 * The fields that decide what each pixel sees. Of an anaglyph's two eyes, it takes the camera between them.
 * Every frame stays, as an automatic camera frames them all.
 * @param {Request} request
 * @returns {Request}
 */
function geometryOf(request) {
    const {camera, scene, views, frames, turntable, time, poses} = request;
    const {raster, viewport_origin, normal_space} = request;
    const stereo = request.stereo?.layout === "anaglyph" ? undefined : request.stereo;
    const viewport = viewportOf(request);
    const frame = {raster, viewport, viewport_origin, normal_space};
    return {camera, scene, views, stereo, frames, turntable, time, poses, ...frame};
}

/**
 * The pixel's place in the coordinates that the request's viewports have.
 * @param {Request} request
 * @param {number[]} pixel
 */
function placeOf(request, [x, y]) {
    return [x, request.viewport_origin === "bottom_left" ? sizeOf(request).height - 1 - y : y];
}

/**
 * Renders a frame of one pixel, with the viewports slid so that it is the chosen one.
 * @param {Request} request
 * @param {number[]} pixel
 * @returns {Promise<Sample>}
 */
function sampleAt(request, pixel) {
    const [x, y] = placeOf(request, pixel);
    /** @param {number[]} viewport */
    const slid = ([left, top, ...size]) => [left - x, top - y, ...size];
    return callJson("v1/render", {
        ...geometryOf(request),
        width: 1,
        height: 1,
        viewport: slid(viewportOf(request)),
        views: request.views?.map((view) => ({...view, viewport: view.viewport && slid(view.viewport)})),
        outputs: ["depth", "id", "primitive", "normal", "position"],
        format: "json",
    });
}

/**
 * The index of the uppermost view or the eye that covers the pixel.
 * @param {Request} request
 * @param {number[]} pixel
 */
function viewAt(request, pixel) {
    const [x, y] = placeOf(request, pixel);
    const whole = viewportOf(request);
    if (geometryOf(request).stereo) return x < whole[0] + Math.floor(whole[2] / 2) ? 0 : 1;
    const index = request.views?.findLastIndex((view) => {
        const [left, top, width, height] = view.viewport ?? whole;
        return x >= left && x < left + width && y >= top && y < top + height;
    });
    return Math.max(index ?? 0, 0);
}

/**
 * @param {Request} request One that the server has drawn.
 * @param {number[]} pixel
 * @returns {Promise<{sample: Sample, ray: Ray, point?: Point}>} There is no point for a miss.
 */
export async function probe(request, pixel) {
    const sample = await sampleAt(request, pixel);
    const trace = await callJson("v1/trace", {
        ...geometryOf(request),
        ...sizeOf(request),
        view: viewAt(request, pixel),
        pixels: [pixel],
        points: sample.id[0] ? [sample.position.slice(0, 3)] : undefined,
    });
    return {sample, ray: trace.pixels[0], point: trace.points?.[0]};
}
