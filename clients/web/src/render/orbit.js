/**
 * Moves a request's camera. A camera is first pinned: written as an orbit with all of its numbers, so that the
 * server stops framing the scene afresh for each angle.
 */
import {callJson} from "../common/api.js";
import {DEGREE, addScaled, clamp, cross, dot, round, significant, turned, unit} from "../common/numbers.js";
import {sizeOf} from "./request.js";

/** @import {Camera, Orbit, Projection, Request} from "./request.js" */
/** @typedef {Required<Omit<Orbit, "view" | "margin" | "up">> & Pick<Orbit, "up">} PinnedOrbit */
/** @typedef {{orbit: PinnedOrbit, projection?: Projection}} PinnedCamera */
/** @typedef {{eye: number[], u: number[], v: number[], n: number[], near: number, far: number}} TracedPose */
/**
 * @typedef {object} Move
 * @property {number[]} [turn] Degrees that the scene turns to the right and down.
 * @property {number[]} [pan] Heights of the view that it slides to the right and down.
 * @property {number} [zoom] The factor by which it grows.
 */

/** @type {Record<string, number[]>} */
const AXES = {x: [1, 0, 0], y: [0, 1, 0], z: [0, 0, 1]};
const PARALLEL_TYPES = ["orthographic", "oblique", "cavalier", "cabinet"];
const DEFAULT_FOV_Y = 40;

/**
 * @param {Camera | undefined} camera
 * @returns {Orbit | undefined}
 */
export function orbitOf(camera) {
    return typeof camera?.orbit === "string" ? {view: camera.orbit} : camera?.orbit;
}

/** @param {Camera | undefined} camera */
export function projectionTypeOf(camera) {
    const {type, fov_y: fov, aspect} = camera?.projection ?? {};
    return type ?? (orbitOf(camera)?.view && !fov && !aspect ? "orthographic" : "perspective");
}

/** @param {Camera | undefined} camera */
const isParallel = (camera) => PARALLEL_TYPES.includes(projectionTypeOf(camera));

/**
 * How much of the world the view spans from top to bottom, at the target.
 * @param {PinnedCamera} camera
 */
export function viewHeightOf({orbit, projection}) {
    const slope = Math.tan((projection?.fov_y ?? DEFAULT_FOV_Y) * DEGREE / 2);
    return projection?.height ?? 2 * orbit.distance * slope;
}

/**
 * The distance at which a default perspective spans that height.
 * @param {number} height
 */
export function distanceFor(height) {
    return significant(height / 2 / Math.tan(DEFAULT_FOV_Y * DEGREE / 2), 4);
}

/**
 * The directions from which an orbit's angles count.
 * @param {string | number[] | undefined} given
 */
function compassOf(given) {
    const up = Array.isArray(given) ? unit(given) : AXES[given ?? "y"] ?? AXES.y;
    const front = up[1] || up[2] ? unit(cross(AXES.x, up)) : AXES.z;
    return {up, front, right: cross(up, front)};
}

/**
 * The axis that stands upright in the picture.
 * @param {TracedPose} pose
 */
function uprightAxis({u, v}) {
    const scores = v.map((rise, i) => Math.abs(rise) + rise / 2 - 10 * Math.abs(u[i]));
    const best = scores.indexOf(Math.max(...scores));
    return v[best] > 0 ? "xyz"[best] : v.map((_, i) => (i === best ? -1 : 0));
}

/**
 * The depth of the middle of the scene, from the clip planes that the server fits around it.
 * @param {Request} request
 * @param {TracedPose} pose
 */
async function middleDepth({scene, time}, {eye, v, n}) {
    const camera = {eye, target: addScaled(eye, n, -1), up: v};
    const {near, far} = (await callJson("v1/trace", {scene, time, camera})).camera;
    return (near + far) / 2;
}

/**
 * The depth of the plane that an oblique projection leaves in place; NaN for one with no shear.
 * @param {number[][]} projection
 */
