/** The jobs that read event files. */
import { basename } from 'node:path';
import { range } from '../core/collections.js';
import { InputError } from '../core/errors.js';
import { outputKind, withOutputs } from '../formats/output-file.js';
import { RUN } from '../generator/run/blocks.js';
import { type EventFiles, fileStream, openEventFiles, storedCard } from '../generator/run/file-stream.js';
import { flow } from '../generator/run/run.js';
import { Job, type JobOptions } from '../generator/run/stream.js';
import { type AnalysisOptions, type EventAnalysis, prepareAnalysis } from './event-analysis.js';
import type { Results } from './results.js';
import type { VariationOptions } from './reweighting/variations.js';
import { HISTOGRAM_KINDS, writeResults } from './write-results.js';

async function analysisOf(
  { files, samples, header }: EventFiles,
  options: AnalysisOptions,
  job: Job,
): Promise<EventAnalysis> {
  const firsts = range(Math.max(...samples) + 1).map((sample) => files[samples.indexOf(sample)]);
  const described = firsts.map(({ path, header: own }) => ({
    name: path,
    header: own,
    card: storedCard(own.card, path),
  }));
  const analysis = await prepareAnalysis(described, header.weights, options, job);
  const isNeeded = (name: string): boolean =>
    name === 'particles' || (name !== 'weights' && name !== 'info' && analysis.extension.stages.length > 0);
  const needed = analysis.columns.filter(isNeeded);
  for (const { path, columns } of files) {
    const missing = needed.find((name) => !columns.includes(name));
    if (missing)
      throw new InputError(
        `${path}: has no column "${missing}", so it cannot be ${missing === 'particles' ? 'analysed' : 'reweighted'}.`,
      );
  }
  return analysis;
}

export interface ReweightOptions extends VariationOptions, JobOptions {
  /** An `.arrow` file for the events with their new weights. Without one only the cross sections are found. */
  readonly output?: string;
}

/** Gives stored events the weights of other scales and PDFs. */
export async function reweight(paths: readonly string[], options: ReweightOptions = {}): Promise<Results> {
  const job = new Job(options);
  const outputs = options.output === undefined ? [] : [options.output];
  for (const path of outputs) outputKind(path, ['.arrow'], 'events');
  return withOutputs(outputs, job.force, async ([file]) => {
    const inputs = await openEventFiles(paths, job);
    if (file && inputs.samples.includes(1)) {
      const other = paths[inputs.samples.indexOf(1)];
      throw new InputError(
        `${paths[0]} and ${other} come from different cards, so they cannot share one output. Reweight them one by one.`,
      );
    }
    const analysis = await analysisOf(inputs, options, job);
    const foreign = new Set(inputs.files.flatMap(({ foreignColumns }) => foreignColumns));
    if (file && foreign.size > 0)
      job.warn(`These columns are not partonic's, and are not copied to ${file.path}: ${[...foreign].join(', ')}.`);
    const { compression } = storedCard(inputs.header.card, paths[0]).read(RUN);
    const stream = fileStream(
      inputs,
      file
        ? inputs.files[0].columns.filter((name) => inputs.files.every(({ columns }) => columns.includes(name)))
        : analysis.columns,
    );
    return analysis.results(await flow(stream, file && { file, compression }, job, analysis.extension), 0);
  });
}

export interface AnalyzeOptions extends AnalysisOptions, JobOptions {
  /** Files for the histograms: `.yoda`, `.json`, `.csv`, `.html`, `.svg` or `.png`. */
  readonly output?: string | readonly string[];
}

export function checkHistogramOutputs(paths: readonly string[], { hist = [] }: AnalysisOptions): void {
  for (const path of paths) {
    if (outputKind(path, HISTOGRAM_KINDS, 'histograms') !== '.json' && hist.length === 0) {
      throw new InputError(`${path}: there is no histogram to write. Ask for one, as in --hist 'ht:50:0:500'.`);
    }
  }
}

/** Fills histograms from stored events, for every stored and every new variation. */
export async function analyze(paths: readonly string[], options: AnalyzeOptions = {}): Promise<Results> {
  const job = new Job(options);
  const outputs = [options.output ?? []].flat();
  checkHistogramOutputs(outputs, options);
  return withOutputs(outputs, job.force, async (files) => {
    const inputs = await openEventFiles(paths, job);
    const analysis = await analysisOf(inputs, options, job);
    const results = analysis.results(
      await flow(fileStream(inputs, analysis.columns), undefined, job, analysis.extension),
      0,
    );
    for (const file of files)
      await writeResults(file, results, paths.map((path) => basename(path)).join(', '), job.warn);
    return results;
  });
}
