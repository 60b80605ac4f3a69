/** The ground's grid, which the server draws through the camera that it found. */
import {cellSizeOf, renderOver} from "./camera.js";

/** @import {Calibration} from "./camera.js" */

const CELLS = 12; // from the origin to each side
const AXIS_LENGTH = 2;
const AXIS_COLORS = ["#ff4d4d", "#1fc46b", "#3d8bff"];

/** Lines a unit apart on z = 0, which fade away from the origin and leave room for the axes. */
function groundMesh() {
    const ends = [];
    for (let at = 1 - CELLS; at < CELLS; at++) {
        for (const far of [-CELLS, CELLS]) {
            const near = at === 0 && far > 0 ? AXIS_LENGTH : 0;
            ends.push([at, near, 0], [at, far, 0], [near, at, 0], [far, at, 0]);
        }
    }
    const colors = ends.map((end) => [1, 1, 1, Math.max(1 - Math.hypot(...end) / CELLS, 0)]);
    return {positions: ends, colors, lines: ends.map((_, i) => i)};
}

/**
 * @param {Calibration} calibration
 * @param {number} shownWidth Of the photograph, in CSS pixels.
 */
export function renderGrid(calibration, shownWidth) {
    return renderOver(calibration, shownWidth, (density) => {
        const axes = AXIS_COLORS.map((color, axis) => ({
            mesh: {positions: [[0, 0, 0], [0, 1, 2].map((i) => (i === axis ? AXIS_LENGTH : 0))], lines: [0, 1]},
            material: {color, line_width: 3 * density},
        }));
        const children = [{mesh: groundMesh(), material: {line_width: 1.25 * density}}, ...axes];
        return {objects: [{scale: cellSizeOf(calibration), children}]};
    });
}
