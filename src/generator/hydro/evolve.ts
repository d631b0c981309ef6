import { InputError } from '../../core/errors.js';
import type { KernelPath } from '../../core/simd/machine.js';
import { type Row, type Tables, tableOf } from '../../core/table.js';
import type { Surface } from '../../formats/surface/cells.js';
import { Fluid } from './fluid.js';
import { type HydroSetup, MOST_STEPS, stepAt } from './from-card.js';
import { eventPlane, probe, surfaceSums, temperatureMap, totals } from './readings.js';
import { SurfaceFinder } from './surface-finder.js';

/** In fm: between two looks for the surface, and between two rows of a history whose end is not known. */
const [SURFACE_STEP, HISTORY_STEP] = [0.1, 0.2];
const HISTORY_ROWS = 30;

export interface Evolution extends Pick<Fluid, 'hotCells' | 'regulated'>, Pick<SurfaceFinder, 'isHot' | 'edgeTime'> {
  readonly tables: Tables;
  /** The azimuth along which the fluid's momentum is largest at the end. */
  readonly eventPlane: number;
  readonly surface: Surface | undefined;
}

/** It sees the fluid at the start and after each step, and may add to it. */
export type Visitor = (fluid: Fluid) => void;

/** Steps land on every probe, map and row of the history. */
export function evolve(setup: HydroSetup, kernels: KernelPath, visit?: Visitor): Evolution {
  const { grid, model, tau0, until, probes, maps, where } = setup;
  const fluid = new Fluid(grid, model, tau0, setup.switching, kernels);
  fluid.fill(setup.start);
  const finder = setup.findsSurface ? new SurfaceFinder(fluid) : undefined;
  const [probed, history, mapped]: Row[][] = [[], [], []];
  const [clock, asked] = [model.isMilne ? 'tau' : 't', [...probes.map(([tau]) => tau), ...maps]];
  visit?.(fluid);
  const spell = until === undefined ? HISTORY_STEP : (until - tau0) / HISTORY_ROWS;
  for (let now = tau0; ; ) {
    for (const [k, [tau, x, y, eta]] of probes.entries()) {
      if (tau !== now) continue;
      const { temperature, ux, uy, ...rest } = probe(fluid, [x, y, eta]);
      probed[k] = { tau, x, y, temperature, ux, uy, eta, ...rest };
    }
    if (maps.includes(now)) for (const node of temperatureMap(fluid)) mapped.push({ [clock]: now, ...node });
    const row: Row = {
      [clock]: now,
      temperature: probe(fluid, [0, 0, 0]).temperature,
      ...totals(fluid),
    };
    if (!Object.values(row).every(Number.isFinite))
      throw new InputError(
        `${where}: the fluid is no longer finite at ${now} fm. Use a smaller step, a finer grid or less viscosity.`,
      );
    history.push(row);
    const waiting = Math.min(...asked.filter((tau) => tau > now));
    if (
      until === undefined ? waiting === Infinity && !(finder?.isHot ?? row.temperature > setup.switching) : now >= until
    )
      break;
    const step = stepAt(setup, now);
    const interval = step * Math.max(1, Math.round(spell / step));
    if (now - tau0 > MOST_STEPS * step)
      throw new InputError(`${where}: the fluid is still hot after ${MOST_STEPS} steps, which is the limit.`);
    const stop = Math.min(waiting, until ?? Infinity);
    const next = stop < now + 1.5 * interval ? stop : Number((now + interval).toPrecision(12));
    const count = Math.ceil(((next - now) / step) * (1 - 1e-9));
    for (let k = 1; k <= count; k++) {
      fluid.advance((next - now) / count);
      visit?.(fluid);
      if (finder && (k === count || fluid.time - finder.time > SURFACE_STEP - step / 2)) finder.look();
    }
    now = next;
  }
  const surface = finder?.finish();
  return {
    surface,
    eventPlane: eventPlane(fluid),
    hotCells: fluid.hotCells,
    regulated: fluid.regulated,
    isHot: finder?.isHot ?? false,
    edgeTime: finder?.edgeTime,
    tables: {
      ...(probes.length > 0 && { probes: tableOf(probed) }),
      ...(maps.length > 0 && { maps: tableOf(mapped) }),
      history: tableOf(history),
      ...(surface && { surface: tableOf([surfaceSums(surface)]) }),
    },
  };
}
