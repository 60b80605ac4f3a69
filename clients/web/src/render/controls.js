/** A list, a switch or a slider that shows one thing about the request, and edits it. */

/** @import {Request} from "./request.js" */
/** @typedef {(request: Request) => Request | Promise<Request>} Edit */
/**
 * @typedef {object} Choice
 * @property {(request: Request) => unknown} read The request may be wrong in any way.
 * @property {(request: Request, value: string) => Request | Promise<Request>} write A switch gives "on" or "".
 * @property {(request: Request) => boolean} [applies] Where it does not, the control is hidden.
 */

export class Control {
    #field;
    #choice;

    /**
     * @param {HTMLSelectElement | HTMLInputElement} field In its label.
     * @param {Choice} choice
     * @param {(edit: Edit) => void} edit
     */
    constructor(field, choice, edit) {
        this.#field = field;
        this.#choice = choice;
        field.addEventListener(field.type === "range" ? "input" : "change", () => {
            const off = field instanceof HTMLInputElement && field.type === "checkbox" && !field.checked;
            const value = off ? "" : field.value;
            edit((request) => choice.write(request, value));
        });
    }

    /**
     * A list that lacks the value shows its first entry.
     * @param {Request | undefined} request
     */
    show(request) {
        const field = this.#field;
        const {read, applies} = this.#choice;
        const value = request && read(request);
        field.disabled = !request;
        if (request && applies) field.closest("label")?.toggleAttribute("hidden", !applies(request));
        if (field instanceof HTMLSelectElement)
            field.selectedIndex = Math.max([...field.options].findIndex((one) => one.value === `${value}`), 0);
        else if (field.type === "checkbox") field.checked = Boolean(value);
        else field.value = `${value}`;
    }
}
