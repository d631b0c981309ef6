/** Nuclei, kinetic theory and hadronic collisions, against separate integrals and exact limits. */

import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { range, sum } from '../../core/collections.js';
import { HBAR_C, PROTON_MASS } from '../../core/constants.js';
import { normal } from '../../core/random/normal.js';
import { RandomStream } from '../../core/random/stream.js';
import { encodePath } from '../../generator/card/values.js';
import type { JobOptions } from '../../generator/run/job.js';
import {
  allOf,
  type Check,
  type Comparison,
  inScratchFolder,
  type Pair,
  solved,
  statistically,
  within,
} from './check.js';

/** σ ∫ T_A T_B for two gold nuclei, with σ in fm². The second is blurred over a disc of this radius, as a nucleon's reach does. */
function goldCollisions(impact: number, sigma: number, reach: number): number {
  const thickness = range(3000).map((k) =>
    sum(range(150).map((z) => 0.2 / (1 + Math.exp((Math.hypot(0.01 * k, 0.1 * z + 0.05) - 6.38) / 0.535)))),
  );
  const at = (x: number, y: number): number => thickness[Math.round(100 * Math.hypot(x, y))] ?? 0;
  const plane = range(120).flatMap((i) => range(120).map((j) => [0.25 * i - 15, 0.25 * j - 15]));
  const ring = range(6).map((k) =>
    [Math.cos((Math.PI * k) / 3), Math.sin((Math.PI * k) / 3)].map((side) => (side * reach) / Math.SQRT2),
  );
  const overlap = sum(plane.map(([x, y]) => (at(x, y) * sum(ring.map(([dx, dy]) => at(x - impact + dx, y + dy)))) / 6));
  return (sigma * 197 ** 2 * overlap) / (0.0625 * sum(plane.map(([x, y]) => at(x, y))) ** 2);
}

const [PROTONS, DURATION] = [300, 200];
/** Edges are in fm. The geometric criterion needs a dilute gas, which is slow; at this density its rate is about 1% high. */
const BOXES = [
  { criterion: 'geometric', edge: 30, count: 30 },
  { criterion: 'stochastic', edge: 15, count: 25 },
];

/** Protons have only elastic collisions, with 4 fm². */
async function boxRate(
  folder: string,
  { criterion, edge, count }: (typeof BOXES)[number],
  options: JobOptions,
): Promise<Comparison> {
  const random = new RandomStream({ engine: 'xoshiro', seed: 1 }, 'check', 0);
  // Maxwell's distribution at 40 MeV, which the collisions keep.
  const thermal = (): number => 0.2 * normal(random);
  const events = range(count).map(() => range(PROTONS).map(() => range(3).map(() => thermal())));
  const energy = (p: readonly number[]): number => Math.hypot(...p, PROTON_MASS);
  const blocks = events.map((protons, event) => {
    const lines = protons.map((p, k) =>
      [0, ...p.map(() => edge * random.next()), PROTON_MASS, energy(p), ...p, 2212, k, 1].join(' '),
    );
    return `# event ${event} out ${PROTONS}\n${lines.join('\n')}\n# event ${event} end 0\n`;
  });
  const path = join(folder, 'protons.oscar');
  writeFileSync(path, `#!OSCAR2013 particle_lists t x y z mass p0 px py pz pdg ID charge\n${blocks.join('')}`);
  const speeds = events.map((protons) => {
    const energies = protons.map(energy);
    let total = 0;
    for (const [i, a] of protons.entries())
      for (let j = 0; j < i; j++) {
        const [b, product] = [protons[j], energies[i] * energies[j]];
        total += Math.sqrt((product - a[0] * b[0] - a[1] * b[1] - a[2] * b[2]) ** 2 - PROTON_MASS ** 4) / product;
      }
    return total;
  });
  const expected = (4 * DURATION * sum(speeds)) / (count * edge ** 3);
  const keys = `box ${edge}; until ${DURATION}; criterion ${criterion}`;
  const [{ elastic }] = await solved(
    `BLOCK EVENTS; file ${encodePath(path).replaceAll(';', '%3B')}; BLOCK RESCATTERING; ${keys}`,
    'rescattering',
    options,
  );
  return { found: elastic, expected, error: Math.sqrt(expected / count) };
}

export const TRANSPORT_CHECKS: readonly Check[] = [
  {
    subject: 'nuclei',
    name: 'binary-collisions',
    claim: "The optical and the Monte Carlo Glauber model's collisions against the overlap of two gold nuclei",
    async judge(options) {
      const classOf = async (model: string, samples: number): Promise<Record<string, number>> =>
        (
          await solved(
            `BLOCK NUCLEI; model ${model}; sigma_nn 42; impact_parameter 6; samples ${samples}; classes 0 100`,
            'classes',
            options,
          )
        )[0];
      const [smooth, lumpy] = [await classOf('optical', 1), await classOf('glauber', 2000)];
      const expected = goldCollisions(6, 4.2, Math.sqrt(4.2 / Math.PI));
      return allOf(
        within([[smooth.collisions, goldCollisions(6, 4.2, 0)]], 1e-3),
        statistically([{ found: lumpy.collisions, expected, error: lumpy.collisions_error }], 0.004),
      );
    },
  },
  {
    subject: 'kinetic',
    name: 'bjorken-limits',
    claim: 'Bjorken flow against free streaming without collisions, and against Navier-Stokes at late times',
    async judge(options) {
      const [free] = await solved('BLOCK KINETIC; eta_s 1e9; tau0 1; times 3', 'bjorken', options);
      const [late] = await solved('BLOCK KINETIC; closure zero_mu; eta_s 0.05; times 100', 'bjorken', options);
      const viscous = ['rta', 'hydro'].map(
        (kind): Pair => [1 - late[`${kind}_anisotropy`], (8 * 0.05 * HBAR_C) / (100 * late[`${kind}_temperature`])],
      );
      return allOf(
        within([[free.rta_energy_ratio, (1 / 9 + Math.atan(Math.sqrt(8)) / Math.sqrt(8)) / 2]], 1e-6),
        within(viscous, 0.005),
      );
    },
  },
  {
    subject: 'rescattering',
    name: 'box-rate',
    claim: 'The collisions of protons in a box against n sigma v',
    async judge(options) {
      const comparisons: Comparison[] = [];
      for (const box of BOXES) comparisons.push(await inScratchFolder((folder) => boxRate(folder, box, options)));
      return statistically(comparisons, 0.003);
    },
  },
];
