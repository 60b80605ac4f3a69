/** The controls for what a model's own file offers: its animations, variants, plates and joints. */
import {element} from "../common/dom.js";
import {round, significant} from "../common/numbers.js";
import {modelObjectOf, withModelFields} from "./model.js";
import {pin} from "./orbit.js";
import {withFields} from "./request.js";

/** @import {Asset} from "../common/uploads.js" */
/** @import {Choice} from "./controls.js" */
/** @import {Request} from "./request.js" */
/** @typedef {{title: string, field: HTMLSelectElement | HTMLInputElement, choice: Choice}} Offer */

const TURNTABLE = {turntable: 24, fps: 12};
const PLAYED_FPS = 15;
const MOST_PLAYED_FRAMES = 48;

/**
 * The index of the animation that the request names, or −1.
 * @param {Request} request
 * @param {Asset | undefined} asset
 */
function clipOf(request, asset) {
    const named = modelObjectOf(request)?.animation;
    return asset?.animations?.findIndex(({name}, index) => named === index || named === name) ?? -1;
}

/**
 * @param {Request} request
 * @param {Asset | undefined} asset
 * @param {number} clip
 * @param {boolean} played From its start to its end, or else standing at its start.
 */
function withClip(request, asset, clip, played) {
    const clips = asset?.animations ?? [];
    if (!clips[clip])
        return withModelFields({...request, time: undefined, fps: undefined}, {animation: undefined});
    const {name, duration} = clips[clip];
    const unique = name && clips.filter((each) => each.name === name).length === 1;
    const chosen = withModelFields(request, {animation: unique ? name : clip});
    if (!played || !duration) return withFields(chosen, {time: 0});
    const count = Math.max(Math.min(Math.ceil(duration * PLAYED_FPS), MOST_PLAYED_FRAMES), 2);
    const time = Array.from({length: count}, (_, frame) => round(duration * frame / count, 3));
    return withFields(chosen, {time, fps: significant(Math.min(Math.max(count / duration, 1), 60), 3)});
}

/**
 * @param {() => Asset | undefined} shown The model's asset at the time.
 * @returns {Choice}
 */
export function motionChoice(shown) {
    return {
        read({turntable, time, frames}) {
            if (turntable) return "turntable";
            return Array.isArray(time) ? "animation" : !frames && "still";
        },
        write(request, motion) {
            const time = [request.time].flat()[0];
            // These hold either one picture or several, and the default fits both.
            const format = /^(a?png|jpe?g)$/.test(request.format ?? "") ? undefined : request.format;
            const still = {...request, turntable: undefined, frames: undefined, fps: undefined, time, format};
            if (motion === "animation")
                return withClip(still, shown(), Math.max(clipOf(still, shown()), 0), true);
            return motion === "turntable" ? withFields(still, TURNTABLE) : still;
        },
    };
}

/** @param {[title: string, value: string | number][]} entries */
function list(entries) {
    return element("select", "", ...entries.map(([title, value]) => new Option(title, `${value}`)));
}

/**
 * @param {number} min
 * @param {number} max
 * @param {number} step
 */
function slider(min, max, step) {
    return Object.assign(element("input", ""), {type: "range", min, max, step});
}

/**
 * The camera is pinned first, or it would frame the model afresh at each step of a slider.
 * @param {Request} request
 */
async function pinned(request) {
    return {...request, camera: await pin(request)};
}

/**
 * @param {Asset} asset
 * @returns {Offer[]}
 */
function animationOffers(asset) {
    const clips = asset.animations ?? [];
    if (!clips.length) return [];
    /** @param {Request} request */
    const durationOf = (request) => clips[clipOf(request, asset)]?.duration ?? 0;
    /** @type {[string, number][]} */
    const entries = clips.map(({name}, index) => [name || `Animation ${index}`, index]);
    return [{
        title: "Animation",
        field: list([["None", -1], ...entries]),
        choice: {
            read: (request) => clipOf(request, asset),
            write: (request, clip) => withClip(request, asset, +clip, Array.isArray(request.time)),
        },
    }, {
        title: "Time",
        field: slider(0, 1, 0.01),
        choice: {
            read: (request) => Number(request.time ?? 0) / durationOf(request),
            write: async (request, part) =>
                withFields(await pinned(request), {time: round(+part * durationOf(request), 3)}),
            applies: (request) => durationOf(request) > 0 && !Array.isArray(request.time),
        },
    }];
}

/**
 * @param {string[]} names
 * @returns {Offer}
 */
function variantOffer(names) {
    /** @type {[string, number][]} */
    const entries = names.map((name, index) => [name, index]);
    return {
        title: "Variant",
        field: list([["Default", -1], ...entries]),
        choice: {
            read: (request) => names.indexOf(modelObjectOf(request)?.variant ?? ""),
            write: (request, index) => withModelFields(request, {variant: names[+index]}),
        },
    };
}

/**
 * Each plate lies somewhere else, so the camera keeps only its direction.
 * @param {number} count
 * @returns {Offer}
 */
function plateOffer(count) {
    /** @type {[string, number][]} */
    const entries = Array.from({length: count}, (_, index) => [`${index + 1}`, index + 1]);
    return {
        title: "Plate",
        field: list([["All", 0], ...entries]),
        choice: {
            read: (request) => modelObjectOf(request)?.plate,
            write: async (request, plate) => {
                const {orbit: {azimuth, elevation, up}, projection} = await pin(request);
                const fitted = projection && {...projection, height: undefined};
                const camera = {orbit: {azimuth, elevation, up, margin: 0.1}, projection: fitted};
                return withModelFields({...request, camera}, {plate: +plate || undefined});
            },
        },
    };
}

/**
 * @param {string} name
 * @returns {Offer}
 */
function jointOffer(name) {
    /** @param {Request} request */
    const jointsOf = (request) => modelObjectOf(request)?.joints ?? {};
    return {
        title: name,
        field: slider(-3.14, 3.14, 0.01),
        choice: {
            read: (request) => [jointsOf(request)[name]].flat()[0] ?? 0,
            write: async (request, value) =>
                withModelFields(await pinned(request), {joints: {...jointsOf(request), [name]: +value}}),
        },
    };
}

/** @param {Asset} asset */
export function offersOf(asset) {
    const {variants = [], plates = 1, joints = []} = asset;
    return [
        ...animationOffers(asset),
        ...variants.length ? [variantOffer(variants)] : [],
        ...plates > 1 ? [plateOffer(plates)] : [],
        ...joints.map(jointOffer),
    ];
}
