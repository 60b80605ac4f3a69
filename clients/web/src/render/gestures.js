/** Turns the mouse, fingers and keys on the picture into moves of the camera and picks of a pixel. */
import {ARROWS, wheelStep} from "../common/dom.js";

/** @import {Move} from "./orbit.js" */
/** @typedef {{move: (move: Move) => void, pick: (event?: MouseEvent) => void, dismiss: () => void}} Handlers */

const DEGREES_PER_HEIGHT = 240;
const CLICK_SLACK = 4; // CSS pixels
const KEY_STEP = {turn: 5, pan: 0.04, zoom: 1.15};

/**
 * The middle of the pointers, and the gap between the first and the last.
 * @param {Map<number, PointerEvent>} pointers
 */
function gripOf(pointers) {
    const events = [...pointers.values()];
    const [a, b] = [events[0], events[events.length - 1]];
    const gap = Math.hypot(a.clientX - b.clientX, a.clientY - b.clientY);
    return {x: (a.clientX + b.clientX) / 2, y: (a.clientY + b.clientY) / 2, gap};
}

/**
 * @param {HTMLElement} view
 * @param {Handlers} handlers
 */
function watchPointers(view, {move, pick}) {
    /** @type {Map<number, PointerEvent>} */
    const pointers = new Map();
    let grip = {x: 0, y: 0, gap: 0};
    let dragging = false;

    view.addEventListener("pointerdown", (event) => {
        view.setPointerCapture(event.pointerId);
        pointers.set(event.pointerId, event);
        grip = gripOf(pointers);
        dragging = pointers.size > 1;
    });
    view.addEventListener("pointermove", (event) => {
        if (!pointers.has(event.pointerId)) return;
        const next = gripOf(pointers.set(event.pointerId, event));
        dragging ||= Math.hypot(next.x - grip.x, next.y - grip.y) > CLICK_SLACK;
        if (!dragging) return;
        const step = [(next.x - grip.x) / view.clientHeight, (next.y - grip.y) / view.clientHeight];
        if (next.gap && grip.gap) move({pan: step, zoom: next.gap / grip.gap});
        else if (event.shiftKey || event.buttons > 1) move({pan: step});
        else move({turn: step.map((part) => part * DEGREES_PER_HEIGHT)});
        grip = next;
    });
    view.addEventListener("pointerup", (event) => !dragging && event.button === 0 && pick(event));
    view.addEventListener("lostpointercapture", (event) => {
        pointers.delete(event.pointerId);
        if (pointers.size) grip = gripOf(pointers);
    });
    view.addEventListener("contextmenu", (event) => event.preventDefault());
    view.addEventListener("wheel", (event) => {
        event.preventDefault();
        move({zoom: Math.exp(-wheelStep(event) / 700)});
    }, {passive: false});
}

/**
 * @param {HTMLElement} view
 * @param {Handlers} handlers
 */
function watchKeys(view, {move, pick, dismiss}) {
    view.addEventListener("keydown", (event) => {
        if (event.ctrlKey || event.metaKey || event.altKey) return;
        const arrow = ARROWS[event.key];
        if (arrow && event.shiftKey) move({pan: arrow.map((sign) => sign * KEY_STEP.pan)});
        else if (arrow) move({turn: arrow.map((sign) => sign * KEY_STEP.turn)});
        else if (event.key === "+" || event.key === "=") move({zoom: KEY_STEP.zoom});
        else if (event.key === "-") move({zoom: 1 / KEY_STEP.zoom});
        else if (event.key === "Enter") pick();
        else if (event.key === "Escape") dismiss();
        else return;
        event.preventDefault();
    });
}

/**
 * @param {HTMLElement} view
 * @param {Handlers} handlers
 */
export function watchGestures(view, handlers) {
    watchPointers(view, handlers);
    watchKeys(view, handlers);
}
