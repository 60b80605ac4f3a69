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
import {toast} from "../common/toast.js";
import {
    isEnvironment, keepUpload, nameOf, recallUploads, upload, uploadsIn, withUploads,
} from "../common/uploads.js";
import {watchGestures} from "./gestures.js";
import {Inspector} from "./inspector.js";
import {withEnvironment, withLook} from "./looks.js";
import {requestFor} from "./model.js";
import {moved, pin} from "./orbit.js";
import {showPicture} from "./picture.js";
import {fileNameOf, isScalable, parseRequest, sizeToFill} from "./request.js";
import {Settings} from "./settings.js";
import {draftBeforeReload, fragmentFor, holdsState, saveDraft, stateIn} from "./state.js";

/** @import {Size} from "../common/frame.js" */
/** @import {Edit} from "./controls.js" */
/** @import {Camera, Request} from "./request.js" */
/** @import {State} from "./state.js" */

const TYPING_PAUSE_MS = 250;
/** Browsers refuse a page that changes its address many times a second. */
const ADDRESS_PAUSE_MS = 350;
const FIRST_LOOK = "studio";

export class RenderTab {
    #view = byId("view");
    #examples = byId("example", HTMLSelectElement);
    #editor = new Editor(byId("editor"), () => this.#typed());
    #settings = new Settings((edit) => this.#edit(edit));
    #inspector = new Inspector();
    #redraw = latest(this.#view, () => this.#draw());
    #typing = 0;
    #addressing = 0;
    #started = false;
    /** Changes to the request, which wait for each other. */
    #changes = recallUploads();
    /** @type {Camera | undefined} As it was loaded or typed, before any gesture. */
    #homeCamera;
    /** @type {Size | undefined} It follows the window, until the user types another size. */
    #filledSize;

    constructor() {
        this.#examples.append(...Object.entries(EXAMPLES).map(([name, title]) => new Option(title, name)));
        this.#examples.addEventListener("change", () => this.#openExample(this.#examples.value));
        byId("reset").addEventListener("click", () => {
            this.#edit((request) => ({...request, camera: this.#homeCamera}));
        });
        byId("copy-render").addEventListener("click", () => copy(this.#asCurl()));
        byId("copy-link").addEventListener("click", () => this.#copyLink());
        watchPicker("open-model", "model-files", (files) => this.open(files));
        watchGestures(this.#view, {
            move: (move) => this.#edit(async (old) => ({...old, camera: moved(await pin(old), move)})),
            pick: (event) => this.#inspector.pick(event),
            dismiss: () => this.#inspector.close(),
        });
        new ResizeObserver(() => this.#resized()).observe(this.#view);
    }

    /** The first time, it brings back what a reload or a link left, or else opens the first example. */
    show() {
        if (this.#started) return this.#save();
        const draft = draftBeforeReload();
        if (draft) this.#change(async () => this.#restore(draft));
        else if (holdsState(location.hash)) this.openLink(location.hash);
        else this.#openExample(Object.keys(EXAMPLES)[0]);
        this.#started = true;
    }

    /** @param {string} fragment */
    openLink(fragment) {
        if (!holdsState(fragment)) return;
        this.#started = true;
        this.#change(async () => this.#restore(await stateIn(fragment)));
    }

    /** @param {File[]} files A model and its side files, a ZIP, an environment, or a request. */
    open(files) {
        this.#change(async () => {
            byId("model-facts").textContent = `Reading ${nameOf(files)}…`;
            try {
                await this.#read(files);
            } catch (error) {
                throw new Error(`${nameOf(files)}: ${describeError(error)}`);
            }
        });
    }

    /** @param {File[]} files */
    async #read(files) {
        if (files.length === 1 && /\.json$/i.test(files[0].name)) {
            this.#editor.text = await readText(files[0]);
            return this.#typed();
        }
        const {asset} = await upload(files);
        keepUpload({files, asset});
        if (!isEnvironment(asset)) return this.#load(withLook(requestFor(asset), this.#chosenLook()), "");
        const request = parseRequest(this.#editor.text);
        if (!request) throw new Error("the request is not valid JSON; mend it, and drop the environment again");
        this.#write(withEnvironment(request, {image: asset.id}));
    }

    /** @param {string} name */
    #openExample(name) {
        this.#change(async () => this.#load(withLook(await loadExample(name), this.#chosenLook()), name));
    }

    /** The look carries over to whatever is opened next. */
    #chosenLook() {
        const look = parseRequest(this.#editor.text)?.look;
        return look === "plain" || look === "traced" ? look : FIRST_LOOK;
    }

    /**
     * @param {Request} request
     * @param {string} example
     */
    #load(request, example) {
        this.#begin(example, request.camera);
        const fills = isScalable(request) && this.#view.clientWidth;
        this.#filledSize = fills ? sizeToFill(this.#view, request) : undefined;
        this.#write({...this.#filledSize, ...request, ...this.#filledSize});
    }

