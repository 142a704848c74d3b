// A table for a spreadsheet or a paper. Numbers stay numbers, and text stays text.

/** Null is an empty cell. */
export type DataTable = [head: string[], rows: Cell[][]];

/** A number may say how a paper prints it: as a power of ten with so many digits, or with so many decimals. */
export type Cell = string | number | null | { value: number; digits?: number; decimals?: number; mark?: string };

function csvCell(cell: Cell): string {
  if (cell !== null && typeof cell === "object") return csvCell(cell.value);
  if (typeof cell !== "string") return Number.isFinite(cell) ? `${cell}` : "";
  // A spreadsheet would run text that starts like a formula. The apostrophe marks it as text.
  const safe = /^(\s*[=+\-@＝＋－＠]|[\t\r\n])/.test(cell) ? `'${cell}` : cell;
  return /[",;\t\r\n]/.test(safe) ? `"${safe.replaceAll('"', '""')}"` : safe;
}

export function toCsv([head, rows]: DataTable): string {
  return [head, ...rows].map((row) => `${row.map(csvCell).join()}\n`).join("");
}

/** The named fields of some records. An interval takes two columns. */
export function dataTable<Row extends object>(records: Row[], fields: (keyof Row & string)[]): DataTable {
  const present = fields.filter(
    (field) => records.length === 0 || records.some((record) => record[field] !== undefined),
  );
  const isInterval = (field: string): boolean => /interval$/i.test(field);
  const cells = (record: Row, field: keyof Row & string): DataTable[1][number] =>
    isInterval(field)
      ? ((record[field] ?? [null, null]) as number[])
      : [typeof record[field] === "boolean" ? `${record[field]}` : ((record[field] ?? null) as Cell)];
  return [
    present.flatMap((field) => (isInterval(field) ? [`${field}Low`, `${field}High`] : [field])),
    records.map((record) => present.flatMap((field) => cells(record, field))),
  ];
}
