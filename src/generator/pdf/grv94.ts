/** The leading-order proton of Glück, Reya and Vogt, Z. Phys. C 67 (1995) 433, from the formulas of their appendix. */

import { GLUON, PROTON } from '../../core/constants.js';
import { scaleBlocks } from '../evolution/scale-table.js';
import { partonsUpTo } from '../model/flavour-slots.js';
import type { PdfData } from './grid-pdf.js';
import { xKnots } from './tabulate.js';

export const GRV94 = 'grv94-lo';

/** Each parameter is a polynomial in s, lowest power first. */
type Form = Readonly<Record<string, readonly number[]>>;
type Shape = (x: number) => number;

const UP_VALENCE: Form = {
  N: [2.284, 0.802, 0.055],
  a: [0.59, -0.024],
  b: [0.131, 0.063],
  A: [-0.449, -0.138, -0.076],
  B: [0.213, 2.669, -0.728],
  C: [8.854, -9.135, 1.979],
  D: [2.997, 0.753, -0.076],
};
const DOWN_VALENCE: Form = {
  N: [0.371, 0.083, 0.039],
  a: [0.376],
  b: [0.486, 0.062],
  A: [-0.509, 3.31, -1.248],
  B: [12.41, -10.52, 2.267],
  C: [6.373, -6.208, 1.418],
  D: [3.691, 0.799, -0.071],
};
/** d̄ − ū, and ū + d̄. */
const ASYMMETRY: Form = {
  N: [0.082, 0.014, 0.008],
  a: [0.409, -0.005],
  b: [0.799, 0.071],
  A: [-38.07, 36.13, -0.656],
  B: [90.31, -74.15, 7.645],
  C: [0],
  D: [7.486, 1.217, -0.159],
};
const SEA: Form = {
  alpha: [1.451],
  beta: [0.271],
  a: [0.41, -0.232],
  b: [0.534, -0.457],
  A: [0.89, -0.14],
  B: [-0.981],
  C: [0.32, 0.683],
  D: [4.752, 1.164, 0.286],
  E: [4.119, 1.713],
  F: [0.682, 2.978],
};
const GLUONS: Form = {
  alpha: [0.524],
  beta: [1.088],
  a: [1.742, -0.93],
  b: [0, 0, -0.399],
  A: [7.486, -2.185],
  B: [16.69, -22.74, 5.779],
  C: [-25.59, 29.71, -7.296],
  D: [2.792, 2.215, 0.422, -0.104],
  E: [0.807, 2.005],
  F: [3.841, 0.316],
};
/** Its A and B are polynomials in √s. */
const STRANGE: Form = {
  alpha: [0.914],
  beta: [0.577],
  a: [1.798, -0.596],
  A: [-5.548, 3.669, -0.616],
  B: [18.92, -16.73, 5.168],
  D: [6.379, -0.35, 0.142],
  E: [3.981, 1.638],
  F: [6.402],
};

const at = (form: Form, s: number): Record<string, number> =>
  Object.fromEntries(
    Object.entries(form).map(([name, terms]) => [name, terms.reduceRight((total, term) => total * s + term)]),
  );

function valence(form: Form, s: number): Shape {
  const { N, a, b, A, B, C, D } = at(form, s);
  return (x) => N * x ** a * (1 + A * x ** b + x * (B + C * Math.sqrt(x))) * (1 - x) ** D;
}

function radiated(form: Form, s: number): Shape {
  const { alpha, beta, E, F } = at(form, s);
  const [height, slope] = [s ** alpha * Math.exp(-E), F * s ** beta];
  return (x) => height * Math.exp(Math.sqrt(-slope * Math.log(x)));
}

function sea(form: Form, s: number): Shape {
  const [{ a, b, A, B, C, D }, rise] = [at(form, s), radiated(form, s)];
  return (x) => (x ** a * (A + x * (B + C * x)) * (-Math.log(x)) ** b + rise(x)) * (1 - x) ** D;
}

function strange(s: number): Shape {
  const [{ a, D }, { A, B }, rise] = [at(STRANGE, s), at(STRANGE, Math.sqrt(s)), radiated(STRANGE, s)];
  return (x) => (-Math.log(x)) ** -a * (1 + A * Math.sqrt(x) + B * x) * (1 - x) ** D * rise(x);
}

/** Over the range of the fit. The coupling is that of one loop with four flavours and their Λ of 0.2 GeV, at all scales. */
export function grv94Data(): PdfData {
  const [x, [q], flavours] = [xKnots(1e-5), scaleBlocks({ thresholds: [] }, Math.sqrt(0.4), 1e3, 0.06), partonsUpTo(3)];
  const values = new Float64Array(x.length * q.length * flavours.length);
  for (const [j, scale] of q.entries()) {
    const s = Math.log(Math.log(scale / 0.2322) / Math.log(Math.sqrt(0.23) / 0.2322));
    const shapes = [
      valence(UP_VALENCE, s),
      valence(DOWN_VALENCE, s),
      valence(ASYMMETRY, s),
      sea(SEA, s),
      sea(GLUONS, s),
      strange(s),
    ];
    for (let i = 0; x[i] < 1; i++) {
      const [up, down, asymmetry, light, gluon, heavier] = shapes.map((shape) => shape(x[i]));
      const [seaOf, valenceOf] = [
        [(light + asymmetry) / 2, (light - asymmetry) / 2, heavier],
        [down, up],
      ];
      const row = flavours.map((id) => (id === GLUON ? gluon : seaOf[Math.abs(id) - 1] + (valenceOf[id - 1] ?? 0)));
      values.set(row, (i * q.length + j) * flavours.length);
    }
  }
  const coupling = {
    kind: 'table',
    q: [...q],
    values: [...q].map((scale) => (6 * Math.PI) / (25 * Math.log(scale / 0.2))),
    rule: 'lagrange',
  } as const;
  return {
    set: GRV94,
    member: 0,
    particle: PROTON,
    subgrids: [{ x, q, flavours, values }],
    rule: 'lagrange',
    floor: -Infinity,
    coupling,
  };
}
