/** A model that stands on the photograph's ground, with its shadow. */
import {withUploads} from "../render/uploads.js";
import {cellSizeOf, renderOver} from "./camera.js";

/** @import {Upload as Model} from "../render/uploads.js" */
/** @import {Calibration} from "./camera.js" */
/** @typedef {{bounds: number[][], format: string, up?: string}} Description */
/** @typedef {{model?: Model, place: number[], cells: number, turn: number}} Standing */

/** A ball on a plinth, until the user opens a model. */
const ORNAMENT = {
    children: [
        {shape: "box", scale: [0.28, 0.28, 0.24], translate: [0, 0, 0.24], material: {color: "#e8e2d6"}},
        {shape: "sphere", scale: 0.26, translate: [0, 0, 0.74], material: {color: "#d8452b", roughness: 0.3}},
    ],
};

/**
 * The model with z up and a longest side of 1, standing on the origin.
 * @param {Model} model
 */
function upright({asset}) {
    const {id, bounds, format, up} = /** @type {typeof asset & Description} */ (asset);
    const [low, high] = bounds;
    const axis = "xyz".indexOf(up ?? (format === "stl" || format === "3mf" ? "z" : "y"));
    const foot = low.map((value, i) => (i === axis ? -value : -(value + high[i]) / 2));
    return {
        scale: 1 / (Math.max(...high.map((value, i) => value - low[i])) || 1),
        rotate: [[0, -90, 0], [90, 0, 0], [0, 0, 0]][axis],
        children: [{model: id, translate: foot}],
    };
}

/**
 * @param {Calibration} calibration
 * @param {number} shownWidth Of the photograph, in CSS pixels.
 * @param {Standing} standing
 */
export function renderStanding(calibration, shownWidth, {model, place, cells, turn}) {
    const placed = {
        scale: cells * cellSizeOf(calibration),
        rotate: [0, 0, turn],
        translate: place,
        children: [model ? upright(model) : ORNAMENT],
    };
    return withUploads(model?.asset.id ?? "", () =>
        renderOver(calibration, shownWidth, () => ({up: "z", ground: {height: 0}, objects: [placed]})));
}
