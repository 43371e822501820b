// Serves the built site from a subfolder, and drives it in Chromium. CHROMIUM and JAMLAB name other programs.

import { execFileSync } from "node:child_process";
import { existsSync } from "node:fs";
import { readFile } from "node:fs/promises";
import { createServer } from "node:http";
import { delimiter, extname, join } from "node:path";
import { chromium } from "playwright-core";

/** @typedef {import("playwright-core").Page} Page */

const FOLDER = "/course/week-3/";
const TYPES = { ".html": "text/html", ".js": "text/javascript", ".svg": "image/svg+xml" };
/** Only keeps a broken test from hanging. */
export const PATIENCE_MS = 240_000;

const server = createServer(async (request, response) => {
    const { pathname } = new URL(request.url, "http://localhost");
    const file = pathname.slice(FOLDER.length) || "index.html";
    if (pathname === "/course/") {
        response.setHeader("content-type", "text/html");
        return response.end('<h1>Week 3</h1><iframe src="week-3/" width="1100" height="600"></iframe>');
    }
    const bytes = pathname.startsWith(FOLDER) && (await readFile(join("target/web", file)).catch(() => null));
    response.writeHead(bytes ? 200 : 404, { "content-type": TYPES[extname(file)] ?? "application/octet-stream" });
    response.end(bytes || "");
});
await new Promise((resolve) => server.listen(0, "127.0.0.1", resolve));
export const site = `http://127.0.0.1:${server.address().port}${FOLDER}`;

const executablePath = process.env.CHROMIUM ?? process.env.PATH.split(delimiter).map((folder) => join(folder, "chromium")).find(existsSync);
if (!executablePath) {
    throw new Error("chromium is not on the path. Install it, or name it in CHROMIUM");
}
const browser = await chromium.launch({ executablePath, args: ["--enable-unsafe-swiftshader", "--disable-quic"] });

/** Errors of the pages, and requests that leave the server. @type {string[]} */
export const mishaps = [];

/** @returns {Promise<void>} */
export async function stop() {
    await browser.close();
    server.close();
}

/** The desktop program's output. @param {string[]} words @returns {string} */
export function desktop(...words) {
    return execFileSync(process.env.JAMLAB ?? "target/debug/jamlab", words, { encoding: "utf8" });
}

/** A page in a browser that has seen nothing yet. @param {object} options @returns {Promise<Page>} */
export async function blank(options = {}) {
    const permissions = ["clipboard-read", "clipboard-write"];
    const context = await browser.newContext({ viewport: { width: 1280, height: 720 }, locale: "en-GB", permissions, ...options });
    context.setDefaultTimeout(PATIENCE_MS);
    const page = await context.newPage();
    page.on("pageerror", (error) => mishaps.push(String(error)));
    page.on("request", (request) => request.url().includes(new URL(site).origin) || mishaps.push(request.url()));
    return page;
}

/** @param {string} address @param {object} options @returns {Promise<Page>} */
export async function open(address, options = {}) {
    const page = await blank(options);
    await page.goto(address);
    await says(page, / \d\d:\d\d /);
    return page;
}

/** What the window tells a screen reader, once it matches. @param {Page} page @param {RegExp} pattern @returns {Promise<string>} */
export async function says(page, pattern) {
    const told = await page.waitForFunction((pattern) => {
        const text = document.getElementById("window")?.ariaLabel ?? "";
        return pattern.test(text) && text;
    }, pattern);
    return told.jsonValue();
}

/** @param {Page} page @returns {Promise<void>} */
export async function frames(page) {
    for (let count = 0; count < 4; count++) {
        await page.evaluate(() => new Promise(requestAnimationFrame));
    }
}

/** @param {Page} page @param {number} x @param {number} y @param {"left" | "right"} button @returns {Promise<void>} */
export async function click(page, x, y, button = "left") {
    await page.mouse.move(x, y);
    await frames(page);
    await page.mouse.click(x, y, { button });
    await frames(page);
}

/** @param {Page} page @param {string[]} keys @returns {Promise<void>} */
export async function press(page, ...keys) {
    for (const key of keys) {
        await page.keyboard.press(key);
        await frames(page);
    }
}

/** The file that `ask` makes the page offer. @param {Page} page @param {() => Promise<void>} ask @returns {Promise<{name: string, text: string}>} */
export async function downloaded(page, ask) {
    const [download] = await Promise.all([page.waitForEvent("download"), ask()]);
    return { name: download.suggestedFilename(), text: await readFile(await download.path(), "utf8") };
}
