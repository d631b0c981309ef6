/** Status codes, as in HepMC. */
export const STATUS = { final: 1, beam: 4, incoming: 21, ladderStart: 41 } as const;

/** The particles of all rows, end to end. Row r owns the entries from `offsets[r]` up to `offsets[r + 1]`. */
export interface Particles {
  readonly offsets: Int32Array;
  /** PDG code. */
  readonly id: Int32Array;
  readonly status: Int32Array;
  /** Momentum, energy and mass in GeV. */
  readonly px: Float64Array;
  readonly py: Float64Array;
  readonly pz: Float64Array;
  readonly e: Float64Array;
  readonly m: Float64Array;
  /** Places within the row, counted from 1; 0 is none. */
  readonly mother1: Int32Array;
  readonly mother2: Int32Array;
  /** Les Houches colour tags; 0 is none. */
  readonly colour: Int32Array;
  readonly anticolour: Int32Array;
}

/**
 * What reweighting needs, laid out like `Particles`. A term is worth
 * α_s(μR)ⁿ (c0 + cR ln(μR²/mur²) + cF ln(μF²/muf²)) f(id1, x1, μF) f(id2, x2, μF), with f = 1 for a beam that is no
 * hadron. At the row's own scales its terms sum to its weight.
 */
export interface Terms {
  readonly offsets: Int32Array;
  readonly id1: Int32Array;
  readonly id2: Int32Array;
  readonly x1: Float64Array;
  readonly x2: Float64Array;
  readonly n: Int32Array;
  readonly c0: Float64Array;
  readonly cR: Float64Array;
  readonly cF: Float64Array;
}

/** Consecutive events as columns. One row is one configuration of momenta; adjacent rows may share `event`. */
export interface EventBatch {
  readonly event: BigInt64Array;
  /** Trials since the last event. Σ weight / Σ trials is the cross section in pb. */
  readonly trials: Float64Array;
  readonly weight: Float64Array;
  /** Variations by name, normalised like `weight`. */
  readonly weights?: ReadonlyMap<string, Float64Array>;
  readonly particles?: Particles;
  readonly mur?: Float64Array;
  readonly muf?: Float64Array;
  readonly alphas?: Float64Array;
  /** Where a shower starts, in GeV. */
  readonly scale?: Float64Array;
  /** The row's place in the file's list of subprocesses, from 1. */
  readonly process?: Int32Array;
  readonly terms?: Terms;
  /** Further numbers that describe each row, by name. */
  readonly info?: ReadonlyMap<string, Float64Array>;
}

export type ColumnName = keyof EventBatch;

export function allocateParticles(rows: number, entries: number): Particles {
  const whole = (): Int32Array => new Int32Array(entries);
  const real = (): Float64Array => new Float64Array(entries);
  return {
    offsets: new Int32Array(rows + 1),
    id: whole(),
    status: whole(),
    px: real(),
    py: real(),
    pz: real(),
    e: real(),
    m: real(),
    mother1: whole(),
    mother2: whole(),
    colour: whole(),
    anticolour: whole(),
  };
}

export function allocateTerms(rows: number, entries: number): Terms {
  const whole = (): Int32Array => new Int32Array(entries);
  const real = (): Float64Array => new Float64Array(entries);
  const offsets = new Int32Array(rows + 1);
  return {
    offsets,
    id1: whole(),
    id2: whole(),
    x1: real(),
    x2: real(),
    n: whole(),
    c0: real(),
    cR: real(),
    cF: real(),
  };
}

/** The first rows of a list column, without copying. */
export function firstRows<List extends Particles | Terms>(list: List, rows: number): List {
  const entries = list.offsets[rows];
  const cut = Object.entries(list).map(([name, column]: [string, Int32Array | Float64Array]) => [
    name,
    column.subarray(0, name === 'offsets' ? rows + 1 : entries),
  ]);
  return Object.fromEntries(cut) as List;
}

/** The low and high 32 bits of each event number. Hot loops use them, because every BigInt is an allocation. */
export function eventWords(event: BigInt64Array): Uint32Array {
  return new Uint32Array(event.buffer, event.byteOffset, 2 * event.length);
}

/** Whether `row` is the last of its event. */
export function closesEvent(words: Uint32Array, row: number): boolean {
  const at = 2 * row;
  return at + 2 === words.length || words[at] !== words[at + 2] || words[at + 1] !== words[at + 3];
}

/** Numbers the rows first, first + 1, ... */
export function numberEvents(event: BigInt64Array, first: number): void {
  const words = eventWords(event);
  for (let row = 0; row < event.length; row++) {
    words[2 * row] = first + row;
    words[2 * row + 1] = (first + row) / 2 ** 32;
  }
}
