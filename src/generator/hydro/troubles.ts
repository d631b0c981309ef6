/** What the user must know about fluids that have run. */
import { type Counters, count } from '../../core/counters.js';
import type { Evolution } from './evolve.js';

const CUT_BACK =
  'the viscous stress was too large, and was cut back. Lower HYDRO eta_s or zeta_s, or raise tau0 or shear_cap.';

export function warningsOf({ regulated, hotCells, edgeTime, isHot }: Evolution): string[] {
  return [
    regulated > 0 && `In ${regulated} of ${hotCells} updates of cells above the switching temperature ${CUT_BACK}`,
    edgeTime !== undefined &&
      `Fluid above the switching temperature is at the grid's edge at tau = ${edgeTime.toPrecision(3)} fm, so the surface is open. Raise HYDRO extent or eta_extent.`,
    isHot &&
      'Some fluid is still above the switching temperature at the end, so the surface is open. Raise HYDRO until.',
  ].filter((warning) => typeof warning === 'string');
}

/** For one of many fluids. */
export function countOpenSurface({ edgeTime, isHot }: Evolution, counters: Counters): void {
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
}

export const regulationWarning = (regulated: number, hot: number): string =>
  `In ${((100 * regulated) / hot).toPrecision(2)}% of the updates of cells above the switching temperature ${CUT_BACK}`;
