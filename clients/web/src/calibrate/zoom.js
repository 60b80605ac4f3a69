/** Zooming and panning the photograph, by the wheel, a drag, a pinch or the buttons. */
import {byId, wheelStep} from "../common/dom.js";
import {addScaled, clamp} from "../common/numbers.js";

const GREATEST_ZOOM = 16;
const BUTTON_STEP = 1.6;

const view = byId("photo-view");
const frame = byId("photo");
let zoom = 1;
let shift = [0, 0]; // of the photograph's middle from the view's, in CSS pixels

/**
 * @param {number} factor
 * @param {number[]} about From the view's middle; it stays in place.
 * @param {number[]} step
 */
function move(factor, about = [0, 0], step = [0, 0]) {
    const next = clamp(zoom * factor, 1, GREATEST_ZOOM);
    const wanted = addScaled(addScaled(about, addScaled(shift, about, -1), next / zoom), step, 1);
    zoom = next;
    frame.style.setProperty("--zoom", `${zoom}`);
    const spare = [frame.clientWidth - view.clientWidth, frame.clientHeight - view.clientHeight]
        .map((excess) => Math.max(excess, 0) / 2);
    shift = wanted.map((value, axis) => clamp(value, -spare[axis], spare[axis]));
    frame.style.translate = `${shift[0]}px ${shift[1]}px`;
}

export function zoomToFit() {
    move(0);
}

/** @param {MouseEvent} event */
function placeOf(event) {
    const box = view.getBoundingClientRect();
    return [event.clientX - box.left - box.width / 2, event.clientY - box.top - box.height / 2];
}

/**
 * The middle of the pointers, and the gap between the first and the last.
 * @param {Map<number, number[]>} pointers
 */
function gripOf(pointers) {
    const places = [...pointers.values()];
    const span = addScaled(places[places.length - 1], places[0], -1);
    return {middle: addScaled(places[0], span, 0.5), gap: Math.hypot(...span)};
}

export function watchZoom() {
    /** @type {Map<number, number[]>} */
    const pointers = new Map();
    view.addEventListener("pointerdown", (event) => {
        view.setPointerCapture(event.pointerId);
        pointers.set(event.pointerId, placeOf(event));
    });
    view.addEventListener("pointermove", (event) => {
        if (!pointers.has(event.pointerId)) return;
        const before = gripOf(pointers);
        const after = gripOf(pointers.set(event.pointerId, placeOf(event)));
        const step = addScaled(after.middle, before.middle, -1);
        move(before.gap ? after.gap / before.gap : 1, before.middle, step);
    });
    view.addEventListener("lostpointercapture", (event) => pointers.delete(event.pointerId));
    view.addEventListener("wheel", (event) => {
        event.preventDefault();
        move(Math.exp(-wheelStep(event) / 400), placeOf(event));
    }, {passive: false});
    byId("zoom-in").addEventListener("click", () => move(BUTTON_STEP));
    byId("zoom-out").addEventListener("click", () => move(1 / BUTTON_STEP));
    byId("zoom-fit").addEventListener("click", zoomToFit);
    new ResizeObserver(() => move(1)).observe(view);
}
