/** A batch of hadrons on their way out of their cells. */
import { type Counters, count } from '../../../core/counters.js';
import type { RandomStream } from '../../../core/random/stream.js';
import { type KernelPath, Machine } from '../../../core/simd/machine.js';
import { INSTRUCTION, type Kernel, WIDTH } from '../../../core/simd/trace.js';
import { statisticsOf } from '../../hadrons/thermal.js';
import { LANE } from '../lanes.js';
import { drift, EMITTER, EMITTER_SIZE, invert } from '../model.js';
import {
  correctionKernel,
  directionKernel,
  fluxKernel,
  laboratoryKernel,
  SLOT,
  SLOTS,
  thermalKernel,
} from './kernels.js';
import { KineticEnergy } from './kinetic-energy.js';
import { type Emitters, isUneven, TABLE } from './prepare.js';
import { COLUMN_SIZE, densityAt } from './species-tables.js';

/** No power of two, so that the slots of one lane fall into different sets of the cache. */
export const LANES = 88;

/** A batch has modified cells, linear ones, or both. Each mixture has three tables. */
const MIXTURES = [
  { hasModified: true, hasLinear: false },
  { hasModified: false, hasLinear: true },
  { hasModified: true, hasLinear: true },
];
const [THERMAL, REST_FRAME, LEAVING, TABLES] = [0, 1, 2, 3];

/** The numbers of an emitter that these kernels read. */
function fieldsOf(kernels: readonly Kernel[]): Int32Array {
  const loads = kernels.flatMap(({ code }) => [
    ...code.filter((_, at) => at % WIDTH === 2 && code[at - 2] === INSTRUCTION.load),
  ]);
  return Int32Array.from(new Set(loads.filter((slot) => slot < EMITTER_SIZE))).sort();
}

export class Candidates {
  /** To be filled with where each one's emitter starts. */
  readonly starts = new Int32Array(LANES);
  readonly species = new Int32Array(LANES);
  size = 0;
  /** Lane k of a slot is at slot × LANES + k. */
  readonly data: Float64Array;
  /** Keeps the first look at each cell from being optimised away. */
  touched = 0.5;
  private mixture = 0;
  private readonly isThinned: boolean;
  private overshoots = 0;
  private readonly machine: Machine;
  private readonly fields: readonly Int32Array[];
  private readonly kinetic = new KineticEnergy();
  private readonly point = new Float64Array(5);
  private readonly inverse = new Float64Array(9);
  /** Of each species: the mass, Θ, and the three charges. */
  private readonly numbers: Float64Array;
  private readonly uniforms: Float64Array;

  /** `rapidityReach` is 0 unless the surface is boost invariant. */
  constructor(
    private readonly cells: Emitters,
    rapidityReach: number,
    path: KernelPath,
    public random: RandomStream,
  ) {
    const { flux, isGrad, isPtm: isShifted, hasDiffusion } = cells;
    const common = { flux, isGrad, isShifted, hasDiffusion, rapidityReach, isBoostInvariant: rapidityReach > 0 };
    const kernels = MIXTURES.map((kinds) =>
      [thermalKernel, directionKernel, correctionKernel, fluxKernel, laboratoryKernel].map((kernel) =>
        kernel({ ...common, ...kinds }),
      ),
    );
    const tables = kernels.flatMap(({ length }, k) =>
      [[0], [1, 2], [3, 4]].map((rows) => Int32Array.from(rows.flatMap((row) => [k * length + row, 0]))),
    );
    this.machine = new Machine({ kernels: kernels.flat(), tables, slots: SLOTS, lanes: LANES }, path);
    this.data = this.machine.data;
    this.isThinned = cells.tables.some(({ isThinned }) => isThinned);
    this.fields = kernels.map(fieldsOf);
    this.uniforms = this.data.subarray(LANES * SLOT.polar, LANES * (SLOT.rapidity + 1));
    this.numbers = Float64Array.from(
      cells.species.flatMap((own) => [own.mass, statisticsOf(own), own.baryon, own.strangeness, own.charge]),
    );
  }

  /** For the lanes from `first` on. Those that are thinned out are dropped. */
  drawSpecies(first: number): void {
    const { starts, species, random, size } = this;
    const { emitters, tables } = this.cells;
    const kinds = this.cells.species.length;
    // The waits for all the cells overlap in a loop that does nothing else.
    let touched = 0;
    for (let k = first; k < size; k++) touched += emitters[starts[k]] + emitters[starts[k] + TABLE];
    this.touched = touched;
    for (let k = first; k < size; k++) {
      const at = starts[k];
      const { columns } = tables[emitters[at + TABLE] >> 1];
      const pick = random.next() * kinds;
      const column = pick | 0;
      species[k] =
        column +
        (-Number(pick - column >= columns[COLUMN_SIZE * column]) & ((columns[COLUMN_SIZE * column + 1] | 0) - column));
    }
    if (this.isThinned) this.thin(first);
  }

