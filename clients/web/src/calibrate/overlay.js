/** The marks over the photograph: a line for each, and a handle at each point, for pointers and arrow keys. */
import {ARROWS, byId, element} from "../common/dom.js";
import {pixelAt, placeAt} from "../common/frame.js";
import {addScaled, clamp} from "../common/numbers.js";
import {hideLoupe, showLoupe} from "./loupe.js";

/** @import {Size} from "../common/frame.js" */
/** @import {Mark} from "./marks.js" */
/** @typedef {{image: HTMLImageElement, size: Size, marks: Mark[]}} Photo */

const frame = byId("photo");

/**
 * Slides points together, as far as the photograph reaches.
 * @param {number[][]} points
 * @param {number[]} step
 * @param {Size} size
 */
function slide(points, step, {width, height}) {
    [width, height].forEach((side, axis) => {
        const values = points.map((point) => point[axis]);
        const allowed = clamp(step[axis], -Math.min(...values), side - 1 - Math.max(...values));
        for (const point of points) point[axis] += allowed;
    });
}

/**
 * @param {HTMLElement | SVGElement} grip
 * @param {number[][]} points Those that it moves.
 * @param {Photo} photo
 * @param {() => void} moved
 */
function watchGrip(grip, points, {image, size}, moved) {
    /** @param {number[]} step */
    const move = (step) => {
        slide(points, step, size);
        if (points.length === 1) showLoupe(image, points[0]);
        moved();
    };
    grip.onpointerdown = (press) => {
        const offset = addScaled(points[0], pixelAt(frame, size, press), -1);
        grip.setPointerCapture(press.pointerId);
        grip.onpointermove = (event) =>
            move(addScaled(addScaled(pixelAt(frame, size, event), offset, 1), points[0], -1));
    };
    grip.onlostpointercapture = () => {
        grip.onpointermove = null;
        hideLoupe();
    };
    grip.onkeydown = (event) => {
        const arrow = ARROWS[event.key];
        if (!arrow || event.altKey) return;
        event.preventDefault();
        move(arrow.map((sign) => sign * (event.shiftKey ? 10 : 1)));
    };
    grip.addEventListener("blur", hideLoupe);
}

/**
 * @param {Mark} mark
 * @param {Mark[]} marks
 */
function nameOf(mark, marks) {
    const twins = marks.filter(({kind}) => kind === mark.kind);
    return twins.length > 1 ? `${mark.kind} line ${twins.indexOf(mark) + 1}` : `${mark.kind} line`;
}

/**
 * @param {Mark} mark
 * @param {Photo} photo
 * @param {() => void} moved
 */
function addMark(mark, photo, moved) {
    const {kind, points} = mark;
    const group = document.createElementNS("http://www.w3.org/2000/svg", "g");
    const strokes = (points.length === 2 ? ["reach", "outline", "stroke"] : []).map((layer) => {
        const stroke = document.createElementNS("http://www.w3.org/2000/svg", "polyline");
        stroke.classList.add(layer);
        return stroke;
    });
    const handles = points.map((_, end) => {
        const handle = element("button", `handle ${kind}`);
        const name = kind === "origin" ? kind : `${end ? "end" : "start"} of ${nameOf(mark, photo.marks)}`;
        handle.setAttribute("aria-label", name);
        if (end === points.length - 1) handle.append(element("span", "", kind));
        return handle;
    });

    const draw = () => {
        for (const stroke of strokes) stroke.setAttribute("points", points.join(" "));
        handles.forEach((handle, end) => placeAt(handle, photo.size, points[end]));
    };
    const redraw = () => {
        draw();
        moved();
    };
    watchGrip(group, points, photo, redraw);
    handles.forEach((handle, end) => watchGrip(handle, [points[end]], photo, redraw));
    draw();
    group.classList.add(kind);
    group.append(...strokes);
    byId("lines", SVGSVGElement).append(group);
    byId("handles").append(...handles);
}

/**
 * @param {Photo} photo Its marks change in place.
 * @param {() => void} moved
 */
export function showMarks(photo, moved) {
    const lines = byId("lines", SVGSVGElement);
    lines.setAttribute("viewBox", `-0.5 -0.5 ${photo.size.width} ${photo.size.height}`);
    lines.replaceChildren();
    byId("handles").replaceChildren();
    for (const mark of photo.marks) addMark(mark, photo, moved);
}
