/** From a cell's stresses to its distribution: McNelis, Everett and Heinz (2021), eqs. (8), (9), (14) to (23) and (84). */
import { CELL } from '../../formats/surface/cells.js';
import { Gas } from '../hadrons/gas.js';
import { LEAST_PRESSURE, Stretch } from '../hadrons/stretch.js';
import { MOMENT, potentialOf, SpeciesMoments } from '../hadrons/thermal.js';
import { drift, EMITTER, EMITTER_SIZE, type EmissionModel, invert } from './model.js';

/** In GeV. A colder cell emits nothing that a double could hold beside the others. */
const COLDEST = 0.02;
const LEAST_DETERMINANT = 1e-5;
/** In GeV. A cell counts as clipped if the terms of δf/f can add up to over 1 for a light meson of this momentum. */
const CLIPPED_AT = 1;

export const TROUBLES = ['inward', 'cold', 'broken', 'clamped', 'clipped'] as const;
export const [INWARD, COLD, BROKEN, CLAMPED, CLIPPED] = TROUBLES.map((_, k) => 1 << k);

const { matrix: M, diffusion: V, scalars: K, vectors: KV, state: STATE } = EMITTER;

export class Emitter {
  /** Of the last cell. */
  readonly values = new Float64Array(EMITTER_SIZE);
  /** Its `TROUBLES`, as bits. */
  troubles = 0;
  readonly gas: Gas;
  /** Its shear stress and its bulk pressure, as far as they are used. */
  readonly shear = new Float64Array(6);
  bulk = 0.5;
  /** Those that scale the corrections. */
  private energy = 0.5;
  private pressure = 0.5;
  private baryons = 0.5;
  private readonly stretch: Stretch;
  private readonly lightest: SpeciesMoments;
  private readonly inverse = new Float64Array(9);

  constructor(private readonly model: EmissionModel) {
    this.gas = new Gas(model.gas, model.potentials.slice(1), model.isUniform);
    this.stretch = new Stretch(model.gas);
    this.lightest = new SpeciesMoments(model.gas.reduce((least, own) => (own.mass < least.mass ? own : least)));
  }

  /** Whether the cell at `at` emits. */
  load(cells: Float64Array, at: number): boolean {
    const { values, model } = this;
    const temperature = cells[at + CELL.temperature];
    for (let k = 0; k < M; k++) values[k] = cells[at + k];
    for (let k = M; k < EMITTER_SIZE; k++) values[k] = 0;
    values[EMITTER.boost] = model.surface.isBoostInvariant ? 1 : Math.exp(cells[at + CELL.eta]);
    values[STATE] = temperature;
    for (let k = 0; k < 3; k++) if (model.potentials[k]) values[STATE + 1 + k] = cells[at + CELL.mu + k] / temperature;
    values[EMITTER.norm] = 1;
    this.troubles = temperature < COLDEST ? COLD : model.skipsInward && values[EMITTER.sigma] <= 0 ? INWARD : 0;
    if (this.troubles === COLD) return false;
    this.gas.at(values, STATE);
    this.loadStresses(cells, at);
    if (this.troubles === INWARD) return false;
    if (model.df === 'none') this.setMatrix(1, 0);
    else if (model.df === '14') this.grad();
    else if (model.df === 'ptb') this.stretched();
    else this.chapmanEnskog();
    return true;
  }

  private loadStresses(cells: Float64Array, at: number): void {
    const { model, gas, shear, values } = this;
    const isViscous = model.df !== 'none';
    for (let k = 0; k < 5; k++) shear[k] = isViscous && model.shear ? cells[at + CELL.shear + k] : 0;
    shear[5] = -shear[0] - shear[3];
    this.bulk = isViscous && model.bulk ? cells[at + CELL.bulk] : 0;
    if (isViscous && model.diffusion) for (let k = 0; k < 3; k++) values[V + k] = cells[at + CELL.diffusion + k];
    const isOwn = model.thermo === 'surface';
    this.energy = isOwn && cells[at + CELL.energy] > 0 ? cells[at + CELL.energy] : gas.energy;
    this.pressure = isOwn && cells[at + CELL.pressure] > 0 ? cells[at + CELL.pressure] : gas.pressure;
    this.baryons =
      isOwn && model.potentials[0] && !Number.isNaN(cells[at + CELL.baryons]) ? cells[at + CELL.baryons] : gas.baryons;
  }

