/** Integrates one run of cells for every species. */
import { remembered } from '../../../core/collections.js';
import { firstAbove } from '../../../core/numerics/search.js';
import type { KernelPath } from '../../../core/simd/machine.js';
import { CELL, CELL_SIZE } from '../../../formats/surface/cells.js';
import { MOMENT, PER_STATE, potentialOf, type Species, SpeciesMoments, statisticsOf } from '../../hadrons/thermal.js';
import { Emitter } from '../emitter.js';
import { LANE } from '../lanes.js';
import { drift, EMITTER, EMITTER_SIZE, type EmissionModel, invert } from '../model.js';
import { gridPoints, LANES, type Rules, TABLE, type Workbench, workbench } from './program.js';
import { YIELD, YIELD_SUMS } from './yield-kernels.js';

export interface IntegratorSettings {
  readonly model: EmissionModel;
  readonly species: readonly Species[];
  /** So many of the first species have distributions. */
  readonly detailed: number;
  readonly rules: Rules;
  /** In τ, r, the azimuth and η of a cell. */
  readonly edges: readonly (readonly number[])[];
  readonly hasDiffusion: boolean;
  readonly path: KernelPath;
}

/** Cells of a block. */
export type CellRange = readonly [block: number, from: number, to: number];

/** By species. `places` has the bins of each of the edges in turn, each with its two outflows. */
export interface Integrals {
  readonly yields: Float64Array;
  readonly places: Float64Array;
  readonly spectra: Float64Array;
}

/** Steps of a sequence that fills the unit cube evenly: the inverse powers of the root of x⁴ = x + 1. */
const EVEN_STEPS = [1, 2, 3].map((power) => 1.2207440846057596 ** -power);

/** Each cell turns the rule for directions in its own way, so that their errors cancel: Shoemake, Graphics Gems III (1992) 124. */
function rotation(index: number): number[] {
  const [share, first, second] = EVEN_STEPS.map((step) => (0.5 + step * index) % 1);
  const [[x, y], [z, w]] = [
    [1 - share, first],
    [share, second],
  ].map(([square, turn]) => [Math.sin, Math.cos].map((part) => Math.sqrt(square) * part(2 * Math.PI * turn)));
  return [
    0.5 - y * y - z * z,
    x * y - z * w,
    x * z + y * w,
    x * y + z * w,
    0.5 - x * x - z * z,
    y * z - x * w,
    x * z - y * w,
    y * z + x * w,
    0.5 - x * x - y * y,
  ].map((half) => 2 * half);
}

interface LoadedCell {
  /** The emitter and what follows it in a lane, up to the species. */
  readonly values: Float64Array;
  readonly determinant: number;
  readonly bins: readonly number[];
}

class Integrator {
  private readonly emitter: Emitter;
  private readonly benches = new Map<boolean, Workbench>();
  private readonly moments: readonly (readonly SpeciesMoments[])[];
  private readonly edges: readonly Float64Array[];
  private readonly points: number;
  private readonly placeCount: number;
  /** By lane: the density in the rest frame that a fixed yield has. */
  private readonly densities = new Float64Array(LANES);

  constructor(private readonly settings: IntegratorSettings) {
    this.emitter = new Emitter(settings.model);
    this.moments = settings.species.map((own) => [new SpeciesMoments(own), new SpeciesMoments(own)]);
    this.edges = settings.edges.map((own) => Float64Array.from([...own, Infinity]));
    this.points = gridPoints(settings.rules);
    this.placeCount = this.edges.reduce((total, { length }) => total + length, 0);
  }

  run([block, from, to]: CellRange): Integrals {
    const { species, detailed, model, rules, hasDiffusion, path } = this.settings;
    const result = {
      yields: new Float64Array(YIELD_SUMS * species.length),
      places: new Float64Array(this.placeCount * detailed),
      spectra: new Float64Array(this.points * detailed),
    };
    const cells = this.load(model.surface.blocks[block], from, to, block * model.surface.blocks[0].length);
    for (const isLinear of [false, true]) {
      const own = cells.filter(({ values }) => values[EMITTER.isLinear] > 0 === isLinear);
      const form = {
        ...model,
        isLinear,
        isGrad: model.df === '14',
        hasDiffusion,
        isBoostInvariant: model.surface.isBoostInvariant,
      };
      for (let first = 0; first < own.length; first += LANES)
        this.batch(
          own.slice(first, first + LANES),
          remembered(this.benches, isLinear, () => workbench(form, rules, path)),
          result,
        );
    }
    return result;
  }

  private load(cells: Float64Array, from: number, to: number, before: number): LoadedCell[] {
    const loaded: LoadedCell[] = [];
    for (let at = CELL_SIZE * from; at < CELL_SIZE * to; at += CELL_SIZE) {
      if (!this.emitter.load(cells, at)) continue;
      const values = new Float64Array(LANE.mass);
      values.set(this.emitter.values);
      const determinant =
        values[EMITTER.isLinear] > 0 ? 1 : invert(values, EMITTER.matrix, values.subarray(EMITTER_SIZE));
      drift(values, 0, values.subarray(EMITTER_SIZE));
      values.set(rotation((before + at) / CELL_SIZE), LANE.rotation);
      const [x, y] = [cells[at + CELL.x], cells[at + CELL.y]];
      const place = [cells[at + CELL.tau], Math.hypot(x, y), Math.atan2(y, x), cells[at + CELL.eta]];
      let offset = 0;
      const bins = this.edges.map((edges, k) => {
        offset += edges.length;
        return offset - edges.length + firstAbove(edges, place[k]);
      });
      loaded.push({ values, determinant, bins });
    }
    return loaded;
  }