    /** @param {State} state */
    #restore({text, example, fills, home}) {
        const {width, height} = parseRequest(text) ?? {};
        this.#begin(Object.hasOwn(EXAMPLES, example) ? example : "", home);
        this.#filledSize = fills && width && height ? {width, height} : undefined;
        this.#editor.text = text;
        if (!this.#resized()) this.#follow();
    }

    /**
     * @param {string} example
     * @param {Camera | undefined} home
     */
    #begin(example, home) {
        clearTimeout(this.#typing);
        this.#examples.value = example;
        this.#homeCamera = home;
        this.#inspector.close();
        this.#editor.scrollToTop();
    }

    /** @param {() => Promise<void>} change */
    #change(change) {
        this.#changes = this.#changes.then(change).catch((error) => {
            this.#settings.show(parseRequest(this.#editor.text));
            this.#report(error);
        });
    }

    /** @param {Edit} edit */
    #edit(edit) {
        this.#change(async () => {
            const {text} = this.#editor;
            const request = parseRequest(text);
            const edited = request && await withUploads(text, () => edit(request));
            if (edited && text === this.#editor.text) this.#write(edited);
        });
    }

    /** @param {Request | undefined} request */
    #fills(request) {
        const size = this.#filledSize;
        return Boolean(size && request?.width === size.width && request.height === size.height);
    }

    /**
     * @param {Request} request
     * @returns {Size | undefined} The size that it should now have, if it follows the window.
     */
    #fit(request) {
        const fits = this.#view.clientWidth && isScalable(request) && this.#fills(request);
        return fits ? sizeToFill(this.#view, request) : undefined;
    }

    /** @param {Request} request */
    #write(request) {
        const size = this.#fit(request);
        this.#filledSize = size ?? this.#filledSize;
        this.#editor.text = formatJson({...request, ...size});
        this.#follow();
    }

    /** @returns {boolean} Whether it rewrote the request. */
    #resized() {
        const request = parseRequest(this.#editor.text);
        const size = request && this.#fit(request);
        if (!size || (size.width === request.width && size.height === request.height)) return false;
        this.#write(request);
        return true;
    }

    #typed() {
        this.#examples.value = "";
        this.#homeCamera = parseRequest(this.#editor.text)?.camera;
        this.#save();
        clearTimeout(this.#typing);
        this.#typing = setTimeout(() => this.#follow(), TYPING_PAUSE_MS);
    }

    /** Brings all else into line with the text. */
    #follow() {
        this.#settings.show(parseRequest(this.#editor.text));
        this.#save();
        this.#redraw();
    }

    /** @returns {State} */
    #state() {
        const {text} = this.#editor;
        const fills = this.#fills(parseRequest(text));
        return {text, example: this.#examples.value, fills, home: this.#homeCamera};
    }

    #save() {
        const state = this.#state();
        clearTimeout(this.#addressing);
        if (!state.text) return;
        saveDraft(state);
        const timer = this.#addressing = setTimeout(async () => {
            const fragment = await fragmentFor(state);
            if (timer === this.#addressing && this.#view.clientWidth)
                history.replaceState(null, "", fragment || location.pathname);
        }, ADDRESS_PAUSE_MS);
    }

    async #copyLink() {
        const fragment = await fragmentFor(this.#state());
        if (fragment) copy(new URL(fragment, location.href).href);
        else toast("The request is too long for a link");
    }

    async #draw() {
        const {text} = this.#editor;
        try {
            const reply = await withUploads(text, () => call("v1/render", text));
            const request = parseRequest(text) ?? {};
            await showPicture(request, reply);
            byId("render-problem").replaceChildren();
            this.#inspector.follow(request);
            await this.#settings.learnModel(request);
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
        const uploads = uploadsIn(text).map(({files}) => curlUpload(files.map((file) => file.name)));
        return uploads.join("") + curlPost("v1/render", text, fileNameOf(parseRequest(text) ?? {}));
    }
}
