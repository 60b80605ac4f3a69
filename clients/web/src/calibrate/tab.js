/** The Calibrate tab: a photograph, the camera that the server finds in it, and marks that correct that. */
import {describeError} from "../common/api.js";
import {copy} from "../common/clipboard.js";
import {byId, watchPicker} from "../common/dom.js";
import {shapeFrame} from "../common/frame.js";
import {highlight} from "../common/highlight.js";
import {formatJson} from "../common/json.js";
import {latest} from "../common/latest.js";
import {significant} from "../common/numbers.js";
import {nameOf, uploadModel} from "../common/uploads.js";
import {groundAt, hasRotation} from "./camera.js";
import {renderGrid} from "./grid.js";
import {AXES, calibrationRequest, foundLines, isAxisLine, marksInUse, newLine, placeTools} from "./marks.js";
import {Overlay} from "./overlay.js";
import {calibratePhoto, curlCalibrate, loadPhoto, loadSample} from "./photo.js";
import {describeCalibration} from "./report.js";
import {renderStanding} from "./standing.js";
import {watchZoom, zoomToFit} from "./zoom.js";

/** @import {Upload as Model} from "../common/uploads.js" */
/** @import {Calibration} from "./camera.js" */
/** @import {Mark, Settings} from "./marks.js" */
/** @import {Photo} from "./photo.js" */
/**
 * @typedef {object} Work What belongs to one photograph.
 * @property {Photo} photo
 * @property {Overlay} overlay
 * @property {Mark[]} marks
 * @property {Calibration} [found] The camera that is shown.
 * @property {string} [asked] The request that it answers.
 */

/** @param {string} id */
const input = (id) => byId(id, HTMLInputElement);

/** @returns {Settings} */
function readSettings() {
    /** @param {string} id */
    const number = (id) => (input(id).value ? input(id).valueAsNumber : undefined);
    return {
        rulers: input("use-rulers").checked,
        model: input("use-model").checked,
        findCenter: input("find-center").checked,
        knownVertical: input("known-vertical").checked,
        focalLength: number("focal-length"),
        knownLength: number("known-length"),
    };
}

/** @param {object} camera */
function formatCamera(camera) {
    return formatJson(JSON.parse(JSON.stringify(camera), (_, value) =>
        (typeof value === "number" ? significant(value, 7) : value)));
}

/** @param {Calibration} [found] */
function showCamera(found) {
    const whole = found && hasRotation(found);
    byId("camera-facts").replaceChildren(...found ? [describeCalibration(found)] : []);
    byId("calibrate-warnings").textContent = found?.warnings.join("\n") ?? "";
    byId("camera").replaceChildren(...whole ? [highlight(formatCamera(found.camera))] : []);
    for (const id of ["copy-camera", "save-fspy"]) byId(id, HTMLButtonElement).disabled = !whole;
    if (!whole) for (const id of ["grid", "standing"]) byId(id).replaceChildren();
}

/** @param {unknown} error */
function showProblem(error) {
    byId("calibrate-problem").textContent = describeError(error);
}

export class CalibrateTab {
    #frame = byId("photo");
    #refresh = latest(this.#frame, () => this.#catchUp());
    /** @type {Work | undefined} */
    #work;
    /** @type {Model | undefined} */
    #model;
    /** @type {Promise<unknown> | undefined} The last picture asked for, unless that failed. */
    #wanted;

