/** Event by event: a collision of nuclei, its fluid, and the hadrons of its surface. */
import { count } from '../../core/counters.js';
import { InputError } from '../../core/errors.js';
import { allocateParticles, type EventBatch } from '../../core/event-batch.js';
import { definePart } from '../../core/part.js';
import type { KernelPath } from '../../core/simd/machine.js';
import { tableOf } from '../../core/table.js';
import { EMPTY_HEADER } from '../../formats/events/header.js';
import type { Card } from '../card/card.js';
import type { Plan, RunContext, Source } from '../card/subject.js';
import { readHadronList } from '../hadrons/from-card.js';
import { type Species, speciesOf } from '../hadrons/thermal.js';
import { type CollisionSettings, collisions, readCollisions } from '../hydro/collisions.js';
import { evolve } from '../hydro/evolve.js';
import { numbersOf, STATE_NAMES } from '../nuclei/centrality.js';
import { CENTRALITY_INFO } from '../observables/flow-sums.js';
import { PARTICLIZATION } from './blocks.js';
import { TROUBLES } from './emitter.js';
import type { EmissionModel } from './model.js';
import { prepareEmitters } from './sampler/prepare.js';
import { createHadronSource, MOST_HADRONS, meanCandidates, SAMPLE_INFO } from './sampler/source.js';
import { FLUX_SIZE } from './survey.js';

interface ChainSettings {
  readonly fluids: CollisionSettings;
  readonly model: Omit<EmissionModel, 'surface'>;
  readonly emitted: readonly Species[];
  readonly yMax: number;
  readonly oversample: number;
  readonly path: KernelPath;
}

const INFO_NAMES = [SAMPLE_INFO, CENTRALITY_INFO, ...STATE_NAMES, 'corona'];
/** What is summed over the collisions. */
const SUMS = [
  'collisions',
  'corona',
  'hot_updates',
  'regulated_updates',
  'cells',
  'energy',
  ...TROUBLES.map((name) => `${name}_energy`),
];
/** Decays carry hadrons about a unit of rapidity, so this fills |y| < 1. */
const USUAL_Y_MAX = 2.5;
const COLLISION_COST = 4e9;

export function createChain({ fluids, model, emitted, yMax, oversample, path }: ChainSettings): Source {
  const collide = collisions(fluids);
  return (chunk, counters) => {
    const { state, centrality, corona, setup } = collide(chunk.firstEvent);
    const { surface, hotCells, regulated, edgeTime, isHot } = evolve(setup, path);
    count(
      counters,
      "In {} collisions hot fluid reached the grid's edge, so the surface is open. Raise HYDRO extent or eta_extent.",
      Number(edgeTime !== undefined),
    );
    count(
      counters,
      'In {} collisions some fluid is still hot at the end, so the surface is open. Raise HYDRO until.',
      Number(isHot),
    );
    const tally = new Float64Array(SUMS.length);
    tally.set([1, corona, hotCells, regulated]);
    const none = (): Float64Array => new Float64Array(0);
    const hasWeights = model.flux === 'signed' || oversample > 1;
    let batch: EventBatch = {
      event: BigInt64Array.of(BigInt(chunk.firstEvent)),
      trials: Float64Array.of(1),
      weight: Float64Array.of(1),
      particles: {
        ...allocateParticles(1, 0),
        vt: none(),
        vx: none(),
        vy: none(),
        vz: none(),
        ...(hasWeights && { weight: none() }),
      },
    };
    if (surface?.cells) {
      const { emitters, survey } = prepareEmitters({ ...model, surface }, emitted);
      const sampler = {
        cells: emitters,
        rapidityReach: surface.isBoostInvariant ? yMax : 0,
        oversample,
        path,
        seeding: fluids.seeding,
      };
      if (!(meanCandidates(sampler) < MOST_HADRONS))
        throw new InputError(
          `${fluids.where}: a collision would have more than ${MOST_HADRONS} hadrons, which is the limit. Lower PARTICLIZATION oversample.`,
        );
      tally.set([surface.cells, survey.fluxes[0], ...TROUBLES.map((_, k) => survey.fluxes[FLUX_SIZE * (k + 1)])], 4);
      if (emitters.mean > 0) ({ batch } = createHadronSource(sampler)(chunk, counters));
    }
    const numbers = [chunk.firstEvent, centrality, ...numbersOf(state), corona];
    return {
      batch: { ...batch, info: new Map(INFO_NAMES.map((name, k) => [name, Float64Array.of(numbers[k])])) },
      tally,
    };
  };
}

export async function planChain(card: Card, context: RunContext): Promise<Plan> {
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
  const [list, rank] = [await readHadronList(card, context.warn), await readCollisions(card, context, true)];
  const gas = list.hadrons.filter(({ isThermal }) => isThermal).map(speciesOf);
  const { df, shear, bulk, flux, thermo } = keys;
  const model = {
    gas,
    df,
    shear,
    bulk,
    flux,
    thermo,
    diffusion: false,
    clip: true,
    skipsInward: keys.skip_inward,
    potentials: [false, false, false],
    isUniform: true,
  };
  const settings = {
    model,
    emitted: gas.filter(({ id }) => list.emitted.has(id)),
    yMax: keys.y_max,
    oversample: keys.oversample,
    path: context.kernels,
  };
  return {
    kind: 'events',
    events: 10,
    description: { ...EMPTY_HEADER, inputs: list.inputs, infoNames: INFO_NAMES },
    prepare: async () => ({
      source: definePart(import.meta.url, createChain, { ...settings, fluids: await rank() }),
      eventsPerChunk: 1,
      costPerEvent: COLLISION_COST,
      unitWeight: 0,
      tables([sums]) {
        const row = Object.fromEntries(SUMS.map((name, k) => [name, k === 0 ? sums[0] : sums[k] / sums[0]]));
        if (row.regulated_updates > 0)
          context.warn(
            `In ${((100 * row.regulated_updates) / row.hot_updates).toPrecision(2)}% of the updates of cells above the switching temperature the viscous stress was too large, and was cut back. Lower HYDRO eta_s or zeta_s, or raise tau0 or shear_cap.`,
          );
        return { fluids: tableOf([row]) };
      },
    }),
  };
}
