/** From a card to a kernel model, its input and its variations. */
import { range, sum } from '../../core/collections.js';
import { GLUON } from '../../core/constants.js';
import { InputError, type Warn } from '../../core/errors.js';
import type { InputRecord, Variation } from '../../formats/events/header.js';
import type { Card } from '../card/card.js';
import type { Block, Settings } from '../card/schema.js';
import type { RunContext } from '../card/subject.js';
import { QCD } from '../model/blocks.js';
import { FLAVOUR_SLOTS, flavourSlot, slotFlavour } from '../model/flavour-slots.js';
import { particleName } from '../model/particles.js';
import { activeFlavours, MAX_ALPHA_S, SAME_SCALE } from '../model/running-coupling.js';
import { INPUT } from '../pdf/blocks.js';
import { describeInput, type EvolutionInput, inputDensity, loadChosen, readEvolutionInput } from '../pdf/from-card.js';
import type { INPUT_VARIATION_KEYS, INTRINSIC_KEYS, KERNEL_KEYS } from './blocks.js';
import { KernelModel, type ModelSettings } from './kernel-model.js';
import { inputMomenta } from './start-sampler.js';
import type { LadderVariation } from './variations.js';

const ORDERING_POWERS = { angular: 1, virtuality: 0.5, pt: 0 } as const;

export interface Branching {
  readonly model: ModelSettings;
  readonly input: EvolutionInput;
  /** Rising and distinct, in GeV. */
  readonly scales: readonly number[];
  /** ∫ |x f| dx over all flavours of the input. */
  readonly momentum: number;
}

/** A negative part is carried as a sign; a flavour that is negative as a whole is no density. Returns ∫ |x f| dx. */
export function checkInput(card: Card, input: EvolutionInput, warn: Warn): number {
  if (input.qcd.running) throw card.fault(QCD, 'running', 'branchings have the exact coupling only.');
  const momenta = inputMomenta(inputDensity(input));
  const [positive, negative] = [sum(momenta.map((part) => part.positive)), sum(momenta.map((part) => part.negative))];
  const bad = momenta.findIndex(
    (part) => part.negative > part.positive && part.negative > 0.01 * (positive + negative),
  );
  if (bad >= 0) {
    const where = card.where(
      INPUT,
      'term',
      input.terms.findIndex(([flavour, size]) => flavourSlot(flavour) === bad && size < 0),
    );
    throw new InputError(
      `${where}: the input is negative for ${particleName(slotFlavour(bad))} as a whole, so it is no probability to start branchings from.`,
    );
  }
  if (!(positive > 0 && positive < Infinity))
    throw card.fault(INPUT, 'term', `the input's momentum is ${positive}, so nothing can start from it.`);
  if (negative > 1e-4 * positive) {
    warn(
      `The input is negative in places, with ${((100 * negative) / positive).toPrecision(2)}% of its momentum. What starts there has a negative weight.`,
    );
  }
  return positive + negative;
}

interface Needs {
  /** The scales that the block asks for, and the key that gives them. */
  readonly scales: readonly number[];
  readonly scaleKey: string;
  readonly factors?: readonly number[];
  readonly transitions?: boolean;
}

/** Reads BLOCK INPUT, BLOCK QCD and the kernel keys of `block`. */
export async function readBranching(
  card: Card,
  block: Block,
  keys: Settings<Block<typeof KERNEL_KEYS>>,
  needs: Needs,
  context: RunContext,
): Promise<Branching> {
  const input = await readEvolutionInput(card, context.warn);
  if (input.qcd.loops > 2)
    throw card.fault(QCD, 'order', 'branchings have LO and NLO kernels. NNLO is for BLOCK EVOLUTION.');
  const startScale = input.scale;
  const low = needs.scales.find((scale) => scale < startScale * (1 - SAME_SCALE));
  if (low !== undefined)
    throw card.fault(
      block,
      needs.scaleKey,
      `${low} GeV is below the starting scale, ${startScale} GeV. Branchings only go up.`,
    );
  if (keys.resolution && keys.ordering === 'pt') {
    throw card.fault(
      block,
      'resolution',
      'with pt ordering an emission has pT = mu, so a least pT resolves nothing. Use epsilon.',
    );
  }
  const scales = [...new Set(needs.scales.map((scale) => Math.max(scale, startScale)))].sort((a, b) => a - b);
  const transitions = keys.transitions ?? needs.transitions ?? true;
  card.settle(block, 'transitions', transitions);
  const model: ModelSettings = {
    qcd: input.qcd,
    startScale,
    topScale: scales[scales.length - 1],
    epsilon: keys.epsilon,
    resolution: keys.resolution ?? 0,
    orderingPower: ORDERING_POWERS[keys.ordering],
    freeze: keys.coupling === 'pt' ? keys.freeze : 0,
    transitions,
    leastFactor: Math.min(1, ...(needs.factors ?? [])),
  };
  if (!(new KernelModel(model).largestAlphaS < MAX_ALPHA_S)) {
    const isFrozen = model.freeze > 0 && model.freeze < startScale;
    const isVaried = new KernelModel({ ...model, leastFactor: 1 }).largestAlphaS < MAX_ALPHA_S;
    const where =
      isVaried || isFrozen ? card.where(block, isVaried ? 'vary_mur' : 'freeze') : card.where(INPUT, 'scale');
    const scale = Number((model.leastFactor * (isFrozen ? model.freeze : startScale)).toPrecision(4));
    throw new InputError(
      `${where}: at ${scale} GeV the coupling is at or near its Landau pole (alpha_s above ${MAX_ALPHA_S}). Use a higher scale.`,
    );
  }
  for (const [label, text] of describeInput(input)) context.note(label, text);
  const resolved = `1 - z > ${keys.epsilon}${keys.resolution ? ` and pT > ${keys.resolution} GeV` : ''}`;
  const argument = keys.coupling === 'pt' ? `max(pT, ${keys.freeze} GeV)` : 'mu';
  context.note(
    'kernels',
    `${keys.ordering} ordering, ${resolved}, alpha_s at ${argument}${transitions ? '' : ', pure bremsstrahlung (no flavour changes)'}`,
  );
  return { model, input, scales, momentum: checkInput(card, input, context.warn) };
}

