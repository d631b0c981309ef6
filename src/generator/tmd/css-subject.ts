import { combinations, range } from '../../core/collections.js';
import { PB_GEV2 } from '../../core/constants.js';
import { counted } from '../../core/counters.js';
import { located } from '../../core/errors.js';
import { type Table, type Tables, tableOf } from '../../core/table.js';
import type { InputRecord } from '../../formats/events/header.js';
import type { Card } from '../card/card.js';
import type { RunContext, Subject } from '../card/subject.js';
import { sampled } from '../evolution/densities.js';
import { Dglap } from '../evolution/dglap.js';
import { NestedGrid } from '../evolution/grid.js';
import { Theory } from '../evolution/theory.js';
import { SMINPUTS, USUAL_THRESHOLDS } from '../model/blocks.js';
import { readModel } from '../model/parameters.js';
import { isQuark } from '../model/particles.js';
import { createCoupling } from '../pdf/coupling.js';
import { loadChosen, readBeamPdf } from '../pdf/from-card.js';
import { GridPdf, type PdfData } from '../pdf/grid-pdf.js';
import { givesShapes, readShapes, shapeDensity } from '../pdf/shapes.js';
import { reachable } from '../pdf/tables/solution.js';
import { tabulateFlow } from '../pdf/tabulate.js';
import { C1, NON_PERTURBATIVE } from './css.js';
import { CSS } from './css-blocks.js';
import { type CssOptions, createCss, drellYanBelow, type LeptonPairs, type Spectrum } from './css-library.js';

const SINGLE_KEYS = ['q', 'x', 'z', 'kt', 'flavours', 'scale', 'term', 'expression', 'table', 'set', 'g_h'] as const;
export const QT_EDGES = range(16).map((k) => 2 * k);
const MOST_POINTS = 50_000;

const lowestScale = ({ subgrids }: PdfData): number => subgrids[0].q[0];
/** Charm and bottom, where the set has its subgrids' edges there. */
const thresholdsOf = ({ subgrids }: PdfData): number[] =>
  subgrids.length > 2 ? subgrids.slice(1, 3).map(({ q }) => q[0]) : [...USUAL_THRESHOLDS];

/** Shapes evolve at NLO, with the PDF's coupling and thresholds. */
async function readFragmentation(card: Card, pdf: PdfData, { warn }: RunContext): Promise<PdfData | undefined> {
  const { set, z, scale = lowestScale(pdf) } = card.read(CSS);
  if (!givesShapes(card, CSS)) return set && (await loadChosen(card, CSS, 'set', set, warn)).data;
  if (set) throw card.fault(CSS, 'set', 'BLOCK CSS takes shapes or a set, not both.');
  const alphaS = createCoupling(pdf.coupling)(scale);
  const qcd = {
    loops: 2,
    alphaS,
    referenceScale: scale,
    lightFlavours: 3,
    thresholds: thresholdsOf(pdf),
    scaleRatio: 1,
  };
  const smallest = Math.min(...z) / 2;
  const grid = new NestedGrid(smallest / 2, 0.1);
  const start = sampled(qcd, grid, shapeDensity(readShapes(card, CSS, qcd, scale)), scale);
  return tabulateFlow(
    'the hadron',
    qcd,
    new Dglap(new Theory(qcd, grid, { kind: 'fragmentation' })).flow(start),
    smallest,
  );
}

interface Reading {
  readonly options: CssOptions;
  readonly inputs: readonly InputRecord[];
  /** Does the work, and then reports what was extrapolated. */
  solve(work: () => Tables): Tables;
}

export async function readCss(card: Card, context: RunContext): Promise<Reading> {
  const keys = card.read(CSS);
  const { data, inputs } = await readBeamPdf(card, context.warn);
  const hadron = await readFragmentation(card, data, context);
  const lowest = Math.max(lowestScale(data), hadron ? lowestScale(hadron) : 0);
  const { b_max: bMax = Math.min(NON_PERTURBATIVE.bMax, C1 / (lowest * (1 + 1e-9))) } = keys;
  context.note(
    'CSS',
    `${data.set}, b_max = ${bMax.toPrecision(4)}/GeV, so scales start at ${(C1 / bMax).toPrecision(4)} GeV`,
  );
  const [pdf, fragmentation] = [new GridPdf(data), hadron && new GridPdf(hadron)];
  const options = {
    ...keys,
    pdf: { xf: pdf.xf.bind(pdf), alphaS: createCoupling(data.coupling) },
    fragmentation,
    thresholds: thresholdsOf(data),
    bMax,
    gQ: keys.g_q,
    gH: keys.g_h,
  };
  const solve = (work: () => Tables): Tables => {
    const tables = located(card.where(CSS), work);
    for (const grid of [pdf, fragmentation])
      if (grid?.extrapolations) context.warn(counted(grid.extrapolationWarning, grid.extrapolations));
    return tables;
  };
  return { options, inputs, solve };
}

