// The built site, used as a student would. Screenshots go to target/screenshots/.

import assert from "node:assert/strict";
import { readFileSync, readdirSync, statSync, writeFileSync } from "node:fs";
import { after, afterEach, test } from "node:test";
import { blank, click, desktop, downloaded, frames, mishaps, open, press, says, site, stop } from "./browser.js";

const shoot = (page, name) => page.screenshot({ path: `target/screenshots/${name}.png` });
const saved = async (page) => (await downloaded(page, () => press(page, "Control+s"))).text;
const tau = (scenario) => Number(scenario.match(/tau_s: ([\d.]+)/)[1]);

after(stop);
afterEach(() => assert.deepEqual(mishaps.splice(0), []));

test("the whole download is under 6 MB", () => {
    const files = readdirSync("target/web", { recursive: true }).map((name) => statSync(`target/web/${name}`));
    const bytes = files.filter((file) => file.isFile()).reduce((sum, file) => sum + file.size, 0);
    assert.ok(bytes < 6e6, `${bytes} bytes`);
});

test("a jam forms, a slider is dragged, and its link opens the same scenario", async () => {
    const page = await open(site);
    await says(page, /stop-and-go/);
    await page.mouse.move(40, 678);
    await frames(page);
    await page.mouse.down();
    await frames(page);
    await page.mouse.move(120, 678, { steps: 3 });
    await frames(page);
    await page.mouse.up();
    await frames(page);
    await press(page, "c");
    await says(page, /link is on the clipboard/);
    await shoot(page, "laptop");
    const [link, scenario] = [await page.evaluate(() => navigator.clipboard.readText()), await saved(page)];
    assert.ok(link.startsWith(`${site}#v1.`) && page.url() === link && tau(scenario) > 20, link);
    assert.equal(desktop("show", link), scenario);

    await page.goto("about:blank");
    await page.goto(site);
    await says(page, /\d\d:\d\d/);
    assert.equal(await saved(page), scenario, "the tuning is remembered");
    await page.close();

    const other = await open(link);
    assert.equal(await saved(other), scenario);
    await click(other, 400, 560, "right");
    const figure = await downloaded(other, () => click(other, 440, 618));
    assert.equal(figure.name, "phantom-jam.svg");
    assert.ok(figure.text.includes("Time (min)") && tau(figure.text) === tau(scenario));
    await other.close();
});

test("where the browser will not copy, the link is shown selected", async () => {
    const page = await blank();
    await page.addInitScript(() => (navigator.clipboard.writeText = () => Promise.reject(new Error("not allowed"))));
    await page.goto(site);
    await says(page, / \d\d:\d\d /);
    await press(page, "c");
    await page.getByText("It is selected").waitFor();
    await shoot(page, "copying");
    const selected = await page.evaluate(() => {
        const { value, selectionStart, selectionEnd } = document.activeElement;
        return value.slice(selectionStart, selectionEnd);
    });
    assert.ok(selected.startsWith(`${site}#v1.`) && selected === page.url(), selected);
    assert.doesNotMatch(await says(page, /./), /clipboard/);
    await page.getByRole("button", { name: "Copy" }).click();
    await says(page, /link is on the clipboard/);
    assert.equal(await page.evaluate(() => navigator.clipboard.readText()), selected);
    await page.close();
});

test("the jam is the desktop's", async (context) => {
    const page = await open(site);
    await press(page, "+", "+", "+", "+");
    const told = await says(page, / ([3-5]\d|\d+:\d\d):\d\d /);
    await press(page, "Space");
    const wave = -Number(told.match(/waves: ([\d.]+) km\/h upstream/)[1]);
    assert.ok(Math.abs(wave - JSON.parse(desktop("run", "phantom-jam", "--json")).wave_speed_kmh) < 0.1, told);
    await click(page, 26, 12);
    await click(page, 60, 230);
    const fields = await downloaded(page, () => click(page, 260, 216));
    desktop("run", "phantom-jam", "--out", "target/screenshots/desktop.csv");
    const atTheEnd = (table) => table.split("\n").map((row) => row.split(",").map(Number)).filter((row) => row[0] === 1800);
    const [own, theirs] = [fields.text, readFileSync("target/screenshots/desktop.csv", "utf8")].map(atTheEnd);
    assert.ok(own.length === 500 && theirs.length === 500, fields.name);
    const worst = Math.max(...own.map((row, cell) => Math.abs(row[2] - theirs[cell][2])));
    context.diagnostic(`the densities differ by up to ${worst} per km`);
    assert.ok(worst < 0.01);
    await page.close();
});

