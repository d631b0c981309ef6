import { OPTIONAL_NUMBERS, type ParticleField, type Particles } from './event-batch.js';

export const WHOLE_FIELDS = ['id', 'status', 'mother1', 'mother2', 'colour', 'anticolour'] as const;
export const REAL_FIELDS = ['px', 'py', 'pz', 'e', 'm'] as const;

export function grown<T extends Int32Array | Float64Array>(old: T, length: number): T {
  const larger = new (old.constructor as new (length: number) => T)(length);
  larger.set(old);
  return larger;
}

/** The particles of rows whose sizes are not known in advance. `add` may replace the arrays, so read them after it. */
export class ParticleList {
  size = 0;
  id = new Int32Array(0);
  status = new Int32Array(0);
  mother1 = new Int32Array(0);
  mother2 = new Int32Array(0);
  colour = new Int32Array(0);
  anticolour = new Int32Array(0);
  px = new Float64Array(0);
  py = new Float64Array(0);
  pz = new Float64Array(0);
  e = new Float64Array(0);
  m = new Float64Array(0);
  vt = new Float64Array(0);
  vx = new Float64Array(0);
  vy = new Float64Array(0);
  vz = new Float64Array(0);
  weight = new Float64Array(0);
  spin = new Float64Array(0);
  lifetime = new Float64Array(0);
  private offsets = [0];
  private motherOffsets = new Int32Array(1);
  private motherPlaces = new Int32Array(0);
  /** The particles whose mothers have been listed. */
  private listed = 0;

  /** Where the open row starts. */
  get rowStart(): number {
    return this.offsets[this.offsets.length - 1];
  }

  get motherCount(): number {
    return this.motherOffsets[this.listed];
  }

  /** Makes room for a particle with no mothers, no colour and the defaults, and returns its index. */
  add(): number {
    if (this.size === this.id.length) this.grow();
    return this.size++;
  }

  /** Appends a copy of particle `k` of a batch, but for its list of mothers. */
  copy(from: Particles, k: number): number {
    const at = this.add();
    this.id[at] = from.id[k];
    this.status[at] = from.status[k];
    this.mother1[at] = from.mother1[k];
    this.mother2[at] = from.mother2[k];
    this.colour[at] = from.colour[k];
    this.anticolour[at] = from.anticolour[k];
    this.px[at] = from.px[k];
    this.py[at] = from.py[k];
    this.pz[at] = from.pz[k];
    this.e[at] = from.e[k];
    this.m[at] = from.m[k];
    if (from.vt && from.vx && from.vy && from.vz) {
      this.vt[at] = from.vt[k];
      this.vx[at] = from.vx[k];
      this.vy[at] = from.vy[k];
      this.vz[at] = from.vz[k];
    }
    if (from.weight) this.weight[at] = from.weight[k];
    if (from.spin) this.spin[at] = from.spin[k];
    if (from.lifetime) this.lifetime[at] = from.lifetime[k];
    return at;
  }

  /** Gives the next particle in turn the mothers `places[from]` up to `places[to]`. */
  listMothers(places: Int32Array, from: number, to: number): void {
    let at = this.motherOffsets[this.listed];
    if (at + to - from > this.motherPlaces.length) this.motherPlaces = grown(this.motherPlaces, 2 * (at + to - from));
    for (let k = from; k < to; k++) this.motherPlaces[at++] = places[k];
    this.mother1[this.listed] = to > from ? places[from] : 0;
    this.mother2[this.listed] = to > from + 1 ? places[to - 1] : 0;
    this.motherOffsets[++this.listed] = at;
  }

  endRow(): void {
    this.offsets.push(this.size);
  }

  /** A copy of the first `rows` rows, with the optional `fields`. The list is empty afterwards. */
  take(rows: number, fields: readonly ParticleField[]): Particles {
    const size = this.offsets[rows];
    const copies = [...WHOLE_FIELDS, ...REAL_FIELDS, ...fields].map((name) => {
      if (name !== 'mothers') return [name, this[name].slice(0, size)];
      const offsets = this.motherOffsets.slice(0, size + 1);
      return [name, { offsets, places: this.motherPlaces.slice(0, offsets[size]) }];
    });
    const particles = { offsets: Int32Array.from(this.offsets.slice(0, rows + 1)), ...Object.fromEntries(copies) };
    this.reset(0, this.size);
    this.offsets = [0];
    this.size = this.listed = 0;
    return particles;
  }

  private reset(from: number, to: number): void {
    for (const name of WHOLE_FIELDS) this[name].fill(0, from, to);
    for (const [name, value] of Object.entries(OPTIONAL_NUMBERS)) this[name as 'vt'].fill(value, from, to);
  }

  private grow(): void {
    const capacity = Math.max(1024, 2 * this.size);
    for (const name of WHOLE_FIELDS) this[name] = grown(this[name], capacity);
    for (const name of [...REAL_FIELDS, ...(Object.keys(OPTIONAL_NUMBERS) as 'vt'[])])
      this[name] = grown(this[name], capacity);
    this.motherOffsets = grown(this.motherOffsets, capacity + 1);
    this.reset(this.size, capacity);
  }
}
