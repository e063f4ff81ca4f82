// Reads back what `pmatch explain` prints at 80 columns, for glyphs that are one column wide.

const FIRST_CELL = 8;
const REASON = 40;

/** The rows of each table, less their blanks; the failure links; the steps; and the last sentence. */
export function readTerminal(printed, isRegex) {
  const blocks = printed.trimEnd().split("\n\n");
  const key = blocks.findIndex((block) => block.startsWith("Steps."));
  const linksKey = blocks.findIndex((block) => block.startsWith("Failure links."));
  const tables = blocks.slice(0, linksKey < 0 ? key : linksKey).filter((_, at) => at % 2 === 1);
  const [heading, ...links] = linksKey < 0 ? [] : blocks[linksKey + 1].split("\n");
  const steps = blocks.slice(key + 1, -1).map((block) => block.split("\n"));
  return {
    rows: tables.flatMap((table) => table.replaceAll(" ", "").split("\n")),
    links: links.map((line) => line.slice(heading.indexOf("step"))),
    steps: steps.flatMap(isRegex ? readQueues : readWindow),
    verdict: blocks.at(-1),
  };
}

/** A ruler, a part of the text, and the rows under it. */
function readWindow([ruler, , ...lines]) {
  const offset = (column) => Number.parseInt(ruler, 10) + Math.ceil((column - FIRST_CELL) / 2);
  const steps = [];
  for (const line of lines) {
    const [left, reason] = [line.slice(0, REASON), line.slice(REASON)];
    if (left.trim() === "") {
      steps.at(-1).reason += ` ${reason}`;
      continue;
    }
    const cells = [...left.matchAll(/[^ [\]…]/g)].filter(({ index }) => index >= FIRST_CELL);
    steps.push({
      lead: Number.parseInt(left, 10),
      under: cells.map((cell) => `${cell[0]} at ${offset(cell.index)}`),
      lookedAt: [offset(left.indexOf("[")), offset(left.indexOf("]"))],
      reason,
    });
  }
  return steps;
}

function readQueues([, ...lines]) {
  const steps = [];
  let place;
  for (const line of lines) {
    const heading = line.match(/^position (\d+): .*\((the DFA .*)\)$/);
    const row = line.match(/^ {2}\((.*?)\) +\S+ {2}(.*)$/);
    if (heading) {
      const at = Number(heading[1]);
      place = { lookedAt: [at, at + 1], aside: `Here ${heading[2]}.` };
    } else if (row) {
      const queue = row[1].split(" ");
      // At the + the DFA moves on, to the state of the next heading.
      const aside = queue[0] === "+" ? {} : { aside: place.aside };
      steps.push({ lookedAt: place.lookedAt, ...aside, queue, reason: row[2] });
    } else {
      steps.at(-1).reason += ` ${line.trim()}`;
    }
  }
  return steps;
}