test("files are chosen and dropped, and links come and go", async () => {
    const page = await open(desktop("link", "lwr", "--site", site).trim());
    await says(page, /A wave becomes a shock/);
    page.on("filechooser", (chooser) => chooser.setFiles("presets/on-ramp.ron"));
    await frames(page);
    await press(page, "Control+o");
    await says(page, /· on-ramp ·/);
    const drop = (files) =>
        page.evaluate((files) => {
            const dataTransfer = new DataTransfer();
            Object.entries(files).forEach(([name, text]) => dataTransfer.items.add(new File([text], name)));
            document.getElementById("window").dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true }));
        }, files);
    await drop({ "mine.ron": "(tau_s: -1)" });
    await says(page, /mine.ron.*tau_s/);
    await drop({
        "node.csv": "node_id,x_coord,y_coord\n1,0,0\n2,1000,0\n",
        "link.csv": "link_id,from_node_id,to_node_id,directed,length,lanes,free_speed\n7,1,2,true,1000,2,100\n",
        "config.csv": "long_length,speed\nm,kmh\n",
    });
    await says(page, /there is no demand.csv/i);
    await page.goto(desktop("link", "ring-experiment", "--site", site).trim());
    await says(page, /22 cars on a circle/);
    await page.close();
});

test("a typed model comes by link, runs, and is edited", async () => {
    const typed = "--set=acceleration_formula=(Vₑ − V)/τ - Theta0*rho_x/rho + 500[m^2/s]*V_xx";
    const page = await open(desktop("link", "kuhne", "--set=model=custom-fluid", typed, "--site", site).trim());
    await says(page, /stop-and-go/);
    await press(page, "2");
    await frames(page);
    await click(page, 500, 95);
    await press(page, "Control+a");
    await page.keyboard.type("(Ve - V)/tau + V0*V_x", { delay: 30 });
    await frames(page);
    await press(page, "Escape");
    await shoot(page, "formula");
    assert.match(await saved(page), /acceleration_formula: "\(Ve - V\)\/tau \+ V0\*V_x"/);
    await page.close();
});

test("homework comes by link with the desktop's numbers, outlasts a reload, and is handed in", async () => {
    const lesson = "tests/fixtures/lesson-version-2.ron";
    const right = desktop("lessons", lesson, "--solve", "Zoë B").match(/1,answer,(.*)/)[1];
    const page = await open(desktop("link", lesson, "--site", site).trim());
    await frames(page);
    await page.keyboard.insertText("Zoë B");
    await press(page, "Enter");
    await click(page, 70, 199);
    await page.keyboard.type(right.replace(".", ","), { delay: 30 });
    await press(page, "Enter");
    await click(page, 88, 679);
    await page.reload();
    await says(page, / \d\d:\d\d /);
    await frames(page);
    await shoot(page, "homework");
    await click(page, 136, 679);
    const handIn = await downloaded(page, () => click(page, 80, 234));
    assert.equal(handIn.name, "Zoë B - A queue at a bottleneck.html");
    writeFileSync("target/screenshots/hand-in.html", handIn.text);
    assert.match(desktop("grade", lesson, "target/screenshots/hand-in.html"), new RegExp(`"Zoë B",1,${right},${right},1`));
    await page.close();
});

test("a damaged link gives a message and the default scenario", async () => {
    const page = await open(desktop("link", "lwr", "--site", site).slice(0, -20));
    await says(page, /The phantom jam.*damaged or cut short/);
    await page.close();
});

test("a German phone gets German, and a finger moves a slider", async () => {
    const phone = { viewport: { width: 390, height: 750 }, deviceScaleFactor: 2, hasTouch: true, isMobile: true, locale: "de-AT" };
    const page = await open(site, phone);
    await says(page, /Stau aus dem Nichts.*Stop-and-go · Wellen: \d+,\d km/);
    await shoot(page, "phone");
    const touch = await page.context().newCDPSession(page);
    for (const [type, x] of [["touchStart", 30], ["touchMove", 60], ["touchMove", 90], ["touchEnd"]]) {
        await touch.send("Input.dispatchTouchEvent", { type, touchPoints: x ? [{ x, y: 594 }] : [] });
        await frames(page);
    }
    assert.ok(tau(await saved(page)) > 20);
    await page.close();
});

test("it runs inside a course's page", async () => {
    const page = await blank();
    await page.goto(new URL("..", site).href);
    await says(page.frames()[1], /stop-and-go/);
    await page.close();
});

test("without WebGL the page says so", async () => {
    const page = await blank();
    await page.addInitScript(() => (HTMLCanvasElement.prototype.getContext = () => null));
    await page.goto(site);
    await page.getByText("draws with WebGL").waitFor();
    await page.close();
});
