/** From the Born processes to their regions, and to all the amplitudes that subtraction needs. */
import { maskOf } from '../../core/bitset.js';
import { distinct, groupBy, range } from '../../core/collections.js';
import { GLUON } from '../../core/constants.js';
import { InputError } from '../../core/errors.js';
import { flavourAssignments } from '../amplitudes/flavours.js';
import { type CompiledProcess, compileSubprocesses } from '../amplitudes/process.js';
import { identicalLegs, inBeamOrder } from '../hard/groups.js';
import type { Group, HardSetup } from '../hard/setup.js';
import { massOf } from '../model/parameters.js';
import { particleName } from '../model/particles.js';
import { channelOrbits } from '../phase-space/topologies.js';
import { canonical } from './amplitude-queue.js';
import type { RegionPlan, Subtracted } from './setup.js';
import { colouredLegs, lightIn, processKey, singularPairs, splittingsOf } from './splittings.js';

type Particles = readonly number[];
type Placed = RegionPlan & { readonly group: Group };

/** The inner part of a region reaches past the cuts, since emissions that take a jet across them have the largest weights. */
const [PT_MARGIN, RAPIDITY_MARGIN] = [0.8, 0.4];

export const bornsOf = (groups: readonly Group[]): Particles[] =>
  distinctLists(groups.flatMap(({ flavours }) => flavours.map(({ particles }) => particles)));

const distinctLists = (lists: readonly Particles[]): Particles[] => distinct(lists, String);

/** Born points cover all of phase space but for the dilepton mass, which the maps keep. Only `symmetric` legs may be exchanged. */
function widened(group: Group, symmetric: readonly (readonly number[])[]): Group {
  const { minPt, maxRapidity } = group.landscape;
  return {
    ...group,
    landscape: { ...group.landscape, minPt: minPt.map(() => 0), maxRapidity: maxRapidity.map(() => Infinity) },
    orbits: channelOrbits(group.orbits.flat(), symmetric),
  };
}

/** One for each coloured leg, with equal legs merged. */
function singularRegions(group: Group): Placed[] {
  const identical = identicalLegs(group.flavours);
  return colouredLegs(group.flavours[0].particles).flatMap((leg) => {
    const equal = identical.find((set) => set.includes(leg)) ?? [leg];
    const others = identical.map((set) => set.filter((own) => own !== leg));
    return equal[0] === leg ? split({ group: widened(group, others), leg, multiplicity: equal.length }, group) : [];
  });
}

/**
 * With a cut on jets, a region is sampled in two parts. Beyond the cut only emissions count, and mostly hard ones, so one grid would
 * starve them. There the S functions leave an integrand that is even in a Born jet's pT, down to 0.
 */
function split(region: Placed, { landscape: tight, flavours: [{ particles }] }: Group): Placed[] {
  const jets = colouredLegs(particles).filter((leg) => leg > 1 && tight.masses[leg] === 0 && tight.minPt[leg] > 0);
  if (jets.length === 0 || !tight.collision.every(({ isHadron }) => isHadron)) return [region];
  const { group } = region;
  const limits = {
    minPt: tight.minPt.map((cut, leg) => (jets.includes(leg) ? PT_MARGIN * cut : 0)),
    maxRapidity: tight.maxRapidity.map((cut, leg) => (jets.includes(leg) ? cut + RAPIDITY_MARGIN : Infinity)),
  };
  const offsets = tight.offsets.slice();
  for (const leg of jets) offsets[(1 << leg) | 1] = tight.minPt[leg] ** 2;
  return [
    {
      ...region,
      group: { ...group, landscape: { ...group.landscape, ...limits } },
      side: { ...limits, isInside: true },
    },
    {
      ...region,
      group: { ...group, landscape: { ...group.landscape, offsets, softLegs: maskOf(jets) } },
      side: { ...limits, isInside: false },
    },
  ];
}

/** Real processes that no Born splits into, such as q q̄ → H g or u ū → W⁺ s c̄. Some of them may have no amplitude. */
function regularCandidates({ groups, process, collision }: HardSetup): (readonly [Group, Particles[]])[] {
  const isLight = lightIn(process.model);
  const borns = new Set(bornsOf(groups).map(processKey));
  const labelled = groups.flatMap((group) =>
    group.flavours.map(({ particles }) => ({
      group,
      labels: particles.map((id) => (isLight(id) ? 'j' : particleName(id))),
    })),
  );
  if (!collision.some(({ isHadron }) => isHadron)) return [];
  return [...groupBy(labelled, ({ labels }) => labels.join()).values()].map(([{ group, labels }]) => [
    group,
    flavourAssignments([...labels, 'j'], process.model)
      .filter(({ leastQed }) => leastQed <= process.orders.qed)
      .map(inBeamOrder)
      .filter((real) => singularPairs(real, borns, isLight).length === 0),
  ]);
}

/** A massive particle of the Born has no width. If a real process can make it on shell, the integral does not exist. */
function compileReals(lists: readonly Particles[], { model, orders, warnings }: CompiledProcess): CompiledProcess {
  const stable = lists[0].map(Math.abs).filter((id) => massOf(model, id) > 0 && !model.widths[id]);
  const widths = { ...model.widths, ...Object.fromEntries(stable.map((id) => [id, 1])) };
  const ordered = distinctLists(lists.map((real) => canonical(real, model).particles));
  const reals = compileSubprocesses(ordered, { orders, model: { ...model, widths } });
  const resonant = stable.find((id) => reals.model.widths[id]);
  if (resonant === undefined) return { ...reals, warnings };
  throw new InputError(
    `a real emission can make a second ${particleName(resonant)} on shell. That is another process, and NLO does not take it out.`,
  );
}

/** `flavours` is the number of quarks that a gluon can split into. */
export function planSubtraction(setup: HardSetup, flavours: number): Subtracted {
  const { groups, process } = setup;
  const { model } = process;
  const singular = groups.flatMap(singularRegions);
  const candidates = flavours > 0 ? regularCandidates(setup) : [];
  const emitting = (leg: number): Particles[] =>
    bornsOf(singular.filter((own) => own.leg === leg).map(({ group }) => group));
  const legs = range(groups[0].landscape.masses.length);
  const emissions = legs.flatMap((leg) => emitting(leg).flatMap((born) => splittingsOf(born, leg, flavours).flat()));
  const reals = compileReals(
    [...emissions.map(({ particles }) => particles), ...candidates.flatMap(([, lists]) => lists)],
    process,
  );
  const existing = new Set(reals.subprocesses.map(({ particles }) => particles.join()));
  const regular = candidates.flatMap(([group, lists]): Placed[] => {
    const own = lists.filter((real) => existing.has(canonical(real, model).particles.join()));
    const [leg] = colouredLegs(group.flavours[0].particles);
    return own.length > 0 ? [{ group: widened(group, []), leg, multiplicity: 1, regular: own }] : [];
  });
  const borns = distinctLists(bornsOf(groups).map((born) => canonical(born, model).particles));
  const all = [...singular, ...regular];
  return {
    groups: all.map(({ group }) => group),
    regions: all.map(({ group: _, ...plan }) => plan),
    flavours,
    reals,
    borns: compileSubprocesses(borns, process, { colour: colouredLegs(borns[0]).length > 3 }),
    polarised: legs.map((leg) => {
      const own = emitting(leg).filter((born) => born[leg] === GLUON);
      return own.length > 0 ? compileSubprocesses(own, process, { polarised: leg }) : undefined;
    }),
  };
}
