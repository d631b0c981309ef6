/**
 * Rates and shear viscosity in full equilibrium: Xu and Greiner (2005), eqs. (26) and (30) to (32). The viscosity is the variational bound
 * η = bᵀC⁻¹b/10T, with the trial functions φ = (pⁱpʲ − δⁱʲE²/3)/Eᵃ for gluons and for quarks, b = (2n/3)⟨E^(3−a)⟩, and
 * C = (n²/4)⟨vσ₂₂ Δφ:Δφ⟩ + (n²/2)⟨vσ₂₃ Δφ:Δφ⟩. The means over collisions come from the cascade's own.
 */
import { Matrix, solve } from 'ml-matrix';
import { range, sum } from '../../core/collections.js';
import { GLUON, HBAR_C } from '../../core/constants.js';
import type { Warn } from '../../core/errors.js';
import { gaussLegendre } from '../../core/numerics/gauss.js';
import { RandomStream, type Seeding } from '../../core/random/stream.js';
import { type Table, tableOf } from '../../core/table.js';
import { estimate } from '../../core/tally.js';
import { dot } from '../observables/four-vectors.js';
import { thermalDensity } from './isotropic.js';
import { drawMomentum, drawThermalEnergy } from './kinematics.js';
import { Medium, screening } from './medium.js';
import { gluonStates, QUARK_STATES, reactionsOf } from './models.js';
import { channelsOf } from './output/rates.js';
import { Partons } from './partons.js';
import { CHANNELS, GG_GG, GG_GGG, GG_QQBAR, GQ_GQ, NONE, type Reactions } from './reactions.js';
import type { CascadeSettings } from './settings.js';

/** Γ(6 − a)/2 for a = 0, ½ and 1. */
const MOMENTS = [60, (945 / 64) * Math.sqrt(Math.PI), 12];
const TRIALS = MOMENTS.length;
/** Λ settles in the first rounds, and the others are averaged. Each ends after so many collisions or pairs. */
const [SETTLING, ROUNDS, COLLISIONS, MOST_PAIRS] = [6, 20, 20_000, 2e6];
/** A round with fewer says nothing of the viscosity. */
const FEWEST_COLLISIONS = 200;
/** The plain update Λ ← 1/R(Λ) is unstable. */
const DAMPING = 0.4;

/** ⟨vσ⟩ over thermal pairs. With the relative velocity, z = √s/T has the density z⁴K₁(z)/16. */
function thermalMean(sigma: (s: number) => number, temperature: number): number {
  const { nodes, weights } = gaussLegendre(96);
  const besselK1 = (z: number): number =>
    0.1 * sum(range(120).map((k) => Math.cosh(0.1 * (k + 0.5)) * Math.exp(-z * Math.cosh(0.1 * (k + 0.5)))));
  return sum(
    nodes.map(
      (node, k) =>
        (80 *
          node *
          weights[k] *
          (40 * node * node) ** 4 *
          besselK1(40 * node * node) *
          sigma((40 * node * node * temperature) ** 2)) /
        16,
    ),
  );
}

class ThermalPairs {
  private readonly partons = new Partons();
  /** Δφ of each trial function: six components, those off the diagonal times √2. */
  private readonly changes: Float64Array;

  /** `gluonShare` is of all partons. */
  constructor(
    private readonly reactions: Reactions,
    private readonly medium: Medium,
    private readonly flavours: number,
    private readonly gluonShare: number,
  ) {
    this.partons.reserve(2);
    this.changes = new Float64Array(6 * TRIALS * (flavours > 0 ? 2 : 1));
  }

  /** ⟨vσ₂₃⟩ over all pairs, in fm², and C/n² in fm² and units of T. */
  round(): { collisions: number; emission: number; matrix: Matrix } {
    const { partons, reactions, medium, changes } = this;
    const { random, frame, ids } = reactions;
    const size = changes.length / 6;
    const matrix = new Float64Array(size * size);
    reactions.bound(medium);
    let [pairs, collisions, emissions] = [0, 0, 0];
    for (; collisions < COLLISIONS && pairs < MOST_PAIRS; pairs++) {
      // The relative velocity 1 − cos θ is in the draw. The first parton goes along z.
      for (let k = 0; k < 2; k++) {
        drawMomentum(
          random,
          drawThermalEnergy(random, medium.temperature),
          k === 0 ? 1 : 1 - 2 * Math.sqrt(random.next()),
          partons.p,
          4 * k,
        );
        const pick =
          random.next() < this.gluonShare ? GLUON : Math.floor(2 * this.flavours * random.next()) - this.flavours;
        partons.id[k] = pick === GLUON || pick < 0 ? pick : pick + 1;
      }
      const s = 2 * dot(partons.p, 0, partons.p, 4);
      const weight = medium.pairBound + medium.pairSlope * s;
      const channel = reactions.pair(partons, 0, 1, s, weight * random.next(), medium);
      if (channel === NONE) continue;
      const outgoing = channel === GG_GGG ? 3 : 2;
      collisions++;
      emissions += weight * (outgoing - 2);
      changes.fill(0);
      for (let k = 0; k < 2; k++) this.add(-1, partons.id[k], partons.p, 4 * k);
      for (let k = 0; k < outgoing; k++) this.add(1, ids[k], frame.out, 4 * k);
      for (let a = 0; a < size; a++)
        for (let b = 0; b < size; b++)
          for (let k = 0; k < 6; k++)
            matrix[a * size + b] += ((weight * (outgoing - 1)) / 4) * changes[6 * a + k] * changes[6 * b + k];
    }
    return {
      collisions,
      emission: emissions / pairs,
      matrix: Matrix.from1DArray(size, size, matrix).div(pairs),
    };
  }

