// How fast the built site plays the default ring: node benches/browser.mjs, after tests/web/run.

import { open, press, says, site, stop } from "../tests/web/browser.js";

/** @typedef {import("playwright-core").Page} Page */

/** The simulated and the real time, in seconds. @param {Page} page @returns {Promise<[number, number]>} */
async function clocks(page) {
    const shown = (await says(page, /\d:\d/)).match(/[\d:]{5,}/)[0];
    return [shown.split(":").reduce((sum, part) => 60 * sum + Number(part), 0), performance.now() / 1000];
}

const page = await open(site);
for (const pace of ["×300", "fastest"]) {
    await press(page, "+", "+");
    const before = await clocks(page);
    await page.waitForTimeout(15_000);
    const after = await clocks(page);
    console.log(`asked for ${pace}: ${Math.round((after[0] - before[0]) / (after[1] - before[1]))} times real time`);
}
await stop();
