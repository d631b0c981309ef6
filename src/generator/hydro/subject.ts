import { type Tables, tableOf } from '../../core/table.js';
import type { RunContext, Subject } from '../card/subject.js';
import { NUCLEI } from '../nuclei/block.js';
import { numbersOf, STATE_NAMES } from '../nuclei/centrality.js';
import { HYDRO } from './block.js';
import { type CollisionSettings, collisions, readCollisions } from './collisions.js';
import { type Evolution, evolve } from './evolve.js';
import { type HydroSetup, readHydro, stepAt } from './from-card.js';

function warnings({ regulated, hotCells, edgeTime, isHot }: Evolution): string[] {
  return [
    regulated > 0 &&
      `In ${regulated} of ${hotCells} updates of cells above the switching temperature the viscous stress was too large, and was cut back. Lower HYDRO eta_s or zeta_s, or raise tau0 or shear_cap.`,
    edgeTime !== undefined &&
      `Fluid above the switching temperature is at the grid's edge at tau = ${edgeTime.toPrecision(3)} fm, so the surface is open. Raise HYDRO extent or eta_extent.`,
    isHot &&
      'Some fluid is still above the switching temperature at the end, so the surface is open. Raise HYDRO until.',
  ].filter((warning) => typeof warning === 'string');
}

/** The one fluid of a run. */
export function evolveFluid(setup: HydroSetup, { kernels, note, warn }: RunContext): Evolution {
  note(
    'fluid',
    `${setup.grid.counts.join(' x ')} cells, with a first step of ${Number(stepAt(setup, setup.tau0).toPrecision(3))} fm`,
  );
  const evolution = evolve(setup, kernels);
  for (const warning of warnings(evolution)) warn(warning);
  return evolution;
}

function firstCollision(settings: CollisionSettings, context: RunContext): Tables {
  const { state, centrality, corona, setup } = collisions(settings)(0);
  const numbers = Object.fromEntries(numbersOf(state).map((value, k) => [STATE_NAMES[k], value]));
  return { collision: tableOf([{ ...numbers, corona, centrality }]), ...evolveFluid(setup, context).tables };
}

export const HYDRODYNAMICS: Subject = {
  block: HYDRO,
  async plan(card, context) {
    if (card.has(NUCLEI)) {
      const rank = await readCollisions(card, context, false);
      return { kind: 'tables', solve: async () => firstCollision(await rank(), context) };
    }
    const setup = await readHydro(card, context, false);
    return { kind: 'tables', solve: async () => evolveFluid(setup, context).tables };
  },
};