/** Checks the bins, and gives what makes their table. */
export function planQt(card: Card, options: CssOptions, pairs: LeptonPairs, { warn }: RunContext): () => Table {
  card.refuseChanged(CSS, SINGLE_KEYS, 'is not for the Drell-Yan spectrum.');
  const { qt: edges = QT_EDGES } = card.read(CSS);
  if (edges.length < 2) throw card.fault(CSS, 'qt', 'expected at least two edges.');
  if (pairs.mass[0] >= pairs.sqrtS)
    throw card.fault(CSS, 'mass', `no pair of this mass fits into sqrt(s) = ${pairs.sqrtS} GeV.`);
  if (edges[edges.length - 1] > pairs.mass[0] / 2)
    warn(
      `The CSS spectrum has no matching to fixed order, and holds for qT well below the mass. Do not trust it above ${pairs.mass[0] / 2} GeV.`,
    );
  return () => {
    const below = edges.map(drellYanBelow(options, pairs));
    return tableOf(
      below
        .slice(1)
        .map(({ value }, k) => ({ qt_low: edges[k], qt_high: edges[k + 1], value: value - below[k].value })),
    );
  };
}

function planSingle(card: Card, options: CssOptions, { warn }: RunContext): () => Tables {
  const { q, x, z, flavours, sqrt_s: sqrtS, kt = range(15).map((k) => (k + 1) / 10) } = card.read(CSS);
  card.refuseChanged(CSS, ['mass', 'antiparticle'], 'is for the Drell-Yan spectrum, which the key "qt" asks for.');
  if (!options.fragmentation)
    card.refuseChanged(CSS, ['z', 'scale', 'sqrt_s', 'g_h'], 'needs fragmentation functions.');
  if (!flavours.every(isQuark)) throw card.fault(CSS, 'flavours', 'only quarks have a TMD here.');
  const points = q.length * kt.length * Math.max(x.length * z.length, Math.max(x.length, z.length) * flavours.length);
  if (points > MOST_POINTS) throw card.fault(CSS, undefined, `${points} points are past the limit of ${MOST_POINTS}.`);
  const beyond = options.fragmentation && Math.max(...kt) / Math.min(...z) > Math.min(...q);
  if (beyond)
    warn(
      `The CSS formalism holds for pT/z well below Q. Some SIDIS rows are beyond Q itself, from pT = ${(Math.min(...q) * Math.min(...z)).toPrecision(3)} GeV on.`,
    );
  const alpha = sqrtS ? 1 / card.read(SMINPUTS)[1] : 0;
  const rows = (place: Record<string, number>, name: string, spectrum: Spectrum): Record<string, number>[] =>
    kt.map((momentum) => {
      const { value, error } = spectrum(momentum);
      return { ...place, [name]: momentum, value, error };
    });
  return () => {
    const css = createCss(options);
    const densities = combinations([q, x, flavours]).flatMap(([scale, at, flavour]) =>
      rows({ q: scale, x: at, flavour }, 'kt', css.density(flavour, at, scale)),
    );
    if (!options.fragmentation) return { tmd_pdf: tableOf(densities) };
    const fragments = combinations([q, z, flavours]).flatMap(([scale, at, flavour]) =>
      rows({ q: scale, z: at, flavour }, 'pt', css.fragmentation(flavour, at, scale)),
    );
    const places = combinations([q, x, z]).map(([scale, at, share]) => ({ q: scale, x: at, z: share }));
    const sections = places.flatMap((place) => {
      const y = place.q ** 2 / (place.x * (sqrtS ?? 0) ** 2);
      if (y > 1) return kt.map(() => undefined);
      const unit = (PB_GEV2 * 2 * (Math.PI * alpha) ** 2 * (1 + (1 - y) ** 2)) / (y * (place.q * place.z) ** 2);
      const w = css.sidis(place.x, place.z, place.q);
      return kt.map((pt) => ({ ...place, pt, value: unit * w(pt / place.z).value }));
    });
    return {
      tmd_pdf: tableOf(densities),
      tmd_ff: tableOf(fragments),
      sidis_multiplicity: tableOf(
        places.flatMap((place) => rows(place, 'pt', css.multiplicity(place.x, place.z, place.q))),
      ),
      ...(sqrtS && reachable('sidis_pt', sections, warn)),
    };
  };
}

export const CSS_TMDS: Subject = {
  async plan(card, context) {
    const [{ options, solve }, { qt, sqrt_s: sqrtS = 13_000, mass, antiparticle }] = [
      await readCss(card, context),
      card.read(CSS),
    ];
    if (qt === undefined) {
      const tables = planSingle(card, options, context);
      return { kind: 'tables', solve: async () => solve(tables) };
    }
    const table = planQt(
      card,
      options,
      { sqrtS, mass, antiparticle, species: 1, model: readModel(card, context.warn) },
      context,
    );
    return { kind: 'tables', solve: async () => solve(() => ({ qt: table() })) };
  },
};
