/** A one-loop provider for q q~ -> Z H. The correction is the quark form factor, times the Born. */
import { readFileSync, writeFileSync } from 'node:fs';

const CF = 4 / 3;
const parameters = new Map();

/** Answers each line of the order. A process's label is its quark's PDG code. */
export function OLP_Order(order, contract) {
  const answer = (line) => {
    if (/^\s*(#|$)/.test(line)) return line;
    if (/^IRregularisation\s+DRED/.test(line)) return `${line} | Error: only CDR`;
    if (!line.includes('->')) return `${line} | OK`;
    const quark = /^-?([1-5]) -?\1 -> 23 25$/.exec(line)?.[1];
    return `${line} | ${quark ? `1 ${quark}` : 'Error: unknown process'}`;
  };
  writeFileSync(contract, readFileSync(order, 'utf8').split('\n').map(answer).join('\n'));
}

export function OLP_Start() {}

export function OLP_SetParameter(name, value) {
  parameters.set(name, value);
}

/** `p` holds (E, px, py, pz, m) of each particle. */
export function OLP_EvalSubProcess2(quark, p, mu) {
  const dot = (i, j) =>
    p[5 * i] * p[5 * j] - p[5 * i + 1] * p[5 * j + 1] - p[5 * i + 2] * p[5 * j + 2] - p[5 * i + 3] * p[5 * j + 3];
  const [sw2, mz] = [parameters.get('sw2'), parameters.get('mass(23)')];
  const [isospin, charge] = quark % 2 === 0 ? [1 / 2, 2 / 3] : [-1 / 2, -1 / 3];
  const g2 = (4 * Math.PI * parameters.get('alpha')) / (sw2 * (1 - sw2));
  const chiral = (isospin - charge * sw2) ** 2 + (charge * sw2) ** 2;
  const s = 2 * dot(0, 1);
  const born = (g2 * g2 * chiral * (s * mz * mz + 4 * dot(0, 2) * dot(1, 2))) / (12 * (s - mz * mz) ** 2);
  const unit = (CF * born * parameters.get('alphas')) / (2 * Math.PI);
  const log = Math.log((mu * mu) / s);
  return [-2 * unit, -(3 + 2 * log) * unit, (Math.PI ** 2 - 8 - 3 * log - log * log) * unit, born];
}
