/** From an interpolation grid to histograms for any PDF, coupling and scale factors. */

import { basename } from 'node:path';
import { range, remembered, sum } from '../../core/collections.js';
import { type Counters, counterWarnings } from '../../core/counters.js';
import { InputError } from '../../core/errors.js';
import { outputKind, withOutputs } from '../../formats/output-file.js';
import { isHadron } from '../../generator/model/particles.js';
import { Job, type JobOptions } from '../../generator/run/job.js';
import { checkCells, slotCount } from '../histograms/booking.js';
import { MOMENTS } from '../histograms/fills.js';
import { Totals } from '../histograms/totals.js';
import { mergeOutcomes } from '../merge-outcomes.js';
import { type Outcome, resultsOf, type SampleOutcome } from '../outcome.js';
import type { Results } from '../results.js';
import { prepareReweighting } from '../reweighting/prepare.js';
import { SLOT_IDS } from '../reweighting/term-table.js';
import { LoadedTheory, type Theory, withQuarkSum } from '../reweighting/theory.js';
import type { VariationOptions } from '../reweighting/variations.js';
import type { CombineOptions } from '../stored-events.js';
import { HISTOGRAM_KINDS, writeResults } from '../write-results.js';
import { readGrid, type StoredGrid } from './grid-file.js';

export interface FoldOptions
  extends Pick<VariationOptions, 'scales' | 'pdf' | 'sourcePdf'>,
    JobOptions,
    Pick<CombineOptions, 'combine'> {
  /** Files for the histograms, as for `analyze`. */
  readonly output?: string | readonly string[];
}

/** The cross sections in pb of one sample, by histogram and slot. */
function folded(
  { batches, x, outcome }: StoredGrid,
  sample: number,
  theory: LoadedTheory,
  kR: number,
  kF: number,
): Float64Array[] {
  const totals = outcome.bookings.histograms.map((booking) => new Float64Array(slotCount(booking)));
  const hadrons = outcome.samples[sample].header.beams.map(isHadron);
  const logs = [1, 2 * Math.log(kR), 2 * Math.log(kF), 2 * Math.log(kR) ** 2];
  const [logX, ones] = [Float64Array.from(x, Math.log), new Float64Array(x.length).fill(1)];
  const known = new Map<number, Map<number, Float64Array>>();
  // A node that nothing has reached may lie outside the PDF's own grid, so each is looked up when it is first needed.
  const densities = (id: number, scale: number): Float64Array =>
    remembered(
      remembered(known, id, () => new Map()),
      scale,
      () => ones.map(() => Number.NaN),
    );
  const lookUp = (values: Float64Array, node: number, id: number, scale: number): number => {
    const column = Int32Array.of(theory.columns[SLOT_IDS.indexOf(id)] ?? -1);
    theory.pdf?.evaluate(
      logX.subarray(node),
      Float64Array.of(2 * Math.log(kF * scale)),
      1,
      column,
      1,
      values.subarray(node),
    );
    return values[node];
  };
  for (const {
    offsets,
    weights,
    id1,
    id2,
    node1,
    node2,
    mur,
    muf,
    n,
    log,
    histogram,
    slot,
    sample: owner,
  } of batches) {
    let [first, second, coupling]: [Float64Array, Float64Array, number] = [ones, ones, 0];
    for (let k = 0, last = -1; k < owner.length; k++) {
      if (owner[k] !== sample || logs[log[k]] === 0) continue;
      if (
        last < 0 ||
        id1[k] !== id1[last] ||
        id2[k] !== id2[last] ||
        muf[k] !== muf[last] ||
        mur[k] !== mur[last] ||
        n[k] !== n[last]
      ) {
        first = hadrons[0] ? densities(id1[k], muf[k]) : ones;
        second = hadrons[1] ? densities(id2[k], muf[k]) : ones;
        coupling = theory.coupling(kR * mur[k]) ** n[k];
        if (Number.isNaN(coupling))
          throw new InputError(
            `mur = ${(kR * mur[k]).toPrecision(3)} GeV, a node of the grid, is below the Landau pole of alpha_s.`,
          );
      }
      last = k;
      let line = 0;
      for (let at = offsets[k], node = node2[k]; at < offsets[k + 1]; at++, node++)
        line += weights[at] * (Number.isNaN(second[node]) ? lookUp(second, node, id2[k], muf[k]) : second[node]);
      const own = Number.isNaN(first[node1[k]]) ? lookUp(first, node1[k], id1[k], muf[k]) : first[node1[k]];
      totals[histogram[k]][slot[k]] += coupling * logs[log[k]] * own * line;
    }
  }
  const { selected = 0 } = outcome;
  if (selected > 0) totals[selected][1] += sum(totals[0]);
  return totals;
}

