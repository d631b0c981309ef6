/**
 * A hard process with no PDF grid. Its densities are the ladders' bounds B, and an event is kept with the product of two
 * ladders' weights, whose means are F/B.
 */

import { pickRows, scaleWeights } from '../../core/batch-operations.js';
import { sha256 } from '../../core/cache.js';
import { PROTON } from '../../core/constants.js';
import { InputError } from '../../core/errors.js';
import { type EventBatch, numberEvents, type Terms } from '../../core/event-batch.js';
import { definePart, loadPart, type Part } from '../../core/part.js';
import { RandomStream, type Seeding } from '../../core/random/stream.js';
import type { Card } from '../card/card.js';
import type { Plan, RunContext, Source } from '../card/subject.js';
import { scaleBlocks } from '../evolution/scale-table.js';
import { planHardProcess } from '../hard/subject.js';
import { flavourSlot, partonsUpTo } from '../model/flavour-slots.js';
import { antiparticle, isHadron } from '../model/particles.js';
import { activeFlavours } from '../model/running-coupling.js';
import { inputIdentity } from '../pdf/from-card.js';
import { GridPdf, type PdfData } from '../pdf/grid-pdf.js';
import { LADDERS } from './block.js';
import { LadderDrawer } from './ladder-drawer.js';
import { type LadderModel, readLadderModel, SMALLEST_X } from './ladder-model.js';

/** The table lies this much above the bounds, so that its interpolation does too. */
const MARGIN = 1.02;
const X_KNOTS = 400;
/** Chunks of the hard process that one of kept events may take. */
const MAX_ROUNDS = 4096;
/** Roughly what share of the events is kept. */
const TYPICAL_SHARE = 0.15;

function boundTable(ladders: LadderModel): PdfData {
  const { qcd, startScale, topScale } = ladders.model;
  const drawer = new LadderDrawer(ladders);
  // Knots close up towards x = 1, where the bound is steepest.
  const x = Float64Array.from({ length: X_KNOTS }, (_, k) => SMALLEST_X ** ((1 - k / (X_KNOTS - 1)) ** 2));
  const flavours = partonsUpTo(Math.min(5, activeFlavours(qcd, topScale)));
  const subgrids = scaleBlocks(qcd, startScale, topScale, 0.04).map((q) => {
    const values = new Float64Array(x.length * q.length * flavours.length).map((_, at) => {
      const [column, knot] = [at % flavours.length, Math.floor(at / flavours.length)];
      drawer.aim(flavourSlot(flavours[column]), x[Math.floor(knot / q.length)], q[knot % q.length]);
      return MARGIN * drawer.bound;
    });
    return { x, q, flavours, values };
  });
  return {
    set: 'ladders',
    member: 0,
    particle: PROTON,
    subgrids,
    rule: 'linear',
    floor: 0,
    coupling: { kind: 'running', qcd },
  };
}

interface KeptSettings {
  readonly hard: Part<Source>;
  readonly ladders: LadderModel;
  readonly table: PdfData;
  readonly beams: readonly number[];
  readonly seeding: Seeding;
}

export async function createKeptSource({ hard, ladders, table, beams, seeding }: KeptSettings): Promise<Source> {
  const source = await loadPart(hard);
  const [drawer, grid] = [new LadderDrawer(ladders), new GridPdf(table)];
  const share = (beam: number, id: number, x: number, scale: number, random: RandomStream): number => {
    if (!isHadron(beam)) return 1;
    const own = beam < 0 ? antiparticle(id) : id;
    drawer.aim(flavourSlot(own), x, scale);
    return drawer.bound > 0 ? (drawer.trial(Infinity, random) * drawer.bound) / grid.xf(own, x, scale) : 0;
  };
  return (chunk, counters) => {
    const random = new RandomStream(seeding, 'ladder rate', chunk.index);
    const parts: EventBatch[] = [];
    let [left, trials] = [chunk.events, 0];
    for (let round = 0; left > 0; round++) {
      if (round === MAX_ROUNDS)
        throw new InputError('hardly any ladder reaches this hard process. Take the rate from a PDF.');
      const { batch } = source({ ...chunk, index: MAX_ROUNDS * chunk.index + round }, counters);
      const { id1, id2, x1, x2 } = batch.terms as Terms;
      const scales = batch.muf as Float64Array;
      const [rows, waits, factors]: number[][] = [[], [], []];
      for (let row = 0; row < scales.length && rows.length < left; row++) {
        trials += batch.trials[row];
        const first = share(beams[0], id1[row], x1[row], scales[row], random);
        const weight = first === 0 ? 0 : first * share(beams[1], id2[row], x2[row], scales[row], random);
        if (!(random.next() < Math.abs(weight))) continue;
        rows.push(row);
        waits.push(trials);
        factors.push(Math.sign(weight) * Math.max(1, Math.abs(weight)));
        trials = 0;
      }
      parts.push(
        scaleWeights(
          { ...pickRows([{ ...batch, terms: undefined }], [rows]), trials: Float64Array.from(waits) },
          Float64Array.from(factors),
        ),
      );
      left -= rows.length;
    }
    const batch = pickRows(
      parts,
      parts.map(({ weight }) => [...weight.keys()]),
    );
    numberEvents(batch.event, chunk.firstEvent);
    return { batch };
  };
}

/** The hard process of a card whose LADDERS rate is "ladders". */
export async function planLadderRate(card: Card, context: RunContext): Promise<Plan> {
  if (card.read(LADDERS).tmd)
    throw card.fault(LADDERS, 'tmd', 'with a TMD grid there are no ladders to take the rate from.');
  const ladders = await readLadderModel(card, context.warn);
  const table = boundTable(ladders);
  const identity = sha256(JSON.stringify([ladders.model, inputIdentity(ladders.input)]));
  const plan = await planHardProcess(card, context, { data: table, inputs: ladders.input.set?.inputs ?? [], identity });
  const prepare: typeof plan.prepare = async () => {
    const { source, costPerEvent, expected: _, ...rest } = await plan.prepare(true);
    const settings = { hard: source, ladders, table, beams: plan.description.beams, seeding: context.seeding };
    return {
      ...rest,
      source: definePart(import.meta.url, createKeptSource, settings),
      costPerEvent: (costPerEvent + 20_000) / TYPICAL_SHARE,
    };
  };
  return { ...plan, prepare };
}
