/** A solver's result. Flavours and species are PDG codes. */
export interface Table {
  readonly columns: readonly string[];
  readonly rows: readonly (readonly number[])[];
}

export type Tables = Readonly<Record<string, Table>>;
