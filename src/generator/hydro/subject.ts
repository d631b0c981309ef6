import { InputError } from '../../core/errors.js';
import { type Tables, tableOf } from '../../core/table.js';
import type { Surface } from '../../formats/surface/cells.js';
import type { RunContext, Subject } from '../card/subject.js';
import { HYDRO } from './block.js';
import { Fluid } from './fluid.js';
import { type HydroSetup, MOST_STEPS, readHydro } from './from-card.js';
import { probe, type Row, surfaceSums, totals } from './readings.js';
import { SurfaceFinder } from './surface-finder.js';

/** In fm: between two looks for the surface, and between two rows of a history whose end is not known. */
const [SURFACE_STEP, HISTORY_STEP] = [0.1, 0.2];
const HISTORY_ROWS = 30;

function warnings({ regulated, hotCells }: Fluid, finder: SurfaceFinder | undefined): string[] {
  return [
    regulated > 0 &&
      `In ${regulated} of ${hotCells} updates of cells above the switching temperature the viscous stress was too large, and was cut back. Lower HYDRO eta_s or zeta_s, or raise tau0 or shear_cap.`,
    finder?.edgeTime !== undefined &&
      `Fluid above the switching temperature is at the grid's edge at tau = ${finder.edgeTime.toPrecision(3)} fm, so the surface is open. Raise HYDRO extent or eta_extent.`,
    finder?.isHot &&
      'Some fluid is still above the switching temperature at the end, so the surface is open. Raise HYDRO until.',
  ].filter((warning) => typeof warning === 'string');
}

/** Steps land on every probe and on every row of the history. */
export function evolveFluid(
  setup: HydroSetup,
  { kernels, note, warn }: RunContext,
): { tables: Tables; surface: Surface | undefined } {
  const { grid, model, tau0, until, stepAt, probes, where } = setup;
  const fluid = new Fluid(grid, model, tau0, setup.switching, kernels);
  note('fluid', `${grid.counts.join(' x ')} cells, with a first step of ${Number(stepAt(tau0).toPrecision(3))} fm`);
  fluid.fill(setup.start);
  const finder = setup.findsSurface ? new SurfaceFinder(fluid) : undefined;
  const [probed, history]: Row[][] = [[], []];
  const spell = until === undefined ? HISTORY_STEP : (until - tau0) / HISTORY_ROWS;
  for (let now = tau0; ; ) {
    for (const [k, [tau, x, y, eta]] of probes.entries()) {
      if (tau !== now) continue;
      const { temperature, ux, uy, ...rest } = probe(fluid, [x, y, eta]);
      probed[k] = { tau, x, y, temperature, ux, uy, eta, ...rest };
    }
    const row: Row = {
      [model.isMilne ? 'tau' : 't']: now,
      temperature: probe(fluid, [0, 0, 0]).temperature,
      ...totals(fluid),
    };
    if (!Object.values(row).every(Number.isFinite))
      throw new InputError(
        `${where}: the fluid is no longer finite at ${now} fm. Use a smaller step, a finer grid or less viscosity.`,
      );
    history.push(row);
    const waiting = Math.min(...probes.map(([tau]) => (tau > now ? tau : Infinity)));
    if (
      until === undefined ? waiting === Infinity && !(finder?.isHot ?? row.temperature > setup.switching) : now >= until
    )
      break;
    const step = stepAt(now);
    const interval = step * Math.max(1, Math.round(spell / step));
    if (now - tau0 > MOST_STEPS * step)
      throw new InputError(`${where}: the fluid is still hot after ${MOST_STEPS} steps, which is the limit.`);
    const stop = Math.min(waiting, until ?? Infinity);
    const next = stop < now + 1.5 * interval ? stop : Number((now + interval).toPrecision(12));
    const count = Math.ceil(((next - now) / step) * (1 - 1e-9));
    for (let k = 1; k <= count; k++) {
      fluid.advance((next - now) / count);
      if (finder && (k === count || fluid.time - finder.time > SURFACE_STEP - step / 2)) finder.look();
    }
    now = next;
  }
  for (const warning of warnings(fluid, finder)) warn(warning);
  const surface = finder?.finish();
  return {
    surface,
    tables: {
      ...(probes.length > 0 && { probes: tableOf(probed) }),
      history: tableOf(history),
      ...(surface && { surface: tableOf([surfaceSums(surface)]) }),
    },
  };
}

export const HYDRODYNAMICS: Subject = {
  block: HYDRO,
  async plan(card, context) {
    const setup = await readHydro(card, context, false);
    return { kind: 'tables', solve: async () => evolveFluid(setup, context).tables };
  },
};
