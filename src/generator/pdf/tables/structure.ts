import { located } from '../../../core/errors.js';
import type { Tables } from '../../../core/table.js';
import type { Card } from '../../card/card.js';
import type { Settings } from '../../card/schema.js';
import { atScales, sampled, slotsOf } from '../../evolution/densities.js';
import { combined, valueAt } from '../../evolution/grid.js';
import { OneStep } from '../../evolution/one-step.js';
import { Coefficients, reducedCrossSection, type StructureName } from '../../evolution/structure-functions.js';
import { EVOLUTION } from '../blocks.js';
import { loadChosen } from '../from-card.js';
import { GridPdf } from '../grid-pdf.js';
import { STRUCTURE } from './blocks.js';
import { integralTable } from './densities.js';
import { curveTable, ratioTable, reachable, type Solution } from './solution.js';

type Keys = Settings<typeof STRUCTURE>;
/** A vector at each scale. */
type Functions = Partial<Record<StructureName, Float64Array[]>>;

const difference = (a: readonly Float64Array[], b: readonly Float64Array[]): Float64Array[] =>
  a.map((own, j) =>
    combined([
      [1, own],
      [-1, b[j]],
    ]),
  );

function byConvolution(
  { dglap, flow, q }: Solution,
  keys: Keys,
  names: readonly StructureName[],
  coefficients: Coefficients,
): Functions {
  const densities = atScales(
    flow,
    q.map((scale) => keys.muf_over_q * scale),
  );
  const { theory, solver } = dglap;
  const at = (name: StructureName, j: number): Float64Array => {
    const mur = keys.mur_over_q * q[j];
    return coefficients.atScales(
      name,
      solver,
      densities[j],
      q[j],
      mur,
      theory.reduced(mur / Math.sqrt(theory.qcd.scaleRatio), densities[j].flavours),
    );
  };
  return Object.fromEntries(names.map((name) => [name, q.map((_, j) => at(name, j))]));
}

/** F_L is F₂ less 2xF₁, which evolves on its own; a measured F₂ gives none. */
function inOneStep(
  { dglap, flow, q }: Solution,
  isMeasured: boolean,
  names: readonly StructureName[],
  coefficients: Coefficients,
): Functions {
  const { f2Quark, f2Gluon, flQuark, flGluon, f3Quark, g1Gluon } = coefficients.weights(1, 0) as Record<
    string,
    Float64Array
  >;
  const evolved = (plus: Float64Array, gluon: Float64Array, ...own: StructureName[]): Float64Array[][] => {
    const stepper = new OneStep(dglap.theory, { plus, gluon, minus: f3Quark });
    const parts = atScales(stepper.flow(isMeasured ? flow.start : stepper.convert(flow.start)), q);
    return own.map((name) =>
      parts.map(({ values, flavours }) => coefficients.term(name, 0, slotsOf(values), flavours)),
    );
  };
  if (names.includes('xg1')) return { xg1: evolved(f3Quark, g1Gluon, 'xg1')[0] };
  const [f2, xf3] = evolved(f2Quark, f2Gluon, 'f2', 'xf3');
  if (isMeasured) return { f2, xf3 };
  const [quark, gluon] = difference([f2Quark, f2Gluon], [flQuark, flGluon]);
  return { f2, fl: difference(f2, evolved(quark, gluon, 'f2')[0]), xf3 };
}

export async function planStructure(
  card: Card,
  loops: number,
  warn: Solution['warn'],
): Promise<(solution: Solution) => Tables> {
  const [keys, { kind, sum_rules: hasSums }] = [card.read(STRUCTURE), card.read(EVOLUTION)];
  const isPolarised = kind === 'polarised';
  card.refuseAny(STRUCTURE, [
    [
      kind === 'fragmentation' || kind === 'gpd',
      undefined,
      'structure functions are of unpolarised or polarised densities.',
    ],
    [
      keys.method !== 'convolution' && loops !== 2,
      'method',
      'the one-step method is for NLO. At LO it is the convolution.',
    ],
    [
      keys.method !== 'convolution' && (keys.mur_over_q !== 1 || keys.muf_over_q !== 1),
      'method',
      'the one-step method has both scales at Q.',
    ],
    [keys.unpolarised !== undefined && !isPolarised, 'unpolarised', 'this key is for "EVOLUTION kind polarised".'],
    [
      keys.sqrt_s !== undefined && (isPolarised || keys.method === 'measured'),
      'sqrt_s',
      'the cross section needs F2 and FL.',
    ],
  ]);
  const partner =
    keys.unpolarised && new GridPdf((await loadChosen(card, STRUCTURE, 'unpolarised', keys.unpolarised, warn)).data);
  return (solution) => {
    const { x, q, dglap } = solution;
    const { grid, qcd } = dglap.theory;
    const [coefficients, names] = [
      new Coefficients(grid),
      isPolarised ? (['xg1'] as const) : (['f2', 'fl', 'xf3'] as const),
    ];
    const found = located(card.where(STRUCTURE), () =>
      keys.method === 'convolution'
        ? byConvolution(solution, keys, names, coefficients)
        : inOneStep(solution, keys.method === 'measured', names, coefficients),
    );
    const { f2, fl, xf3, xg1 } = found;
    const tables = Object.fromEntries(
      Object.entries(found).map(([name, vectors]) => [name, curveTable(grid, solution, vectors)]),
    );
    const halved = (vectors: Float64Array[]): Tables[string] =>
      curveTable(
        grid,
        solution,
        vectors.map((own) => own.map((value) => value / 2)),
      );
    if (f2 && fl) tables.xf1 = halved(difference(f2, fl));
    if (partner) {
      const [all, longitudinal] = (['f2', 'fl'] as const).map((name) =>
        solution.densities.map(({ scale, flavours }) => {
          const { values } = sampled(qcd, grid, (flavour, at) => partner.xf(flavour, at, scale), scale, flavours);
          return coefficients.whole(
            name,
            loops,
            slotsOf(values),
            flavours,
            dglap.theory.reduced(scale / Math.sqrt(qcd.scaleRatio), flavours),
          );
        }),
      );
      tables.g1_over_f1 = ratioTable(tables.xg1, halved(difference(all, longitudinal)));
    }
    if (hasSums)
      tables.structure_sums = integralTable(solution, (j) => ({
        ...(xg1 && { gamma1: [1, xg1[j]] }),
        ...(xf3 && { gls: [1, xf3[j]] }),
        ...(f2 && { f2: [2, f2[j]] }),
      }));
    if (!(keys.sqrt_s && f2 && fl)) return tables;
    const s = keys.sqrt_s ** 2;
    const rows = q.flatMap((scale, j) =>
      x.map((at) => {
        const y = scale ** 2 / (at * s);
        return y > 1
          ? undefined
          : {
              q: scale,
              x: at,
              value: reducedCrossSection(valueAt(grid, f2[j], at), valueAt(grid, fl[j], at), y),
            };
      }),
    );
    return { ...tables, ...reachable('reduced', rows, warn) };
  };
}
