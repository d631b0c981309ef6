import { range } from '../../core/collections.js';
import { type Counters, count } from '../../core/counters.js';
import { located, quoted } from '../../core/errors.js';
import { closesEvent, type EventBatch, eventWords } from '../../core/event-batch.js';
import { type Evaluator, holds } from '../../core/expression/compile.js';
import { parseExpression } from '../../core/expression/parse.js';
import { weightColumns } from '../../core/weight-sums.js';
import type { Sink } from '../../generator/card/subject.js';
import { speaksOfEach } from '../../generator/observables/each-particle.js';
import { EventView } from '../../generator/observables/event-view.js';
import { observable } from '../../generator/observables/vocabulary.js';
import type { EventContext } from '../event-context.js';
import { type GridTerms, gridTermCollector } from '../grids/grid-terms.js';
import { Reweighter, type ReweighterSettings } from '../reweighting/reweighter.js';
import type { Reweightable } from '../reweighting/term-table.js';
import { loadScript, type ScriptSettings } from '../scripts/load.js';
import { WeightedParticle } from '../scripts/momentum.js';
import { ScriptRunner } from '../scripts/runner.js';
import { type Bookings, correlatedPairs } from './booking.js';
import type { ExpressionFill } from './expression-bookings.js';
import { Fills, slotProducts } from './fills.js';
import type { BatchSums } from './totals.js';

export interface HistogramSettings {
  readonly samples: readonly EventContext[];
  readonly bookings: Bookings;
  readonly expressions: readonly ExpressionFill[];
  readonly scripts: readonly ScriptSettings[];
  readonly cuts: readonly string[];
  readonly weightNames: readonly string[];
  /** The histogram that every row falls into if it passes the cuts. */
  readonly selected?: number;
  /** For the weights of single terms, or for a grid. */
  readonly reweighting?: ReweighterSettings;
  readonly fillsGrid: boolean;
}

export interface SinkOutput extends BatchSums {
  readonly grid?: GridTerms;
}

interface Selector {
  readonly view: EventView;
  /** The analysis's cuts; and those of the generation, which only a sample with several kinds of jets needs again. */
  readonly tests: readonly Evaluator[];
  readonly implied: readonly Evaluator[];
  readonly observables: readonly {
    readonly place: number;
    readonly x: Evaluator;
    readonly y?: Evaluator;
    readonly factor?: Evaluator;
    /** Whether it is filled for each final particle. */
    readonly isOfEach: boolean;
  }[];
}

/** Throws at a faulty expression. */
export function selectorOf(
  { jets, scope, isHard, impliedCuts }: EventContext,
  { cuts, expressions }: Pick<HistogramSettings, 'cuts' | 'expressions'>,
): Selector {
  const view = new EventView(jets, isHard);
  const compile = (flag: string, text: string, isOfEach = false): Evaluator =>
    located(`${flag} ${quoted(text)}`, () => observable(text, view, scope, isOfEach));
  return {
    view,
    tests: cuts.map((text) => compile('--cut', text)),
    implied: impliedCuts.map((text) => compile('CUTS', text)),
    observables: expressions.map(({ place, flag, x, y, factor }) => ({
      place,
      x: compile(flag, x, true),
      y: y === undefined ? undefined : compile(flag, y, true),
      factor: factor === undefined ? undefined : compile(flag === '--profile' ? flag : '--weight', factor, true),
      isOfEach: [x, y, factor].some((text) => text !== undefined && speaksOfEach(parseExpression(text))),
    })),
  };
}

function allHold(tests: readonly Evaluator[]): boolean {
  for (let k = 0; k < tests.length; k++) if (!holds(tests[k]())) return false;
  return true;
}

function fillParticles(
  view: EventView,
  { x, y, factor }: Selector['observables'][number],
  fills: Fills,
  row: number,
  event: number,
): void {
  for (view.current = 0; view.current < view.final.count; view.current++) {
    const weight = view.weightOf(view.current) * (factor ? factor() : 1);
    if (weight !== 0) fills.add(row, event, x(), y ? y() : 0, weight);
  }
}

