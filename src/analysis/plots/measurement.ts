import { basename } from 'node:path';
import { InputError, type Warn } from '../../core/errors.js';
import { detectFormat } from '../../formats/detect.js';
import { readText } from '../../formats/text/decode.js';
import { asScatter, yodaType } from '../../formats/yoda/objects.js';
import { parseYoda } from '../../formats/yoda/read.js';
import { MAX_RESULTS_BYTES, readResults } from '../read-results.js';
import { binPoints, type Point } from './figure.js';
import { parsePoints } from './point-table.js';

export interface Measurement {
  readonly label: string;
  /** The histogram that it belongs to; empty if the file does not say. */
  readonly name: string;
  readonly points: readonly Point[];
}

/** A measurement as a text table, as YODA scatters or histograms, or as our own JSON. */
export async function readMeasurements(path: string, warn: Warn): Promise<Measurement[]> {
  const [format, label] = [detectFormat(path), basename(path)];
  if (format === 'text') return [{ label, name: '', points: parsePoints(readText(path, MAX_RESULTS_BYTES), path) }];
  const objects = format === 'yoda' ? parseYoda(readText(path, MAX_RESULTS_BYTES), path).objects : [];
  const scatters = objects.flatMap((object): Measurement[] => {
    const { type, rows } = yodaType(object.type)?.kind === 'estimate' ? asScatter(object) : object;
    if (type !== 'SCATTER2D') return [];
    const points = rows.map(([x, left, right, y, down, up]) => ({
      x,
      low: x - left,
      high: x + right,
      y,
      down: y - down,
      up: y + up,
    }));
    return [{ label, name: object.path, points }];
  });
  if (scatters.length > 0) return scatters;
  const { histograms = [] } = await readResults(path, warn);
  if (histograms.length === 0) throw new InputError(`${path}: found no scatter or histogram to overlay.`);
  return histograms.map(({ name, edges, values, errors }) => ({
    label,
    name,
    points: binPoints(edges, values, errors),
  }));
}
