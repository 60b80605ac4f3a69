/** Starts the two tabs, and hands each dropped file to the one that takes it. */
import {CalibrateTab} from "./calibrate/tab.js";
import {call} from "./common/api.js";
import {byId} from "./common/dom.js";
import {watchDrops} from "./common/drop.js";
import {watchTabs} from "./common/tabs.js";
import {RenderTab} from "./render/tab.js";

/** Not all of image/*: systems file some model formats under it. */
const PHOTO_TYPE = /^image\/(jpeg|png|webp|avif|gif|bmp|hei[cf]|tiff)$/;

const render = new RenderTab();
const calibrate = new CalibrateTab();
const showTab = watchTabs((name) => (name === "render" ? render : calibrate).show());

watchDrops((files) => {
    if (files.length === 1 && (PHOTO_TYPE.test(files[0].type) || /\.fspy$/i.test(files[0].name))) {
        calibrate.open(files[0]);
        showTab("calibrate");
    } else {
        showTab("render");
        render.open(files);
    }
});

async function describeServer() {
    const {version, simd, threads} = await (await call("v1/info")).json();
    byId("server").textContent = `${version} · ${simd} · ${threads} thread${threads === 1 ? "" : "s"}`;
}

const followAddress = () => showTab(location.hash === "#calibrate" ? "calibrate" : "render");
addEventListener("hashchange", () => {
    render.openLink(location.hash);
    followAddress();
});
followAddress();
// Whatever stops this stops the first picture too, and is reported there.
describeServer().catch(() => {});
