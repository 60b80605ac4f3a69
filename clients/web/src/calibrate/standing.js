/** A model that stands on the photograph's ground, with its shadow. */
import {upOf, withUploads} from "../common/uploads.js";
import {cellSizeOf, renderOver} from "./camera.js";

/** @import {Upload as Model} from "../common/uploads.js" */
/** @import {Calibration} from "./camera.js" */
/** @typedef {{model?: Model, place: number[], cells: number, turn: number}} Standing */

/** A ball on a plinth, until the user opens a model. */
const ORNAMENT = {
    children: [
        {shape: "box", scale: [0.28, 0.28, 0.24], translate: [0, 0, 0.24], material: {color: "#e8e2d6"}},
        {shape: "sphere", scale: 0.26, translate: [0, 0, 0.74], material: {color: "#d8452b", roughness: 0.3}},
    ],
};

/** @type {Record<string, number[]>} What turns each axis onto z. */
const TURNS = {"x": [0, -90, 0], "y": [90, 0, 0], "-y": [-90, 0, 0], "z": [0, 0, 0]};

/**
 * The model with z up and a longest side of 1, standing on the origin.
 * @param {Model} model
 */
function upright({asset}) {
    const {id, bounds: [low, high]} = asset;
    const up = upOf(asset);
    const bottom = up.startsWith("-") ? high : low;
    const foot = low.map((value, i) => (up.endsWith("xyz"[i]) ? -bottom[i] : -(value + high[i]) / 2));
    return {
        scale: 1 / (Math.max(...high.map((value, i) => value - low[i])) || 1),
        rotate: TURNS[up],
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
