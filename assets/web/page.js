// The browser's side of src/page.rs.

const byId = (/** @type {string} */ id) => document.getElementById(id);

/** @type {(files: File[]) => Promise<void>} */
let takeFiles = async () => {};

/** @returns {HTMLElement} */
export function canvas() {
    return byId("window");
}

/** @param {string} message @param {string} cause @returns {void} */
export function fail(message, cause) {
    document.dispatchEvent(new CustomEvent("jamlab-message", { detail: { message, cause } }));
}

/** @param {() => void} leave @returns {void} */
export function started(leave) {
    document.addEventListener("visibilitychange", () => document.hidden && leave());
    addEventListener("pagehide", () => leave());
    canvas().focus({ preventScroll: true });
    byId("message").hidden = true;
}

/** @param {string} text @param {string} language @returns {void} */
export function describe(text, language) {
    canvas().setAttribute("aria-label", text);
    document.documentElement.lang = language;
}

/** @returns {string} */
export function address() {
    return location.href;
}

/** @param {string} link @returns {void} */
export function set_address(link) {
    try {
        history.replaceState(null, "", link.slice(link.indexOf("#")));
    } catch {
        // A sandboxed frame may not.
    }
}

/** @param {boolean} isOn @returns {void} */
export function set_full_screen(isOn) {
    const change = isOn ? document.documentElement.requestFullscreen?.() : document.exitFullscreen?.();
    // Where that is not allowed, the presentation fills the page.
    change?.catch(() => {});
}

/**
 * Plain http has no clipboard, and Safari copies only within a click's own handler, as that of this dialog is.
 * @param {string} text @param {() => void} done
 * @param {string} question @param {string} copy @param {string} close @returns {Promise<void>}
 */
export async function copy_text(text, done, question, copy, close) {
    try {
        await navigator.clipboard.writeText(text);
        return done();
    } catch {
        const [dialog, field] = [byId("copying"), byId("copying-text")];
        byId("copying-words").textContent = question;
        field.value = text;
        Object.assign(byId("copying-close"), { textContent: close, onclick: () => dialog.close() });
        const tryAgain = () => {
            field.select();
            if (document.execCommand("copy")) {
                dialog.close();
                done();
            }
        };
        Object.assign(byId("copying-copy"), { textContent: copy, onclick: tryAgain });
        // The window library listens on the document, and would take the keys and the copying for its own.
        dialog.onkeydown = dialog.onkeyup = dialog.oncopy = (event) => event.stopPropagation();
        dialog.onclose = () => canvas().focus({ preventScroll: true });
        dialog.showModal();
        field.select();
    }
}

/** @param {Uint8Array} png @param {() => void} done @param {() => void} downloaded @returns {Promise<void>} */
export async function copy_picture(png, done, downloaded) {
    // The bytes are the program's own, and last only for this call.
    const bytes = png.slice();
    try {
        await navigator.clipboard.write([new ClipboardItem({ "image/png": new Blob([bytes], { type: "image/png" }) })]);
        done();
    } catch {
        download("jamlab.png", bytes);
        downloaded();
    }
}

/** @param {string} name @param {Uint8Array} bytes @returns {void} */
export function download(name, bytes) {
    const link = document.createElement("a");
    link.href = URL.createObjectURL(new Blob([bytes], { type: "application/octet-stream" }));
    link.download = name;
    link.click();
    setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
}

/** @param {boolean} isFolder @returns {void} */
export function choose_files(isFolder) {
    const input = byId("files");
    Object.assign(input, { webkitdirectory: isFolder, value: "", onchange: () => takeFiles([...input.files]) });
    input.click();
}

/**
 * The files of a drop, and those directly inside a dropped folder.
 * @param {DataTransfer} transfer @returns {Promise<File[]>}
 */
async function droppedFiles(transfer) {
    const items = [...transfer.items].filter((item) => item.kind === "file");
    const files = [];
    for (const [entry, file] of items.map((item) => [item.webkitGetAsEntry(), item.getAsFile()])) {
        if (!entry?.isDirectory) {
            files.push(file);
            continue;
        }
        const reader = entry.createReader();
        for (let batch; (batch = await new Promise(reader.readEntries.bind(reader))).length; ) {
            for (const inner of batch.filter((inner) => inner.isFile)) {
                const own = await new Promise(inner.file.bind(inner));
                files.push(Object.assign(own, { folder: entry.name }));
            }
        }
    }
    return files;
}

/**
 * @param {number} mostBytes
 * @param {(path: string, size: number, bytes?: Uint8Array) => void} takeFile
 * @param {() => void} open
 * @param {(link: string) => void} takeLink
 * @returns {void}
 */
export function listen(mostBytes, takeFile, open, takeLink) {
    takeFiles = async (files) => {
        const pathOf = (/** @type {File} */ file) =>
            file.folder ? `${file.folder}/${file.name}` : file.webkitRelativePath || file.name;
        const wanted = files.filter((file) => pathOf(file).split("/").length <= 2);
        const total = wanted.reduce((sum, file) => sum + file.size, 0);
        for (const file of wanted) {
            const bytes = total <= mostBytes ? await file.arrayBuffer().catch(() => null) : null;
            takeFile(pathOf(file), total, bytes ? new Uint8Array(bytes) : undefined);
        }
        open();
    };
    // Before the window library, which would read a file of any size.
    addEventListener("dragover", (event) => event.preventDefault(), true);
    addEventListener(
        "drop",
        (event) => {
            event.preventDefault();
            event.stopPropagation();
            droppedFiles(event.dataTransfer).then(takeFiles);
        },
        true,
    );
    addEventListener("hashchange", () => location.hash.length > 1 && takeLink(location.href));
}

/** @param {string} key @returns {string | null} */
export function load(key) {
    return localStorage.getItem(key);
}

/** @param {string} key @param {string | undefined} text @returns {void} */
export function store(key, text) {
    text === undefined ? localStorage.removeItem(key) : localStorage.setItem(key, text);
}
