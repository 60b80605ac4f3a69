/** The Calibrate tab: a photograph with marks on it, and the camera that the server finds from them. */
import {callJson, describeError} from "../common/api.js";
import {copy} from "../common/clipboard.js";
import {curlPost} from "../common/curl.js";
import {byId, watchPicker} from "../common/dom.js";
import {decodeImage, shapeFrame} from "../common/frame.js";
import {highlight} from "../common/highlight.js";
import {formatJson} from "../common/json.js";
import {latest} from "../common/latest.js";
import {significant} from "../common/numbers.js";
import {cellSizeOf, renderGrid} from "./grid.js";
import {calibrationRequest, marksInUse, startingMarks} from "./marks.js";
import {showMarks} from "./overlay.js";
import {describeCalibration} from "./report.js";
import {loadSample} from "./sample.js";

/** @import {Mark, Settings} from "./marks.js" */
/** @import {Photo} from "./overlay.js" */
/** @import {Calibration} from "./report.js" */

/** @param {string} id */
const input = (id) => byId(id, HTMLInputElement);

/** @returns {Settings} */
function readSettings() {
    /** @param {string} id */
    const number = (id) => (input(id).value ? input(id).valueAsNumber : undefined);
    return {
        vertical: input("use-z").checked,
        rulers: input("use-rulers").checked,
        findCenter: input("find-center").checked,
        focalLength: number("focal-length"),
        knownLength: number("known-length"),
    };
}

/** @param {object} camera */
function formatCamera(camera) {
    return formatJson(JSON.parse(JSON.stringify(camera), (_, value) =>
        (typeof value === "number" ? significant(value, 7) : value)));
}

/** @param {File} file */
async function loadPhoto(file) {
    const image = await decodeImage(file).catch(() => {
        throw new Error(`${file.name}: the browser cannot read this picture; save it as JPEG, PNG or WebP`);
    });
    const marks = startingMarks({width: image.naturalWidth, height: image.naturalHeight});
    return {image, marks, knownLength: 1};
}

export class CalibrateTab {
    #frame = byId("photo");
    #solve = latest(this.#frame, () => this.#calibrate());
    /** @type {Photo | undefined} */
    #photo;
    /** @type {Promise<unknown> | undefined} The last picture asked for, unless that failed. */
    #wanted;

    constructor() {
        watchPicker("open-photo", "photo-file", ([file]) => this.open(file));
        byId("use-sample").addEventListener("click", () => this.#load(loadSample(), "Sample"));
        byId("calibrate").addEventListener("input", () => this.#showMarks());
        byId("copy-camera").addEventListener("click", () => copy(byId("camera").textContent ?? ""));
        byId("copy-calibrate").addEventListener("click", () => {
            if (this.#photo) copy(curlPost("v1/calibrate", formatJson(this.#request(this.#photo))));
        });
        new ResizeObserver(() => this.#frame.clientWidth && this.#solve()).observe(this.#frame);
    }

    show() {
        if (!this.#photo && !this.#wanted) this.#load(loadSample(), "Sample");
    }

    /** @param {File} file */
    open(file) {
        this.#load(loadPhoto(file), file.name);
    }

    /**
     * @param {Promise<{image: HTMLImageElement, marks: Mark[], knownLength: number}>} loading
     * @param {string} name
     */
    async #load(loading, name) {
        this.#wanted = loading;
        try {
            const {image, marks, knownLength} = await loading;
            if (this.#wanted !== loading) return;
            const size = {width: image.naturalWidth, height: image.naturalHeight};
            this.#photo = {image, size, marks};
            input("known-length").valueAsNumber = knownLength;
            input("focal-length").value = "";
            shapeFrame(this.#frame, size);
            byId("photo-pixels").replaceChildren(image);
            byId("photo-name").textContent = `${name} · ${size.width} × ${size.height}`;
            byId("grid").replaceChildren();
            this.#showMarks();
        } catch (error) {
            if (this.#wanted === loading) this.#wanted = undefined;
            byId("calibrate-problem").textContent = describeError(error);
        }
    }

    #showMarks() {
        const settings = readSettings();
        byId("known-field").hidden = !settings.rulers;
        byId("center-field").hidden = !settings.vertical;
        byId("grid").hidden = !input("show-grid").checked;
        if (!this.#photo) return;
        showMarks({...this.#photo, marks: marksInUse(this.#photo.marks, settings)}, this.#solve);
        this.#solve();
    }

    /** @param {Photo} photo */
    #request({size, marks}) {
        return calibrationRequest(size, marks, readSettings());
    }

    async #calibrate() {
        const photo = this.#photo;
        if (!photo) return;
        try {
            /** @type {Calibration} */
            const found = await callJson("v1/calibrate", this.#request(photo));
            byId("grid").replaceChildren(await renderGrid(found, photo.size, this.#frame.clientWidth));
            byId("camera-facts").replaceChildren(describeCalibration(found, photo.size, cellSizeOf(found)));
            byId("camera").replaceChildren(highlight(formatCamera(found.camera)));
            byId("calibrate-warnings").textContent = found.warnings.join("\n");
            byId("calibrate-problem").replaceChildren();
        } catch (error) {
            for (const id of ["grid", "camera-facts", "camera", "calibrate-warnings"])
                byId(id).replaceChildren();
            byId("calibrate-problem").textContent = describeError(error);
        }
        byId("copy-camera", HTMLButtonElement).disabled = !byId("camera").hasChildNodes();
    }
}
