/** A magnified view of the photograph around the point that is being moved. */
import {byId} from "../common/dom.js";

const canvas = byId("loupe", HTMLCanvasElement);
const MAGNIFICATION = 4;

/**
 * @param {HTMLImageElement} image As shown on the page.
 * @param {number[]} pixel
 */
export function showLoupe(image, [x, y]) {
    const context = canvas.getContext("2d");
    if (!context) return;
    canvas.hidden = false;
    canvas.classList.toggle("aside", x < image.naturalWidth / 2);
    const side = canvas.width;
    const scale = MAGNIFICATION * side / canvas.clientWidth * image.clientWidth / image.naturalWidth;
    context.reset();
    context.setTransform(scale, 0, 0, scale, side / 2 - scale * (x + 0.5), side / 2 - scale * (y + 0.5));
    context.drawImage(image, 0, 0);
    context.resetTransform();
    for (const [color, width] of /** @type {const} */ ([["#000a", 4], ["#fff", 2]])) {
        context.fillStyle = color;
        context.fillRect(0, (side - width) / 2, side, width);
        context.fillRect((side - width) / 2, 0, width, side);
    }
}

export function hideLoupe() {
    canvas.hidden = true;
}
