import { combinations, range } from '../../core/collections.js';
import { HBAR_C } from '../../core/constants.js';
import { type Table, type Tables, tableOf } from '../../core/table.js';
import type { Card } from '../card/card.js';
import type { Subject } from '../card/subject.js';
import { attractor, freeStreamingDelay, hardSphereLimit, hydrodynamization, scaledTime } from './attractors.js';
import { fluidFlow, kineticFlow } from './bjorken.js';
import { KINETIC, type KineticSettings, type PROBLEMS } from './block.js';
import { type MassiveState, massiveFluidFlow, massiveKineticFlow } from './massive-bjorken.js';
import { type MasslessGas, relaxationTime, temperatureOf } from './massless-gas.js';
import { RadialFlow } from './radial.js';
import { IdealGas, type RelaxationTimes } from './thermodynamics.js';
import { fluidWave, kineticWave } from './waves.js';

const STEPS = 60;
const GLUON_STATES = 16;
const MAX_FLOWS = 200;
/** The end over the shortest time that must be resolved. */
const MAX_STIFFNESS = { bjorken: 1e5, radial: 400, massive: 5000, waves: 2e4 } as const;

type Row = Record<string, number>;
type Warn = (message: string) => void;

const prefixed = (prefix: string, row: Row): Row =>
  Object.fromEntries(Object.entries(row).map(([name, value]) => [`${prefix}_${name}`, value]));

const properTimes = ({ times, tau0, until }: KineticSettings): readonly number[] =>
  times ?? range(STEPS + 1).map((k) => (k === STEPS ? until : tau0 * (until / tau0) ** (k / STEPS)));
const endOf = ({ times, until }: KineticSettings): number => times?.at(-1) ?? until;

const relaxationTimes = ({
  tau_shear: shear,
  tau_bulk: bulk = shear,
  tau_diffusion: diffusion = shear,
}: KineticSettings): RelaxationTimes => ({ bulk, diffusion, shear });

function gasesOf(keys: KineticSettings): MasslessGas[] {
  return (keys.closure === 'hard_sphere' ? keys.knudsen : keys.eta_s).map((viscosity) => ({ ...keys, viscosity }));
}

const labelOf = ({ closure, viscosity }: MasslessGas): Row => ({
  [closure === 'hard_sphere' ? 'knudsen' : 'eta_s']: viscosity,
});

/** Of gluons at the start, in GeV/fm³. */
const firstEnergy = ({ temperature }: MasslessGas): number =>
  (3 * GLUON_STATES * temperature ** 4) / (Math.PI ** 2 * HBAR_C ** 3);

