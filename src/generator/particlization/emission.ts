/** The hadrons of a surface that lasts for one event. */
import type { Counters } from '../../core/counters.js';
import { InputError } from '../../core/errors.js';
import { allocateParticles, type Particles } from '../../core/event-batch.js';
import type { Seeding } from '../../core/random/stream.js';
import type { KernelPath } from '../../core/simd/machine.js';
import type { InputRecord } from '../../formats/events/header.js';
import type { Surface } from '../../formats/surface/cells.js';
import type { Card } from '../card/card.js';
import type { RunContext } from '../card/subject.js';
import { readHadronList } from '../hadrons/from-card.js';
import { type Species, speciesOf } from '../hadrons/thermal.js';
import { PARTICLIZATION } from './blocks.js';
import { TROUBLES } from './emitter.js';
import type { EmissionModel } from './model.js';
import { prepareEmitters } from './sampler/prepare.js';
import { createHadronSource, MOST_HADRONS, meanCandidates } from './sampler/source.js';
import { FLUX_SIZE } from './survey.js';

export interface EmissionSettings {
  readonly model: Omit<EmissionModel, 'surface'>;
  readonly emitted: readonly Species[];
  readonly yMax: number;
  readonly oversample: number;
  readonly path: KernelPath;
  readonly seeding: Seeding;
  readonly where: string;
}

/** Decays carry hadrons about a unit of rapidity, so this fills |y| < 1. */
const USUAL_Y_MAX = 2.5;

export async function readEmission(
  card: Card,
  context: RunContext,
): Promise<{ emission: EmissionSettings; inputs: readonly InputRecord[] }> {
  if (!card.gives(PARTICLIZATION, 'y_max')) card.settle(PARTICLIZATION, 'y_max', USUAL_Y_MAX);
  const keys = card.read(PARTICLIZATION);
  const refused = [
    ...(['species', 'tables', 'hadrons', 'temperature', 'boost_invariant'] as const).filter((key) =>
      card.gives(PARTICLIZATION, key),
    ),
    ...(keys.method === 'sample' ? [] : (['method'] as const)),
    ...(keys.clip ? [] : (['clip'] as const)),
  ];
  if (refused.length > 0)
    throw card.fault(
      PARTICLIZATION,
      refused[0],
      `this "${refused[0]}" is for one surface, and BLOCK NUCLEI makes one for each event. BLOCK FLOW has their tables.`,
    );
  const list = await readHadronList(card, context.warn);
  const gas = list.hadrons.filter(({ isThermal }) => isThermal).map(speciesOf);
  const { df, shear, bulk, flux, thermo } = keys;
  const model = {
    ...{ gas, df, shear, bulk, flux, thermo },
    diffusion: false,
    clip: true,
    skipsInward: keys.skip_inward,
    potentials: [false, false, false],
    isUniform: true,
  };
  const emission = {
    model,
    emitted: gas.filter(({ id }) => list.emitted.has(id)),
    yMax: keys.y_max,
    oversample: keys.oversample,
    path: context.kernels,
    seeding: context.seeding,
    where: card.where(PARTICLIZATION),
  };
  return { emission, inputs: list.inputs };
}

export const EMISSION_SUMS = ['cells', 'energy', ...TROUBLES.map((name) => `${name}_energy`)];

/** One row of particles, from the random stream of this number, and the values of `EMISSION_SUMS`. */
export function emit(
  { model, emitted, yMax, oversample, path, seeding, where }: EmissionSettings,
  surface: Surface | undefined,
  number: number,
  counters: Counters,
): { particles: Particles; sums: number[] } {
  const none = (): Float64Array => new Float64Array(0);
  const hasWeights = model.flux === 'signed' || oversample > 1;
  const empty = {
    ...allocateParticles(1, 0),
    vt: none(),
    vx: none(),
    vy: none(),
    vz: none(),
    ...(hasWeights && { weight: none() }),
  };
  if (!surface?.cells) return { particles: empty, sums: EMISSION_SUMS.map(() => 0) };
  const { emitters, survey } = prepareEmitters({ ...model, surface }, emitted);
  const sampler = { cells: emitters, rapidityReach: surface.isBoostInvariant ? yMax : 0, oversample, path, seeding };
  if (!(meanCandidates(sampler) < MOST_HADRONS))
    throw new InputError(
      `${where}: a collision would have more than ${MOST_HADRONS} hadrons, which is the limit. Lower PARTICLIZATION oversample.`,
    );
  const chunk = { index: number, sample: 0, part: 0, firstEvent: number, events: 1 };
  return {
    particles: emitters.mean > 0 ? (createHadronSource(sampler)(chunk, counters).batch.particles as Particles) : empty,
    sums: [surface.cells, survey.fluxes[0], ...TROUBLES.map((_, k) => survey.fluxes[FLUX_SIZE * (k + 1)])],
  };
}
