import { GLUON } from '../../core/constants.js';
import { InputError, type Warn } from '../../core/errors.js';
import { KernelModel, type ModelSettings } from '../branching/kernel-model.js';
import { checkInput } from '../branching/read-model.js';
import { inputTiltTables, type TiltTables } from '../branching/tilt-tables.js';
import type { Card } from '../card/card.js';
import type { InputTerm } from '../evolution/input-terms.js';
import { QCD } from '../model/blocks.js';
import { MAX_ALPHA_S, RunningCoupling } from '../model/running-coupling.js';
import { INPUT } from '../pdf/blocks.js';
import { type EvolutionInput, readEvolutionInput } from '../pdf/from-card.js';
import { COUPLING_FRAME } from '../shower/settings.js';
import { LADDERS } from './block.js';

/** No ladder ends below this x. One that would end above the top scale, in GeV, ends there. */
export const SMALLEST_X = 1e-8;
const TOP_SCALE = 1e5;
const DEFAULT_COUPLING = 0.13;

const sea = (flavour: number, size: number, power: number): InputTerm[] =>
  [flavour, -flavour].map((id) => [id, size, -0.1, power]);

/** Hautmann et al., JHEP 01 (2018) 070, eq. (47), at μ² = 2 GeV². */
const DEFAULT_TERMS: readonly InputTerm[] = [
  [2, 5.11, 0.8, 3],
  [1, 3.06, 0.8, 4],
  [GLUON, 1.7, -0.1, 5],
  ...[sea(2, 0.19, 7), sea(1, 0.19, 6), sea(3, 0.038, 7), sea(3, 0.038, 6)].flat(),
];

/** Plain data. */
export interface LadderModel {
  readonly model: ModelSettings;
  readonly input: EvolutionInput;
  readonly tables: TiltTables;
}

async function readInput(card: Card, warn: Warn): Promise<EvolutionInput> {
  const given = card.read(LADDERS).alpha_s;
  if (!card.has(INPUT)) {
    card.settle(LADDERS, 'alpha_s', given ?? DEFAULT_COUPLING);
    return {
      qcd: { ...COUPLING_FRAME, loops: 1, alphaS: given ?? DEFAULT_COUPLING },
      scale: Math.SQRT2,
      terms: DEFAULT_TERMS,
    };
  }
  if (!card.gives(QCD, 'order')) card.settle(QCD, 'order', 'lo');
  const input = await readEvolutionInput(card, warn);
  checkInput(card, input, warn);
  if (input.qcd.loops > 1)
    warn('Ladders in events have leading-order kernels and a one-loop coupling, whatever QCD order says.');
  const { referenceScale } = COUPLING_FRAME;
  return {
    ...input,
    qcd: {
      ...input.qcd,
      loops: 1,
      referenceScale,
      alphaS: given ?? new RunningCoupling(input.qcd).alphaS(referenceScale),
    },
  };
}

/** The ladders of BLOCK LADDERS: leading order, with angular ordering. */
export async function readLadderModel(card: Card, warn: Warn): Promise<LadderModel> {
  const { epsilon, coupling, freeze, vary_mur = [] } = card.read(LADDERS);
  const input = await readInput(card, warn);
  const model: ModelSettings = {
    qcd: input.qcd,
    startScale: input.scale,
    topScale: TOP_SCALE,
    epsilon,
    resolution: 0,
    orderingPower: 1,
    freeze: coupling === 'pt' ? freeze : 0,
    transitions: true,
    leastFactor: Math.min(1, ...vary_mur),
  };
  if (!(new KernelModel(model).largestAlphaS < MAX_ALPHA_S))
    throw new InputError(
      `${card.where(LADDERS, 'freeze')}: the ladders' coupling comes to its Landau pole (alpha_s above ${MAX_ALPHA_S}). Raise "freeze", or lower "alpha_s".`,
    );
  const tables = await inputTiltTables({ model, input, scales: [TOP_SCALE] }, SMALLEST_X, warn);
  return { model, input, tables };
}
