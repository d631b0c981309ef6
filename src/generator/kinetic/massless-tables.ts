/** The tables of the massless gas with one relaxation time. */
import { range, sum } from '../../core/collections.js';
import { GLUON_STATES, HBAR_C } from '../../core/constants.js';
import type { Warn } from '../../core/errors.js';
import { type Row, type Table, type Tables, tableOf } from '../../core/table.js';
import { attractor, freeStreamingDelay, hardSphereLimit, hydrodynamization, scaledTime } from './attractors.js';
import { fluidFlow, kineticFlow } from './bjorken.js';
import type { KineticSettings } from './block.js';
import { type MasslessGas, temperatureOf } from './massless-gas.js';
import { RadialFlow, type RadialState } from './radial.js';
import { gaussianStart, RadialFluid } from './radial-fluid.js';
import { endOf, prefixed, properTimes, STEPS } from './rows.js';
import { transseries, transseriesTime } from './transseries.js';

/** Of the transseries. */
const [SECTORS, ORDERS] = [4, 12];

export function gasesOf(keys: KineticSettings): MasslessGas[] {
  return (keys.closure === 'hard_sphere' ? keys.knudsen : keys.eta_s).map((viscosity) => ({ ...keys, viscosity }));
}

const labelOf = ({ closure, viscosity }: MasslessGas): Row => ({
  [closure === 'hard_sphere' ? 'knudsen' : 'eta_s']: viscosity,
});

const nameOf = (gas: MasslessGas): string => Object.entries(labelOf(gas))[0].join(' ');

/** Of gluons at the start, in GeV/fm³. */
const firstEnergy = ({ temperature }: MasslessGas): number =>
  (3 * GLUON_STATES * temperature ** 4) / (Math.PI ** 2 * HBAR_C ** 3);

export function bjorken(keys: KineticSettings): Tables {
  const rows = gasesOf(keys).flatMap((gas) =>
    keys.anisotropy.flatMap((start) => {
      const flows = [kineticFlow, fluidFlow].map((solver) => solver(gas, start, endOf(keys)));
      return properTimes(keys).map((tau) => {
        const [kinetic, fluid] = flows.map((flow): Row => {
          const { energy, anisotropy } = flow(tau);
          const scaled: Row = gas.closure === 'hard_sphere' ? {} : { scaled_time: scaledTime(gas, tau, energy) };
          return {
            anisotropy,
            energy_ratio: energy,
            energy_density: energy * firstEnergy(gas),
            temperature: temperatureOf(gas, energy, gas.tau0 / tau),
            ...scaled,
          };
        });
        return { ...labelOf(gas), start, tau, ...prefixed('rta', kinetic), ...prefixed('hydro', fluid) };
      });
    }),
  );
  const limits =
    keys.closure === 'hard_sphere' &&
    tableOf(keys.knudsen.map((knudsen) => ({ knudsen, anisotropy: hardSphereLimit(knudsen) })));
  return { bjorken: tableOf(rows), ...(limits && { late_limit: limits }) };
}

export function attractors(): Tables {
  const times = range(STEPS + 1).map((k) => 0.01 * 1000 ** (k / STEPS));
  const [kinetic, fluid] = [kineticFlow, fluidFlow].map((solver) => attractor(solver, times));
  return {
    attractor: tableOf(
      times.map((time, k) => ({ scaled_time: time, rta_anisotropy: kinetic[k], hydro_anisotropy: fluid[k] })),
    ),
    transseries: tableOf(
      transseries(SECTORS, ORDERS).flatMap((row, m) => row.map((coefficient, n) => ({ m, n, coefficient }))),
    ),
  };
}

export function forgetting(keys: KineticSettings, warn: Warn): Tables {
  const rows = gasesOf(keys).flatMap((gas) => {
    const found = [kineticFlow, fluidFlow].map((solver) => hydrodynamization(solver, gas, keys.starts, keys.threshold));
    if (found.some(({ minimum }) => minimum === undefined))
      warn(`At ${nameOf(gas)} the spread has no early minimum, so its columns are 0.`);
    return keys.threshold.map((threshold, k) => {
      const [kinetic, fluid] = found.map(({ times, minimum }) => ({
        tau: times[k],
        tau_min: minimum?.time ?? 0,
        spread_min: minimum?.spread ?? 0,
      }));
      const scaling: Row =
        gas.closure === 'hard_sphere'
          ? {}
          : { inverse_start: 1 / scaledTime(gas, gas.tau0, 1), transseries_tau: transseriesTime(gas, threshold) };
      return { ...labelOf(gas), threshold, ...prefixed('rta', kinetic), ...prefixed('hydro', fluid), ...scaling };
    });
  });
  const free = keys.threshold.map((threshold) => ({
    threshold,
    rta_delay: freeStreamingDelay('kinetic', threshold),
    hydro_delay: freeStreamingDelay('fluid', threshold),
  }));
  return { hydrodynamization: tableOf(rows), free_streaming: tableOf(free) };
}

