import { basename } from 'node:path';
import { InputError } from '../core/errors.js';
import { outputKind, withOutputs } from '../formats/output-file.js';
import { Job, type JobOptions } from '../generator/run/job.js';
import type { ChiSquare } from './plots/agreement.js';
import { readMeasurements } from './plots/measurement.js';
import type { PictureStyle } from './plots/picture.js';
import { readResults } from './read-results.js';
import { PICTURE_KINDS } from './write-results.js';

export interface PlotOptions extends JobOptions, PictureStyle {
  /** For the legend, one for each file. By default, their names. */
  readonly labels?: readonly string[];
  /** `.html`, `.svg` or `.png` files. */
  readonly output: string | readonly string[];
  /** Measurements to overlay: YODA, or text tables. */
  readonly data?: readonly string[];
}

/** Draws stored histograms and tables. Those of one name from several files share a figure. */
export async function plot(
  paths: readonly string[],
  options: PlotOptions,
): Promise<{ readonly warnings: readonly string[]; readonly chiSquares: readonly ChiSquare[] }> {
  const { labels = [], title, xLabel, yLabel, isLogX, isLogY, only } = options;
  if (labels.length > 0 && labels.length !== paths.length)
    throw new InputError(`--label: expected one for each of the ${paths.length} files, found ${labels.length}.`);
  const job = new Job(options);
  const outputs = [options.output].flat();
  const kinds = outputs.map((path) => outputKind(path, PICTURE_KINDS, 'plots'));
  return withOutputs(outputs, job.force, async (files) => {
    const areNamesDistinct = new Set(paths.map((path) => basename(path))).size === paths.length;
    const sources = await Promise.all(
      paths.map(async (path, k) => ({
        label: labels[k] ?? (areNamesDistinct ? basename(path) : path),
        results: await readResults(path, job.warn),
      })),
    );
    const data = (await Promise.all((options.data ?? []).map((path) => readMeasurements(path, job.warn)))).flat();
    const { renderPicture } = await import('./plots/picture.js');
    let chiSquares: readonly ChiSquare[] = [];
    for (const [k, file] of files.entries()) {
      const picture = await renderPicture(kinds[k], sources, data, job.warn, {
        title,
        xLabel,
        yLabel,
        isLogX,
        isLogY,
        only,
      });
      file.write(picture.content);
      file.commit();
      chiSquares = picture.chiSquares;
    }
    return { warnings: job.warnings, chiSquares };
  });
}
