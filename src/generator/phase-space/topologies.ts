/** Channels from the diagrams of an amplitude. */
import { lowestMember } from '../../core/bitset.js';
import { combinations, distinct, groupBy, permutations, range, remembered } from '../../core/collections.js';
import type { Field } from '../amplitudes/fields.js';
import type { Current } from '../amplitudes/recursion.js';
import { type Channel, type Tree, treeMask } from './channel.js';
import type { Orbit } from './multichannel.js';

/** Every channel covers all of phase space, so leaving some out costs efficiency only. Each kept one costs a density. */
const MAX_CHANNELS = 240;
const MAX_CHANNELS_WITHOUT_SYMMETRY = 48;

type Forest = readonly Tree[];

function thinned<T>(items: readonly T[], most: number): T[] {
  return items.length <= most ? [...items] : range(most).map((k) => items[Math.floor((k * items.length) / most)]);
}

function byMask(trees: readonly Tree[]): Tree[] {
  return trees.toSorted((a, b) => treeMask(a) - treeMask(b));
}

/** The objects of every diagram. A system whose propagator `staysWhole` is one object; any other falls apart. */
function forests(roots: readonly Current[], staysWhole: (field: Field) => boolean, ordered: boolean): Forest[] {
  const knownTrees = new Map<Current, Tree[]>();
  const knownForests = new Map<Current, Forest[]>();
  const tidy = <T>(items: readonly T[]): T[] =>
    thinned(
      distinct(items, (item) => JSON.stringify(item)),
      4 * MAX_CHANNELS,
    );
  const trees = (current: Current): Tree[] =>
    remembered(knownTrees, current, () => {
      if (current.terms.length === 0) return [lowestMember(current.mask)];
      return tidy(current.terms.flatMap(({ a, b }) => combinations([trees(a), trees(b)]) as [Tree, Tree][]));
    });
  const isLine = (current: Current): boolean => (current.mask & 1) === 1;
  const objects = (current: Current): Forest[] =>
    remembered(knownForests, current, () => {
      if (current.terms.length === 0) return [isLine(current) ? [] : trees(current)];
      if (!isLine(current) && staysWhole(current.field)) return trees(current).map((tree) => [tree]);
      // The first input of a term holds the lowest leg, so along the t-channel line it is the earlier part.
      const joined = current.terms.flatMap(({ a, b }) =>
        combinations([objects(a), objects(b)]).map((pair) => pair.flat(1)),
      );
      return tidy(ordered ? joined : joined.map(byMask));
    });
  return tidy(roots.flatMap(objects));
}

/** One channel for each diagram's topology. `roots` end on leg 1. */
export function chainChannels(roots: readonly Current[]): Channel[] {
  return forests(roots, () => true, true).map((objects) => ({ production: 'chain', objects }));
}

/** Channels in which only the systems that `decays` stay whole. `hardness` says which of two objects has the pT cut. */
export function transverseChannels(
  roots: readonly Current[],
  decays: (field: Field) => boolean,
  hardness: (tree: Tree) => number,
): Channel[] {
  return forests(roots, decays, false).flatMap((objects): Channel[] => {
    if (objects.length <= 2)
      return [{ production: 'transverse', objects: objects.toSorted((a, b) => hardness(b) - hardness(a)) }];
    return objects.map((recoil, k) => ({ production: 'transverse', objects: [...objects.toSpliced(k, 1), recoil] }));
  });
}

/** Where there are too many diagrams to follow: identical jets, each of which can take the recoil; or else flat phase space. */
export function plainOrbit(legs: number, areJets: boolean): Orbit {
  const final: Tree[] = range(legs).slice(2);
  if (areJets)
    return final.map((recoil, k) => ({ production: 'transverse', objects: [...final.toSpliced(k, 1), recoil] }));
  return [{ production: 'flat', objects: [final.reduceRight((rest, leg) => [leg, rest])] }];
}

/** The orbits of channels in which two jets are close. `pairs` are the sets of two legs that have a pole, and `size` is the least distance. */
export function closePairOrbits(
  orbits: readonly Orbit[],
  pairs: readonly number[],
  size: number,
  identical: readonly (readonly number[])[],
): Orbit[] {
  const kind = (tree: Tree): unknown =>
    typeof tree === 'number' ? (identical.find((set) => set.includes(tree))?.[0] ?? tree) : 'system';
  return orbits.flatMap((orbit) => {
    const channels = orbit.flatMap(({ production, objects }) =>
      pairs.flatMap((pair): Channel[] => {
        const [jets, others] = [true, false].map((wanted) =>
          objects.filter((tree) => (typeof tree === 'number' && ((pair >> tree) & 1) === 1) === wanted),
        );
        const fits = production === 'transverse' && jets.length === 2 && others.at(-1) === objects.at(-1);
        return fits ? [{ production, objects: [...jets, ...others], closePair: size }] : [];
      }),
    );
    return [...groupBy(channels, ({ objects }) => objects.slice(0, 2).map(kind).sort().join()).values()];
  });
}

/**
 * Equal for two channels with the same density, which depends on the order of systems but not of single legs.
 * With `loosely`, equal for channels that differ only in the order in which masses are drawn.
 */
function channelKey({ production, objects }: Channel, loosely: boolean): string {
  const unordered = (trees: readonly Tree[]): unknown[] => {
    const [free, fixed] = [true, false].map((wanted) =>
      trees.filter((tree) => (loosely || typeof tree === 'number') === wanted),
    );
    return [...byMask(free), ...fixed].map(key);
  };
  const key = (tree: Tree): unknown => (typeof tree === 'number' ? tree : unordered(tree));
  const free = production === 'chain' ? 0 : objects.length - 1;
  return JSON.stringify([...unordered(objects.slice(0, free)), ...objects.slice(free).map(key)]);
}

/** Gathers channels into orbits under the exchange of legs within each of the `identical` sets. */
export function channelOrbits(channels: readonly Channel[], identical: readonly (readonly number[])[]): Orbit[] {
  const legs = identical.flat();
  const exchanges = combinations(identical.map(permutations)).map((images) => images.flat());
  const orbits: Orbit[] = [];
  const covered = new Set<string>();
  let total = 0;
  for (const channel of channels) {
    if (covered.has(channelKey(channel, true))) continue;
    const images = exchanges.map((exchange) => {
      const moved = (tree: Tree): Tree =>
        typeof tree === 'number' ? (exchange[legs.indexOf(tree)] ?? tree) : [moved(tree[0]), moved(tree[1])];
      return { ...channel, objects: channel.objects.map(moved) };
    });
    for (const image of images) covered.add(channelKey(image, true));
    orbits.push(distinct(images, (image) => channelKey(image, false)));
    total += orbits[orbits.length - 1].length;
    if (total > MAX_CHANNELS) return thinned(channels, MAX_CHANNELS_WITHOUT_SYMMETRY).map((single) => [single]);
  }
  return orbits;
}