/** ⟨k₀²⟩ by flavour slot. */
export function intrinsicWidths({ intrinsic_kt2, flavour_kt2 }: Settings<Block<typeof INTRINSIC_KEYS>>): number[] {
  return range(FLAVOUR_SLOTS).map(
    (slot) => flavour_kt2.findLast(([flavour]) => flavourSlot(flavour) === slot)?.[1] ?? intrinsic_kt2,
  );
}

const PLAIN = { mur: 1, muf: 1, pdf: null, member: null, group: 'single' } as const;

export function couplingVariations(factors: readonly number[] = []): LadderVariation[] {
  return [...new Set(factors)].map((factor) => ({
    variation: { ...PLAIN, name: `mur${factor}`, mur: factor, group: 'scale' },
  }));
}

export async function readInputVariations(
  card: Card,
  block: Block,
  { vary_set, vary_term }: Settings<Block<typeof INPUT_VARIATION_KEYS>>,
  input: EvolutionInput,
  warn: Warn,
): Promise<Required<LadderVariation>[]> {
  const variations = new Map<string, Required<LadderVariation>>();
  for (const [occurrence, choice] of vary_set.entries()) {
    const set = await loadChosen(card, block, 'vary_set', choice, warn, occurrence);
    const { set: name, member, subgrids } = set.data;
    if (subgrids[0].q[0] > input.scale * (1 + SAME_SCALE)) {
      throw new InputError(
        `${card.where(block, 'vary_set', occurrence)}: ${name} starts at ${subgrids[0].q[0]} GeV, above the starting scale, ${input.scale} GeV.`,
      );
    }
    const variation: Variation = { ...PLAIN, name: `${name}_${member}`, pdf: name, member };
    variations.set(variation.name, { variation, input: { ...input, terms: [], set } });
  }
  const active = activeFlavours(input.qcd, input.scale * (1 + 3 * SAME_SCALE));
  const heavy = vary_term.findIndex(([flavour]) => flavour !== GLUON && Math.abs(flavour) > active);
  if (heavy >= 0)
    throw new InputError(
      `${card.where(block, 'vary_term', heavy)}: ${particleName(vary_term[heavy][0])} is not active at the starting scale.`,
    );
  if (vary_term.length > 0)
    variations.set('input', {
      variation: { ...PLAIN, name: 'input' },
      input: { ...input, terms: [...input.terms, ...vary_term] },
    });
  return [...variations.values()];
}

/** A weight cannot bring in a flavour that no ladder starts from. */
export function warnOfNewFlavours(input: EvolutionInput, variations: readonly LadderVariation[], warn: Warn): void {
  const present = (own: EvolutionInput): boolean[] =>
    inputMomenta(inputDensity(own)).map(({ positive, negative }) => positive + negative > 0);
  const nominal = variations.some((varied) => varied.input) ? present(input) : [];
  for (const { variation, input: changed } of variations) {
    const added = changed
      ? present(changed).flatMap((isThere, slot) =>
          isThere && !nominal[slot] ? [particleName(slotFlavour(slot))] : [],
        )
      : [];
    if (added.length > 0)
      warn(`The input has no ${added.join(', ')}, so the weight ${variation.name} lacks what would start from them.`);
  }
}

export function inputRecords(inputs: readonly (EvolutionInput | undefined)[]): InputRecord[] {
  return inputs.flatMap((input) => input?.set?.inputs ?? []);
}
