import type { Warn } from '../../core/errors.js';
import type { Tables } from '../../core/table.js';
import type { Card } from '../card/card.js';
import type { Subject } from '../card/subject.js';
import { KINETIC, type KineticSettings, type PROBLEMS } from './block.js';
import { relaxationTime } from './massless-gas.js';
import { attractors, bjorken, forgetting, gasesOf, radial, radialSpread, radiiOf, spread } from './massless-tables.js';
import { endOf } from './rows.js';
import { coefficients, massive, relaxationTimes, waves } from './shakhov-tables.js';

const MAX_FLOWS = 200;
/** The end over the shortest time that must be resolved. */
const MAX_STIFFNESS = { bjorken: 1e5, radial: 400, massive: 5000, waves: 2e4 } as const;

const SOLVERS: Record<(typeof PROBLEMS)[number], (keys: KineticSettings, warn: Warn) => Tables> = {
  bjorken,
  attractor: attractors,
  hydrodynamization: forgetting,
  radial,
  spread,
  radial_spread: radialSpread,
  coefficients,
  massive,
  waves,
};

function check(card: Card, keys: KineticSettings): void {
  const has = (...problems: string[]): boolean =>
    keys.solve.some((problem) =>
      problems.includes(problem.replace('radial_spread', 'radial').replace('spread', 'bjorken')),
    );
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
  async plan(card, { warn }) {
    const solve = planKinetic(card, warn);
    return { kind: 'tables', solve: async () => solve() };
  },
};