  private setMatrix(diagonal: number, factor: number): void {
    const { values, shear } = this;
    for (let k = 0; k < 6; k++) values[M + k] = factor * shear[k];
    values[M] += diagonal;
    values[M + 3] += diagonal;
    values[M + 5] += diagonal;
  }

  private grad(): void {
    const { values } = this;
    const { grad } = this.gas;
    for (let k = 0; k < 3; k++) values[K + k] = this.bulk * grad[k];
    values[KV] = -grad[3];
    values[KV + 1] = -grad[4];
    this.setLinear(0.5 / ((this.energy + this.pressure) * values[STATE] ** 2));
  }

  /** PTM has the same coefficients, and falls back on this form. */
  private chapmanEnskog(): void {
    const { values, gas, inverse } = this;
    const temperature = values[STATE];
    const share = this.bulk / gas.betaBulk;
    values[K] = share * gas.g;
    values[K + 1] = (share * gas.f) / (temperature * temperature);
    values[K + 2] = share / (3 * temperature);
    values[KV] = 1 / gas.betaDiffusion;
    values[KV + 1] = -this.baryons / ((this.energy + this.pressure) * gas.betaDiffusion);
    if (this.model.df === 'ptm') {
      const { species } = this.lightest;
      const own = this.lightest.at(temperature, potentialOf(species, values, STATE + 1));
      const density =
        own[MOMENT.n] * (1 + share) + values[K] * species.baryon * own[MOMENT.j10] + values[K + 1] * own[MOMENT.j20];
      const isSound = this.setModified(1 + share / 3) && density > 0 && temperature + share * gas.f > 0;
      drift(values, 0, inverse);
      if (isSound && inverse[6] ** 2 + inverse[7] ** 2 + inverse[8] ** 2 < 1) return;
      this.troubles |= BROKEN;
    }
    this.setLinear(0.5 / (gas.betaShear * temperature));
  }

  private stretched(): void {
    const { values, stretch, gas, energy, pressure } = this;
    stretch.solve(values[STATE], this.bulk / pressure);
    if (stretch.isClamped) this.troubles |= CLAMPED;
    values[EMITTER.norm] = stretch.norm;
    if (this.setModified(stretch.factor)) return;
    this.troubles |= BROKEN;
    const share =
      Math.max(this.bulk, (LEAST_PRESSURE - 1) * pressure) /
      (5 * gas.betaShear * energy - 3 * pressure * (energy + pressure));
    values[K + 2] = (share * energy) / values[STATE];
    values[K + 3] = -3 * share * (pressure + energy);
    values[EMITTER.norm] = 1;
    this.setLinear(0.5 / (gas.betaShear * values[STATE]));
  }

  /** Whether the map is positive definite, and not too flat. */
  private setModified(diagonal: number): boolean {
    const { values, inverse } = this;
    this.setMatrix(diagonal, 0.5 / this.gas.betaShear);
    return invert(values, M, inverse) > LEAST_DETERMINANT && values[M] > 0 && inverse[5] > 0;
  }

  private setLinear(factor: number): void {
    const { values, shear } = this;
    this.setMatrix(0, factor);
    values[EMITTER.isLinear] = 1;
    if (!this.model.clip) return;
    const isGrad = this.model.df === '14';
    const scalar = values[K + 3] + CLIPPED_AT * (isGrad ? values[K + 2] * CLIPPED_AT : values[K + 1] + values[K + 2]);
    const square = shear[0] ** 2 + shear[3] ** 2 + shear[5] ** 2 + 2 * (shear[1] ** 2 + shear[2] ** 2 + shear[4] ** 2);
    const current = Math.abs(values[KV + 1]) * Math.sqrt(values[V] ** 2 + values[V + 1] ** 2 + values[V + 2] ** 2);
    if (
      Math.abs(scalar) + (isGrad ? CLIPPED_AT : 1) * CLIPPED_AT * (factor * Math.sqrt((2 * square) / 3) + current) >
      1
    )
      this.troubles |= CLIPPED;
  }
}
