/** Equations of state at zero chemical potential, in GeV and fm. They are tabulated in z = e^¼. */
import { HBAR_C } from '../../core/constants.js';
import { firstAbove } from '../../core/numerics/search.js';
import { merged } from '../hadrons/gas.js';
import { addMoments, MOMENT, MOMENTS, type Species } from '../hadrons/thermal.js';

const [NODES, LAST_ROOT] = [4096, 6];
export const NODES_PER_ROOT = NODES / LAST_ROOT;
/** Of a node: P/e, T and c_s². */
export const NODE_SIZE = 3;

export interface EquationOfState {
  readonly isConformal: boolean;
  /** Between two nodes, and past the last, it is linear. */
  readonly table: Float64Array;
}

export function conformalGas(states: number): EquationOfState {
  const perRoot = ((30 * HBAR_C ** 3) / (Math.PI ** 2 * states)) ** 0.25;
  return { isConformal: true, table: Float64Array.of(1 / 3, 0, 1 / 3, 1 / 3, perRoot / NODES_PER_ROOT, 1 / 3) };
}

/** P/T⁴: Bazavov et al. (HotQCD), Phys. Rev. D 90 (2014) 094503, eq. (16). */
function latticePressure(temperature: number): number {
  const t = temperature / 0.154;
  const top = (95 * Math.PI ** 2) / 180 - 8.7704 / t + 3.92 / t ** 2 + 0.3419 / t ** 4;
  return (0.5 * (1 + Math.tanh(3.8706 * (t - 0.9761))) * top) / (1 - 1.26 / t + 0.8425 / t ** 2 - 0.0475 / t ** 4);
}

/** In GeV: up to the first the matter is the hadron gas alone, and from the second on its trace anomaly is the lattice's. */
export const JOIN = [0.155, 0.185];
/** Temperatures are so many steps of ln T below and above the first. c_s² has a kink at each end of the join, so both are among them. */
const [LOG_STEP, BELOW, ABOVE] = [Math.log(JOIN[1] / JOIN[0]) / 36, 570, 430];

/** The trace anomaly is blended, and the pressure integrated from it. Blending the pressure would put a spike into c_s². */
export function latticeMatter(hadrons: readonly Species[]): EquationOfState {
  const [species, moments] = [merged(hadrons), new Float64Array(MOMENTS)];
  const temperatures = Float64Array.from(
    { length: BELOW + ABOVE },
    (_, k) => JOIN[0] * Math.exp(LOG_STEP * (k - BELOW)),
  );
  const pressures = new Float64Array(temperatures.length);
  const hadronic = temperatures.map((t, k) => {
    if (t > 1.1 * JOIN[1]) return 0;
    moments.fill(0);
    for (const own of species) addMoments(own, t, 0, moments);
    pressures[k] = (moments[MOMENT.p] * HBAR_C ** 3) / t ** 4;
    return (moments[MOMENT.e] * HBAR_C ** 3) / t ** 4 - 3 * pressures[k];
  });
  const lattice = temperatures.map((t) =>
    t > 0.9 * JOIN[0] ? (latticePressure(t * (1 + 1e-5)) - latticePressure(t * (1 - 1e-5))) / 2e-5 : 0,
  );
  const progress = temperatures.map((t) => Math.max(0, Math.min(1, (t - JOIN[0]) / (JOIN[1] - JOIN[0]))));
  const blended = (k: number, of: (values: Float64Array) => number): number =>
    of(hadronic) + progress[k] ** 2 * (3 - 2 * progress[k]) * (of(lattice) - of(hadronic));
  const anomalies = temperatures.map((_, k) => blended(k, (values) => values[k]));
  for (let k = BELOW + 1; k < pressures.length; k++)
    pressures[k] = pressures[k - 1] + (LOG_STEP * (anomalies[k - 1] + anomalies[k])) / 2;
  const roots = temperatures.map((t, k) => t * ((anomalies[k] + 3 * pressures[k]) / HBAR_C ** 3) ** 0.25);
  const stateAt = (k: number): number[] => {
    // The blend is not smooth at its ends, so its own slope is taken exactly.
    const blendSlope = (6 * progress[k] * (1 - progress[k]) * temperatures[k]) / (JOIN[1] - JOIN[0]);
    const slope =
      blended(k, (values) => (values[k + 1] - values[k - 1]) / (2 * LOG_STEP)) +
      blendSlope * (lattice[k] - hadronic[k]);
    const [i, p] = [anomalies[k], pressures[k]];
    return [p / (i + 3 * p), temperatures[k], (i + 4 * p) / (12 * p + 7 * i + slope)];
  };
  const table = new Float64Array(NODE_SIZE * (NODES + 1));
  for (let node = 0; node <= NODES; node++) {
    const root = Math.max(roots[1], node / NODES_PER_ROOT);
    const k = Math.min(roots.length - 3, firstAbove(roots, root) - 1);
    const [share, low, high] = [(root - roots[k]) / (roots[k + 1] - roots[k]), stateAt(k), stateAt(k + 1)];
    table.set(
      low.map((value, entry) => value + share * (high[entry] - value)),
      NODE_SIZE * node,
    );
  }
  return { isConformal: false, table };
}

/** Entry 0, 1 or 2 of a node, at an energy density. */
export function lookUp({ table }: EquationOfState, entry: number, energy: number): number {
  const place = NODES_PER_ROOT * energy ** 0.25;
  const node = Math.min(table.length / NODE_SIZE - 2, Math.floor(place));
  return (node + 1 - place) * table[NODE_SIZE * node + entry] + (place - node) * table[NODE_SIZE * (node + 1) + entry];
}
