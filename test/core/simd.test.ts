import fc from 'fast-check';
import { expect, test } from 'vitest';
import { exp, log } from '../../src/core/simd/elementary.js';
import { Machine } from '../../src/core/simd/machine.js';
import { constant, negate, ONE, operationCount, Trace, ZERO } from '../../src/core/simd/trace.js';

/** Traces a function of two slots, and evaluates it on both paths. */
function evaluate(formula, pairs) {
  const t = new Trace();
  t.store(0, 0, formula(t, t.load(1, 0), t.load(1, 1)));
  const lanes = 2 * Math.ceil(pairs.length / 2);
  return ['simd', 'scalar'].map((path) => {
    const machine = new Machine({ kernels: [t.finish(2)], tables: [Int32Array.of(0, 2, 0)], slots: 3, lanes }, path);
    for (const [lane, [a, b = 0]] of pairs.entries()) [machine.data[lane], machine.data[lanes + lane]] = [a, b];
    machine.run(0, pairs.length);
    return [...machine.data.subarray(2 * lanes, 2 * lanes + pairs.length)];
  });
}

const OPERATIONS = {
  add: (a, b) => a + b,
  sub: (a, b) => a - b,
  mul: (a, b) => a * b,
  min: (a, b) => Math.min(a, b),
  root: (a, b) => Math.sqrt(Math.abs(a)) / (1 + b * b),
  negate: (a) => -a,
};

const formulas = fc.letrec((tie) => ({
  node: fc.oneof(
    { maxDepth: 5 },
    fc.constantFrom('a', 'b', 0, 1, -1, 2.5),
    fc.tuple(fc.constantFrom(...Object.keys(OPERATIONS)), tie('node'), tie('node')),
  ),
})).node;

test('any formula gives what JavaScript gives, on both paths', () => {
  const direct = (node, a, b) =>
    Array.isArray(node) ? OPERATIONS[node[0]](direct(node[1], a, b), direct(node[2], a, b)) : ({ a, b }[node] ?? node);
  const traced = (node) => (t, a, b) => {
    if (!Array.isArray(node)) return { a, b }[node] ?? constant(node);
    const [x, y] = [traced(node[1])(t, a, b), traced(node[2])(t, a, b)];
    if (node[0] === 'min') return t.selectLess(x, y, x, y);
    if (node[0] === 'root') return t.div(t.sqrt(t.abs(x)), t.add(ONE, t.mul(y, y)));
    return node[0] === 'negate' ? negate(x) : t[node[0]](x, y);
  };
  const pairs = [
    [0.3, -1.7],
    [-2.2, 0.9],
    [5, 5],
  ];
  const property = fc.property(formulas, (node) => {
    // Adding zero makes the two zeros one.
    const expected = pairs.map(([a, b]) => direct(node, a, b) + 0);
    for (const found of evaluate(traced(node), pairs)) expect(found.map((value) => value + 0)).toEqual(expected);
  });
  fc.assert(property, { seed: 1, numRuns: 300 });
});

test('zeros, ones and repeated subexpressions cost nothing', () => {
  const t = new Trace();
  const [a, b] = [t.load(1, 0), t.load(1, 1)];
  t.store(0, 0, t.sum([t.mul(a, ZERO), t.mul(t.add(a, b), ONE), t.mul(t.add(b, a), t.sub(b, b)), t.add(b, a)]));
  expect(operationCount(t.finish(2))).toBe(2);
});

test('exp and log match the library to the last digits, and both paths agree exactly', () => {
  const arguments_ = Array.from({ length: 2001 }, (_, k) => [-700 + 0.7 * k + 0.013]);
  for (const [formula, reference, points] of [
    [exp, Math.exp, arguments_],
    [log, Math.log, [...arguments_.map(([x]) => [Math.exp(x)]), [1 + 1e-9], [0.7072]]],
  ]) {
    const [simd, scalar] = evaluate(formula, points);
    expect(simd).toEqual(scalar);
    expect(Math.max(...simd.map((value, k) => Math.abs(value / reference(points[k][0]) - 1)))).toBeLessThan(7e-16);
  }
  expect(evaluate(exp, [[-800], [800], [0]])[0]).toEqual([0, Infinity, 1]);
  expect(evaluate(log, [[0], [-1], [1]])[0]).toEqual([-Infinity, Number.NaN, 0]);
});