function unshearedDepth([x, y]) {
    return (x[2] * x[3] + y[2] * y[3]) / (x[2] ** 2 + y[2] ** 2);
}

/**
 * Rounds the numbers, by less than can be seen.
 * @param {PinnedCamera} camera
 * @returns {PinnedCamera}
 */
function tidy(camera) {
    const {azimuth, elevation, distance, target, up} = camera.orbit;
    const decimals = 4 - Math.floor(Math.log10(viewHeightOf(camera)));
    const height = camera.projection?.height;
    return {
        ...camera,
        orbit: {
            azimuth: round(azimuth - 360 * Math.round(azimuth / 360), 2),
            elevation: round(clamp(elevation, -90, 90), 2),
            distance: significant(distance, 5),
            target: target.map((value) => round(value, decimals)),
            up,
        },
        projection: height ? {...camera.projection, height: significant(height, 5)} : camera.projection,
    };
}

/**
 * @param {Camera} camera
 * @returns {camera is PinnedCamera}
 */
function isPinned(camera) {
    const {view, azimuth, elevation, distance, target} = orbitOf(camera) ?? {};
    const height = isParallel(camera) ? camera.projection?.height : 1;
    return !view && Array.isArray(target) && [azimuth, elevation, distance, height].every(Number.isFinite);
}

/**
 * The request's camera as a full orbit that gives the same picture, but for any roll.
 * @param {Request} request
 * @returns {Promise<PinnedCamera>}
 */
export async function pin(request) {
    const camera = request.camera ?? {};
    if (isPinned(camera)) return camera;
    const viewport = request.views?.find((view) => !view.camera)?.viewport ?? request.viewport;
    const alone = {...sizeOf(request), viewport, camera, scene: request.scene, time: request.time};
    /** @type {TracedPose & {projection: number[][]}} */
    const traced = (await callJson("v1/trace", alone)).camera;

    const {eye, n} = traced;
    const aim = orbitOf(camera)?.target ?? camera.target;
    const aimDepth = aim ? dot(addScaled(eye, aim, -1), n) : unshearedDepth(traced.projection);
    const distance = aimDepth > 0 ? aimDepth : await middleDepth(request, traced);
    const axis = orbitOf(camera)?.up ?? uprightAxis(traced);
    const {up, front, right} = compassOf(axis);
    const orbit = {
        azimuth: Math.atan2(-dot(traced.u, front), dot(traced.u, right)) / DEGREE,
        elevation: Math.atan2(dot(n, up), dot(traced.v, up)) / DEGREE,
        distance,
        target: addScaled(eye, n, -distance),
        up: axis,
    };
    if (!isParallel(camera)) return tidy({orbit, projection: camera.projection});
    const sides = {left: undefined, right: undefined, bottom: undefined, top: undefined};
    const height = 2 / traced.projection[1][1];
    return tidy({orbit, projection: {...camera.projection, ...sides, type: projectionTypeOf(camera), height}});
}

/**
 * @param {PinnedCamera} camera
 * @param {Move} move
 */
export function moved(camera, {turn = [0, 0], pan = [0, 0], zoom = 1}) {
    const {azimuth, elevation, distance, target} = camera.orbit;
    const {up, front, right} = compassOf(camera.orbit.up);
    const u = turned(right, front, -azimuth);
    const v = turned(up, cross(up, u), elevation);
    const height = viewHeightOf(camera);
    return tidy({
        ...camera,
        orbit: {
            ...camera.orbit,
            azimuth: azimuth - turn[0],
            elevation: elevation + turn[1],
            distance: isParallel(camera) ? distance : distance / zoom,
            target: addScaled(addScaled(target, u, -pan[0] * height), v, pan[1] * height),
        },
        projection: isParallel(camera) ? {...camera.projection, height: height / zoom} : camera.projection,
    });
}