  /** In the rest frame, before the flux has had its say. */
  drawMomenta(): void {
    const { data, machine, size } = this;
    this.loadSpecies();
    this.loadCells(this.fields[this.mixture]);
    if (this.cells.hasDiffusion && this.cells.isPtm) this.loadDrifts();
    machine.run(TABLES * this.mixture + THERMAL, size);
    this.kinetic.draw(data, LANES * SLOT.z, LANES, size, this.random);
    this.drawUniforms();
    machine.run(TABLES * this.mixture + REST_FRAME, size);
  }

  leave(): void {
    this.machine.run(TABLES * this.mixture + LEAVING, this.size);
  }

  report(counters: Counters): void {
    count(
      counters,
      '{} hadrons overshot the bound that they were drawn from.',
      this.overshoots + this.kinetic.takeViolations(),
    );
    count(
      counters,
      "{} hadrons had a chemical potential too near or too far above their mass after PTM's shift, and got the momenta of the nearest that is possible.",
      this.kinetic.limited,
    );
    this.overshoots = this.kinetic.limited = 0;
  }

  private thin(first: number): void {
    const { starts, species, size } = this;
    let kept = first;
    for (let k = first; k < size; k++) {
      starts[kept] = starts[k];
      species[kept] = species[k];
      kept += Number(this.survives(starts[k], species[k]));
    }
    this.size = kept;
  }

  private survives(at: number, k: number): boolean {
    const { emitters, tables, species, isGrad } = this.cells;
    const { point } = this;
    const table = tables[emitters[at + TABLE] >> 1];
    point[0] = point[1] = 0;
    if (table.spansStates) {
      point[0] = 1 / emitters[at + EMITTER.state] - table.centre[0];
      for (let charge = 1; charge < 4; charge++)
        point[1] += this.numbers[5 * k + 1 + charge] * (emitters[at + EMITTER.state + charge] - table.centre[charge]);
    }
    for (let scalar = 0; scalar < 3; scalar++) point[2 + scalar] = emitters[at + EMITTER.scalars + scalar];
    if (!table.isThinned) return true;
    const density = densityAt(table, k, species[k], point, isGrad);
    const bound = table.columns[COLUMN_SIZE * k + 2];
    if (density > bound) this.overshoots++;
    return this.random.next() * bound < density;
  }

  private loadSpecies(): void {
    const { data, starts, species, numbers, size } = this;
    const { emitters } = this.cells;
    let linear = 0;
    for (let k = 0; k < size; k++) {
      const own = 5 * species[k];
      const state = starts[k] + EMITTER.state;
      const isLinear = emitters[starts[k] + TABLE] & 1;
      linear += isLinear;
      data[LANES * SLOT.isLinear + k] = isLinear;
      data[LANES * LANE.mass + k] = numbers[own];
      data[LANES * LANE.statistics + k] = numbers[own + 1];
      data[LANES * LANE.baryon + k] = numbers[own + 2];
      data[LANES * LANE.alpha + k] =
        numbers[own + 2] * emitters[state + 1] +
        numbers[own + 3] * emitters[state + 2] +
        numbers[own + 4] * emitters[state + 3];
    }
    this.mixture = linear === 0 ? 0 : linear === size ? 1 : 2;
  }

  private loadCells(fields: Int32Array): void {
    const { data, starts, size } = this;
    const { emitters } = this.cells;
    for (let next = 0; next < fields.length; next += 4) {
      const first = Math.min(next, fields.length - 4);
      const a = fields[first];
      const b = fields[first + 1];
      const c = fields[first + 2];
      const d = fields[first + 3];
      for (let k = 0; k < size; k++) {
        const at = starts[k];
        data[(LANES * a + k) | 0] = emitters[(at + a) | 0];
        data[(LANES * b + k) | 0] = emitters[(at + b) | 0];
        data[(LANES * c + k) | 0] = emitters[(at + c) | 0];
        data[(LANES * d + k) | 0] = emitters[(at + d) | 0];
      }
    }
  }

  private loadDrifts(): void {
    const { data, starts, inverse } = this;
    const { emitters } = this.cells;
    for (let k = 0; k < this.size; k++) {
      invert(emitters, starts[k] + EMITTER.matrix, inverse);
      drift(emitters, starts[k], inverse);
      for (let axis = 0; axis < 3; axis++) data[LANES * (LANE.drift + axis) + k] = inverse[6 + axis];
      data[LANES * SLOT.isUneven + k] = Number(isUneven(emitters, starts[k]));
    }
  }

  private drawUniforms(): void {
    const { uniforms, random, size } = this;
    for (let first = 0; first < uniforms.length; first += LANES) random.take(uniforms, first, size);
  }
}
