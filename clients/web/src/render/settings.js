/** All the controls that edit the request: the fixed ones, and those of the model that is shown. */
import {byId, element} from "../common/dom.js";
import {CHOICES} from "./choices.js";
import {Control} from "./controls.js";
import {LOOK_CHOICES} from "./looks.js";
import {assetOf, describeModel, modelObjectOf} from "./model.js";
import {motionChoice, offersOf} from "./posing.js";

/** @import {Asset} from "../common/uploads.js" */
/** @import {Edit} from "./controls.js" */
/** @import {Request} from "./request.js" */

export class Settings {
    #edit;
    #fixed;
    /** @type {Control[]} */
    #ofModel = [];
    /** @type {Asset | undefined} */
    #asset;
    /** @type {Request | undefined} */
    #request;

    /** @param {(edit: Edit) => void} edit */
    constructor(edit) {
        this.#edit = edit;
        const choices = {...CHOICES, ...LOOK_CHOICES, motion: motionChoice(() => this.#asset)};
        this.#fixed = Object.entries(choices).map(([id, choice]) =>
            new Control(/** @type {HTMLSelectElement | HTMLInputElement} */ (byId(id)), choice, edit));
    }

    /** @param {Request | undefined} request Nothing while the text is not valid. */
    show(request) {
        this.#request = request;
        if (request && modelObjectOf(request)?.model !== this.#asset?.id) this.#offer(undefined);
        for (const control of [...this.#fixed, ...this.#ofModel]) control.show(request);
        byId("model-facts").textContent = this.#asset ? describeModel(this.#asset) : "";
    }

    /** @param {Request} request One that has been drawn, so that its model exists. */
    async learnModel(request) {
        const id = modelObjectOf(request)?.model;
        if (!id || id === this.#asset?.id) return;
        this.#offer(await assetOf(id));
        this.show(this.#request);
    }

    /** @param {Asset | undefined} asset */
    #offer(asset) {
        const offers = asset ? offersOf(asset) : [];
        const labels = offers.map(({title, field}) =>
            Object.assign(element("label", "", element("span", "", title), field), {title}));
        this.#asset = asset;
        this.#ofModel = offers.map(({field, choice}) => new Control(field, choice, this.#edit));
        byId("model-controls").replaceChildren(...labels);
        byId("motion-animation", HTMLOptionElement).disabled = !asset?.animations?.length;
    }
}
