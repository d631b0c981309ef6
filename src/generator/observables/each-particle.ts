/** The object `each`, which runs over the final particles. */
import { remembered } from '../../core/collections.js';
import { InputError } from '../../core/errors.js';
import type { Particles } from '../../core/event-batch.js';
import type { Evaluator } from '../../core/expression/compile.js';
import type { Expression } from '../../core/expression/parse.js';
import { quantumNumbers } from '../../core/pdg-codes.js';
import type { EventView } from './event-view.js';
import { copy } from './four-vectors.js';

export const EACH = 'each';

const charges = new Map<number, number>();
const place =
  (name: 'vt' | 'vx' | 'vy' | 'vz') =>
  (particles: Particles, k: number): number =>
    particles[name]?.[k] ?? Number.NaN;

const OF_PARTICLE = new Map<string, (particles: Particles, k: number) => number>([
  ['id', ({ id }, k) => id[k]],
  [
    'charge',
    ({ id }, k) =>
      charges.get(id[k]) ?? remembered(charges, id[k], () => (quantumNumbers(id[k])?.threeCharge ?? Number.NaN) / 3),
  ],
  ['weight', ({ weight }, k) => weight?.[k] ?? 1],
  ...(['vt', 'vx', 'vy', 'vz'] as const).map((name) => [name, place(name)] as const),
]);

export const PARTICLE_FUNCTIONS = [...OF_PARTICLE.keys()];

/** Outside any sum(). */
export function speaksOfEach(node: Expression): boolean {
  if (node.kind === 'name') return node.name === EACH;
  if (node.kind === 'unary') return speaksOfEach(node.argument);
  if (node.kind === 'binary') return speaksOfEach(node.left) || speaksOfEach(node.right);
  return node.kind === 'call' && node.name !== 'sum' && node.arguments.some(speaksOfEach);
}

export function currentMomentum(view: EventView): () => Float64Array {
  const result = new Float64Array(4);
  return () => {
    copy(view.final.p, 4 * view.current, result, 0);
    return result;
  };
}

export function particleFunction(name: string, [node, ...more]: readonly Expression[], view: EventView): Evaluator {
  if (node?.kind !== 'name' || node.name !== EACH || more.length > 0)
    throw new InputError(`${name}() is of a single particle. Write ${name}(each).`);
  const value = OF_PARTICLE.get(name) as (particles: Particles, k: number) => number;
  return () => (view.particles ? value(view.particles, view.places[view.current]) : Number.NaN);
}

/** Each counts with its own weight. */
export function sumOverParticles(view: EventView, term: Evaluator): Evaluator {
  return () => {
    const outer = view.current;
    let sum = 0;
    for (view.current = 0; view.current < view.final.count; view.current++) sum += view.weightOf(view.current) * term();
    view.current = outer;
    return sum;
  };
}