  private add(sign: number, id: number, p: Float64Array, at: number): void {
    const { changes } = this;
    const energy = p[at] / this.medium.temperature;
    let factor = (sign * energy * energy) / (p[at] * p[at]);
    for (
      let trial = 0, to = id === GLUON ? 0 : 6 * TRIALS;
      trial < TRIALS;
      trial++, to += 6, factor /= Math.sqrt(energy)
    )
      for (let k = 0; k < 3; k++) {
        changes[to + k] += factor * (p[at + 1 + k] * p[at + 1 + k] - (p[at] * p[at]) / 3);
        changes[to + 3 + k] += factor * Math.SQRT2 * p[at + 1 + k] * p[at + 1 + ((k + 1) % 3)];
      }
  }
}

/** η/T in 1/fm², with the trial functions up to `trials`. */
function viscosity(matrix: Matrix, shares: readonly number[], trials: number): number {
  const kept = range(matrix.rows).filter((k) => k % TRIALS < trials);
  const source = Matrix.columnVector(kept.map((k) => (2 / 3) * shares[Math.floor(k / TRIALS)] * MOMENTS[k % TRIALS]));
  return source.dot(solve(matrix.selection(kept, kept), source, true)) / 10;
}

/** One row. Rates are those of the cascade's table, in 1/fm. */
export function equilibriumTable(
  settings: Pick<CascadeSettings, 'model' | 'flavours'>,
  temperature: number,
  seeding: Seeding,
  warn: Warn,
): Table {
  const { model, flavours } = settings;
  const [gluons, quarks] = [gluonStates(model), QUARK_STATES * flavours].map((states) =>
    thermalDensity(states, temperature),
  );
  const [medium, reactions, density] = [
    new Medium(),
    reactionsOf(model, new RandomStream(seeding, 'equilibrium', 0)),
    gluons + quarks,
  ];
  [medium.debye, medium.quarkMass] = screening(gluons / (2 * temperature), quarks / (2 * temperature), flavours);
  Object.assign(medium, { density, temperature, hardest: 10 * temperature, energy: 3 * temperature, partons: 1 });
  const partners = [gluons, quarks, quarks, gluons, quarks / (2 * flavours), quarks / (2 * flavours)];
  const channels = channelsOf(settings);
  const rates = CHANNELS.map((_, channel) =>
    channel < GG_GGG && channels.includes(channel)
      ? partners[channel] * thermalMean((s) => reactions.crossSection(channel, s, medium), temperature)
      : 0,
  );
  const [binary, fixed] = [
    rates[GG_GG] + rates[GQ_GQ] + rates[GG_QQBAR],
    model.kind === 'pqcd' ? model.path : undefined,
  ];
  const pairs = new ThermalPairs(reactions, medium, flavours, gluons / density);
  medium.path = fixed ?? 1 / (2 * binary);
  const rounds = range(SETTLING + ROUNDS)
    .map(() => {
      const { collisions, emission, matrix } = pairs.round();
      const rate = (emission * density * density) / gluons;
      medium.path = fixed ?? 1 / ((1 - DAMPING) / medium.path + DAMPING * (binary + 2 * rate));
      return { collisions, rate, matrix };
    })
    .slice(SETTLING);
  const mean = (values: readonly number[]): { value: number; error: number } =>
    estimate(sum(values), sum(values.map((value) => value * value)), ROUNDS);
  const overEntropy = (matrix: Matrix, trials: number): number =>
    (viscosity(matrix, [gluons / density, quarks / density], trials) * temperature) / (4 * density * HBAR_C);
  const [emission, total] = [
    mean(rounds.map(({ rate }) => rate)),
    rounds.reduce((all, { matrix }) => Matrix.add(all, Matrix.div(matrix, ROUNDS)), Matrix.mul(rounds[0].matrix, 0)),
  ];
  if (rounds.some(({ collisions }) => collisions < FEWEST_COLLISIONS))
    warn(`At ${temperature} GeV partons hardly collide, so eta_s in the table "equilibrium" has no meaning.`);
  const allRates = binary + 2 * emission.value;
  return tableOf([
    {
      temperature,
      ...Object.fromEntries(
        channels.filter((channel) => channel < GG_GGG).map((channel) => [`rate_${CHANNELS[channel]}`, rates[channel]]),
      ),
      ...(channels.includes(GG_GGG) && { rate_gg_ggg: emission.value, rate_gg_ggg_error: emission.error }),
      mean_free_path: allRates > 0 ? 1 / allRates : 0,
      eta_s: overEntropy(total, TRIALS),
      eta_s_error: mean(rounds.map(({ matrix }) => overEntropy(matrix, TRIALS))).error,
      eta_s_grad: overEntropy(total, 1),
    },
  ]);
}