/** The filling pass's nominal sums, and for each variation those scaled to its cross sections. So it keeps the relative errors. */
function withVariations(
  own: SampleOutcome,
  { bookings, selected = 0 }: Outcome,
  variations: readonly Float64Array[][],
): SampleOutcome {
  const totals = new Totals(bookings, variations.length + 1);
  const nominal = own.totals.histograms.map((sums) => ({
    ...sums,
    moments: sums.moments.subarray(0, MOMENTS * sums.entries.length),
  }));
  totals.add({ histograms: nominal, products: own.totals.sums.products });
  const sums = { ...own.sums, sums: new Float64Array(totals.weights), squares: new Float64Array(totals.weights) };
  [sums.sums[0], sums.squares[0]] = [own.sums.sums[0], own.sums.squares[0]];
  for (const [k, values] of variations.entries()) {
    for (const [h, { moments, entries }] of totals.histograms.entries())
      for (const slot of range(entries.length)) {
        const [from, to, total] = [
          MOMENTS * slot,
          MOMENTS * ((k + 1) * entries.length + slot),
          values[h][slot] * own.sums.trials,
        ];
        const ratio = moments[from] === 0 ? 0 : total / moments[from];
        moments.set(
          [total, moments[from + 1] * ratio * ratio, moments[from + 2] * ratio, moments[from + 3] * ratio],
          to,
        );
      }
    sums.sums[k + 1] = values[selected][1] * own.sums.trials;
  }
  return { ...own, sums, totals };
}

async function foldGrid(path: string, options: FoldOptions, job: Job): Promise<Outcome> {
  const grid = await readGrid(path);
  const { outcome } = grid;
  const { weights, settings } = await prepareReweighting(
    outcome.samples,
    [],
    { ...options, ...grid.scales },
    undefined,
    job,
  );
  checkCells(outcome.bookings, weights.length + 1);
  const counters: Counters = new Map();
  const samples = outcome.samples.map((own, sample) => {
    const variations = (settings?.requests ?? []).map(({ variation, pdf }) => {
      const { own: stored, ntuple } = settings?.samples[sample] ?? {};
      const { pdf: member, coupling } = pdf ? { pdf, coupling: pdf.coupling } : (stored as Theory);
      const theory = new LoadedTheory({ pdf: member && ntuple ? withQuarkSum(member) : member, coupling });
      const values = folded(grid, sample, theory, variation.mur, variation.muf);
      theory.report(counters);
      return values;
    });
    return withVariations(own, outcome, variations);
  });
  for (const warning of counterWarnings(counters)) job.warn(warning);
  return { ...outcome, weights, samples };
}

/** Gives the histograms of grids with new variations. The nominal ones, and all statistical errors, are those of the filling pass. */
export function fold(paths: readonly string[], options: FoldOptions = {}): Promise<Results> {
  return Job.run(options, (job) => {
    const outputs = [options.output ?? []].flat();
    for (const path of outputs) outputKind(path, HISTOGRAM_KINDS, 'histograms');
    if (paths.length === 0) throw new InputError('no grid was given.');
    return withOutputs(outputs, job.force, async (files) => {
      const parts: [string, Outcome][] = [];
      for (const path of paths) parts.push([path, await foldGrid(path, options, job)]);
      const outcome = mergeOutcomes(parts, options.combine ?? 'auto', job.warn);
      const results = { ...resultsOf(outcome, 0, job.warn), warnings: job.warnings };
      for (const file of files)
        await writeResults(file, results, paths.map((path) => basename(path)).join(', '), job.warn, outcome);
      return results;
    });
  });
}
