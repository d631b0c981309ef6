/** Interpolation is linear in the knots' values, with weights that all members of a set share. So members lie side by side. */
import { groupBy, range, remembered } from '../../core/collections.js';
import { type Counters, count } from '../../core/counters.js';
import { PAGE_BYTES } from '../../core/simd/wasm.js';
import { type Coupling, createCoupling } from '../../generator/pdf/coupling.js';
import { GridPdf, type PdfData } from '../../generator/pdf/grid-pdf.js';
import { COEFFICIENT, densityKernel, productKernel, SCALARS } from './lane-kernels.js';
import { RECENT, type TermTable, UNIT } from './term-table.js';
import { couplings, slotColumns } from './theory.js';

const [FEWEST_MEMBERS, MOST_MEMBERS] = [3, 128];
/** The densities that are kept, and the entries that are summed before they go to their columns. */
const [RING, TILE] = [2 * RECENT, 32];

/** So many members fill a few cache lines. */
const COPIED_TOGETHER = 16;

/** The places of the members that can share lanes. */
export function laneFamilies(members: readonly (PdfData | undefined)[]): number[][] {
  const layout = ({ subgrids, rule, floor, particle }: PdfData): string =>
    [rule, floor, particle, ...subgrids.map(({ x, q, flavours }) => `${x} ${q} ${flavours}`)].join(';');
  const places = range(members.length).filter((k) => members[k] !== undefined);
  return [...groupBy(places, (k) => layout(members[k] as PdfData)).values()]
    .flatMap((own) => {
      const size = Math.ceil(own.length / Math.ceil(own.length / MOST_MEMBERS));
      return range(Math.ceil(own.length / size)).map((k) => own.slice(k * size, (k + 1) * size));
    })
    .filter((own) => own.length >= FEWEST_MEMBERS);
}

export class MemberLanes {
  /** Members, rounded up to an even number. All places below count doubles. */
  private readonly width: number;
  private readonly data: Float64Array;
  private readonly ones = SCALARS;
  private readonly powers: number;
  private readonly ring: number;
  private readonly tile: number;
  /** By subgrid, laid out as [flavour][x][Q][member]: where it starts, and its steps in flavour and in x. */
  private readonly strides: Int32Array;
  private readonly columns: Int32Array;
  private readonly grids = new Map<number, GridPdf>();
  private readonly distinctCouplings: Coupling[];
  private readonly couplingOf: Int32Array;
  private readonly corner = new Int32Array(3);
  private readonly first: GridPdf;
  private readonly interpolate: ReturnType<typeof densityKernel>;
  private readonly multiply: ReturnType<typeof productKernel>;
  private output = new Float64Array(0);
  private extrapolations = 0;

  /** `prepared` gives a member as it is to be used. It is asked again for points outside the grid. */
  constructor(
    private readonly size: number,
    private readonly prepared: (member: number) => PdfData,
  ) {
    const width = size + (size % 2);
    const central = prepared(0);
    this.width = width;
    this.first = new GridPdf(central);
    this.columns = slotColumns(central);
    this.powers = this.ones + width;
    this.ring = this.powers + width;
    this.tile = this.ring + RING * width;
    let end = this.tile + TILE * width;
    this.strides = Int32Array.from(
      central.subgrids.flatMap(({ x, q, values }) => {
        end += values.length * width;
        return [end - values.length * width, x.length * q.length * width, q.length * width];
      }),
    );
    // A stencil reads four knots an axis, even where there are fewer.
    const spare = 4 * width * (1 + Math.max(...central.subgrids.map(({ q }) => q.length)));
    const memory = new WebAssembly.Memory({ initial: Math.ceil((8 * (end + spare)) / PAGE_BYTES) });
    this.data = new Float64Array(memory.buffer).fill(1, this.ones, this.powers);
    const known = new Map<string, number>();
    this.distinctCouplings = [];
    this.couplingOf = new Int32Array(size);
    for (let first = 0; first < size; first += COPIED_TOGETHER) {
      const members = range(Math.min(COPIED_TOGETHER, size - first)).map((k) => prepared(first + k));
      this.copyKnots(members, first);
      for (const [k, { coupling }] of members.entries())
        this.couplingOf[first + k] = remembered(
          known,
          JSON.stringify(coupling),
          () => this.distinctCouplings.push(createCoupling(coupling)) - 1,
        );
    }
    this.interpolate = densityKernel(memory, 8 * width, central.floor);
    this.multiply = productKernel(memory, 8 * width, known.size > 1);
  }

