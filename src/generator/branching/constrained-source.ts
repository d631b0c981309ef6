import { count } from '../../core/counters.js';
import { InputError } from '../../core/errors.js';
import { BinFinder } from '../../core/numerics/bin-finder.js';
import { RandomStream } from '../../core/random/stream.js';
import { addWeight } from '../../core/tally.js';
import type { Source } from '../card/subject.js';
import { GLUON_SLOT } from '../model/flavour-slots.js';
import { inputDensity } from '../pdf/from-card.js';
import type { PdfData } from '../pdf/grid-pdf.js';
import { backwardLadders } from './backward-ladders.js';
import type { METHODS } from './blocks.js';
import { bremsstrahlungLadders } from './bremsstrahlung-ladders.js';
import { KernelModel } from './kernel-model.js';
import { LadderRecord } from './ladder-record.js';
import type { LadderEnd, LadderMethod } from './ladder-sampler.js';
import type { LadderSetup } from './ladder-setup.js';
import type { TiltTables } from './tilt-tables.js';
import { fixedStartLadders, tiltedLadders } from './tilted-ladders.js';
import { TransverseMomenta } from './transverse-momenta.js';
import { variationRatios } from './variations.js';

export const LADDERS_PER_CHUNK = 4096;

export interface MethodSettings extends LadderSetup {
  readonly method: (typeof METHODS)[number];
  readonly tables: TiltTables;
  /** For class I. */
  readonly startX: number;
  /** For backward evolution. */
  readonly grid: PdfData | undefined;
}

export function createMethod(
  { method, tables, startX, grid, input, scales }: MethodSettings,
  model: KernelModel,
): LadderMethod {
  if (grid) return backwardLadders(model, tables, grid);
  if (method === 'class-i') return fixedStartLadders(model, tables, startX);
  if (method === 'tilted') return tiltedLadders(model, tables, inputDensity(input));
  return bremsstrahlungLadders(model, inputDensity(input), method === 'ii.b', scales);
}

export interface ConstrainedPoint extends LadderEnd {
  /** Its place among the card's points, from 1. */
  readonly process: number;
  /** The largest weight that a trial is expected to have. */
  readonly ceiling: number;
}

export interface ConstrainedSettings extends MethodSettings {
  readonly points: readonly ConstrainedPoint[];
  readonly unweight: boolean;
  readonly needsEvents: boolean;
}

/** Edges of the weight over its ceiling, whose modulus is tallied for every trial that does not fail. */
export const WEIGHT_EDGES = [0, 0.05, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 1];
/** The last holds all ladders with more. */
export const MULTIPLICITIES = 400;

/** Where one point's sums lie in its tally. `values` holds Σw and Σw² for each weight: of all ladders, then of each kT bin. */
export const TALLY = {
  trials: 0,
  efficiency: 1,
  changes: 2,
  logStart: 3,
  fromGluon: 4,
  spectrum: 5,
  multiplicity: 5 + WEIGHT_EDGES.length,
  values: 5 + WEIGHT_EDGES.length + MULTIPLICITIES,
} as const;

export function valuePlace({ ktEdges }: LadderSetup, weight: number, ktBin: number): number {
  return TALLY.values + 2 * (weight * Math.max(1, ktEdges.length) + ktBin + 1);
}

const MAX_WAIT = 1e8;

export function createConstrainedSource(settings: ConstrainedSettings): Source {
  const { points, variations, needsEvents, unweight, seeding } = settings;
  const model = new KernelModel(settings.model);
  const method = createMethod(settings, model);
  const { history } = method;
  const ratios = variationRatios(model, inputDensity(settings.input), variations, settings.varyAbove, settings.scales);
  const momenta = new TransverseMomenta(history, settings.model.orderingPower, settings.intrinsic);
  const record = new LadderRecord(
    LADDERS_PER_CHUNK,
    variations.map(({ variation }) => variation.name),
    settings.energy,
    needsEvents,
  );
  const [ktBins, weightBins] = [new BinFinder(settings.ktEdges), new BinFinder(WEIGHT_EDGES)];
  const needsKt = needsEvents || ktBins.bins > 0;

  return (chunk, counters) => {
    const point = points[chunk.part];
    const { bound, trial } = method.sampler(point);
    const { ceiling, scale } = point;
    const [random, ktRandom] = ['ladder', 'kt'].map(
      (stage) => new RandomStream(seeding, `constrained ${stage}`, chunk.index),
    );
    const tally = new Float64Array(valuePlace(settings, variations.length + 1, -1));
    const end = 2 * Math.log(scale);
    let overweights = 0;
    for (let row = 0, waited = 1; row < chunk.events; waited++) {
      if (waited > MAX_WAIT)
        throw new InputError(`no ladder in ${MAX_WAIT} trials at x = ${point.x}, q = ${scale} GeV.`);
      let relative = trial(random) / ceiling;
      if (relative === 0) continue;
      const size = Math.abs(relative);
      tally[TALLY.efficiency] += Math.min(size, 1);
      tally[TALLY.spectrum + (size > 1 ? weightBins.bins : weightBins.find(size))]++;
      if (size > 1) overweights++;
      if (unweight && size < 1) {
        if (random.next() >= size) continue;
        relative = Math.sign(relative);
      }
      const weight = relative * ceiling * bound;
      if (needsKt) momenta.draw(ktRandom);
      const ktBin = ktBins.bins > 0 ? ktBins.find(momenta.after(history.count)) : -1;
      for (let k = 0; k <= ratios.length; k++) {
        const own = k === 0 ? weight : weight * ratios[k - 1](history, history.count, end);
        (k === 0 ? record.weight : record.weights[k - 1])[row] = own;
        addWeight(tally, valuePlace(settings, k, -1), own);
        if (ktBin >= 0) addWeight(tally, valuePlace(settings, k, ktBin), own);
      }
      tally[TALLY.trials] += waited;
      tally[TALLY.multiplicity + Math.min(history.count, MULTIPLICITIES - 1)] += weight;
      tally[TALLY.changes] += weight * history.flavourChanges;
      tally[TALLY.logStart] += weight * Math.log(history.startX);
      if (history.startSlot === GLUON_SLOT) tally[TALLY.fromGluon] += weight;
      if (needsEvents) record.store(row, history, momenta, scale);
      record.trials[row++] = waited;
      waited = 0;
    }
    count(counters, '{} ladders had a weight above their bound. They keep it.', overweights);
    method.report((warning, amount) => count(counters, warning, amount));
    return { batch: record.batch(chunk.firstEvent, chunk.events, point.process), tally };
  };
}