    constructor() {
        watchZoom();
        watchPicker("open-photo", "photo-file", ([file]) => this.open(file));
        watchPicker("open-standing", "standing-file", (files) => this.#openModel(files).catch(showProblem));
        byId("use-sample").addEventListener("click", () => this.#load(loadSample()));
        byId("calibrate").addEventListener("input", () => this.#update());
        for (const axis of AXES) {
            byId(`add-${axis}`).addEventListener("click", () => this.#changeMarks(({marks, photo, found}) =>
                [...marks, newLine(axis, marks, photo.size, found)]));
        }
        byId("clear-marks").addEventListener("click", () =>
            this.#changeMarks(({marks}) => marks.filter((mark) => !isAxisLine(mark))));
        byId("copy-camera").addEventListener("click", () => copy(byId("camera").textContent ?? ""));
        byId("copy-calibrate").addEventListener("click", () => {
            const work = this.#work;
            if (work) copy(curlCalibrate(work.photo, calibrationRequest(work.marks, readSettings())));
        });
        byId("save-fspy").addEventListener("click", () => this.#saveProject().catch(showProblem));
        new ResizeObserver(() => this.#frame.clientWidth && this.#refresh()).observe(this.#frame);
        showCamera();
    }

    show() {
        if (!this.#work && !this.#wanted) this.#load(loadSample());
    }

    /** @param {File} file */
    open(file) {
        this.#load(loadPhoto(file));
    }

    /** @param {Promise<Photo>} loading */
    async #load(loading) {
        this.#wanted = loading;
        try {
            const photo = await loading;
            if (this.#wanted !== loading) return;
            const overlay = new Overlay(photo, {
                moved: () => this.#update(),
                added: (mark) => this.#changeMarks(({marks}) => [...marks, mark]),
                removed: (mark) => this.#changeMarks(({marks}) => marks.filter((other) => other !== mark)),
            });
            this.#work = {photo, overlay, marks: []};
            input("known-length").value = "1";
            input("focal-length").value = "";
            shapeFrame(this.#frame, photo.size);
            zoomToFit();
            byId("photo-pixels").replaceChildren(photo.image);
            byId("photo-name").textContent = `${photo.file.name} · ${photo.size.width} × ${photo.size.height}`;
            showCamera();
            this.#update();
        } catch (error) {
            if (this.#wanted === loading) this.#wanted = undefined;
            showProblem(error);
        }
    }

    /** @param {File[]} files */
    async #openModel(files) {
        this.#model = await uploadModel(files);
        byId("standing-name").textContent = nameOf(files);
        this.#update();
    }

    async #saveProject() {
        if (!this.#work) return;
        const {photo, marks} = this.#work;
        const request = calibrationRequest(marks, readSettings());
        const reply = await calibratePhoto(photo, {...request, format: "fspy"});
        const link = document.createElement("a");
        link.href = URL.createObjectURL(await reply.blob());
        link.download = `${photo.file.name.replace(/\.[^.]*$/, "")}.fspy`;
        link.click();
        URL.revokeObjectURL(link.href);
    }

    /** @param {(work: Work) => Mark[]} change */
    #changeMarks(change) {
        if (this.#work) this.#work.marks = change(this.#work);
        this.#update();
    }

    #update() {
        const settings = readSettings();
        byId("ruler-fields").hidden = !settings.rulers;
        byId("model-fields").hidden = !settings.model;
        byId("grid").hidden = !input("show-grid").checked;
        byId("found-lines", SVGSVGElement).style.display = input("show-lines").checked ? "" : "none";
        this.#work?.overlay.showMarks(marksInUse(this.#work.marks, settings));
        this.#refresh();
    }

    /**
     * Asks again only if the request has changed, and not for a zoom or a move of the model.
     * @param {Work} work
     */
    async #calibrate(work) {
        const request = calibrationRequest(work.marks, readSettings());
        if (JSON.stringify(request) === work.asked) return;
        work.found = work.asked = undefined;
        /** @type {Calibration} */
        const found = await (await calibratePhoto(work.photo, request)).json();
        if (work !== this.#work) return;
        work.asked = JSON.stringify(request);
        work.found = hasRotation(found) ? found : undefined;
        work.overlay.showFound(foundLines(found, request));
        showCamera(found);
        if (!work.found) return;
        placeTools(work.marks, found);
        this.#update();
    }

    /**
     * @param {Work} work
     * @param {Calibration} found
     */
    async #draw(work, found) {
        const spot = marksInUse(work.marks, readSettings()).find(({kind}) => kind === "model");
        const place = spot && groundAt(found, spot.points[0]);
        const [cells, turn] = [2 ** input("model-size").valueAsNumber, input("model-turn").valueAsNumber];
        const [grid, standing] = await Promise.all([
            renderGrid(found, this.#frame.clientWidth),
            place && renderStanding(found, this.#frame.clientWidth, {model: this.#model, place, cells, turn}),
        ]);
        if (work !== this.#work) return;
        byId("grid").replaceChildren(grid);
        byId("standing").replaceChildren(...standing ? [standing] : []);
    }

    async #catchUp() {
        const work = this.#work;
        if (!work) return;
        try {
            await this.#calibrate(work);
            if (work.found) await this.#draw(work, work.found);
            byId("calibrate-problem").replaceChildren();
        } catch (error) {
            if (work !== this.#work) return;
            if (!work.found) showCamera();
            showProblem(error);
        }
    }
}