  /** A column for each member, valid until the next call. */
  weights(table: TermTable): Float64Array[] {
    const { entries } = table;
    if (this.output.length < this.size * entries) this.output = new Float64Array(Math.ceil(1.25 * this.size * entries));
    const alphaS = this.distinctCouplings.map((coupling) => couplings(coupling, table, 1));
    for (let from = 0, ready = 1; from < entries; from += TILE) {
      const to = Math.min(entries, from + TILE);
      ready = this.sumTile(table, alphaS, from, to, ready);
      this.unloadTile(from, to, entries);
    }
    return range(this.size).map((member) => this.output.subarray(member * entries, (member + 1) * entries));
  }

  report(counters: Counters): void {
    count(counters, this.first.extrapolationWarning, this.extrapolations);
    this.extrapolations = 0;
  }

  private copyKnots(members: readonly PdfData[], first: number): void {
    const { data, width, strides } = this;
    for (const [
      k,
      {
        values: { length },
        flavours,
      },
    ] of members[0].subgrids.entries()) {
      const sources = members.map(({ subgrids }) => subgrids[k].values);
      for (let from = 0, start = strides[3 * k] + first; from < length; start += width)
        for (let column = 0, to = start; column < flavours.length; column++, from++, to += strides[3 * k + 1])
          for (let member = 0; member < sources.length; member++) data[to + member] = sources[member][from];
    }
  }

  /** The densities below `ready` have been found. Returns how far that then holds. */
  private sumTile(table: TermTable, alphaS: readonly Float64Array[], from: number, to: number, found: number): number {
    const { data, width, ring, ones, powers } = this;
    const { offsets, first, second, n, c0 } = table;
    let ready = found;
    data.fill(0, this.tile, this.tile + TILE * width);
    for (let entry = from; entry < to; entry++) {
      for (let term = offsets[entry]; term < offsets[entry + 1]; term++) {
        const a = first[term];
        const b = second[term];
        for (; ready <= a || ready <= b; ready++) this.findDensity(table, ready);
        let coefficient = c0[term];
        if (alphaS.length === 1) for (let k = n[term]; k > 0; k--) coefficient *= alphaS[0][entry];
        else this.setPowers(alphaS, entry, n[term]);
        data[COEFFICIENT] = coefficient;
        this.multiply(
          8 * (this.tile + (entry - from) * width),
          8 * (a === UNIT ? ones : ring + (a % RING) * width),
          8 * (b === UNIT ? ones : ring + (b % RING) * width),
          8 * powers,
        );
      }
    }
    return ready;
  }

  private setPowers(alphaS: readonly Float64Array[], entry: number, n: number): void {
    for (let member = 0; member < this.size; member++) {
      const own = alphaS[this.couplingOf[member]][entry];
      let power = 1;
      for (let k = 0; k < n; k++) power *= own;
      this.data[this.powers + member] = power;
    }
  }

  private findDensity({ logX, logQ2, slot }: TermTable, k: number): void {
    const { data, corner, strides, width } = this;
    const target = this.ring + (k % RING) * width;
    const column = this.columns[slot[k]];
    if (column < 0) data.fill(0, target, target + width);
    else if (this.first.stencil(logX[k], logQ2[k], data, corner)) {
      const at = 3 * corner[0];
      const start = strides[at] + column * strides[at + 1] + corner[1] * strides[at + 2] + corner[2] * width;
      this.interpolate(8 * target, 8 * start, 8 * strides[at + 2]);
    } else this.extrapolate(logX.subarray(k), logQ2.subarray(k), column, target);
  }

  private extrapolate(logX: Float64Array, logQ2: Float64Array, column: number, target: number): void {
    this.extrapolations++;
    for (let member = 0; member < this.size; member++) {
      const grid = remembered(this.grids, member, () => new GridPdf(this.prepared(member)));
      grid.evaluate(logX, logQ2, 1, Int32Array.of(column), 1, this.data.subarray(target + member));
    }
  }

  private unloadTile(from: number, to: number, entries: number): void {
    const { data, output, width, tile } = this;
    for (let member = 0; member < this.size; member++)
      for (
        let at = member * entries + from, end = at + to - from, source = tile + member;
        at < end;
        at++, source += width
      )
        output[at] = data[source];
  }
}
