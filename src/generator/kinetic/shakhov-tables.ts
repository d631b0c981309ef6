/** The tables of the Shakhov model. */
import { combinations, range } from '../../core/collections.js';
import type { Warn } from '../../core/errors.js';
import { type Row, type Table, type Tables, tableOf } from '../../core/table.js';
import type { KineticSettings } from './block.js';
import { type MassiveState, massiveFluidFlow, massiveKineticFlow } from './massive-bjorken.js';
import { endOf, prefixed, properTimes, STEPS } from './rows.js';
import { IdealGas, type RelaxationTimes } from './thermodynamics.js';
import { fluidWave, kineticWave } from './waves.js';

export const relaxationTimes = ({
  tau_shear: shear,
  tau_bulk: bulk = shear,
  tau_diffusion: diffusion = shear,
}: KineticSettings): RelaxationTimes => ({ bulk, diffusion, shear });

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

export function coefficients(keys: KineticSettings): Tables {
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

export function massive(keys: KineticSettings, warn: Warn): Tables {
  const times = relaxationTimes(keys);
  const [kinetic, fluid] = [massiveKineticFlow(keys, times, endOf(keys)), massiveFluidFlow(keys, times)];
  const named = ({ entropyProduction, ...state }: MassiveState): Row => ({
    ...state,
    entropy_production: entropyProduction,
  });
  const states = properTimes(keys).map((tau) => ({ tau, gas: kinetic(tau), hydro: fluid(tau) }));
  if (states.some(({ hydro }) => hydro === undefined))
    warn('The hydrodynamics of the massive gas breaks down before the end. From then on its columns are 0.');
  if (states.some(({ gas }) => gas.anisotropy < 0))
    warn('With tau_shear so far above tau_bulk, the Shakhov term makes the distribution negative, and P_L with it.');
  const none = { temperature: 0, anisotropy: 0, bulk: 0, shear: 0, entropyProduction: 0 };
  return {
    massive: tableOf(
      states.map(({ tau, gas, hydro = none }) => ({
        tau,
        ...prefixed('kinetic', named(gas)),
        ...prefixed('hydro', named(hydro)),
      })),
    ),
  };
}

export function waves(keys: KineticSettings): Tables {
  const [k, times] = [(2 * Math.PI) / keys.wavelength, relaxationTimes(keys)];
  const [kinetic, fluid] = [kineticWave(k, times, endOf(keys)), fluidWave(k, times)];
  const moments = keys.times ?? range(STEPS + 1).map((step) => (keys.until * step) / STEPS);
  return {
    waves: tableOf(moments.map((t) => ({ t, ...prefixed('kinetic', kinetic(t)), ...prefixed('hydro', fluid(t)) }))),
  };
}
