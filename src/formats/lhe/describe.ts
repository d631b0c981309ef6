/** What a Les Houches file's header and first events say of the sample. */
import { sum } from '../../core/collections.js';
import { type Particles, STATUS } from '../../core/event-batch.js';
import { addEstimates, type Estimate } from '../../core/tally.js';
import { EMPTY_HEADER, type Origin } from '../events/header.js';
import type { FileDescription } from '../events/parser.js';
import { describeWeights, type NamedWeight } from '../events/variations.js';
import type { LheHeader } from './header.js';

const MOST_FINAL_STATES = 50;

/** What the first events show. */
export interface Findings {
  hasTrials: boolean;
  beyondLeadingOrder: string | undefined;
}

/** Σ XSECUP, unless the file leaves it open: POWHEG writes −1, and Sherpa writes 1 ± 1. */
export function statedCrossSection({ processes, processCount }: LheHeader): Estimate | undefined {
  const isDummy = processes.every(([value, error]) => (value === -1 || value === 1) && error === value);
  if (processes.length !== processCount || isDummy || sum(processes.map(([value]) => value)) === 0) return undefined;
  return addEstimates(processes.map(([value, error]) => ({ value, error: Math.max(0, error) })));
}

function normalisation(header: LheHeader, { hasTrials }: Findings): Pick<FileDescription, 'normalisation' | 'method'> {
  const { strategy, text, own, processes, processCount } = header;
  const kind = Math.abs(strategy);
  const isStated = statedCrossSection(header) !== undefined;
  if (own?.unit === '' || own?.beams.length === 0)
    return { normalisation: 'none', method: 'none: the events have no cross section' };
  if (kind < 1 || kind > 4 || processes.length !== processCount)
    return { normalisation: 'none', method: 'none: the <init> block is faulty' };
  if (hasTrials)
    return { normalisation: 'mean', method: 'the sum of the weights over that of the "trials" attributes' };
  if (kind === 2 || kind === 3) {
    return isStated
      ? { normalisation: 'stated', method: `the sum of XSECUP (IDWTUP ${strategy})` }
      : { normalisation: 'none', method: `none: IDWTUP is ${strategy}, and XSECUP is left open` };
  }
  if (isStated && own === undefined && /^\s*['"]?(sum|unity)['"]?\s*=\s*event_norm\b/im.test(text))
    return { normalisation: 'stated', method: "the sum of XSECUP (the run card's event_norm is not average)" };
  return { normalisation: 'mean', method: `the mean weight (IDWTUP ${strategy})` };
}

/** The sorted particles that come straight from the collision, with all light partons alike. */
function finalStates({ offsets, id, status, mother1 }: Particles): string[] {
  const found = new Set<string>();
  for (let row = 0; row + 1 < offsets.length && found.size < MOST_FINAL_STATES; row++) {
    const ids: number[] = [];
    for (let k = offsets[row]; k < offsets[row + 1]; k++)
      if (mother1[k] > 0 && status[offsets[row] + mother1[k] - 1] === STATUS.incoming)
        ids.push(Math.abs(id[k]) < 5 ? 21 : id[k]);
    found.add(
      ids
        .sort((a, b) => a - b)
        .slice(0, 12)
        .join(' '),
    );
  }
  return [...found];
}

export function describeLhe(
  header: LheHeader,
  weights: readonly NamedWeight[],
  findings: Findings,
  particles: Particles | undefined,
): FileDescription {
  const { own, tools, energies, pdfIds, slha, text, beams } = header;
  const beyondLeadingOrder = findings.beyondLeadingOrder ?? (/\bPOWHEG\b/.test(text) ? 'POWHEG made it' : undefined);
  const origin: Origin = {
    format: 'lhe',
    tools,
    energies,
    pdfIds,
    ...(slha && { slha }),
    ...(text && { text }),
    ...(particles && { finalStates: finalStates(particles) }),
    ...(beyondLeadingOrder && { beyondLeadingOrder }),
  };
  return {
    header: {
      ...(own ?? { ...EMPTY_HEADER, origin, beams: beams.includes(0) ? [] : beams }),
      weights: describeWeights(weights, own?.weights),
    },
    ...normalisation(header, findings),
    writtenWeightNames: weights.map(({ name }) => name),
  };
}
