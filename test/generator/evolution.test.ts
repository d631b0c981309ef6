import { run } from 'partonic/generator';
import { expect, test } from 'vitest';
import { gaussLegendre } from '../../src/core/numerics/gauss.js';
import { splittingFunctions } from '../../src/generator/kernels/splitting.js';
import { RunningCoupling } from '../../src/generator/model/running-coupling.js';
import { card, expectRelative, rowsOf } from '../support/harness.js';

const { nodes, weights } = gaussLegendre(120);

/** ∫ f(x, 1 - x) dx, in a variable that smooths the logarithms at both ends. */
function integral(f) {
  return nodes.reduce((sum, t, k) => {
    const [a, b] = [t ** 4, (1 - t) ** 4];
    return sum + (weights[k] * 4 * (t * (1 - t)) ** 3 * f(a / (a + b), b / (a + b))) / (a + b) ** 2;
  }, 0);
}

test.each([3, 4, 5, 6])('the kernels for %i flavours conserve quark number and momentum', (flavours) => {
  for (const {
    regular,
    softLogs: [soft],
    delta,
  } of splittingFunctions(2, flavours)) {
    const second = (name) => integral((x, y) => x * regular(x, y)[name]) - soft[name] + delta[name];
    expect(integral((x, y) => regular(x, y).minus) + delta.minus).toBeCloseTo(0, 8);
    expect(second('plus') + second('ps') + second('gq')).toBeCloseTo(0, 8);
    expect(second('qg') + second('gg')).toBeCloseTo(0, 8);
  }
});

test('the coupling solves its equation, is continuous at thresholds, and ends at the Landau pole', () => {
  const coupling = new RunningCoupling({
    loops: 2,
    alphaS: 0.118,
    referenceScale: 91.1876,
    lightFlavours: 3,
    thresholds: [1.5, 4.75, 173],
    scaleRatio: 1,
  });
  const a = coupling.alphaS(20) / (4 * Math.PI);
  const slope = (coupling.alphaS(20 * Math.exp(1e-4)) - coupling.alphaS(20 * Math.exp(-1e-4))) / 4e-4 / (4 * Math.PI);
  expectRelative(slope, -(23 / 3) * a ** 2 - (116 / 3) * a ** 3, 1e-7);
  expectRelative(coupling.alphaS(4.7501), coupling.alphaS(4.7499), 1e-4);
  expect(coupling.alphaS(0.2)).toBeNaN();
});

const value = (table, x, flavour, q = 100) =>
  rowsOf(table).find((row) => row.x === x && row.flavour === flavour && row.q === q).value;

// Giele et al., hep-ph/0204316, variable flavours: x g, x u_v and x (c + c̄) at x = 0.001 and 0.1, μF² = 10⁴ GeV².
test.each([
  ['lo', [31.333, 0.84358], [0.050893, 0.57166], [1.8147, 0.058288]],
  ['nlo', [30.245, 0.85586], [0.058507, 0.55324], [2.3949, 0.060071]],
])('the Les Houches benchmark at %s', async (order, gluon, valence, charm) => {
  const { pdf } = (await run('dglap', { set: [`QCD.order=${order}`] })).tables;
  for (const [k, x] of [0.001, 0.1].entries()) {
    expectRelative(value(pdf, x, 21), gluon[k], 1e-4);
    expectRelative(value(pdf, x, 2) - value(pdf, x, -2), valence[k], 1e-4);
    expectRelative(value(pdf, x, 4) + value(pdf, x, -4), charm[k], 1e-4);
  }
});

test("a valence moment follows the coupling's power, up and down in the scale", async () => {
  const x = nodes.map((t) => t ** 2).filter((fraction) => fraction > 1e-6);
  const blocks = {
    QCD: ['order lo', 'flavours 4', 'alpha_s 0.2 10'],
    INPUT: ['scale 10', 'term u 1 1 6'],
    EVOLUTION: [`x ${x.join(' ')}`, 'q 3 1000'],
  };
  const { pdf, alphas } = (await run(card(blocks))).tables;
  for (const [q, alphaS] of alphas.rows) {
    const moment = nodes.reduce(
      (sum, t, k) =>
        t * t > 1e-6 ? sum + 2 * t * weights[k] * (value(pdf, t ** 2, 2, q) - value(pdf, t ** 2, -2, q)) : sum,
      0,
    );
    expectRelative(moment, (alphaS / 0.2) ** (32 / 75) / 56, 1e-5);
  }
});

test.each([
  [{ INPUT: ['term g 1 -1.2 3'] }, /^card:2: .*not integrable/],
  [{ INPUT: ['term b 1 0.5 3'] }, /^card:2: b is not active/],
  [{ INPUT: ['term e- 1 0.5 3'] }, /no quark, antiquark or gluon/],
  [{ INPUT: ['term g 1 0 3', 'set mstw2008-lo'] }, /terms or a set, not both/],
  [{ EVOLUTION: ['q 0.1'] }, /^card:2: .*Landau pole/],
  [{ EVOLUTION: ['x 1.5'] }, /out of range/],
])('%j is refused', async (blocks, message) => {
  await expect(run(card({ ...blocks, EVOLUTION: blocks.EVOLUTION ?? [] }))).rejects.toThrow(message);
});
