/** The jobs that reweight and histogram event files. */
import { basename } from 'node:path';
import { InputError } from '../core/errors.js';
import { firstHeader } from '../formats/events/header.js';
import { type EventOutputKind, eventOutputKind } from '../formats/events/output-formats.js';
import { isPipe, type OutputFile, outputKind, withOutputs } from '../formats/output-file.js';
import { RUN } from '../generator/run/blocks.js';
import { type EventInputs, type InputOptions, openEventInputs } from '../generator/run/event-inputs.js';
import type { EventDestination } from '../generator/run/event-output.js';
import { fileStream } from '../generator/run/file-stream.js';
import { flow } from '../generator/run/flow.js';
import { Job, type JobOptions } from '../generator/run/job.js';
import type { FormatOptions } from '../generator/run/run.js';
import { storedCard } from '../generator/run/samples.js';
import { type AnalysisOptions, prepareAnalysis } from './event-analysis.js';
import { samplesOf } from './event-context.js';
import type { Results } from './results.js';
import type { VariationOptions } from './reweighting/variations.js';
import { HISTOGRAM_KINDS, writeResults } from './write-results.js';

export type CombineOptions = Pick<InputOptions, 'combine'>;

/** An Arrow file is compressed as its events' card says. */
export function destinationOf(file: OutputFile, kind: EventOutputKind, { header }: EventInputs): EventDestination {
  return {
    ...kind,
    file,
    compression: storedCard(header.card || firstHeader(header).card, file.path).read(RUN).compression,
  };
}

/** Takes stored events through an analysis, and into the destinations. */
export async function processEvents(
  inputs: EventInputs,
  destinations: readonly EventDestination[],
  options: AnalysisOptions,
  job: Job,
): Promise<Results> {
  const { header, layout, samples, combined } = inputs;
  const described = samplesOf(
    header,
    samples.map(({ name }) => name),
  );
  const analysis = await prepareAnalysis(described, header.weights, options, job, layout.columns);
  const stream = fileStream(inputs, job, destinations.length > 0 ? {} : { columns: analysis.columns });
  return {
    ...analysis.results(await flow(stream, destinations, job, analysis.extension), 0),
    ...(combined && { combined }),
  };
}

export interface ReweightOptions extends VariationOptions, JobOptions, FormatOptions, CombineOptions {
  /** An event file for the events with their new weights. Without one only the cross sections are found. */
  readonly output?: string;
}

/** Gives stored events the weights of other scales and PDFs. */
export function reweight(paths: readonly string[], options: ReweightOptions = {}): Promise<Results> {
  return Job.run(options, (job) => {
    const outputs = options.output === undefined ? [] : [options.output];
    const kinds = outputs.map((path) => eventOutputKind(path, options.format, isPipe(path) ? 'lhe' : undefined));
    return withOutputs(outputs, job.force, async (files) => {
      const inputs = await openEventInputs(paths, { combine: options.combine, mayDefer: files.length === 0 }, job);
      return processEvents(
        inputs,
        files.map((file, k) => destinationOf(file, kinds[k], inputs)),
        options,
        job,
      );
    });
  });
}

export interface AnalyzeOptions extends AnalysisOptions, JobOptions, CombineOptions {
  /** Files for the histograms: `.yoda`, `.yoda2`, `.json`, `.csv`, `.html`, `.svg` or `.png`. */
  readonly output?: string | readonly string[];
}

export function checkHistogramOutputs(paths: readonly string[], { hist = [], analysis = [] }: AnalysisOptions): void {
  for (const path of paths) {
    if (outputKind(path, HISTOGRAM_KINDS, 'histograms') !== '.json' && hist.length + analysis.length === 0) {
      throw new InputError(`${path}: there is no histogram to write. Ask for one, as in --hist 'ht:50:0:500'.`);
    }
  }
}

/** Fills histograms from stored events, for every stored and every new variation. */
export function analyze(paths: readonly string[], options: AnalyzeOptions = {}): Promise<Results> {
  return Job.run(options, (job) => {
    const outputs = [options.output ?? []].flat();
    checkHistogramOutputs(outputs, options);
    return withOutputs(outputs, job.force, async (files) => {
      const results = await processEvents(
        await openEventInputs(paths, { combine: options.combine, mayDefer: true }, job),
        [],
        options,
        job,
      );
      for (const file of files)
        await writeResults(file, results, paths.map((path) => basename(path)).join(', '), job.warn);
      return results;
    });
  });
}
