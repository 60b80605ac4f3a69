/** A frame is an element that shows a picture, scaled to fit. (0, 0) is the centre of the top-left pixel. */

/** @typedef {{width: number, height: number}} Size */

/**
 * @param {Blob} blob
 * @returns {Promise<HTMLImageElement>} Ready to show without a flicker.
 */
export async function decodeImage(blob) {
    const image = new Image();
    image.alt = "";
    image.draggable = false;
    image.src = URL.createObjectURL(blob);
    try {
        await image.decode();
    } finally {
        URL.revokeObjectURL(image.src);
    }
    return image;
}

/**
 * @param {HTMLElement} frame
 * @param {Size} size
 */
export function shapeFrame(frame, size) {
    frame.style.setProperty("--aspect", `${size.width / size.height}`);
}

/**
 * @param {HTMLElement} frame
 * @param {Size} size
 * @param {MouseEvent} event
 */
export function pixelAt(frame, size, event) {
    const box = frame.getBoundingClientRect();
    return [
        (event.clientX - box.left) / box.width * size.width - 0.5,
        (event.clientY - box.top) / box.height * size.height - 0.5,
    ];
}

/**
 * @param {HTMLElement} child Of a frame.
 * @param {Size} size
 * @param {number[]} pixel
 */
export function placeAt(child, size, [x, y]) {
    child.style.left = `${100 * (x + 0.5) / size.width}%`;
    child.style.top = `${100 * (y + 0.5) / size.height}%`;
}
