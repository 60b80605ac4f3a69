/** Finding and making elements, and reading their events. Strings always go in as text. */
import {clamp} from "./numbers.js";

/**
 * @template {Element} [T=HTMLElement]
 * @param {string} id
 * @param {new () => T} [kind]
 * @returns {T}
 */
export function byId(id, kind) {
    /** @type {Element | null} */
    const found = document.getElementById(id);
    if (!(found instanceof (kind ?? HTMLElement))) throw new TypeError(`the page has no such element: #${id}`);
    return /** @type {T} */ (found);
}

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {string} className
 * @param {...(Node | string)} children
 */
export function element(tag, className, ...children) {
    const made = document.createElement(tag);
    if (className) made.className = className;
    made.append(...children);
    return made;
}

/** @param {string[][]} rows Each is a name and its value. */
export function factList(rows) {
    const cells = rows.flatMap(([name, value]) => [element("dt", "", name), element("dd", "", value)]);
    return element("dl", "", ...cells);
}

/**
 * Makes a button open a file input.
 * @param {string} buttonId
 * @param {string} inputId
 * @param {(files: File[]) => void} open
 */
export function watchPicker(buttonId, inputId, open) {
    const input = byId(inputId, HTMLInputElement);
    byId(buttonId).addEventListener("click", () => input.click());
    input.addEventListener("change", () => {
        const files = [...input.files ?? []];
        input.value = ""; // so that the same file can be chosen again
        if (files.length) open(files);
    });
}

/**
 * How far the wheel has scrolled down, in pixels, but no farther than one brisk step.
 * @param {WheelEvent} event
 */
export function wheelStep({deltaY, deltaMode, ctrlKey}) {
    // A touchpad's pinch comes as small steps with the Control key.
    return clamp(deltaY * (deltaMode ? 30 : ctrlKey ? 6 : 1), -200, 200);
}

/** @type {Partial<Record<string, number[]>>} Each arrow key's step, with y down. */
export const ARROWS = {ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1]};
