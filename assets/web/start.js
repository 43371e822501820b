// Loads the program, or says in words why this browser cannot run it.

import messages from "./messages.js";

const tags = navigator.languages.flatMap((tag) => [tag, tag.split("-")[0]]);
const language = tags.find((tag) => tag in messages) ?? "en";

/** @param {{message: string, cause?: string}} what @returns {void} */
function show({ message, cause = "" }) {
    document.documentElement.lang = language;
    document.getElementById("words").textContent = messages[language][message] ?? messages.en[message];
    document.getElementById("cause").textContent = cause;
    document.getElementById("message").hidden = false;
}

/** @returns {boolean} */
function hasSimd() {
    // A module that only declares a function of one v128.
    const bytes = [0, 97, 115, 109, 1, 0, 0, 0, 1, 5, 1, 0x60, 1, 0x7b, 0];
    return typeof WebAssembly === "object" && WebAssembly.validate(new Uint8Array(bytes));
}

/** @returns {boolean} */
function hasWebGl() {
    return ["webgl2", "webgl"].some((kind) => document.createElement("canvas").getContext(kind));
}

/**
 * Unpacked here, since a plain server would send all of it.
 * @returns {Promise<ArrayBuffer>}
 */
async function fetchProgram() {
    const response = await fetch(new URL("jamlab.wasm.gz", import.meta.url));
    if (!response.ok) {
        throw new Error(`${response.url}: ${response.status}`);
    }
    const bytes = await response.arrayBuffer();
    // Some servers have the browser unpack it already.
    const isPacked = new Uint8Array(bytes)[0] === 0x1f;
    const unpacked = () => new Blob([bytes]).stream().pipeThrough(new DecompressionStream("gzip"));
    return isPacked ? new Response(unpacked()).arrayBuffer() : bytes;
}

/**
 * While Chrome imitates a phone, it gives a canvas's size in the real screen's pixels, which would enlarge everything.
 * @returns {void}
 */
function mendImitatedPixels() {
    const prototype = ResizeObserverEntry.prototype;
    const told = Object.getOwnPropertyDescriptor(prototype, "devicePixelContentBoxSize")?.get;
    /** @this {ResizeObserverEntry} @returns {ResizeObserverSize[]} */
    function get() {
        const { width, height } = this.contentRect;
        const pixels = (/** @type {number} */ length) => ({ value: Math.round(length * devicePixelRatio) });
        const size = Object.create(ResizeObserverSize.prototype, { inlineSize: pixels(width), blockSize: pixels(height) });
        return Math.abs(told.call(this)[0].inlineSize - size.inlineSize) > 2 ? [size] : told.call(this);
    }
    if (told) {
        Object.defineProperty(prototype, "devicePixelContentBoxSize", { get });
    }
}

document.addEventListener("jamlab-message", (event) => show(event.detail));
if (!hasSimd() || typeof DecompressionStream !== "function") {
    show({ message: "page-old-browser" });
} else if (!hasWebGl()) {
    show({ message: "page-no-webgl" });
} else {
    show({ message: "page-loading" });
    mendImitatedPixels();
    Promise.all([import("./jamlab.js"), fetchProgram()])
        .then(([program, bytes]) => program.default({ module_or_path: bytes }))
        .catch((error) => show({ message: "page-not-loaded", cause: String(error) }));
}
