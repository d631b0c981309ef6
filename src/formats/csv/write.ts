/** Events as one flat table: a line for each particle, which repeats the numbers of its row. */
import { count } from '../../core/counters.js';
import { type EventBatch, type Particles, particleFields } from '../../core/event-batch.js';
import { countWhere, type Encoder, loseColumns, type StreamFormat } from '../events/encoder.js';
import type { EventHeader } from '../events/header.js';
import { distinctNames } from '../events/variations.js';
import { formatCsv } from '../text/csv.js';
import { code } from '../text/scanner.js';
import { TextWriter } from '../text/text-writer.js';

type Named = [name: string, values: ArrayLike<number>];

const ROW_COLUMNS = ['trials', 'weight', 'sample', 'mur', 'muf', 'alphas', 'scale', 'process'] as const;
const PARTICLE_COLUMNS = [
  'id',
  'status',
  'px',
  'py',
  'pz',
  'e',
  'm',
  'mother1',
  'mother2',
  'colour',
  'anticolour',
] as const;

function rowColumns(batch: EventBatch): Named[] {
  return ROW_COLUMNS.flatMap((name): Named[] => (batch[name] ? [[name, batch[name]]] : []));
}

const namedColumns = ({ weights, info }: EventBatch): Named[] => [...(weights ?? []), ...(info ?? [])];

function particleColumns(particles: Particles | undefined): Named[] {
  return [...PARTICLE_COLUMNS, ...particleFields(particles)].flatMap((name): Named[] =>
    name === 'mothers' ? [] : [[name === 'weight' ? 'particle_weight' : name, particles?.[name] ?? []]],
  );
}

function createEncoder(header: EventHeader): Encoder {
  const out = new TextWriter(code(','));
  const write = (columns: readonly Named[], at: number): void => {
    for (let k = 0; k < columns.length; k++) {
      const value = columns[k][1][at];
      if (Number.isNaN(value)) out.ascii(',');
      else out.real(value);
    }
  };
  return (batch, { firstRow, losses }) => {
    const [ofRows, named, ofParticles] = [rowColumns(batch), namedColumns(batch), particleColumns(batch.particles)];
    const { offsets, mothers } = batch.particles as Particles;
    for (let row = 0; row < batch.weight.length; row++) {
      const start = out.size;
      out.number(Number(batch.event[row])).real(firstRow + row);
      write(ofRows, row);
      write(named, row);
      const end = out.size;
      if (offsets[row] === offsets[row + 1]) out.ascii(`${','.repeat(ofParticles.length + 1)}\n`);
      for (let k = offsets[row]; k < offsets[row + 1]; k++) {
        if (k > offsets[row]) out.repeat(start, end);
        out.integer(k - offsets[row] + 1);
        write(ofParticles, k);
        out.ascii('\n');
      }
    }
    const sizes = mothers?.offsets.map((offset, k) => offset - (mothers.offsets[k - 1] ?? offset)) ?? [];
    count(
      losses,
      'mothers between the first and the last',
      countWhere(sizes, (size) => size > 2),
    );
    count(losses, 'the card', Number(firstRow === 0 && header.card !== ''));
    loseColumns(batch, ['terms'], losses);
    return { bytes: out.take() };
  };
}

export const CSV: StreamFormat = {
  createEncoder,
  opening(_, first) {
    const names = (columns: Named[]): string[] => columns.map(([name]) => name);
    const [before, after] = [
      ['event', 'row', ...names(rowColumns(first))],
      ['particle', ...names(particleColumns(first.particles))],
    ];
    // A weight that is named like one of our columns gives way.
    const named = distinctNames([...before, ...after, ...names(namedColumns(first))]).slice(
      before.length + after.length,
    );
    return formatCsv([[...before, ...named, ...after]]);
  },
  closing: () => '',
};
