// Runs `bhat report`, and opens its page from disk in the system's Chromium.
/* global document, history */
const { execFileSync } = require("node:child_process");
const fs = require("node:fs");
const path = require("node:path");
const { pathToFileURL } = require("node:url");
const { chromium } = require("../../tools/command/dashboard/node_modules/playwright-core");

/** Returns the page's URL. */
function report(folder) {
  if (!process.env.BHAT) throw new Error("Set BHAT to the path of the bhat command.");
  execFileSync(path.resolve(process.env.BHAT), ["report", folder], { stdio: "pipe" });
  return pathToFileURL(path.join(folder, "index.html")).href;
}

function launch() {
  const onPath = process.env.PATH.split(path.delimiter).map((folder) => path.join(folder, "chromium"));
  const executablePath = process.env.CHROMIUM ?? onPath.find((file) => fs.existsSync(file));
  if (!executablePath) throw new Error("There is no chromium on PATH. Install it, or set CHROMIUM.");
  return chromium.launch({ executablePath, args: ["--disable-gpu", "--disable-quic"] });
}

/** Opens a page, and lists in `complaints` each console message, exception and request for another file. */
async function watchedPage(browser, url, options = {}) {
  const page = await browser.newPage(options);
  const complaints = [];
  page.on("console", (message) => complaints.push(message.text()));
  page.on("pageerror", (error) => complaints.push(error.stack));
  page.on("request", (request) => request.url().split("#")[0] === url || complaints.push(request.url()));
  await page.goto(url);
  return { page, complaints };
}

/** Waits until the view in the hash is drawn, charts and all. */
async function drawn(page) {
  // The page marks each history entry once it has drawn it.
  await page.waitForFunction(() => history.state && document.querySelector("main").ariaBusy === "false");
}

module.exports = { report, launch, watchedPage, drawn };
