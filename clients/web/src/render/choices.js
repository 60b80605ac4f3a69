/** The lists for the camera and the reply: what each shows for a request, and what a choice does to it. */
import {significant} from "../common/numbers.js";
import {distanceFor, orbitOf, pin, projectionTypeOf, viewHeightOf} from "./orbit.js";
import {isAnimated, outputOf, withFields, withOutput} from "./request.js";

/** @import {Choice} from "./controls.js" */

/** @type {Choice["write"]} */
async function withProjection(request, type) {
    const pinned = await pin(request);
    const {up} = pinned.orbit;
    if (type === "isometric") return {...request, camera: {orbit: {view: "isometric", up}}};
    if (type === "cabinet") return {...request, camera: {orbit: {view: "front", up}, projection: {type}}};
    // What lies at the target keeps its size.
    const height = significant(viewHeightOf(pinned), 5);
    if (type === "orthographic") return {...request, camera: {orbit: pinned.orbit, projection: {type, height}}};
    return {...request, camera: {orbit: {...pinned.orbit, distance: distanceFor(height)}}};
}

/** @type {Choice["write"]} */
function withUp(request, up) {
    const {view} = orbitOf(request.camera) ?? {};
    const projection = request.camera?.projection;
    const fitted = projection && {...projection, height: undefined};
    return {...request, camera: {orbit: {view, up: up || undefined}, projection: fitted}};
}

/** @type {Record<string, Choice>} By the id of the list. */
export const CHOICES = {
    projection: {
        read({camera}) {
            const type = projectionTypeOf(camera);
            return type === "orthographic" && orbitOf(camera)?.view === "isometric" ? "isometric" : type;
        },
        write: withProjection,
    },
    output: {read: outputOf, write: withOutput},
    format: {
        read: ({format}) => ({jpg: "jpeg", apng: "png"})[format ?? ""] ?? format ?? "default",
        write(request, name) {
            const format = name === "png" && isAnimated(request) ? "apng" : name;
            return withFields(request, {format: name === "default" ? undefined : format});
        },
    },
    up: {read: ({camera}) => orbitOf(camera)?.up, write: withUp},
};
