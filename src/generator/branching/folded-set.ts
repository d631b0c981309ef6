import { InputError } from '../../core/errors.js';
import type { LhapdfContent } from '../../formats/lhapdf/write.js';
import type { RunContext } from '../card/subject.js';
import { scaleBlocks } from '../evolution/scale-table.js';
import { SAME_SCALE } from '../model/running-coupling.js';
import { type EvolutionInput, inputDensity } from '../pdf/from-card.js';
import { lhapdfContent, type SetMember, tabulate } from '../pdf/tabulate.js';
import { EvolutionKernel } from './evolution-kernel.js';
import type { ModelSettings } from './kernel-model.js';
import type { LadderVariation } from './variations.js';

/** Forward chains seldom reach a smaller x, and their noise hides any finer steps in the scale. */
const SMALLEST_X = 1e-5;
const SCALE_STEP = 0.05;

/**
 * The collinear densities of a model, from its starting to its top scale, as an LHAPDF set. A kernel from
 * `context.events` chains is folded with each input in turn.
 */
export async function foldedMembers(
  model: ModelSettings,
  inputs: readonly (readonly [string, EvolutionInput])[],
  errorType: string,
  context: RunContext,
): Promise<LhapdfContent> {
  if (model.topScale <= model.startScale * (1 + SAME_SCALE))
    throw new InputError('--lhapdf: a set needs a scale above the starting one.');
  const blocks = scaleBlocks(model.qcd, model.startScale, model.topScale, SCALE_STEP);
  const scales = [...new Set(blocks.flatMap((block) => [...block]))];
  const kernel = await EvolutionKernel.make(model, scales, SMALLEST_X, context);
  const members = inputs.map(([label, input]): SetMember => {
    const start = kernel.sample(inputDensity(input));
    return {
      label,
      data: tabulate(label, model.qcd, kernel.grid, SMALLEST_X, blocks, ({ scale }) =>
        kernel.fold(start, scales.indexOf(scale)),
      ),
    };
  });
  return lhapdfContent(`Parton branching, from a kernel of ${context.events} chains`, model.qcd, members, errorType);
}

/** Member 0 is the input, and each changed input is a further one. */
export function foldedSet(
  { model, input }: { model: ModelSettings; input: EvolutionInput },
  variations: readonly LadderVariation[],
  context: RunContext,
): Promise<LhapdfContent> {
  if (variations.some((varied) => varied.input === undefined))
    context.warn('The LHAPDF set has a member for each changed input, but none for vary_mur.');
  const changed = variations.flatMap(({ variation, input: own }) => (own ? [[variation.name, own] as const] : []));
  return foldedMembers(model, [['central', input], ...changed], 'none', context);
}
