import { setImmediate as nextTurn } from 'node:timers/promises';
import { located } from '../../core/errors.js';
import type { Tables } from '../../core/table.js';
import type { LhapdfContent } from '../../formats/lhapdf/write.js';
import type { Card } from '../card/card.js';
import type { RunContext, Subject } from '../card/subject.js';
import { DglapEvolution } from '../evolution/dglap.js';
import { NestedGrid } from '../evolution/grid.js';
import { FLAVOUR_SLOTS, flavourSlot, tabulatedPartons } from '../model/flavour-slots.js';
import { activeFlavours, RunningCoupling } from '../model/running-coupling.js';
import { EVOLUTION, INPUT } from './blocks.js';
import { describeInput, type EvolutionInput, inputDensity, readEvolutionInput } from './from-card.js';
import { openSet } from './sets.js';
import { lhapdfContent, type SetMember, tabulateEvolution } from './tabulate.js';

/** x f in every flavour slot, as [scale][x][slot]. Scales below the start and above it are reached separately. */
export function evolveOnGrid(
  input: EvolutionInput,
  x: readonly number[],
  q: readonly number[],
  spacing: number,
): Float64Array[][] {
  const grid = new NestedGrid(Math.min(...x), spacing);
  const results = new Map<number, Float64Array[]>();
  for (const direction of [1, -1]) {
    const evolution = new DglapEvolution(input.qcd, grid, inputDensity(input), input.scale);
    for (const scale of q.filter((end) => direction * (end - input.scale) >= 0).sort((a, b) => direction * (a - b))) {
      evolution.evolveTo(scale);
      const values = x.map(() => new Float64Array(FLAVOUR_SLOTS));
      for (const [i, target] of values.entries()) grid.interpolate(evolution.densities, x[i], target);
      results.set(scale, values);
    }
  }
  return q.map((scale) => results.get(scale) as Float64Array[]);
}

function solve(card: Card, input: EvolutionInput): Tables {
  const { x, q, spacing } = card.read(EVOLUTION);
  const where = Math.min(...q) < input.scale ? card.where(EVOLUTION, 'q') : card.where(INPUT, 'scale');
  const values = located(where, () => evolveOnGrid(input, x, q, spacing));
  const partons = tabulatedPartons(activeFlavours(input.qcd, Math.max(input.scale, ...q)));
  const rows = q.flatMap((scale, j) => {
    return x.flatMap((fraction, i) => partons.map((id) => [scale, fraction, id, values[j][i][flavourSlot(id)]]));
  });
  const coupling = new RunningCoupling(input.qcd);
  return {
    pdf: { columns: ['q', 'x', 'flavour', 'value'], rows },
    alphas: { columns: ['q', 'value'], rows: q.map((scale) => [scale, coupling.alphaS(scale)]) },
  };
}

/** The evolved input; or, with `members on`, every member of the input's set under the card's one coupling. */
async function evolvedMembers(card: Card, input: EvolutionInput, context: RunContext): Promise<LhapdfContent> {
  const choice = card.read(INPUT).set;
  const set = card.read(EVOLUTION).members && choice ? await openSet(choice.location, context.warn) : undefined;
  const members: SetMember[] = [];
  for (let index = 0; index < (set?.memberCount ?? 1); index++) {
    context.status(`tabulating member ${index}`);
    const own = set ? { ...input, terms: [], set: await set.member(index) } : input;
    members.push({
      label: index === 0 ? 'central' : `member ${index}`,
      data: tabulateEvolution('input', own.qcd, inputDensity(own), own.scale),
    });
    await nextTurn();
  }
  return lhapdfContent('DGLAP evolution on a grid', input.qcd, members, set?.errorType ?? 'none', set?.confidenceLevel);
}

const MAX_TABLE_POINTS = 100_000;

export const GRID_EVOLUTION: Subject = {
  block: EVOLUTION,
  async plan(card, context) {
    const { x, q } = card.read(EVOLUTION);
    if (x.length * q.length > MAX_TABLE_POINTS) {
      throw card.fault(
        EVOLUTION,
        'q',
        `${x.length} x values at ${q.length} scales are past the limit of ${MAX_TABLE_POINTS} points.`,
      );
    }
    const input = await readEvolutionInput(card, context.warn);
    for (const [label, text] of describeInput(input)) context.note(label, text);
    return {
      kind: 'tables',
      solve: async () => solve(card, input),
      lhapdf: () => evolvedMembers(card, input, context),
    };
  },
};