function fillRows(
  batch: EventBatch,
  { view, tests, implied, observables }: Selector,
  runners: readonly ScriptRunner[],
  fills: readonly Fills[],
  selected?: Fills,
): void {
  const words = eventWords(batch.event);
  for (let row = 0, event = 0; row < batch.weight.length; row++) {
    view.load(batch, row);
    if (allHold(tests)) {
      for (let k = 0; k < runners.length; k++) runners[k].row(row, event);
      if (allHold(implied)) {
        selected?.add(row, event, 0, 0, 1);
        for (let k = 0; k < observables.length; k++) {
          const { place, x, y, factor, isOfEach } = observables[k];
          if (isOfEach) fillParticles(view, observables[k], fills[place], row, event);
          else fills[place].add(row, event, x(), y ? y() : 0, factor ? factor() : 1);
        }
      }
    }
    if (!closesEvent(words, row)) continue;
    for (let k = 0; k < runners.length; k++) runners[k].endEvent();
    event++;
  }
}

/** The nominal weight of every term, and then its variations. */
function termWeights(reweighter: Reweighter, batch: EventBatch, sample: number, counters: Counters): Float64Array[] {
  return [
    reweighter.nominal(batch as Reweightable, sample, true),
    ...reweighter.weights(batch as Reweightable, sample, counters, true),
  ];
}

function joined(first: Float64Array, second: Float64Array): Float64Array {
  const both = new Float64Array(first.length + second.length);
  both.set(first);
  both.set(second, first.length);
  return both;
}

/** Evaluates cuts, observables and scripts once for each row, and then fills every weight. */
export async function createHistogramSink(settings: HistogramSettings): Promise<Sink<SinkOutput>> {
  const { samples, bookings, weightNames, selected, reweighting } = settings;
  const selectors = samples.map((context) => selectorOf(context, settings));
  const fills = bookings.histograms.map((booking) => new Fills(booking));
  const runners: ScriptRunner[] = [];
  for (const script of settings.scripts) runners.push(new ScriptRunner(await loadScript(script.path), script, fills));
  const reweighter =
    reweighting && runners.some(({ takesTerms }) => takesTerms) ? new Reweighter(reweighting) : undefined;
  const collect = reweighting && settings.fillsGrid ? gridTermCollector(reweighting, selected as number) : undefined;
  const pairs = correlatedPairs(bookings);
  const scratch = new Float64Array(Math.max(0, ...pairs.map((pair) => (pair ? fills[pair[0]].slots ** 2 : 0))));

  return (batch, { sample }, counters) => {
    const ofTerms = reweighter && termWeights(reweighter, batch, sample, new Map());
    for (const own of fills) own.size = own.undefinedValues = 0;
    for (const runner of runners) runner.begin(batch, samples[sample], selectors[sample].view, ofTerms?.[0], counters);
    fillRows(batch, selectors[sample], runners, fills, selected === undefined ? undefined : fills[selected]);
    count(
      counters,
      'The particles have weights of their own, which jets, leptons and other single objects ignore.',
      Number(selectors[sample].view.hasIgnoredWeights),
    );
    count(
      counters,
      'The particles have weights of their own, which the script has not used. Fill with them, as in fill(p.pt, p.weight).',
      Number(WeightedParticle.takeNeglect()),
    );
    const columns = weightColumns(batch, weightNames).map((column, k) =>
      ofTerms ? joined(column, ofTerms[k]) : column,
    );
    for (const h of range(fills.length))
      if (!bookings.quotients.some(({ kind, second }) => kind === 'profile' && second === h))
        count(
          counters,
          `{} rows have no value for ${bookings.histograms[h].name} (an object is missing, or the result is NaN), and are not in its histogram.`,
          fills[h].undefinedValues,
        );
    return {
      histograms: fills.map((own) => own.sum(columns)),
      products: pairs.map((pair) => (pair ? slotProducts(fills[pair[0]], fills[pair[1]], scratch) : [])),
      grid: collect?.(batch as Reweightable, sample, fills),
    };
  };
}
