import type { Seeding } from '../../core/random/stream.js';
import type { Card } from '../card/card.js';
import type { Block } from '../card/schema.js';
import type { EventDescription, RunContext } from '../card/subject.js';
import type { LadderSettings } from './blocks.js';
import { LADDER_INFO } from './ladder-record.js';
import {
  type Branching,
  couplingVariations,
  inputRecords,
  intrinsicWidths,
  readBranching,
  readInputVariations,
  warnOfNewFlavours,
} from './read-model.js';
import type { LadderVariation } from './variations.js';

/** What forward and constrained ladders share. Plain data. */
export interface LadderSetup extends Branching {
  readonly variations: readonly LadderVariation[];
  /** In GeV. */
  readonly varyAbove: number;
  readonly energy: number;
  /** Edges of the kT spectrum; empty without one. */
  readonly ktEdges: readonly number[];
  /** ⟨k₀²⟩ by flavour slot. */
  readonly intrinsic: readonly number[];
  readonly seeding: Seeding;
}

export async function readLadderSetup(
  card: Card,
  block: Block,
  keys: LadderSettings & { readonly q: readonly number[] },
  transitions: boolean,
  context: RunContext,
): Promise<LadderSetup> {
  if (keys.kt_bins?.length === 1) throw card.fault(block, 'kt_bins', 'a bin needs two edges.');
  const branching = await readBranching(
    card,
    block,
    keys,
    { scales: keys.q, scaleKey: 'q', factors: keys.vary_mur, transitions },
    context,
  );
  const variations = [
    ...couplingVariations(keys.vary_mur),
    ...(await readInputVariations(card, block, keys, branching.input, context.warn)),
  ];
  warnOfNewFlavours(branching.input, variations, context.warn);
  const { vary_above: varyAbove, energy, kt_bins: ktEdges = [] } = keys;
  return {
    ...branching,
    variations,
    varyAbove,
    energy,
    ktEdges,
    intrinsic: intrinsicWidths(keys),
    seeding: context.seeding,
  };
}

export function describeLadders({ input, variations }: LadderSetup, processes: readonly string[]): EventDescription {
  const inputs = inputRecords([input, ...variations.map((varied) => varied.input)]);
  return {
    beams: [],
    processes,
    inputs,
    weights: variations.map(({ variation }) => variation),
    infoNames: LADDER_INFO,
  };
}

/** The name of a table for the nominal weight (0) or for a variation. */
export function tableName(base: string, { variations }: Pick<LadderSetup, 'variations'>, weight: number): string {
  return weight === 0 ? base : `${base}[${variations[weight - 1].variation.name}]`;
}

export const VIOLATION_WARNING = '{} values of a kernel or of the input lay outside their tabulated bounds.';
