// The built site, in Chromium. Run docs/site/build, and then `npm test` in docs/site.
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { after, describe, test } from "node:test";

import axe from "axe-core";

import { expectedOutput, FILES, PAGES, press, read, run, settled, start } from "./support.js";

const { visit, close } = await start();
after(close);

const PROSE = PAGES.filter((name) => !name.startsWith("source/"));
const CHAPTERS = PROSE.filter((name) => /^docs\/guide\/\d/.test(name));
const WITH_LABORATORY = CHAPTERS.filter((name) => read(name).includes('class="laboratory"'));
const PHONE = { width: 360, height: 740 };
const firstExample = (page) => page.locator(".example").first();

test("every link leads to a file of the site, and to a place that is in it", () => {
  const texts = new Map(PAGES.map((name) => [name, read(name)]));
  const broken = [];
  let checked = 0;
  for (const [name, html] of texts) {
    for (const [, tag, target] of html.matchAll(/<(\w+)[^<>]* (?:href|src)="([^"]*)"/g)) {
      const url = new URL(target, `site:/root/${name}`);
      if (url.protocol === "data:" || (tag === "a" && url.protocol === "https:")) continue;
      const file = url.pathname.replace("/root/", "");
      const place = decodeURIComponent(url.hash.slice(1));
      const hasPlace = !place || texts.get(file)?.includes(` id="${place}"`);
      if (url.protocol !== "site:" || !FILES.has(file) || !hasPlace) broken.push([name, target]);
      checked += 1;
    }
  }
  assert.deepEqual(broken, []);
  assert.ok(checked > PAGES.length);
});

test("every example of every chapter is marked to run, unless it needs Hypothesis", () => {
  assert.ok(CHAPTERS.length >= 11);
  for (const name of CHAPTERS) {
    const source = new URL(`../../../${name.replace(/html$/, "md")}`, import.meta.url);
    const blocks = readFileSync(source, "utf8").match(/^```pycon$.*?^```/gms);
    const count = blocks.filter((block) => !/(from|import) hypothesis/.test(block)).length;
    assert.equal(read(name).match(/data-kind="prompt"/g).length, count, name);
  }
});

describe("formulas are drawn, and examples print what the page shows", { concurrency: 2 }, () => {
  for (const name of PROSE) {
    test(name, () =>
      visit(name, async (page) => {
        assert.deepEqual(await page.locator(".math:not(:has(.katex))").allTextContents(), []);
        for (const example of await page.locator(".example").all()) {
          const listing = await example.locator(".highlight pre").textContent();
          const output = await run(example);
          if ((await example.getAttribute("data-kind")) === "prompt") {
            assert.match(output, expectedOutput(listing));
          } else {
            assert.doesNotMatch(output, /Traceback/);
          }
          if (/\.save\(".*\.svg"\)/.test(listing)) {
            await example.locator(".output img").first().evaluate((picture) => picture.decode());
          }
        }
      }),
    );
  }
});

test("the front page has an example on its first screen, and says that it can be run", () =>
  visit("index.html", async (page) => {
    const status = firstExample(page).getByRole("status");
    assert.match(await status.textContent(), /run in your browser/);
    const { y, height } = await status.boundingBox();
    assert.ok(y + height < page.viewportSize().height);
  }));

test("an example runs those before it, and gives the same digits each time", () =>
  visit("index.html", async (page) => {
    const [first, second] = await page.locator(".example").all();
    await press(first, "Edit");
    await first.getByRole("textbox").fill("from random import Random\nrng = Random(1)");
    assert.equal(await run(second, "round(rng.random(), 4)"), "0.1344\n");
    assert.equal(await run(second), "0.1344\n");
    await first.getByRole("textbox").fill("rng = 7");
    assert.equal(await run(second, "rng"), "7\n");
  }));

test("an edited example shows its warnings, tracebacks and pictures, and Reset restores it", () =>
  visit("index.html", async (page) => {
    const example = firstExample(page);
    await run(example, "import mcref as mc\nresult = mc.estimate(abs, mc.Cauchy(), rng=1)");
    assert.match(await example.locator(".warning").textContent(), /ReliabilityWarning/);
    assert.match(await run(example, "1 / 0"), /^Traceback.*ZeroDivisionError/s);
    assert.match(await run(example, "1 +"), /SyntaxError/);
    assert.match(await run(example, "input()"), /Error/);
    assert.match(await run(example, "def f(): f()\nf()"), /RecursionError/);

    assert.equal(await run(example, "print('<b>bold</b>')"), "<b>bold</b>\n");
    const svg = '<svg xmlns="http://www.w3.org/2000/svg" onload="console.error(1)"/>';
    await run(example, `import mcref\nmcref.plots.Figure('${svg}')`);
    await example.locator(".output img").evaluate((picture) => picture.decode());

    await press(example, "Reset");
    assert.equal(await example.locator(".output > *").count(), 0);
    assert.match(await run(example), /^0\.1138 /);
  }));

test("Python loads on the first click, and Stop ends an endless loop", () =>
  visit("index.html", async (page) => {
    const example = firstExample(page);
    await press(example, "Edit");
    await example.getByRole("textbox").fill("while True:\n    print('again')");
    assert.equal(page.workers().length, 0);
    await press(example, "Run");
    await example.getByText("The output is too long").waitFor();
    await press(example, "Stop");
    assert.equal(await settled(example), "stopped");
    assert.equal(await run(example, "6 * 7"), "42\n");
  }));

