import { InputError, quoted, suggestion } from '../errors.js';
import type { Expression } from './parse.js';

/** Gives the value for whatever its vocabulary points at just now. A condition gives 1 or 0. */
export type Evaluator = () => number;

/** The names and functions that one use of the language adds to the arithmetic. */
export interface Vocabulary {
  /** For suggestions. */
  readonly names: readonly string[];
  readonly functions: readonly string[];
  variable(name: string): Evaluator | undefined;
  call(name: string, parameters: readonly Expression[]): Evaluator | undefined;
}

const OF_ONE = new Map<string, (x: number) => number>(
  [
    ...(['sqrt', 'abs', 'exp', 'log', 'log10', 'sin', 'cos', 'tan', 'asin', 'acos', 'atan'] as const),
    ...(['sinh', 'cosh', 'tanh', 'asinh', 'acosh', 'atanh', 'floor', 'ceil', 'sign'] as const),
  ].map((name): [string, (x: number) => number] => [name, Math[name]]),
).set('ln', Math.log);

const OF_TWO = new Map([
  ['pow', Math.pow],
  ['atan2', Math.atan2],
]);
const OF_MANY = new Map([
  ['min', Math.min],
  ['max', Math.max],
  ['hypot', Math.hypot],
]);

/** NaN stands for a missing object, and no condition on one holds. */
export function holds(value: number): boolean {
  return value > 0 || value < 0;
}

const OPERATORS: Readonly<Record<string, (a: Evaluator, b: Evaluator) => Evaluator>> = {
  '+': (a, b) => () => a() + b(),
  '-': (a, b) => () => a() - b(),
  '*': (a, b) => () => a() * b(),
  '/': (a, b) => () => a() / b(),
  '**': (a, b) => () => a() ** b(),
  '<': (a, b) => () => (a() < b() ? 1 : 0),
  '<=': (a, b) => () => (a() <= b() ? 1 : 0),
  '>': (a, b) => () => (a() > b() ? 1 : 0),
  '>=': (a, b) => () => (a() >= b() ? 1 : 0),
  '==': (a, b) => () => (a() === b() ? 1 : 0),
  '!=': (a, b) => () => (holds(a() - b()) ? 1 : 0),
  '&&': (a, b) => () => (holds(a()) && holds(b()) ? 1 : 0),
  '||': (a, b) => () => (holds(a()) || holds(b()) ? 1 : 0),
};

export function expectArguments(name: string, found: readonly unknown[], wanted: number): void {
  if (found.length !== wanted) {
    throw new InputError(`${name}() takes ${wanted} argument${wanted === 1 ? '' : 's'}, not ${found.length}.`);
  }
}

function compileCall(name: string, parameters: readonly Expression[], vocabulary: Vocabulary): Evaluator {
  const own = vocabulary.call(name, parameters);
  if (own) return own;
  const [ofOne, ofTwo] = [OF_ONE.get(name), OF_TWO.get(name) ?? OF_MANY.get(name)];
  if (!ofOne && !ofTwo && name !== 'if') {
    const known = [...vocabulary.functions, ...OF_ONE.keys(), ...OF_TWO.keys(), ...OF_MANY.keys(), 'if'];
    throw new InputError(`unknown function ${quoted(name)}. ${suggestion(name, known)}`);
  }
  const values = parameters.map((parameter) => compileExpression(parameter, vocabulary));
  const [first, second, third] = values;
  if (ofOne) {
    expectArguments(name, values, 1);
    return () => ofOne(first());
  }
  if (ofTwo) {
    if (!OF_MANY.has(name) || values.length < 2) expectArguments(name, values, 2);
    return values.reduce((a, b) => () => ofTwo(a(), b()));
  }
  expectArguments(name, values, 3);
  return () => (holds(first()) ? second() : third());
}

export function compileExpression(node: Expression, vocabulary: Vocabulary): Evaluator {
  switch (node.kind) {
    case 'number': {
      const { value } = node;
      return () => value;
    }
    case 'name': {
      const found = node.name === 'pi' ? (): number => Math.PI : vocabulary.variable(node.name);
      if (found) return found;
      throw new InputError(`unknown name ${quoted(node.name)}. ${suggestion(node.name, [...vocabulary.names, 'pi'])}`);
    }
    case 'unary': {
      const argument = compileExpression(node.argument, vocabulary);
      if (node.operator === '!') return () => (holds(argument()) ? 0 : 1);
      return node.operator === '-' ? () => -argument() : argument;
    }
    case 'binary':
      return OPERATORS[node.operator](
        compileExpression(node.left, vocabulary),
        compileExpression(node.right, vocabulary),
      );
    case 'call':
      return compileCall(node.name, node.arguments, vocabulary);
  }
}
