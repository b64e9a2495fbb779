// The list that the product came from: how it was read, and what a newer one changed.
import { actions, button, card, filePicker, h, hint, notes, refill, table } from "../core/dom.js";
import { isStep, listNotes, openFile, reading, readList } from "../core/files.js";
import { announce, work } from "../core/store.js";
import { faultLines } from "../core/tasks.js";
import { counted, plain, titled } from "../core/words.js";
import { schemas } from "../forms/schemas.js";
import { rowsOfEdit } from "./edits.js";
import { columnChoices, fileSettings, setting } from "./table-options.js";

const MOST_ROWS = 500;

/** @param {File} file @param {TableOptions} options @param {Json} report @param {boolean} merging */
function howToRead(file, options, report, merging) {
  /** @param {TableOptions} others */
  const reread = (others) => readList(file, others, merging);
  if (isStep(file)) return card("How it is read", h("div", { class: "fields" }, setting(options, reread, "encoding")));
  const levels = setting(options, reread, "levels", schemas.BomImport.properties.levels.enum);
  return card(
    "How it is read",
    columnChoices(report, options, reread),
    h("div", { class: "fields" }, levels, fileSettings(options, reread)),
  );
}

/** @param {string[]} headings @param {Content[][]} rows */
const firstRows = (headings, rows) => [
  rows.length > 0 && table(headings, rows.slice(0, MOST_ROWS)),
  rows.length > MOST_ROWS && hint(`The first ${MOST_ROWS} of ${rows.length} are shown.`),
];

/** @param {Json} merge */
function changes({ edits, warnings, steps }) {
  /** @param {string} kind */
  const count = (kind) => `${edits.filter((/** @type {Json} */ edit) => edit.kind === kind).length} ${kind}`;
  const counts = ["added", "removed", "changed", "moved"].map(count).join(", ");
  return card(
    "What this list changed",
    hint(`${counts}. ${counted(steps.renumbered, "item")} got a new number. Undo takes the update back.`),
    notes(warnings.slice(0, MOST_ROWS).map((/** @type {Json} */ warning) => plain(warning.message))),
    firstRows(["Part", "Change", "Before", "After"], edits.flatMap(rowsOfEdit)),
  );
}

/** The rows left out of every table, with their sheet if there are several. @param {Json} read */
function leftOut(read) {
  /** @type {Json[]} */
  const tables = [read.table ?? [], read.further_tables ?? []].flat();
  const hasSheets = new Set(tables.map((each) => each.sheet)).size > 1;
  const rows = tables.flatMap(({ sheet, rows_left_out }) =>
    rows_left_out.map((/** @type {Json} */ row) => [
      ...(hasSheets ? [sheet] : []),
      row.number,
      titled(row.reason),
      row.text,
    ]),
  );
  return firstRows([...(hasSheets ? ["Sheet"] : []), "Row", "Left out as", "Text"], rows);
}

/** @param {List} held */
function readAlready({ file, options, read, merge }) {
  const about = card(
    file.name,
    hint("Drop a newer export on this page. The lives and the places in a drive follow their parts."),
    actions(filePicker("Choose a newer list…", openFile, "newer-list")),
    notes(listNotes().map(plain)),
    leftOut(read),
  );
  return [merge && changes(merge), h("div", { class: "columns" }, about, howToRead(file, options, read.table, true))];
}

/** @param {NonNullable<typeof reading.refused>} refused */
function notRead({ file, options, merging, refusal }) {
  function dismiss() {
    reading.refused = null;
    announce("reading");
  }
  const again = button("Try again", () => readList(file, options, merging));
  const faults = h("div", { role: "alert" }, notes(faultLines(refusal), "error"));
  const about = card(`${file.name} was not taken in`, faults, actions(again, button("Leave it", dismiss)));
  return h("div", { class: "columns" }, about, howToRead(file, options, null, merging));
}

/** @type {View} */
export const list = {
  title: "List",
  element: h("div", { class: "sheet" }),
  available: () => Boolean(reading.refused ?? work.now?.list),
  refresh(topic) {
    if (topic && topic !== "document" && topic !== "reading") return;
    refill(list.element, reading.refused ? notRead(reading.refused) : work.now?.list && readAlready(work.now.list));
  },
};