for (const file of ["worker.js", "pyodide.asm.wasm", "python_stdlib.zip"]) {
  test(`without ${file} the page says that Python cannot load, and can try again`, () =>
    visit(
      "index.html",
      async (page) => {
        const example = firstExample(page);
        await page.context().route(`**/${file}`, (route) => route.fulfill({ status: 404 }));
        await press(example, "Run");
        assert.equal(await settled(example), "failed");
        assert.match(await example.getByRole("status").textContent(), /could not load/);
        assert.ok(await example.locator(".highlight").isVisible());
        await page.context().unroute(`**/${file}`);
        assert.equal(await run(example, "6 * 7"), "42\n");
      },
      { errorsAreExpected: true },
    ));
}

test("a listing, a command and a process pool have no button", () =>
  visit("docs/checkpoints.html", async (page) => {
    const pool = { hasText: "ProcessPoolExecutor" };
    assert.ok(await page.locator(".highlight", pool).count());
    assert.equal(await page.locator(".example", pool).count(), 0);
    assert.ok(PROSE.every((name) => !/data-code="(# mcref\/|\$ )/.test(read(name))));
  }));

test("an example can be edited and run by keyboard", () =>
  visit("index.html", async (page) => {
    const example = firstExample(page);
    await example.locator("pre").focus();
    for (const key of ["Tab", "Tab", "Enter", "Control+A"]) await page.keyboard.press(key);
    await page.keyboard.type("6 * 7");
    await page.keyboard.press("Control+Enter");
    assert.equal(await settled(example), "done");
    assert.equal(await example.locator(".output").textContent(), "42\n");
  }));

test("five chapters have a laboratory, and one page lists them", () => {
  assert.equal(WITH_LABORATORY.length, 5);
  for (const name of WITH_LABORATORY) {
    assert.ok(read("docs/guide/laboratories.html").includes(`${name.split("/").at(-1)}#laboratory`));
    assert.doesNotMatch(read(name), /To use it, open/);
  }
});

for (const name of WITH_LABORATORY) {
  test(`each control redraws the laboratory of ${name}`, () =>
    visit(name, async (page) => {
      const laboratory = page.locator(".laboratory");
      async function pictureAfter(action) {
        const before = await laboratory.locator("img").getAttribute("src");
        await action();
        assert.equal(await settled(laboratory), "done");
        const picture = await laboratory.locator("img").getAttribute("src");
        assert.ok(picture !== before, "the picture did not change");
        return picture;
      }
      for (const slider of await laboratory.getByRole("slider").all()) {
        const wanted = await pictureAfter(() => slider.press("ArrowLeft"));
        const position = Number(await slider.inputValue());
        await pictureAfter(() => slider.press("End"));
        // A drag that outruns Python must end at its last position.
        const dragged = await pictureAfter(() =>
          slider.evaluate(async (input, last) => {
            for (const value of [0, last + 1, 0, last]) {
              input.value = value;
              input.dispatchEvent(new Event("input", { bubbles: true }));
              await new Promise((resolve) => setTimeout(resolve));
            }
          }, position),
        );
        assert.ok(dragged === wanted, "the picture is not of the last setting");
      }
      await pictureAfter(() => press(laboratory, "New seed"));
      for (const box of await laboratory.getByRole("textbox").all()) {
        await box.fill("sine(x)");
        assert.equal(await settled(laboratory), "failed");
        assert.match(await laboratory.locator(".status").textContent(), /did you mean 'sin'/);
        await pictureAfter(() => box.fill("sin(x)"));
      }
    }));
}

test("a laboratory's old picture is faint while Python loads", () =>
  visit(WITH_LABORATORY[0], async (page) => {
    const laboratory = page.locator(".laboratory");
    const opacity = () => laboratory.locator("img").evaluate((img) => getComputedStyle(img).opacity);
    const whileLoading = await laboratory.evaluate((element) => {
      element.querySelector("[name=reseed]").click();
      return getComputedStyle(element.querySelector("img")).opacity;
    });
    assert.ok(whileLoading < 0.5);
    assert.equal(await settled(laboratory), "done");
    assert.equal(await opacity(), "1");
  }));

test("search finds a chapter, and a link to the source leads to highlighted code", () =>
  visit("index.html", async (page) => {
    await page.getByRole("link", { name: "generators/lcg.py" }).first().click();
    await page.locator(".highlight .nc", { hasText: "LCG" }).waitFor();
    await page.getByPlaceholder("Search").fill("antithetic");
    await page.keyboard.press("Enter");
    await page.locator("#search-results a[href*='variance-reduction']").first().waitFor();
  }));

const LOOKS = {
  "a desktop": {},
  "a phone in dark mode": { viewport: PHONE, colorScheme: "dark" },
};
const SAMPLES = ["index.html", "docs/api/mcref-methods.html", "source/mcref/generators/lcg-py.html"];
for (const [look, options] of Object.entries(LOOKS)) {
  for (const name of [...SAMPLES, ...WITH_LABORATORY.slice(1, 3)]) {
    test(`${name} fits ${look}, and axe-core finds nothing serious`, () =>
      visit(
        name,
        async (page) => {
          if (name === "index.html") {
            await run(firstExample(page), "import warnings\nwarnings.warn('!')\nprint(1)\n1 / 0");
          }
          await page.evaluate(axe.source);
          const { violations } = await page.evaluate("axe.run({ resultTypes: ['violations'] })");
          const serious = violations
            .filter(({ impact }) => impact === "serious" || impact === "critical")
            .map(({ id, nodes }) => `${id}: ${nodes[0].html} ${nodes[0].failureSummary}`);
          assert.deepEqual(serious, []);
          assert.ok(await page.evaluate(() => document.documentElement.scrollWidth <= innerWidth));
        },
        options,
      ));
  }
}
