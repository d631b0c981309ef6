import { basename } from 'node:path';
import { InputError } from '../core/errors.js';
import { type OutputFile, outputKind, withOutputs } from '../formats/output-file.js';
import type { CardSource } from '../generator/run/cards.js';
import { storedCard } from '../generator/run/file-stream.js';
import { type EventPlan, type PlanOptions, planRun, type TablePlan } from '../generator/run/plan.js';
import { flow } from '../generator/run/run.js';
import { type SetOptions, withSets } from '../generator/run/set-output.js';
import { Job } from '../generator/run/stream.js';
import { prepareAnalysis } from './event-analysis.js';
import type { Results } from './results.js';
import { asksForVariations } from './reweighting/variations.js';
import { type AnalyzeOptions, checkHistogramOutputs } from './stored-events.js';
import { HISTOGRAM_KINDS, TABLE_KINDS, writeResults } from './write-results.js';

export interface RunAndAnalyzeOptions extends PlanOptions, AnalyzeOptions, SetOptions {
  /** If no output is named, events go to this name with `.arrow`, and a TMD grid to a folder of this name. */
  readonly defaultName?: string;
  /** Check everything, and do nothing. */
  readonly dryRun?: boolean;
}

export interface RunResults extends Results {
  /** The files that were written. */
  readonly outputs: readonly string[];
}

const isEventFile = (path: string): boolean => path.toLowerCase().endsWith('.arrow');

async function solve(
  plan: TablePlan,
  paths: readonly string[],
  title: string,
  options: RunAndAnalyzeOptions,
  job: Job,
): Promise<Results> {
  if (asksForVariations(options) || options.hist?.length || options.cut?.length || options.jets) {
    throw new InputError(`${title} gives tables, not events, so histograms, cuts and variations cannot act on it.`);
  }
  for (const path of paths) outputKind(path, TABLE_KINDS, 'tables');
  return withOutputs(paths, job.force, async (files) => {
    if (options.dryRun) return { card: plan.card, warnings: job.warnings };
    const results = { tables: await plan.solve(), card: plan.card, warnings: job.warnings };
    for (const file of files) await writeResults(file, results, title, job.warn);
    return results;
  });
}

async function generate(
  plan: EventPlan,
  paths: readonly string[],
  title: string,
  options: RunAndAnalyzeOptions,
  job: Job,
): Promise<Results> {
  const { header, compression } = plan;
  if (paths.filter(isEventFile).length > 1)
    throw new InputError(`${paths.filter(isEventFile).join(', ')}: a run writes one event file.`);
  // Ladders have tables of their own, which any output but YODA can take.
  checkHistogramOutputs(
    paths.filter((path) => !isEventFile(path) && (header.beams.length > 0 || /\.yoda$/i.test(path))),
    options,
  );
  return withOutputs(paths, job.force, async (files) => {
    const analysis = await prepareAnalysis(
      [{ name: title, header, card: storedCard(header.card, title) }],
      header.weights,
      options,
      job,
    );
    if (options.dryRun) return { card: header.card, warnings: job.warnings };
    const file: OutputFile | undefined = files.find(({ path }) => isEventFile(path));
    const stream = await plan.open(file !== undefined || analysis.extension.consumers.length > 0);
    const results = analysis.results(
      await flow(stream, file && { file, compression }, job, analysis.extension),
      stream.unitWeight,
    );
    for (const other of files) if (other !== file) await writeResults(other, results, title, job.warn);
    return results;
  });
}

/** Runs a card, and reweights and histograms its events as they come. Each output's extension says what it holds. */
export async function runAndAnalyze(source: CardSource, options: RunAndAnalyzeOptions = {}): Promise<RunResults> {
  const job = new Job(options);
  const title = typeof source === 'string' ? basename(source) : (source.name ?? 'card');
  const named = options.output === undefined ? undefined : [options.output].flat();
  for (const path of named ?? []) outputKind(path, ['.arrow', ...HISTOGRAM_KINDS], 'a run');
  // Planning can take a while for a large process, so an output that cannot be written is found first.
  await withOutputs(named ?? [], job.force, async () => {});
  const plan = await planRun(source, options, job);
  const { defaultName, dryRun, lhapdf } = options;
  const usesDefault = named === undefined && defaultName !== undefined && !dryRun;
  const outputs = named ?? (usesDefault && plan.kind === 'events' ? [`${defaultName}.arrow`] : []);
  const tmdlib = options.tmdlib ?? (usesDefault && plan.tmdlib && lhapdf === undefined ? defaultName : undefined);
  const work = () =>
    plan.kind === 'events' ? generate(plan, outputs, title, options, job) : solve(plan, outputs, title, options, job);
  const results = await withSets(plan, { lhapdf, tmdlib }, job, work, dryRun);
  return { ...results, outputs: dryRun ? [] : [...outputs, ...[lhapdf, tmdlib].filter((path) => path !== undefined)] };
}
