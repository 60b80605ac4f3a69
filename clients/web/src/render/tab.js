/** The Render tab. Every control edits the text of the request, and the picture follows that text. */
import {Problem, call, describeError} from "../common/api.js";
import {copy} from "../common/clipboard.js";
import {curlPost, curlUpload} from "../common/curl.js";
import {byId, watchPicker} from "../common/dom.js";
import {Editor} from "../common/editor.js";
import {EXAMPLES, loadExample} from "../common/examples.js";
import {formatJson} from "../common/json.js";
import {latest} from "../common/latest.js";
import {readText} from "../common/text.js";
import {CHOICES} from "./choices.js";
import {watchGestures} from "./gestures.js";
import {Inspector} from "./inspector.js";
import {describeModel, nameOf, requestFor, uploadModel, withModel} from "./model.js";
import {moved, pin} from "./orbit.js";
import {showPicture} from "./picture.js";
import {fileNameOf, isScalable, parseRequest, sizeToFill} from "./request.js";

/** @import {Size} from "../common/frame.js" */
/** @import {Model} from "./model.js" */
/** @import {Camera, Request} from "./request.js" */

const TYPING_PAUSE_MS = 250;

export class RenderTab {
    #view = byId("view");
    #examples = byId("example", HTMLSelectElement);
    #editor = new Editor(byId("editor"), () => this.#typed());
    #inspector = new Inspector();
    #redraw = latest(this.#view, () => this.#draw());
    #typing = 0;
    /** Changes to the request, which wait for each other. */
    #changes = Promise.resolve();
    /** @type {Model | undefined} The last one that was opened. */
    #model;
    /** @type {Camera | undefined} As it was loaded or typed, before any gesture. */
    #homeCamera;
    /** @type {Size | undefined} It follows the window, until the user types another size. */
    #filledSize;

    constructor() {
        this.#examples.append(...Object.entries(EXAMPLES).map(([name, title]) => new Option(title, name)));
        this.#examples.addEventListener("change", () => this.#openExample(this.#examples.value));
        for (const [id, {write}] of Object.entries(CHOICES)) {
            const list = byId(id, HTMLSelectElement);
            list.addEventListener("change", () => {
                const {value} = list;
                this.#edit((request) => write(request, value));
            });
        }
        byId("reset").addEventListener("click", () => {
            this.#edit((request) => ({...request, camera: this.#homeCamera}));
        });
        byId("copy-render").addEventListener("click", () => copy(this.#asCurl()));
        watchPicker("open-model", "model-files", (files) => this.open(files));
        watchGestures(this.#view, {
            move: (move) => this.#edit(async (old) => ({...old, camera: moved(await pin(old), move)})),
            pick: (event) => this.#inspector.pick(event),
            dismiss: () => this.#inspector.close(),
        });
        new ResizeObserver(() => this.#resized()).observe(this.#view);
    }

    show() {
        if (!this.#editor.text) this.#openExample(Object.keys(EXAMPLES)[0]);
    }

    /** @param {File[]} files A model and its side files, a ZIP, or a request. */
    open(files) {
        this.#change(async () => {
            byId("model-facts").textContent = `Reading ${nameOf(files)}…`;
            try {
                if (files.length === 1 && /\.json$/i.test(files[0].name)) {
                    this.#editor.text = await readText(files[0]);
                    this.#typed();
                } else {
                    this.#model = await uploadModel(files);
                    this.#load(requestFor(this.#model), "");
                }
            } catch (error) {
                throw new Error(`${nameOf(files)}: ${describeError(error)}`);
            }
        });
    }

    /** @param {string} name */
    #openExample(name) {
        this.#change(async () => this.#load(await loadExample(name), name));
    }

    /**
     * @param {Request} request
     * @param {string} example
     */
    #load(request, example) {
        this.#examples.value = example;
        this.#homeCamera = request.camera;
        this.#filledSize = isScalable(request) && this.#view.clientWidth ? sizeToFill(this.#view) : undefined;
        this.#inspector.close();
        this.#editor.scrollToTop();
        this.#write({...this.#filledSize, ...request, ...this.#filledSize});
    }

    /** @param {() => Promise<void>} change */
    #change(change) {
        this.#changes = this.#changes.then(change).catch((error) => {
            this.#showState();
            this.#report(error);
        });
    }

    /** @param {(request: Request) => Request | Promise<Request>} edit */
    #edit(edit) {
        this.#change(async () => {
            const {text} = this.#editor;
            const request = parseRequest(text);
            const edited = request && await withModel(this.#usedModel(), () => edit(request));
            if (edited && text === this.#editor.text) this.#write(edited);
        });
    }

    /** @param {Request} request */
    #write(request) {
        this.#editor.text = formatJson(request);
        this.#showState();
        this.#redraw();
    }

    #typed() {
        clearTimeout(this.#typing);
        this.#typing = setTimeout(() => {
            this.#examples.value = "";
            this.#homeCamera = parseRequest(this.#editor.text)?.camera;
            this.#showState();
            this.#redraw();
        }, TYPING_PAUSE_MS);
    }

    #resized() {
        const request = parseRequest(this.#editor.text);
        const old = this.#filledSize;
        if (!this.#view.clientWidth || !request || !isScalable(request)) return;
        if (!old || request.width !== old.width || request.height !== old.height) return;
        const size = sizeToFill(this.#view);
        if (size.width === old.width && size.height === old.height) return;
        this.#filledSize = size;
        this.#write({...request, ...size});
    }

    #usedModel() {
        return this.#model && this.#editor.text.includes(this.#model.asset.id) ? this.#model : undefined;
    }

    #showState() {
        const request = parseRequest(this.#editor.text);
        for (const [id, {read}] of Object.entries(CHOICES)) {
            const list = byId(id, HTMLSelectElement);
            const value = request && read(request);
            list.disabled = !request;
            list.selectedIndex = Math.max([...list.options].findIndex((option) => option.value === value), 0);
        }
        const model = this.#usedModel();
        byId("model-facts").textContent = model ? describeModel(model) : "";
    }

    async #draw() {
        const {text} = this.#editor;
        try {
            const reply = await withModel(this.#usedModel(), () => call("v1/render", text));
            const request = parseRequest(text) ?? {};
            await showPicture(request, reply);
            byId("render-problem").replaceChildren();
            this.#inspector.follow(request);
        } catch (error) {
            if (text !== this.#editor.text) return;
            this.#report(error);
            if (error instanceof Problem) this.#editor.blame(error);
        }
    }

    /** @param {unknown} error */
    #report(error) {
        byId("render-problem").textContent = describeError(error);
    }

    #asCurl() {
        const {text} = this.#editor;
        const model = this.#usedModel();
        const upload = model ? curlUpload(model.files.map((file) => file.name)) : "";
        return upload + curlPost("v1/render", text, fileNameOf(parseRequest(text) ?? {}));
    }
}
