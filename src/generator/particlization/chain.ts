/** Event by event: a collision of nuclei, its fluid, and the hadrons of its surface. */
import { definePart } from '../../core/part.js';
import { tableOf } from '../../core/table.js';
import { EMPTY_HEADER } from '../../formats/events/header.js';
import type { Surface } from '../../formats/surface/cells.js';
import type { Card } from '../card/card.js';
import type { Plan, RunContext, Source } from '../card/subject.js';
import { COLLISION_COST, type CollisionSettings, collisions, readCollisions } from '../hydro/collisions.js';
import { evolve } from '../hydro/evolve.js';
import { countOpenSurface, regulationWarning } from '../hydro/troubles.js';
import { numbersOf, STATE_NAMES } from '../nuclei/centrality.js';
import { CENTRALITY_INFO } from '../observables/flow-sums.js';
import { EMISSION_SUMS, type EmissionSettings, emit, readEmission } from './emission.js';
import { SAMPLE_INFO } from './sampler/source.js';

const INFO_NAMES = [SAMPLE_INFO, CENTRALITY_INFO, ...STATE_NAMES, 'corona'];
/** What is summed over the collisions. */
const SUMS = ['collisions', 'corona', 'hot_updates', 'regulated_updates', ...EMISSION_SUMS];

export function createChain({ fluids, emission }: { fluids: CollisionSettings; emission: EmissionSettings }): Source {
  const collide = collisions(fluids);
  return ({ firstEvent }, counters) => {
    const { state, centrality, corona, setup } = collide(firstEvent);
    const evolution = evolve({ ...setup, maps: [] }, emission.path);
    countOpenSurface(evolution, counters);
    const { particles, sums } = emit(emission, evolution.surface, firstEvent, counters);
    const numbers = [firstEvent, centrality, ...numbersOf(state), corona];
    return {
      batch: {
        event: BigInt64Array.of(BigInt(firstEvent)),
        trials: Float64Array.of(1),
        weight: Float64Array.of(1),
        particles,
        info: new Map(INFO_NAMES.map((name, k) => [name, Float64Array.of(numbers[k])])),
      },
      tally: Float64Array.of(1, corona, evolution.hotCells, evolution.regulated, ...sums),
    };
  };
}

export async function planChain(card: Card, context: RunContext): Promise<Plan> {
  const [{ emission, inputs }, rank] = [await readEmission(card, context), await readCollisions(card, context, true)];
  return {
    kind: 'events',
    events: 10,
    description: { ...EMPTY_HEADER, inputs, infoNames: INFO_NAMES },
    surface: async () => evolve({ ...collisions(await rank())(0).setup, maps: [] }, context.kernels).surface as Surface,
    async prepare() {
      const fluids = await rank();
      return {
        source: definePart(import.meta.url, createChain, { emission, fluids }),
        eventsPerChunk: 1,
        costPerEvent: COLLISION_COST,
        unitWeight: 0,
        tables([sums]) {
          const row = Object.fromEntries(SUMS.map((name, k) => [name, k === 0 ? sums[0] : sums[k] / sums[0]]));
          if (row.regulated_updates > 0) context.warn(regulationWarning(row.regulated_updates, row.hot_updates));
          const { maps } =
            fluids.maps.length > 0 ? evolve(collisions(fluids)(0).setup, context.kernels).tables : { maps: undefined };
          return { fluids: tableOf([row]), ...(maps && { maps }) };
        },
      };
    },
  };
}
