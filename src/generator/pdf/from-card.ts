import { GLUON } from '../../core/constants.js';
import { InputError, isInputError, located, type Warn } from '../../core/errors.js';
import type { Card } from '../card/card.js';
import type { Block } from '../card/schema.js';
import { type Densities, type InputDensity, sampled } from '../evolution/densities.js';
import type { Mesh } from '../evolution/grid.js';
import { ORDERS, QCD } from '../model/blocks.js';
import { particleName } from '../model/particles.js';
import { activeFlavours, type QcdSettings, readQcd, SAME_SCALE } from '../model/running-coupling.js';
import { INPUT, OWN_INPUT, PDF, type SetChoice } from './blocks.js';
import { createCoupling } from './coupling.js';
import { GridPdf, type PdfData } from './grid-pdf.js';
import { builtInProton, MSTW_SETS } from './mstw2008.js';
import { evolvedSet, locateSet, openSet, type PdfMember } from './sets.js';
import { givesShapes, readShapes, type Shapes, shapeDensity } from './shapes.js';

/** Loads the member that a key names, and writes the set's resolved path into the card. */
export async function loadChosen(
  card: Card,
  block: Block,
  key: string,
  choice: SetChoice,
  warn: Warn,
  occurrence = 0,
): Promise<PdfMember> {
  const where = card.where(block, key, occurrence);
  const location = located(where, () => locateSet(choice.location, choice.folder));
  card.settle(block, key, { ...choice, location }, occurrence);
  try {
    return await (await openSet(location, warn)).member(choice.member);
  } catch (error) {
    throw isInputError(error) ? new InputError(`${where}: ${error.message}`) : error;
  }
}

/** Where an evolution starts, as plain data: the sum of its shapes and of a set, if there is one. */
export interface EvolutionInput extends Shapes {
  readonly qcd: QcdSettings;
  /** In GeV. */
  readonly scale: number;
  /** On a threshold, the side. */
  readonly flavours?: number;
  readonly set?: PdfMember;
}

export function inputDensity(input: EvolutionInput): InputDensity {
  const [{ set, scale }, ofTerms] = [input, shapeDensity(input)];
  if (set === undefined) return ofTerms;
  const pdf = new GridPdf(set.data);
  return (flavour, x) => pdf.xf(flavour, x, scale) + ofTerms(flavour, x);
}

export const startOf = (input: EvolutionInput, mesh: Mesh): Densities =>
  sampled(input.qcd, mesh, inputDensity(input), input.scale, input.flavours);

/** All that an evolution of this input depends on, for a cache key. */
export function inputIdentity({ qcd, scale, terms, set, expressions, table, flavours }: EvolutionInput): unknown {
  return [qcd, scale, terms, set?.identity, expressions, table, flavours];
}

/** What BLOCK QCD leaves open is taken from the set, so that evolving a set reproduces it. */
function adoptSettings(card: Card, data: PdfData, scale: number): void {
  const edges = data.subgrids.slice(1).map(({ q }) => q[0]);
  if (!card.gives(QCD, 'alpha_s') && !card.gives(QCD, 'lambda'))
    card.settle(QCD, 'alpha_s', [createCoupling(data.coupling)(scale), scale]);
  if (!MSTW_SETS.includes(data.set)) return;
  if (!card.gives(QCD, 'order')) card.settle(QCD, 'order', ORDERS[builtInProton(data.set).qcd.loops - 1]);
  // These sets have no top quark.
  if (!card.gives(QCD, 'masses')) card.settle(QCD, 'masses', [edges[0], edges[1], 1e10]);
}

/** Reads BLOCK INPUT and BLOCK QCD. */
export async function readEvolutionInput(card: Card, warn: Warn): Promise<EvolutionInput> {
  const block = card.read(INPUT);
  const { flavours } = block;
  if (givesShapes(card, INPUT)) {
    if (block.set) throw card.fault(INPUT, 'set', 'BLOCK INPUT takes terms or a set, not both.');
    const [qcd, scale] = [readQcd(card), block.scale ?? 1];
    card.settle(INPUT, 'scale', scale);
    return { ...readShapes(card, INPUT, qcd, scale), qcd, scale, flavours };
  }
  const choice = block.set ?? { location: `mstw2008-${card.read(QCD).order}`, member: 0, folder: '.' };
  const set = await loadChosen(card, INPUT, 'set', choice, warn);
  const lowest = set.data.subgrids[0].q[0];
  const scale = block.scale ?? lowest;
  if (scale < lowest * (1 - SAME_SCALE))
    throw card.fault(INPUT, 'scale', `${set.data.set} starts at ${lowest} GeV, above this scale.`);
  card.settle(INPUT, 'scale', scale);
  adoptSettings(card, set.data, scale);
  const qcd = readQcd(card);
  const pdf = new GridPdf(set.data);
  const active = activeFlavours(qcd, scale * (1 + 3 * SAME_SCALE));
  const lost = pdf.flavours.filter((id) => id > active && id !== GLUON && Math.abs(pdf.xf(id, 0.01, scale)) > 1e-8);
  if (lost.length > 0) {
    warn(
      `${set.data.set} has ${lost.map(particleName).join(', ')} at ${scale} GeV, which the evolution leaves out: ${active} flavours are active there.`,
    );
  }
  // A built-in set's own terms are exact, where its table is only interpolated.
  if (MSTW_SETS.includes(set.data.set) && scale === lowest)
    return { qcd, scale, flavours, terms: builtInProton(set.data.set).terms };
  return { qcd, scale, flavours, terms: [], set };
}

/** The PDF of the card's hadron beams. */
export async function readBeamPdf(card: Card, warn: Warn): Promise<PdfMember> {
  const { set } = card.read(PDF);
  if (set.location.toLowerCase() !== OWN_INPUT) return loadChosen(card, PDF, 'set', set, warn);
  const input = await readEvolutionInput(card, warn);
  if (input.set)
    throw card.fault(INPUT, 'set', `"PDF set ${OWN_INPUT}" evolves terms. To use a set, name it in BLOCK PDF.`);
  return evolvedSet(OWN_INPUT, input, warn).member(set.member);
}

export function describeInput({
  qcd,
  scale,
  terms,
  set,
  expressions = [],
  table,
}: EvolutionInput): [label: string, text: string][] {
  const flavours =
    qcd.thresholds.length > 0 ? `thresholds at ${qcd.thresholds.join(', ')} GeV` : `${qcd.lightFlavours} flavours`;
  const coupling = `alpha_s(${Number(qcd.referenceScale.toPrecision(7))} GeV) = ${Number(qcd.alphaS.toPrecision(7))}`;
  return [
    ['QCD', `${ORDERS[qcd.loops - 1].toUpperCase()}, ${coupling}, ${flavours}`],
    [
      'input',
      `${set ? set.data.set : table ? 'a table' : `${terms.length + expressions.length} terms`} at ${Number(scale.toPrecision(7))} GeV`,
    ],
  ];
}
