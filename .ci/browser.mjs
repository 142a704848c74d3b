// Prices in headless Chromium, straight from dist/ with no bundler, and checks what the page loads.
import assert from "node:assert";
import { existsSync, readFileSync } from "node:fs";
import { createServer } from "node:http";
import { delimiter, join } from "node:path";
import { chromium } from "playwright-core";
import { price } from "../dist/pricing/index.js";

const served = [];
const server = createServer((request, response) => {
  const file = join("dist", new URL(request.url, "http://localhost").pathname);
  if (!file.endsWith(".js")) return response.setHeader("content-type", "text/html").end("<title>fheston</title>");
  served.push(readFileSync(file, "utf8"));
  response.setHeader("content-type", "text/javascript").end(served.at(-1));
});
await new Promise((listening) => server.listen(0, "127.0.0.1", listening));

const onPath = process.env.PATH.split(delimiter).map((folder) => join(folder, "chromium"));
const browser = await chromium.launch({
  executablePath: process.env.CHROMIUM ?? onPath.find(existsSync),
  args: ["--disable-quic"],
});
try {
  const page = await browser.newPage();
  await page.goto(`http://127.0.0.1:${server.address().port}/`);
  async function check(options) {
    const inBrowser = await page.evaluate(async (given) => (await import("/pricing/index.js")).price(given), options);
    const inNode = await price(options);
    assert.equal(inBrowser.inputs.engine, "simd");
    assert(Math.abs(inBrowser.results[0].price - inNode.results[0].price) < 1e-12);
    assert.equal(page.workers().length, 0);
  }
  const loaded = (library) =>
    served.some((source) => new RegExp(`node_modules/${library}|from "${library}`).test(source));
  await check({ threads: 2, model: { rho: -0.7 }, paths: 20_000 });
  await check({ tolerance: 1e-6 });
  assert.deepEqual(["mathjs", "fast-check", "tinybench", "@observablehq", "piscina", "zod"].filter(loaded), []);
  await check({ model: { sigma: "0.1+0.3*sqrt(y)" }, paths: 2000 });
  assert(loaded("mathjs"));
  console.log(`Chromium ${browser.version()} gives Node's prices.`);
} finally {
  await browser.close();
  server.close();
}
