import { type EventBatch, OPTIONAL_NUMBERS, type Particles, POSITION_FIELDS } from '../../core/event-batch.js';
import type { RunningTotal } from '../events/encoder.js';
import { ionNumbers, pdfNumbers, plainAttributes } from './event-attributes.js';
import type { GraphWriter } from './graph-writer.js';
import { TRIALS_KEY } from './run-info.js';

/** Where HepMC3's attributes go. `id` is 0 for the event, or a particle's place from 1. */
export interface AttributeSink {
  number(id: number, name: string, value: number): void;
  numbers(id: number, name: string, values: readonly number[], prefix?: string): void;
}

export function crossSectionText({ crossSection, events, trials }: RunningTotal): string {
  return `${crossSection.value} ${crossSection.error} ${events} ${Math.round(trials)}`;
}

/** A function that gives the sink all attributes of a row but its cross section. The graph must show that row. */
export function attributeWriter(
  batch: EventBatch,
  particles: Particles,
  hasTrials: boolean,
  graph: GraphWriter,
  sink: AttributeSink,
): (row: number) => void {
  const [plain, pdf, ions] = [plainAttributes(batch), pdfNumbers(batch), ionNumbers(batch)];
  const { colour, anticolour } = particles;
  const fields = (['weight', 'spin', 'lifetime'] as const).flatMap((name) => {
    const values = particles[name];
    return values ? [{ name, values, absent: OPTIONAL_NUMBERS[name] }] : [];
  });
  return (row) => {
    const [ion, densities] = [ions(row), pdf(row)];
    // The two zeros count the participant planes and eccentricities that follow.
    if (ion) sink.numbers(0, 'GenHeavyIon', [...ion, 0, 0], 'v0 ');
    if (densities) sink.numbers(0, 'GenPdfInfo', densities);
    for (let k = 0; k < plain.length; k++)
      if (Number.isFinite(plain[k][1][row])) sink.number(0, plain[k][0], plain[k][1][row]);
    if (hasTrials) sink.number(0, TRIALS_KEY, batch.trials[row]);
    for (let place = 0, k = graph.first; place < graph.size; place++, k++) {
      if (colour[k] !== 0) sink.number(place + 1, 'flow1', colour[k]);
      if (anticolour[k] !== 0) sink.number(place + 1, 'flow2', anticolour[k]);
      for (let f = 0; f < fields.length; f++)
        if (fields[f].values[k] !== fields[f].absent) sink.number(place + 1, fields[f].name, fields[f].values[k]);
      if (graph.isAstray(place))
        sink.numbers(
          place + 1,
          'position_fm',
          POSITION_FIELDS.map((name) => particles[name]?.[k] ?? 0),
        );
    }
  };
}