  private batch(cells: readonly LoadedCell[], { machine, yields, spectra }: Workbench, result: Integrals): void {
    const { data } = machine;
    const { species, detailed, model } = this.settings;
    for (const [lane, { values }] of cells.entries())
      for (let slot = 0; slot < values.length; slot++) data[LANES * slot + lane] = values[slot];
    machine.run(TABLE.directions, cells.length);
    for (let k = 0; k < species.length; k++) {
      for (let lane = 0; lane < cells.length; lane++) this.setSpecies(k, cells[lane].values, data, lane);
      data.fill(0, LANES * yields, LANES * (yields + YIELD_SUMS));
      machine.run(TABLE.yields, cells.length);
      for (let lane = 0; lane < cells.length; lane++) {
        const { values, determinant, bins } = cells[lane];
        const number = data[LANES * yields + lane];
        const scale =
          model.flux !== 'fixed-yield'
            ? 1
            : number > 0
              ? (Math.max(0, values[EMITTER.sigma]) * this.densities[lane]) / number
              : 0;
        addYields(data, LANES * yields + lane, scale, values[EMITTER.boost], result.yields, YIELD_SUMS * k);
        if (k < detailed) for (const bin of bins) result.places[k * this.placeCount + bin] += scale * number;
        // From ∫p E dE dΩ/4π over p′ to d³p/(2πħ)³.
        data[LANES * LANE.factor + lane] *= scale / (4 * Math.PI * determinant);
      }
      if (k >= detailed || this.points === 0) continue;
      data.fill(0, LANES * spectra, LANES * (spectra + this.points));
      machine.run(TABLE.spectra, cells.length);
      for (let point = 0; point < this.points; point++) {
        let total = 0;
        for (let lane = 0; lane < cells.length; lane++) total += data[LANES * (spectra + point) + lane];
        result.spectra[k * this.points + point] += total;
      }
    }
  }

  /** PTM gives each species the density of the linear form, eq. (21) of McNelis, Everett and Heinz (2021). */
  private setSpecies(k: number, values: Float64Array, data: Float64Array, lane: number): void {
    const { model, species } = this.settings;
    const own = species[k];
    const { scalars, state } = EMITTER;
    const isShifted = model.df === 'ptm' && values[EMITTER.isLinear] === 0;
    let temperature = values[state];
    let alpha = potentialOf(own, values, state + 1);
    let norm = values[EMITTER.norm];
    if (isShifted || model.flux === 'fixed-yield') {
      const plain = this.moments[k][0].at(temperature, alpha);
      const shift =
        model.df === '14'
          ? values[scalars] * plain[MOMENT.a10] +
            values[scalars + 1] * own.baryon * plain[MOMENT.j20] +
            values[scalars + 2] * plain[MOMENT.j30]
          : values[scalars] * own.baryon * plain[MOMENT.j10] +
            values[scalars + 1] * plain[MOMENT.j20] +
            3 * values[scalars + 2] * plain[MOMENT.j21];
      this.densities[lane] = norm * Math.max(0, plain[MOMENT.n] * (1 + values[scalars + 3]) + shift);
    }
    if (isShifted) {
      alpha += own.baryon * values[scalars];
      temperature += values[scalars + 1] * temperature * temperature;
      norm = this.densities[lane] / this.moments[k][1].at(temperature, alpha)[MOMENT.n];
    }
    data[LANES * LANE.mass + lane] = own.mass;
    data[LANES * LANE.baryon + lane] = own.baryon;
    data[LANES * LANE.statistics + lane] = statisticsOf(own);
    data[LANES * LANE.alpha + lane] = alpha;
    data[LANES * LANE.temperature + lane] = temperature;
    data[LANES * LANE.factor + lane] = Number.isFinite(norm) ? PER_STATE * own.degeneracy * norm : 0;
  }
}

/** The four-momentum goes from the cell's frame to the laboratory. */
function addYields(
  data: Float64Array,
  from: number,
  scale: number,
  boost: number,
  yields: Float64Array,
  to: number,
): void {
  const [energy, along] = [data[from + LANES * YIELD.energy], data[from + LANES * (YIELD.energy + 3)]];
  const [forward, backward] = [(energy + along) * boost, (energy - along) / boost];
  data[from + LANES * YIELD.energy] = (forward + backward) / 2;
  data[from + LANES * (YIELD.energy + 3)] = (forward - backward) / 2;
  for (let sum = 0; sum < YIELD_SUMS; sum++)
    yields[to + sum] += (sum === YIELD.backward ? 1 : scale) * data[from + LANES * sum];
}

export function createIntegrator(settings: IntegratorSettings): (cells: CellRange) => Integrals {
  const integrator = new Integrator(settings);
  return (cells) => integrator.run(cells);
}
