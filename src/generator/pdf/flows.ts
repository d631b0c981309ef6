/** From BLOCK EVOLUTION and BLOCK RECOMBINATION to the equations that they mean. */
import { sum } from '../../core/collections.js';
import type { Card } from '../card/card.js';
import { formula } from '../card/formula.js';
import type { Settings } from '../card/schema.js';
import { atScales, type Flow, slotsOf } from '../evolution/densities.js';
import { Dglap } from '../evolution/dglap.js';
import { GpdMesh, gpdFlow } from '../evolution/gpd.js';
import { NestedGrid } from '../evolution/grid.js';
import { recombiningFlow } from '../evolution/recombination.js';
import { type AddedKernel, missingTheory, Theory, type TheoryOptions } from '../evolution/theory.js';
import { FLAVOUR_SLOTS } from '../model/flavour-slots.js';
import { activeFlavours } from '../model/running-coupling.js';
import { ADDED_CHANNELS, ADDED_VARIABLES, EVOLUTION } from './blocks.js';
import { type EvolutionInput, startOf } from './from-card.js';
import { givesShapes, readShapes } from './shapes.js';
import { RECOMBINATION } from './tables/blocks.js';

type Keys = Settings<typeof EVOLUTION>;

export const USUAL_STEPS = { 'brute-force': [1000, 200], 'semi-analytic': [400, 0] } as const;

/** The way down amplifies the grid's errors, so it has half the spacing. */
const spacingFor = (spacing: number, q: readonly number[], start: number): number =>
  Math.min(...q) < start ? spacing / 2 : spacing;

/** x f in every flavour slot, as [scale][x][slot], by the plain equations. */
export function evolveOnGrid(
  input: EvolutionInput,
  x: readonly number[],
  q: readonly number[],
  spacing: number,
): Float64Array[][] {
  const grid = new NestedGrid(Math.min(...x), spacing);
  return atScales(new Dglap(new Theory(input.qcd, grid)).flow(startOf(input, grid)), q).map(({ values }) => {
    const slots = slotsOf(values);
    return x.map((fraction) => {
      const target = new Float64Array(FLAVOUR_SLOTS);
      grid.interpolate(slots, fraction, target);
      return target;
    });
  });
}

function addedKernel(lines: Keys['added']): AddedKernel | undefined {
  if (lines.length === 0) return undefined;
  const parts = lines.map(([channel, part, text]) => ({ channel, part, value: formula(text, ADDED_VARIABLES) }));
  return (alphaS, flavours) => {
    const of = (wanted: string, x: number): Record<(typeof ADDED_CHANNELS)[number], number> =>
      Object.fromEntries(
        ADDED_CHANNELS.map((name) => [
          name,
          sum(
            parts
              .filter(({ channel, part }) => channel === name && part === wanted)
              .map(({ value }) => value(x, alphaS, flavours)),
          ),
        ]),
      ) as ReturnType<typeof of>;
    return { regular: (x) => of('regular', x), softLogs: [of('soft', 1)], delta: of('delta', 1) };
  };
}

function check(card: Card, keys: Keys, { qcd }: EvolutionInput, options: TheoryOptions): void {
  const { kind, method, solution, members, steps } = keys;
  const [isGpd, recombines, isOlder] = [kind === 'gpd', card.has(RECOMBINATION), method in USUAL_STEPS];
  const missing = missingTheory(qcd, options);
  card.refuseAny(EVOLUTION, [
    [missing !== undefined, options.added && solution === 'truncated' ? 'solution' : 'kind', `${missing}`],
    [isGpd && qcd.loops > 1, 'kind', 'GPDs evolve at leading order only. Say "QCD order lo".'],
    [
      isGpd !== (keys.skewness !== undefined),
      isGpd ? 'kind' : 'skewness',
      '"kind gpd" and the key "skewness" go together.',
    ],
    [
      isGpd &&
        (method !== 'direct' || members || keys.added.length > 0 || keys.sum_rules || keys.moments !== undefined),
      'kind',
      'GPDs have the direct method and the table "pdf" only.',
    ],
    [
      recombines && (method === 'operators' || members),
      members ? 'members' : 'method',
      'recombination is not linear, so operators do not apply. It has the direct and the semi-analytic method, for one input.',
    ],
    [recombines && method === 'brute-force', 'method', 'recombination has the direct and the semi-analytic method.'],
    [
      recombines && (kind !== 'unpolarised' || solution === 'truncated'),
      kind === 'unpolarised' ? 'solution' : 'kind',
      'recombination is for unpolarised densities, in the exact or the expanded solution.',
    ],
    [
      steps !== undefined && !isOlder,
      'steps',
      'steps are for the brute-force and the semi-analytic method. The others have a spacing.',
    ],
    [
      steps !== undefined && steps.length !== (method === 'brute-force' ? 2 : 1),
      'steps',
      'expected the steps in x; and for brute force, those in the scale.',
    ],
  ]);
}

interface Equations {
  readonly dglap: Dglap;
  readonly flow: Flow;
}

/** Sets up the equations down to an x, with steps that are `coarser` by a factor. */
export type SetUp = (smallestX: number, coarser?: number) => Equations;

export function readEquations(card: Card, input: EvolutionInput): SetUp {
  const keys = card.read(EVOLUTION);
  const [{ kind, solution, method, spacing, skewness, q }, { qcd }] = [keys, input];
  const options = { kind: kind === 'gpd' ? undefined : kind, solution, added: addedKernel(keys.added) };
  check(card, keys, input, options);
  const recombination = card.has(RECOMBINATION) ? card.read(RECOMBINATION) : undefined;
  const nucleus =
    recombination && givesShapes(card, RECOMBINATION)
      ? { ...readShapes(card, RECOMBINATION, qcd, input.scale), qcd, scale: input.scale }
      : input;
  return (smallestX, coarser = 1) => {
    const older = method === 'brute-force' || method === 'semi-analytic' ? method : undefined;
    const [across, up] = (keys.steps ?? (older ? USUAL_STEPS[older] : [])).map((count) => count / coarser);
    const reach = Math.min(smallestX, 0.1);
    const grid = older
      ? new NestedGrid(reach, -Math.log(reach) / across, older)
      : new NestedGrid(smallestX, spacingFor(coarser * spacing, q, input.scale));
    const plain = new Theory(qcd, grid, options);
    const logAt = (scale: number): number => Math.log(plain.reduced(scale, activeFlavours(qcd, scale)));
    const eulerStep =
      older === 'brute-force'
        ? Math.max(1e-3, ...q.map((scale) => Math.abs(logAt(scale) - logAt(input.scale)))) / up
        : undefined;
    const dglap = new Dglap(eulerStep ? new Theory(qcd, grid, { ...options, eulerStep }) : plain);
    if (skewness !== undefined) {
      const mesh = new GpdMesh(skewness, coarser * spacing);
      return { dglap, flow: gpdFlow(qcd, mesh, startOf(input, mesh)) };
    }
    const start = startOf(input, grid);
    if (recombination) {
      const { radius, k_ht: higherTwist, nucleons, strength } = recombination;
      return {
        dglap,
        flow: recombiningFlow(dglap, start, startOf({ ...nucleus, flavours: start.flavours }, grid), {
          radius,
          higherTwist,
          nucleons,
          strength,
        }),
      };
    }
    const flow = dglap.flow(start);
    if (method !== 'operators') return { dglap, flow };
    return {
      dglap,
      flow: { ...flow, evolve: (_, scale, flavours) => dglap.apply(dglap.operator(start, scale, flavours), start) },
    };
  };
}