export const radiiOf = ({ radii, width }: KineticSettings): readonly number[] => radii ?? [0, width, 1.5 * width];

/** The kinetic and the hydrodynamic states, at each time and within it at each radius. */
function radialStates(keys: KineticSettings, gas: MasslessGas, start: number, warn: Warn): RadialState[][] {
  const flows = [
    new RadialFlow(gas, start, keys.width, endOf(keys)),
    new RadialFluid(gas, gaussianStart(start, keys.width), keys.width, endOf(keys)),
  ];
  const [kinetic, fluid] = flows.map((flow) => radialPlaces(keys).map(([tau, r]) => flow.at(tau, r)));
  const isSound = (state: RadialState): boolean => Object.values(state).every(Number.isFinite) && state.density > 0;
  if (!fluid.every(isSound))
    warn(`At ${nameOf(gas)} radial hydrodynamics breaks down before the end. From then on its columns are 0.`);
  return [
    kinetic,
    fluid.map((state) => (isSound(state) ? state : { energy: 0, density: 0, anisotropy: 0, velocity: 0 })),
  ];
}

const radialPlaces = (keys: KineticSettings): number[][] =>
  properTimes(keys).flatMap((tau) => radiiOf(keys).map((r) => [tau, r]));

export function radial(keys: KineticSettings, warn: Warn): Tables {
  const rows = gasesOf(keys).flatMap((gas) =>
    keys.anisotropy.flatMap((start) => {
      const [kinetic, fluid] = radialStates(keys, gas, start, warn).map((states) =>
        states.map(({ energy, density, anisotropy, velocity }) => ({
          anisotropy,
          energy_ratio: energy,
          temperature: temperatureOf(gas, energy, density) || 0,
          velocity,
        })),
      );
      return radialPlaces(keys).map(([tau, r], k) => ({
        ...labelOf(gas),
        start,
        r,
        tau,
        ...prefixed('rta', kinetic[k]),
        ...prefixed('hydro', fluid[k]),
      }));
    }),
  );
  return { radial: tableOf(rows) };
}

/** Eq. (14) in each row, from the kinetic and the hydrodynamic P_L/P_T of each start. */
function spreadRows(
  keys: KineticSettings,
  places: readonly Row[],
  solve: (gas: MasslessGas, start: number) => number[][],
): Table {
  const rows = gasesOf(keys).flatMap((gas) => {
    const all = range(keys.starts).map((k) => solve(gas, (k + 0.5) / keys.starts));
    return places.map((place, k) => {
      const [kinetic, fluid] = [0, 1].map((kind) => {
        const values = all.map((own) => own[kind][k]);
        const mean = sum(values) / keys.starts;
        const spread = Math.sqrt(sum(values.map((value) => (value - mean) ** 2)) / keys.starts);
        return values.includes(0) ? { mean_anisotropy: 0, spread: 0 } : { mean_anisotropy: mean, spread };
      });
      return { ...labelOf(gas), ...place, ...prefixed('rta', kinetic), ...prefixed('hydro', fluid) };
    });
  });
  return tableOf(rows);
}

export const spread = (keys: KineticSettings): Tables => ({
  spread: spreadRows(
    keys,
    properTimes(keys).map((tau) => ({ tau })),
    (gas, start) =>
      [kineticFlow, fluidFlow].map((solver) => {
        const flow = solver(gas, start, endOf(keys));
        return properTimes(keys).map((tau) => flow(tau).anisotropy);
      }),
  ),
});

export const radialSpread = (keys: KineticSettings, warn: Warn): Tables => ({
  radial_spread: spreadRows(
    keys,
    radialPlaces(keys).map(([tau, r]) => ({ r, tau })),
    (gas, start) => radialStates(keys, gas, start, warn).map((states) => states.map(({ anisotropy }) => anisotropy)),
  ),
});
