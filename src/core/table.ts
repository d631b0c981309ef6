/** A solver's result. Flavours and species are PDG codes. */
export interface Table {
  readonly columns: readonly string[];
  readonly rows: readonly (readonly number[])[];
}

/** One row of a table, by the names of its columns. */
export type Row = Record<string, number>;

export type Tables = Readonly<Record<string, Table>>;

/** From rows that all have the same keys, of which there must be one at least. */
export function tableOf(rows: readonly Readonly<Row>[]): Table {
  const columns = Object.keys(rows[0]);
  return { columns, rows: rows.map((row) => columns.map((name) => row[name])) };
}

export function rowsOf({ columns, rows }: Table): Row[] {
  return rows.map((row) => Object.fromEntries(columns.map((name, k) => [name, row[k]])));
}