function bjorken(keys: KineticSettings): Tables {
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

function attractors(): Tables {
  const times = range(STEPS + 1).map((k) => 0.01 * 1000 ** (k / STEPS));
  const [kinetic, fluid] = [kineticFlow, fluidFlow].map((solver) => attractor(solver, times));
  return {
    attractor: tableOf(
      times.map((time, k) => ({ scaled_time: time, rta_anisotropy: kinetic[k], hydro_anisotropy: fluid[k] })),
    ),
  };
}

function forgetting(keys: KineticSettings, warn: Warn): Tables {
  const rows = gasesOf(keys).flatMap((gas) => {
    const found = [kineticFlow, fluidFlow].map((solver) => hydrodynamization(solver, gas, keys.starts, keys.threshold));
    if (found.some(({ minimum }) => minimum === undefined))
      warn(`At ${Object.entries(labelOf(gas))[0].join(' ')} the spread has no early minimum, so its columns are 0.`);
    return keys.threshold.map((threshold, k) => {
      const [kinetic, fluid] = found.map(({ times, minimum }) => ({
        tau: times[k],
        tau_min: minimum?.time ?? 0,
        spread_min: minimum?.spread ?? 0,
      }));
      return { ...labelOf(gas), threshold, ...prefixed('rta', kinetic), ...prefixed('hydro', fluid) };
    });
  });
  const free = keys.threshold.map((threshold) => ({
    threshold,
    rta_delay: freeStreamingDelay('kinetic', threshold),
    hydro_delay: freeStreamingDelay('fluid', threshold),
  }));
  return { hydrodynamization: tableOf(rows), free_streaming: tableOf(free) };
}

const radiiOf = ({ radii, width }: KineticSettings): readonly number[] => radii ?? [0, width, 1.5 * width];

function radial(keys: KineticSettings): Tables {
  const rows = gasesOf(keys).flatMap((gas) =>
    keys.anisotropy.flatMap((start) => {
      const flow = new RadialFlow(gas, start, keys.width, endOf(keys));
      return properTimes(keys).flatMap((tau) =>
        radiiOf(keys).map((r) => {
          const { energy, density, anisotropy, velocity } = flow.at(tau, r);
          return {
            ...labelOf(gas),
            start,
            r,
            tau,
            ...prefixed('rta', {
              anisotropy,
              energy_ratio: energy,
              temperature: temperatureOf(gas, energy, density),
              velocity,
            }),
          };
        }),
      );
    }),
  );
  return { radial: tableOf(rows) };
}

/** The first column of the collision matrix and of its inverse, eqs. (27) and (29), in units of τ_R and T. The rest is the unit matrix. */
function matrices(gases: readonly IdealGas[], times: RelaxationTimes): Table {
  const own = [times.bulk, times.diffusion, times.shear].map((time) => time / times.bulk);
  const rows = gases.flatMap((gas) =>
    combinations([range(3), [-2, -1, 0, 1, 2, 3]]).map(([rank, r]) => {
      const moment = gas.shakhovMoment(rank, r);
      return {
        m_over_t: gas.mass,
        rank,
        r,
        collision: Number(r === 0) - (1 - 1 / own[rank]) * moment,
        relaxation: Number(r === 0) - (1 - own[rank]) * moment,
      };
    }),
  );
  return tableOf(rows);
}

function coefficients(keys: KineticSettings): Tables {
  const gases = keys.m_over_t.map((mass) => new IdealGas(mass, keys.statistics, keys.mu_over_t));
  const rows = gases.map((gas) => {
    const [c, enthalpy] = [gas.transport(relaxationTimes(keys)), gas.energy + gas.pressure];
    return {
      m_over_t: gas.mass,
      zeta: c.zeta / enthalpy,
      zeta_conserved: (gas.mass ** 2 * gas.alpha(0, 0, true)) / (3 * enthalpy),
      kappa: gas.alpha(1, 0) / gas.density,
      eta: c.eta / enthalpy,
      delta_bulk: c.bulkBulk,
      lambda_bulk: c.bulkShear,
      delta_shear: c.shearTrace,
      tau_shear: c.shearShear,
      lambda_shear: c.shearBulk,
    };
  });
  return { coefficients: tableOf(rows), collision_matrix: matrices(gases, relaxationTimes(keys)) };
}

function massive(keys: KineticSettings): Tables {
  const times = relaxationTimes(keys);
  const [kinetic, fluid] = [massiveKineticFlow(keys, times, endOf(keys)), massiveFluidFlow(keys, times)];
  const named = ({ entropyProduction, ...state }: MassiveState): Row => ({
    ...state,
    entropy_production: entropyProduction,
  });
  return {
    massive: tableOf(
      properTimes(keys).map((tau) => ({
        tau,
        ...prefixed('kinetic', named(kinetic(tau))),
        ...prefixed('hydro', named(fluid(tau))),
      })),
    ),
  };
}

function waves(keys: KineticSettings): Tables {
  const [k, times] = [(2 * Math.PI) / keys.wavelength, relaxationTimes(keys)];
  const [kinetic, fluid] = [kineticWave(k, times, endOf(keys)), fluidWave(k, times)];
  const moments = keys.times ?? range(STEPS + 1).map((step) => (keys.until * step) / STEPS);
  return {
    waves: tableOf(moments.map((t) => ({ t, ...prefixed('kinetic', kinetic(t)), ...prefixed('hydro', fluid(t)) }))),
  };
}

const SOLVERS: Record<(typeof PROBLEMS)[number], (keys: KineticSettings, warn: Warn) => Tables> = {
  bjorken,
  attractor: attractors,
  hydrodynamization: forgetting,
  radial,
  coefficients,
  massive,
  waves,
};

function check(card: Card, keys: KineticSettings): void {
  const has = (...problems: string[]): boolean => keys.solve.some((problem) => problems.includes(problem));
  const [end, timeKey] = [endOf(keys), keys.times ? ('times' as const) : ('until' as const)];
  if (has('bjorken', 'radial', 'massive') && (keys.times?.[0] ?? end) < keys.tau0)
    throw card.fault(KINETIC, timeKey, `the flow starts at tau0 = ${keys.tau0} fm, so it has no earlier time.`);
  const idle = keys.closure === 'hard_sphere' ? 'eta_s' : 'knudsen';
  if (card.gives(KINETIC, idle) && keys[idle].join() !== KINETIC.keys[idle].fallback.join())
    throw card.fault(KINETIC, idle, `the closure ${keys.closure} does not use ${idle}.`);
  if (gasesOf(keys).length * keys.anisotropy.length > MAX_FLOWS)
    throw card.fault(
      KINETIC,
      'anisotropy',
      `the viscosities times the anisotropies are past the limit of ${MAX_FLOWS} flows.`,
    );
  if (has('coefficients') && keys.statistics === 'bose' && keys.mu_over_t >= Math.min(...keys.m_over_t))
    throw card.fault(KINETIC, 'mu_over_t', 'the chemical potential of bosons must be below their mass.');
  if (has('radial') && Math.max(...radiiOf(keys)) > 3 * keys.width)
    throw card.fault(KINETIC, 'radii', 'beyond three widths there is too little matter for a value.');
  if (has('massive') && keys.mass > 10 * keys.temperature)
    throw card.fault(KINETIC, 'mass', 'the momentum grid serves masses of up to ten times the temperature.');
  const { bulk, diffusion, shear } = relaxationTimes(keys);
  const relaxation = Math.min(...gasesOf(keys).map((gas) => relaxationTime(gas, 1, 1)));
  const shortest = {
    bjorken: relaxation,
    radial: Math.min(relaxation, keys.width / 30),
    massive: Math.min(bulk, shear),
    waves: Math.min(diffusion, shear, keys.wavelength / 25),
  };
  for (const problem of ['bjorken', 'radial', 'massive', 'waves'] as const)
    if (has(problem) && end > MAX_STIFFNESS[problem] * shortest[problem])
      throw card.fault(
        KINETIC,
        timeKey,
        `with these settings "${problem}" can be followed up to ${(MAX_STIFFNESS[problem] * shortest[problem]).toPrecision(3)} fm.`,
      );
}

/** Checks the block, and returns what solves it. */
export function planKinetic(card: Card, warn: Warn): () => Tables {
  const keys = card.read(KINETIC);
  check(card, keys);
  return () => Object.assign({}, ...[...new Set(keys.solve)].map((problem) => SOLVERS[problem](keys, warn)));
}

export const KINETIC_THEORY: Subject = {
  block: KINETIC,
  async plan(card, { warn }) {
    const solve = planKinetic(card, warn);
    return { kind: 'tables', solve: async () => solve() };
  },
};
