/** Files and folders dropped anywhere on the page. */
import {describeError} from "./api.js";
import {byId} from "./dom.js";
import {toast} from "./toast.js";

const MAX_FILES = 1000;

/**
 * Adds the files in and under an entry, each named by its path, and leaves out hidden ones.
 * @param {FileSystemEntry} entry
 * @param {File[]} files
 */
async function collect(entry, files) {
    if (entry.name.startsWith(".")) return;
    if (entry.isFile) {
        if (files.length === MAX_FILES) throw new Error(`that is over ${MAX_FILES} files; drop a ZIP instead`);
        /** @type {File} */
        const file = await new Promise((...ends) => /** @type {FileSystemFileEntry} */ (entry).file(...ends));
        files.push(new File([file], entry.fullPath.slice(1), {type: file.type}));
        return;
    }
    const reader = /** @type {FileSystemDirectoryEntry} */ (entry).createReader();
    for (;;) {
        /** @type {FileSystemEntry[]} */
        const batch = await new Promise((...ends) => reader.readEntries(...ends));
        if (!batch.length) return;
        for (const child of batch) await collect(child, files);
    }
}

/** @param {DataTransfer} transfer */
async function filesOf(transfer) {
    const entries = [...transfer.items].flatMap((item) => item.webkitGetAsEntry() ?? []);
    if (!entries.some((entry) => entry.isDirectory)) return [...transfer.files];
    /** @type {File[]} */
    const files = [];
    for (const entry of entries) await collect(entry, files);
    return files;
}

/** @param {(files: File[]) => void} dropped */
export function watchDrops(dropped) {
    const cover = byId("drop");
    // Unless both are taken, a quick drop makes the browser open the file itself.
    for (const type of /** @type {const} */ (["dragenter", "dragover"])) {
        addEventListener(type, (event) => {
            if (!event.dataTransfer?.types.includes("Files")) return;
            event.preventDefault();
            cover.hidden = false;
        });
    }
    cover.addEventListener("dragleave", () => { cover.hidden = true; });
    addEventListener("drop", async (event) => {
        if (!event.dataTransfer?.types.includes("Files")) return;
        event.preventDefault();
        cover.hidden = true;
        try {
            const files = await filesOf(event.dataTransfer);
            if (files.length) dropped(files);
            else toast("That folder has no files");
        } catch (error) {
            toast(`Nothing was opened: ${describeError(error)}`);
        }
    });
}
