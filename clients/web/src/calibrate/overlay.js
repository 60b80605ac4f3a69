/** The lines over the photograph: thin ones that were found, and marks with a handle at each point. */
import {ARROWS, byId, element} from "../common/dom.js";
import {pixelAt, placeAt} from "../common/frame.js";
import {addScaled, clamp} from "../common/numbers.js";
import {hideLoupe, showLoupe} from "./loupe.js";
import {isAxisLine} from "./marks.js";

/** @import {Size} from "../common/frame.js" */
/** @import {Mark} from "./marks.js" */
/** @import {Photo} from "./photo.js" */
/** @typedef {{moved: () => void, added: (mark: Mark) => void, removed: (mark: Mark) => void}} Handlers */

const SVG = "http://www.w3.org/2000/svg";
const frame = byId("photo");

/**
 * Slides points together, but no farther out of the photograph.
 * @param {number[][]} points
 * @param {number[]} step
 * @param {Size} size
 */
function slide(points, step, {width, height}) {
    [width, height].forEach((side, axis) => {
        const values = points.map((point) => point[axis]);
        const [least, greatest] = [-Math.min(...values), side - 1 - Math.max(...values)];
        const allowed = clamp(step[axis], Math.min(least, 0), Math.max(greatest, 0));
        for (const point of points) point[axis] += allowed;
    });
}

/**
 * @param {Mark} mark
 * @param {string[]} layers
 */
function lineOf({kind, points}, layers) {
    const group = document.createElementNS(SVG, "g");
    group.classList.add(kind);
    for (const layer of points.length === 2 ? layers : []) {
        const stroke = group.appendChild(document.createElementNS(SVG, "polyline"));
        stroke.classList.add(layer);
        stroke.setAttribute("points", points.join(" "));
    }
    return group;
}

/**
 * @param {Mark} mark
 * @param {Mark[]} marks
 */
function nameOf(mark, marks) {
    if (!isAxisLine(mark)) return mark.points.length === 1 ? mark.kind : `${mark.kind} line`;
    return `${mark.kind} line ${marks.filter(({kind}) => kind === mark.kind).indexOf(mark) + 1}`;
}

export class Overlay {
    #photo;
    #handlers;
    /** @type {Map<Mark, {group: SVGElement, handles: HTMLElement[]}>} */
    #shown = new Map();

    /**
     * @param {Photo} photo
     * @param {Handlers} handlers
     */
    constructor(photo, handlers) {
        this.#photo = photo;
        this.#handlers = handlers;
        for (const layer of [byId("lines", SVGSVGElement), byId("found-lines", SVGSVGElement)]) {
            layer.setAttribute("viewBox", `-0.5 -0.5 ${photo.size.width} ${photo.size.height}`);
            layer.replaceChildren();
        }
        byId("handles").replaceChildren();
    }

    /**
     * The marks change in place as they are dragged. Those that are shown already keep their elements, and so
     * their pointer and the focus.
     * @param {Mark[]} marks
     */
    showMarks(marks) {
        for (const [mark, {group, handles}] of this.#shown) {
            if (marks.includes(mark)) continue;
            for (const part of [group, ...handles]) part.remove();
            this.#shown.delete(mark);
        }
        for (const mark of marks) {
            const {group, handles} = this.#shown.get(mark) ?? this.#add(mark);
            for (const stroke of group.children) stroke.setAttribute("points", mark.points.join(" "));
            handles.forEach((handle, end) => {
                const which = handles.length === 1 ? "" : `${end ? "end" : "start"} of `;
                handle.setAttribute("aria-label", which + nameOf(mark, marks));
                placeAt(handle, this.#photo.size, mark.points[end]);
            });
        }
    }

    /** @param {Mark[]} lines One that is pressed becomes a mark. */
    showFound(lines) {
        byId("found-lines", SVGSVGElement).replaceChildren(...lines.map((line) => {
            const group = lineOf(line, ["reach", "stroke"]);
            group.onpointerdown = (press) => {
                group.remove();
                this.#handlers.added(line);
                this.#gripNearest(line, press)?.onpointerdown?.(press);
            };
            return group;
        }));
    }

    /**
     * An end that is near, or else the whole line.
     * @param {Mark} line
     * @param {PointerEvent} press
     */
    #gripNearest(line, press) {
        const pixel = pixelAt(frame, this.#photo.size, press);
        const [start, end] = line.points.map((point) => Math.hypot(...addScaled(point, pixel, -1)));
        const shown = this.#shown.get(line);
        const nearEnd = 2 * Math.min(start, end) < Math.max(start, end);
        return nearEnd ? shown?.handles[start < end ? 0 : 1] : shown?.group;
    }

    /** @param {Mark} mark */
    #add(mark) {
        const group = lineOf(mark, ["reach", "outline", "stroke"]);
        const handles = mark.points.map((point, end) => {
            const handle = element("button", `handle ${mark.kind}`);
            if (end === mark.points.length - 1) handle.append(element("span", "", mark.kind));
            this.#watchGrip(handle, mark, [point]);
            return handle;
        });
        this.#watchGrip(group, mark, mark.points);
        byId("lines", SVGSVGElement).append(group);
        byId("handles").append(...handles);
        this.#shown.set(mark, {group, handles});
        return {group, handles};
    }

    /**
     * @param {HTMLElement | SVGElement} grip
     * @param {Mark} mark
     * @param {number[][]} points Those that it moves.
     */
    #watchGrip(grip, mark, points) {
        const {image, size} = this.#photo;
        /** @param {number[]} step */
        const move = (step) => {
            slide(points, step, size);
            mark.touched = true;
            if (points.length === 1) showLoupe(image, points[0]);
            this.#handlers.moved();
        };
        grip.onpointerdown = (press) => {
            const offset = addScaled(points[0], pixelAt(frame, size, press), -1);
            press.stopPropagation(); // or the photograph would pan
            press.preventDefault();
            this.#shown.get(mark)?.handles[mark.points.indexOf(points[0])].focus({preventScroll: true});
            grip.setPointerCapture(press.pointerId);
            grip.onpointermove = (event) =>
                move(addScaled(addScaled(pixelAt(frame, size, event), offset, 1), points[0], -1));
        };
        grip.onlostpointercapture = () => {
            grip.onpointermove = null;
            hideLoupe();
        };
        grip.onkeydown = (event) => {
            if (["Delete", "Backspace"].includes(event.key) && isAxisLine(mark)) {
                hideLoupe();
                this.#handlers.removed(mark);
            }
            const arrow = ARROWS[event.key];
            if (!arrow || event.altKey) return;
            event.preventDefault();
            move(arrow.map((sign) => sign * (event.shiftKey ? 10 : 1)));
        };
        grip.addEventListener("blur", hideLoupe);
    }
}
