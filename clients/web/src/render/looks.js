/** The controls for the look and its light. */
import {significant} from "../common/numbers.js";
import {lookOf, withFields} from "./request.js";

/** @import {Choice} from "./controls.js" */
/** @import {Environment, Request} from "./request.js" */

/** Few enough that the picture follows the mouse. */
const TRACED_SAMPLES = 16;

/**
 * `plain` would warn of an environment or a ground, so they go.
 * @param {Request} request
 * @param {string} look
 */
export function withLook(request, look) {
    const samples = look === "traced" ? request.samples ?? TRACED_SAMPLES : undefined;
    const bare = request.scene && {...request.scene, environment: undefined, ground: undefined};
    return {...withFields(request, {look, samples}), scene: look === "plain" ? bare : request.scene};
}

/**
 * @param {Request} request
 * @param {NonNullable<Request["scene"]>} fields For the scene, which `plain` would not show.
 */
function withSceneFields(request, fields) {
    const lit = lookOf(request) === "plain" ? withLook(request, "studio") : request;
    return {...lit, scene: {...fields, ...request.scene, ...fields}};
}

/**
 * @param {Request} request
 * @returns {Environment}
 */
function environmentOf({scene}) {
    const given = scene?.environment ?? {};
    if (typeof given !== "string") return given;
    return /^[a-z]{1,31}$/.test(given) ? {name: given} : {image: given};
}

/**
 * Changes some of the environment's fields, and writes it in its shortest form.
 * @param {Request} request
 * @param {Environment} fields
 */
export function withEnvironment(request, fields) {
    const {name, image, ...rest} = {...environmentOf(request), ...fields};
    const whole = {name: image ? undefined : name ?? "studio", image, ...rest};
    const short = Object.values(rest).every((value) => value === undefined);
    return withSceneFields(request, {environment: short ? image ?? whole.name : whole});
}

/** @type {Record<string, Choice>} By the id of the control. */
export const LOOK_CHOICES = {
    look: {read: lookOf, write: withLook},
    environment: {
        read: (request) => (request.scene?.environment ? environmentOf(request).name : "default"),
        write: (request, name) => (name === "default"
            ? {...request, scene: {...request.scene, environment: undefined}}
            : withEnvironment(request, {name, image: undefined})),
    },
    "tone-mapping": {
        read: (request) => request.tone_mapping ?? "default",
        write: (request, name) => withFields(request, {tone_mapping: name === "default" ? undefined : name}),
    },
    // The slider counts in stops.
    exposure: {
        read: ({exposure}) => Math.log2(exposure ?? 1),
        write: (request, stops) =>
            withFields(request, {exposure: +stops ? significant(2 ** +stops, 3) : undefined}),
    },
    samples: {
        read: (request) => request.samples,
        write: (request, count) => withFields(request, {samples: +count}),
        applies: (request) => lookOf(request) === "traced",
    },
    ground: {
        read: ({scene}) => scene?.ground,
        write: (request, on) => withSceneFields(request, {ground: on ? true : undefined}),
    },
    backdrop: {
        read: (request) => environmentOf(request).visible,
        write: (request, on) => withEnvironment(request, {visible: on ? true : undefined}),
    },
};
