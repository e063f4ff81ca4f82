// The steps and controls of `pmatch explain -o FILE.html`. `../cli/page.rs` runs this file.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { after, test } from "node:test";
import { walk } from "./observe.js";
import { explain, inRepository, KMP, launch, patterns, WORKED } from "./support.js";
import { readTerminal } from "./terminal.js";

const SEARCHES = [
  ["naive", "-e", "aab", "--text", "acaabaaab"],
  ["fa", "-e", "ababaca", "--text", "abcabababacababaca"],
  KMP,
  ["bm", "-e", "example", "--text", "here is a simple examplexample"],
  WORKED,
  ["ac", ...patterns("he", "she", "his", "hers", "he"), "--text", "ushers hishe"],
  ["regex", "-e", "(a*b|ac)d", "--text", "aabd"],
  ["regex", "-e", "(é*)*?b", "--text", "ééxc"],
];

const { withPage, close } = await launch();
after(close);

const pick = (view, keys) => Object.fromEntries(keys.map((key) => [key, view[key]]));

function checkAgainstTerminal(args, views) {
  const [algorithm] = args;
  const { rows, links, steps, verdict } = readTerminal(explain(args), algorithm === "regex");
  const [opening, ...search] = views.filter((view) => view.chapter === "Search");
  const closing = search.pop();
  assert.ok(steps.length > 5);
  assert.deepEqual(
    search.map((view, index) => pick(view, Object.keys(steps[index]))),
    steps,
  );
  assert.equal(search.length, steps.length);
  assert.equal(closing.reason, verdict);
  assert.deepEqual(
    views.filter((view) => view.chapter === "Failure links").map((view) => view.reason),
    links,
  );
  assert.deepEqual(opening.rows, rows);
  if (algorithm !== "regex") assert.ok(verdict.endsWith(` with ${closing.tally}.`), closing.tally);

  const shifts = [];
  for (const view of search) {
    const found = view.reason.match(/MATCH at (\d+)|^ACCEPT/);
    if (found) shifts.push(found[1] ?? "0");
    assert.deepEqual(
      view.matches.map((match) => match.split(" at ")[1]),
      shifts,
    );
    checkLights(algorithm, view);
  }
}

/** What the reason names is what is lit. */
function checkLights(algorithm, { reason, lead, queue, current, used, usedInTables }) {
  const isLit = (part) => assert.ok(used.includes(part), `${reason}: ${used}`);
  const edge = reason.match(/(?:goto|δ)\((\d+), .\) = (\d+)/);
  const failure = reason.match(/(?:failure|π)\((\d+)\) = (\d+)/);
  const offer = reason.match(/good suffix (\d+)/);
  if (edge) isLit(`edge-${edge[1]}-${edge[2]}`);
  if (failure) isLit(`failure-${failure[1]}`);
  const entry = (algorithm === "fa" ? edge : failure)?.[2] ?? offer?.[1];
  if (entry) assert.ok(usedInTables.includes(entry), `${reason}: ${usedInTables}`);
  const state = {
    fa: lead,
    ac: lead,
    kmp: failure?.[2] ?? reason.match(/q = (\d+)/)?.[1],
    regex: queue[0] === "+" ? undefined : queue[0],
  }[algorithm];
  assert.deepEqual(current, state === undefined ? [] : [`state-${state}`], reason);
}

for (const args of SEARCHES) {
  test(`${args.join(" ")}: the terminal's steps, forward and back`, () =>
    withPage(args, {}, async (page) => {
      const views = await walk(page, "forward");
      checkAgainstTerminal(args, views);
      assert.deepEqual((await walk(page, "back")).reverse(), views);
    }));
}

test("the construction draws what each line of the course's trace says", () =>
  withPage(WORKED, {}, async (page) => {
    const views = await walk(page, "forward");
    const trace = readFileSync(inRepository("c_tests/worked-example.txt"), "utf8");
    assert.deepEqual(views.at(-1).trace, trace.trimEnd().split("\n"));
    assert.deepEqual(views[0].drawn, ["state-0"]);
    const linked = [...trace.matchAll(/f\((\d+)\)/g)].map((match) => match[1]);
    assert.deepEqual(views.find((view) => view.waiting.length > 0).waiting, linked);
    views.slice(1).forEach((view, before) => {
      assert.deepEqual(view.trace, [...views[before].trace, ...view.newTrace]);
      const made = view.newTrace.flatMap((line) => {
        const [first, second] = line.match(/\d+/g);
        if (line.startsWith("Allocating")) return `state-${first}`;
        if (line.startsWith("Setting")) return `failure-${first}`;
        return line.includes("->") ? `edge-${first}-${second}` : [];
      });
      for (const part of made) {
        assert.ok(view.drawn.includes(part) && !views[before].drawn.includes(part), part);
      }
    });
  }));

test("a failure link is found by a walk up the parent's links, and brings outputs", () =>
  withPage(["ac", ...patterns("abcd", "bce", "cf", "d")], {}, async (page) => {
    const reasons = (await walk(page, "forward")).map((view) => view.reason);
    assert.deepEqual(reasons.slice(-6, -1), [
      "failure(4): start at failure(3) = 6",
      "6 has no edge d: failure(6) = 8",
      "8 has no edge d: failure(8) = 0",
      "goto(0, d) = 10: failure(4) = 10",
      "output(4) = {abcd, d}",
    ]);
  }));

