// The tables. One that is too wide is cut into blocks, as in a terminal, so no cell is ever hidden.

/** @import { Table } from "./lesson.d.ts" */
import { byId, make, setAttribute, setVariables } from "./dom.js";

/**
 * @param {Table["rows"]} rows
 * @param {number[]} columns
 */
function makeBlock(rows, columns) {
  const lines = rows.map((cells, row) => {
    const made = columns.map((column) => {
      const spans = cells[column].map(({ text, part }) => {
        const span = make("span", "", text);
        setAttribute(span, "data-part", part);
        return span;
      });
      return make(row === 0 || column === 0 ? "th" : "td", "", ...spans);
    });
    return make("tr", "", ...made);
  });
  return make("table", "", ...lines);
}

/**
 * The columns of each block. Every block starts with the first column.
 * @param {number[]} widths
 * @param {number} room
 */
function cutIntoBlocks(widths, room) {
  const blocks = [[0]];
  let used = widths[0];
  for (let column = 1; column < widths.length; column++) {
    if (column > 1 && used + widths[column] > room) {
      blocks.push([0]);
      used = widths[0];
    }
    blocks[blocks.length - 1].push(column);
    used += widths[column];
  }
  return blocks;
}

/** @param {Table[]} tables */
export function layOutTables(tables) {
  const panes = tables.map(({ heading, key, rows }) => {
    const whole = rows.length > 0 ? [makeBlock(rows, [...rows[0].keys()])] : [];
    const pane = make("div", "table", make("h2", "", heading), ...whole, make("p", "key", key));
    pane.tabIndex = 0;
    return pane;
  });
  byId("tables").replaceChildren(...panes);
  setVariables(byId("tables"), { rows: tables.flatMap((table) => table.rows).length });
  for (const [index, pane] of panes.entries()) {
    const whole = pane.querySelector("table");
    if (!whole || whole.offsetWidth <= pane.clientWidth + 1) continue;
    const widths = [...whole.rows[0].cells].map((cell) => cell.getBoundingClientRect().width);
    const blocks = cutIntoBlocks(widths, pane.clientWidth - 1);
    // The pane keeps its width, which the blocks were cut for.
    pane.style.width = `${pane.getBoundingClientRect().width}px`;
    whole.replaceWith(...blocks.map((columns) => makeBlock(tables[index].rows, columns)));
  }
}
