/** The card that describes a chosen pixel, and its marker on the picture. */
import {describeError} from "../common/api.js";
import {byId, element, factList} from "../common/dom.js";
import {pixelAt, placeAt} from "../common/frame.js";
import {latest} from "../common/latest.js";
import {formatNumbers, round} from "../common/numbers.js";
import {probe} from "./probe.js";
import {sizeOf} from "./request.js";

/** @import {Request} from "./request.js" */

/** @param {Awaited<ReturnType<typeof probe>>} found */
function describe({sample, ray, point}) {
    const rayRows = [["ray from", formatNumbers(...ray.origin)], ["along", formatNumbers(...ray.direction)]];
    if (!point) return [factList([["depth", "nothing is hit"], ...rayRows])];
    return [
        factList([
            ["depth", formatNumbers(sample.depth[0])],
            ["object", `${sample.id[0]}`],
            ["primitive", `${sample.primitive[0]}`],
            ["normal", formatNumbers(...sample.normal.slice(0, 3))],
            ...rayRows,
        ]),
        element("h3", "", "Trace"),
        factList([
            ["world", formatNumbers(...point.world)],
            ["camera", formatNumbers(...point.camera)],
            ["clip", formatNumbers(...point.clip)],
            ["NDC", formatNumbers(...point.ndc)],
            ["pixel", point.image.map((value) => round(value, 2)).join(", ")],
        ]),
    ];
}

export class Inspector {
    #card = byId("inspector");
    #marker = byId("marker");
    #inputs = [byId("pixel-x", HTMLInputElement), byId("pixel-y", HTMLInputElement)];
    /** @type {Request | undefined} */
    #request;
    #refresh = latest(this.#card, () => this.#probe());

    constructor() {
        const leave = () => {
            this.close();
            byId("view").focus();
        };
        byId("close-inspector").addEventListener("click", leave);
        this.#card.addEventListener("keydown", (event) => event.key === "Escape" && leave());
        this.#card.addEventListener("input", this.#refresh);
    }

    /** @param {Request} request The one whose picture is shown. */
    follow(request) {
        const {width, height} = sizeOf(request);
        this.#request = request;
        this.#inputs[0].max = `${width - 1}`;
        this.#inputs[1].max = `${height - 1}`;
        if (!this.#card.hidden) this.#refresh();
    }

    /** @param {MouseEvent} [event] Without one, the pixel is the middle one. */
    pick(event) {
        if (!this.#request) return;
        const size = sizeOf(this.#request);
        const pixel = event ? pixelAt(byId("picture"), size, event) : [size.width >> 1, size.height >> 1];
        this.#inputs.forEach((input, i) => { input.valueAsNumber = Math.round(pixel[i]); });
        this.#card.hidden = !this.#inputs.every((input) => input.validity.valid);
        this.#card.classList.toggle("aside", pixel[0] < size.width / 2);
        this.#refresh();
    }

    close() {
        this.#card.hidden = this.#marker.hidden = true;
    }

    async #probe() {
        const facts = byId("pixel-facts");
        this.#marker.hidden = this.#card.hidden || !this.#inputs.every((input) => input.validity.valid);
        if (!this.#request || this.#marker.hidden) {
            facts.replaceChildren(element("p", "", "The picture has no such pixel."));
            return;
        }
        const pixel = this.#inputs.map((input) => input.valueAsNumber);
        placeAt(this.#marker, sizeOf(this.#request), pixel);
        try {
            facts.replaceChildren(...describe(await probe(this.#request, pixel)));
        } catch (error) {
            facts.replaceChildren(element("p", "", describeError(error)));
        }
    }
}
