import type { TableData } from "../engine/protocol";
import { html, note, scroller } from "./dom";

/** A table whose first column heads its rows. */
export function tableView(label: string, { header, rows, rows_left_out }: TableData): HTMLElement {
  const head = html("tr", {}, ...header.map((name) => html("th", { scope: "col" }, name)));
  const body = rows.map(([first, ...rest]) =>
    html(
      "tr",
      {},
      html("th", { scope: "row" }, first),
      ...rest.map((cell) => html("td", {}, cell)),
    ),
  );
  const table = html("table", {}, html("thead", {}, head), html("tbody", {}, ...body));
  return html(
    "div",
    { class: "table" },
    scroller(label, table),
    rows_left_out > 0 && note(`The files have ${rows_left_out} more rows.`),
  );
}
