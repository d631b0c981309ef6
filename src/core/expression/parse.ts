import jsep from 'jsep';
import { InputError, quoted } from '../errors.js';

export type Expression =
  | { readonly kind: 'number'; readonly value: number }
  | { readonly kind: 'name'; readonly name: string }
  | { readonly kind: 'unary'; readonly operator: string; readonly argument: Expression }
  | { readonly kind: 'binary'; readonly operator: string; readonly left: Expression; readonly right: Expression }
  | { readonly kind: 'call'; readonly name: string; readonly arguments: readonly Expression[] };

/** This also bounds the nesting, and so the depth of every recursion over the tree. */
const MAX_EXPRESSION_LENGTH = 1000;

const COMPARISONS = ['<', '<=', '>', '>='];
const BINARY = ['+', '-', '*', '/', '**', '==', '!=', '&&', '||', ...COMPARISONS];

/** jsep forgets parentheses, so each pair becomes a call of this name, which no user can write. */
const GROUP = '$';

/** Respells the language as the JavaScript subset that jsep reads. */
function respell(text: string): string {
  return text
    .toLowerCase()
    .replace(/\s/g, ' ')
    .replaceAll('\u2212', '-')
    .replace(/(?<![\w.])(\d+\.?\d*|\.\d+)d(?=[+-]?\d)/g, '$1e')
    .replaceAll('^', '**')
    .replace(/\band\b/g, '&&')
    .replace(/\bor\b/g, '||')
    .replace(/\bnot\b/g, '!')
    .replace(/(?<!\w *)\(/g, () => `${GROUP}(`);
}

function isComparison(node: jsep.Expression): node is jsep.BinaryExpression {
  return node.type === 'BinaryExpression' && COMPARISONS.includes(node.operator as string);
}

function convertBinary(node: jsep.BinaryExpression): Expression {
  const { operator, left, right } = node;
  if (!BINARY.includes(operator)) throw new InputError(`the operator ${quoted(operator)} does not exist`);
  if (operator === '**' && left.type === 'UnaryExpression') {
    // A power binds tighter than a sign: -k^2 is -(k^2).
    const { operator: sign, argument } = left as jsep.UnaryExpression;
    return { kind: 'unary', operator: sign, argument: convertBinary({ ...node, left: argument }) };
  }
  if (isComparison(left) && COMPARISONS.includes(operator)) {
    // a < b < c is a < b and b < c.
    return { kind: 'binary', operator: '&&', left: convert(left), right: convertBinary({ ...node, left: left.right }) };
  }
  if (left.type === 'UnaryExpression' && left.operator === '!' && operator !== '&&' && operator !== '||') {
    throw new InputError('write the condition after "not" in parentheses');
  }
  return { kind: 'binary', operator, left: convert(left), right: convert(right) };
}

function convert(tree: jsep.Expression): Expression {
  const node = tree as jsep.CoreExpression;
  if (node.type === 'Literal' && typeof node.value === 'number') return { kind: 'number', value: node.value };
  if (node.type === 'Identifier') return { kind: 'name', name: node.name };
  if (node.type === 'BinaryExpression') return convertBinary(node);
  if (node.type === 'UnaryExpression' && node.operator !== '~') {
    return { kind: 'unary', operator: node.operator, argument: convert(node.argument) };
  }
  if (node.type === 'CallExpression' && node.callee.type === 'Identifier') {
    const { name } = node.callee as jsep.Identifier;
    if (name !== GROUP) return { kind: 'call', name, arguments: node.arguments.map(convert) };
    if (node.arguments.length === 1) return convert(node.arguments[0]);
    throw new InputError('parentheses must hold one value');
  }
  if (node.type === 'Compound') {
    throw new InputError(
      node.body.length === 0 ? 'it is empty' : 'an operator is missing, or a comma is a decimal mark',
    );
  }
  throw new InputError('only numbers, names, operators and functions are allowed');
}

/** Parses the language of scales, cuts and histograms. Case does not matter. Nothing is ever passed to `eval`. */
export function parseExpression(text: string): Expression {
  if (text.length > MAX_EXPRESSION_LENGTH) {
    throw new InputError(`the expression has ${text.length} characters; the limit is ${MAX_EXPRESSION_LENGTH}.`);
  }
  try {
    const stray = /[^\w\s.,()+\-\u2212*/^<>=!&|]/u.exec(text);
    if (stray) throw new InputError(`the character ${quoted(stray[0])} has no meaning here`);
    return convert(jsep(respell(text)));
  } catch (error) {
    const cause = (error as Error).message.replace(/ at character \d+$/, '').replaceAll('**', '^');
    throw new InputError(`cannot read the expression ${quoted(text)}: ${cause[0].toLowerCase()}${cause.slice(1)}.`);
  }
}
