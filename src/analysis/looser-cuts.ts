/** Whether an analysis's cut asks for events that the generation left out, as far as plain bounds can tell. */
import { InputError, quoted } from '../core/errors.js';
import { compileExpression } from '../core/expression/compile.js';
import { type Expression, parseExpression } from '../core/expression/parse.js';
import { CUTS, type CutSettings, conditions } from '../generator/observables/cuts.js';
import { eventContext, isNlo, type Sample } from './event-context.js';

/** `quantity` times `sign` is above `limit`. */
interface Bound {
  readonly quantity: string;
  readonly sign: number;
  readonly limit: number;
}

function spelling(node: Expression): string {
  if (node.kind === 'number') return String(node.value);
  if (node.kind === 'name') return node.name;
  if (node.kind === 'unary') return `${node.operator}${spelling(node.argument)}`;
  if (node.kind === 'call') return `${node.name}(${node.arguments.map(spelling)})`;
  const sides = [node.left, node.right].map(spelling);
  return `[${(node.operator === '+' ? sides.sort() : sides).join(node.operator)}]`;
}

function constant(node: Expression): number | undefined {
  if (/[a-df-z]/.test(spelling(node)) || /\be/.test(spelling(node))) return undefined;
  return compileExpression(node, { names: [], functions: [], variable: () => undefined, call: () => undefined })();
}

function boundsOf(node: Expression): Bound[] {
  if (node.kind !== 'binary') return [];
  if (node.operator === '&&') return [...boundsOf(node.left), ...boundsOf(node.right)];
  const [left, right] = [constant(node.left), constant(node.right)];
  if (!/^[<>]/.test(node.operator) || (left === undefined) === (right === undefined)) return [];
  const sign = node.operator.startsWith('>') === (left === undefined) ? 1 : -1;
  return [
    {
      quantity: spelling(left === undefined ? node.left : node.right),
      sign,
      limit: sign * ((left ?? right) as number),
    },
  ];
}

/** The keys that bound one quantity of every object of a kind. */
const OF_OBJECTS: readonly (readonly [RegExp, key: 'jet_pt' | 'jet_y' | 'lepton_pt' | 'lepton_eta', sign: number])[] = [
  [/^pt\(j\d+\)$/, 'jet_pt', 1],
  [/^abs\(y\(j\d+\)\)$/, 'jet_y', -1],
  [/^pt\(l[pm]?\d+\)$/, 'lepton_pt', 1],
  [/^abs\((eta|y)\(l[pm]?\d+\)\)$/, 'lepton_eta', -1],
];

/** The key of a generation cut that is tighter than this bound. */
function tighterKey({ quantity, sign, limit }: Bound, cuts: CutSettings, hasJets: boolean): string | undefined {
  const texts = conditions(cuts);
  for (const pair of cuts.dilepton_mass ? ['l1 + l2', 'lp1 + lm1', 'l1 + v1', 'boson'] : [])
    texts.push(['dilepton_mass', cuts.dilepton_mass?.join(` <= m(${pair}) <= `) ?? '']);
  for (const [pattern, key, own] of OF_OBJECTS)
    if (
      pattern.test(quantity) &&
      own === sign &&
      (hasJets || !key.startsWith('jet')) &&
      own * (cuts[key] ?? Number.NaN) > limit
    )
      return key;
  return texts.find(([, text]) =>
    boundsOf(parseExpression(text)).some((own) => own.quantity === quantity && own.sign === sign && own.limit > limit),
  )?.[0];
}

/** Throws for NLO events. `ownJets` says that the analysis has jets of its own, whose cuts are then not the card's. */
export function refuseLooserCuts(sample: Sample, texts: readonly string[], ownJets: boolean): void {
  if (!isNlo(sample)) return;
  const hasJets = !ownJets || eventContext(sample).keptJets.length > 0;
  for (const text of texts)
    for (const bound of boundsOf(parseExpression(text))) {
      const key = tighterKey(bound, sample.card.read(CUTS), hasJets);
      if (key)
        throw new InputError(
          `--cut ${quoted(text)} is looser than CUTS ${key} of ${sample.name}, so the NLO events that it would accept were never generated.`,
        );
    }
}
