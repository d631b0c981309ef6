import { basename } from 'node:path';
import { outputKind, withOutputs } from '../formats/output-file.js';
import { Job, type JobOptions } from '../generator/run/job.js';
import { readMeasurements } from './plots/measurement.js';
import { readResults } from './read-results.js';
import { PICTURE_KINDS } from './write-results.js';

export interface PlotOptions extends JobOptions {
  /** `.html`, `.svg` or `.png` files. */
  readonly output: string | readonly string[];
  /** Measurements to overlay: YODA, or text tables. */
  readonly data?: readonly string[];
}

/** Draws stored histograms and tables. Those of one name from several files share a figure. */
export async function plot(
  paths: readonly string[],
  options: PlotOptions,
): Promise<{ readonly warnings: readonly string[] }> {
  const job = new Job(options);
  const outputs = [options.output].flat();
  const kinds = outputs.map((path) => outputKind(path, PICTURE_KINDS, 'plots'));
  return withOutputs(outputs, job.force, async (files) => {
    const areNamesDistinct = new Set(paths.map((path) => basename(path))).size === paths.length;
    const sources = await Promise.all(
      paths.map(async (path) => ({
        label: areNamesDistinct ? basename(path) : path,
        results: await readResults(path, job.warn),
      })),
    );
    const data = (await Promise.all((options.data ?? []).map((path) => readMeasurements(path, job.warn)))).flat();
    const { renderPicture } = await import('./plots/picture.js');
    for (const [k, file] of files.entries()) {
      file.write(await renderPicture(kinds[k], sources, data, job.warn));
      file.commit();
    }
    return { warnings: job.warnings };
  });
}