test("the DFA leaves its accepting state when the text goes on", () =>
  withPage(["regex", "-e", "(a*b|ac)d", "--text", "abdd"], {}, async (page) => {
    const [accepting, last, verdict] = (await walk(page, "forward")).slice(-3);
    assert.equal(accepting.aside, "Here the DFA is in state E.");
    assert.equal(last.reason, "no state is left; the DFA reads d and goes from E to the empty set");
    assert.equal(verdict.reason, "The text does not match.");
    assert.deepEqual([last.currentInTables, verdict.currentInTables], [[], []]);
  }));

test("the queue holds what the sentence has just put there", () =>
  withPage(["regex", "-e", "(a*b|ac)d", "--text", "abdd"], {}, async (page) => {
    const views = (await walk(page, "forward")).slice(1, 4);
    assert.deepEqual(
      views.map(({ reason, queueAfter }) => [reason, queueAfter.join(" ")]),
      [
        ["choice: 1 and 4 to the front", "1 4 +"],
        ["choice: 0 and 2 to the front", "0 2 4 +"],
        ["reads a: 1 to the back", "2 4 + 1"],
      ],
    );
  }));

test("a rule's move is written as an equation", () =>
  withPage(["kmp", "-e", "ababaca", "--text", "ababab"], {}, async (page) => {
    await page.locator("#slider").fill("6");
    assert.equal(await page.textContent(".offer .label"), "✓ q − π(q) = 2");
  }));

test("the keyboard, the slider and the chapters move through the steps", () =>
  withPage(WORKED, { reducedMotion: "no-preference" }, async (page) => {
    const step = async () => Number.parseInt(await page.textContent("#place"), 10);
    const last = Number(await page.getAttribute("#slider", "max"));
    for (const [key, expected] of [
      ["ArrowLeft", 0],
      ["ArrowRight", 1],
      ["PageDown", 2],
      ["PageUp", 1],
      ["End", last],
      ["ArrowRight", last],
      ["Home", 0],
    ]) {
      await page.keyboard.press(key);
      assert.equal(await step(), expected, key);
    }
    await page.locator("#slider").fill("7");
    await page.locator("#slider").press("ArrowRight");
    assert.equal(await step(), 8);
    await page.getByRole("button", { name: "Failure links" }).click();
    assert.equal(await page.textContent("#reason"), "depth 1 fails to the root");
  }));

test("the space bar presses the focused button, and else plays", () =>
  withPage(KMP, {}, async (page) => {
    const isPlaying = () => page.getAttribute("#play", "aria-pressed");
    await page.locator("#last").press(" ");
    assert.equal(await page.inputValue("#slider"), await page.getAttribute("#slider", "max"));
    assert.equal(await isPlaying(), "false");
    await page.locator("#last").blur();
    await page.keyboard.press(" ");
    assert.equal(await isPlaying(), "true");
  }));

test("the address leads back to its step", () =>
  withPage(KMP, {}, async (page) => {
    await page.locator("#slider").fill("5");
    await page.waitForURL(/#5$/);
    await page.reload();
    assert.equal(await page.inputValue("#slider"), "5");
  }));

test("it plays at the chosen speed, pauses, and stops at the end", () =>
  withPage(KMP, {}, async (page) => {
    await page.clock.install({ time: 0 });
    await page.clock.pauseAt(3_600_000);
    const stepAfter = async (milliseconds) => {
      await page.clock.runFor(milliseconds);
      return page.inputValue("#slider");
    };
    await page.click("#play");
    assert.equal(await stepAfter(3300), "3");
    await page.keyboard.press("+");
    assert.equal(await stepAfter(3300), "7");
    await page.keyboard.press(" ");
    assert.equal(await stepAfter(3300), "7");
    await page.selectOption("#speed", "8");
    await page.click("#play");
    assert.equal(await stepAfter(10_000), await page.getAttribute("#slider", "max"));
    assert.equal(await page.getAttribute("#play", "aria-pressed"), "false");
  }));

test("it follows the system's light or dark, until told otherwise", async () => {
  for (const colorScheme of ["light", "dark"]) {
    await withPage(KMP, { colorScheme }, async (page) => {
      const scheme = async () => {
        const ground = await page.evaluate(() => getComputedStyle(document.body).backgroundColor);
        return ground.match(/\d+/)[0] < 128 ? "dark" : "light";
      };
      assert.equal(await scheme(), colorScheme);
      await page.click("#theme");
      assert.notEqual(await scheme(), colorScheme);
    });
  }
});

test("any bytes stay text", async () => {
  const typed = String.raw`</script><!--<b>&lt;"\x00\xff`;
  for (const algorithm of ["naive", "fa", "kmp", "bm", "ac", "regex"]) {
    await withPage([algorithm, "--escapes", "-e", typed, "--text", typed], {}, async (page) => {
      await page.keyboard.press("End");
      assert.equal(await page.textContent("#patterns"), typed);
      assert.equal(await page.textContent("#matches"), `${typed} at 0`);
      assert.equal(await page.locator("b:not([id])").count(), 0);
    });
  }
});

test("there may be no text, an empty one, or one shorter than the pattern", async () => {
  for (const [args, last] of [
    [["bm", "-e", "abc"], "Add --text to see a search"],
    [["regex", "-e", "a*", "--text", ""], "The text matches."],
    [["naive", "-e", "abc", "--text", "a"], "0 occurrences in 1 byte, with 0 comparisons."],
  ]) {
    await withPage(args, {}, async (page) => {
      assert.equal((await walk(page, "forward")).at(-1).reason, last);
    });
  }
});
