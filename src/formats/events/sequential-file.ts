import type { Layout } from '../../core/batch-operations.js';
import { count } from '../../core/counters.js';
import { InputError, isInputError } from '../../core/errors.js';
import { type ColumnName, type EventBatch, particleFields } from '../../core/event-batch.js';
import { type Estimate, formatEstimate } from '../../core/tally.js';
import { addSums, batchSums, crossSection, emptySums, type WeightSums } from '../../core/weight-sums.js';
import type { SequentialFormat } from '../detect.js';
import type { Input } from '../input.js';
import type { BatchBuilder, ParsedBatch } from './batch-builder.js';
import type { EventHeader } from './header.js';
import { type FileDescription, type ParserFactory, parsedBatches } from './parser.js';

const PARSERS: Readonly<Record<SequentialFormat, () => Promise<ParserFactory>>> = {
  lhe: () =>
    import('../lhe/read.js').then(
      ({ LheParser }) =>
        (name, skim) =>
          new LheParser(name, skim),
    ),
  hepmc3: () =>
    import('../hepmc/read-ascii3.js').then(
      ({ Ascii3Parser }) =>
        (name, skim) =>
          new Ascii3Parser(name, skim),
    ),
  hepmc2: () =>
    import('../hepmc/read-ascii2.js').then(
      ({ Ascii2Parser }) =>
        (name, skim) =>
          new Ascii2Parser(name, skim),
    ),
  'hepmc3-protobuf': () =>
    import('../hepmc/read-protobuf.js').then(
      ({ ProtobufParser }) =>
        (name) =>
          new ProtobufParser(name),
    ),
  oscar: () =>
    import('../oscar/read.js').then(
      ({ OscarParser }) =>
        (name) =>
          new OscarParser(name),
    ),
};

/** The mean weight and the stated cross section are said to disagree beyond this many errors, and this share. */
const [DISAGREEMENT_ERRORS, DISAGREEMENT_SHARE] = [5, 0.05];

/** One reading of a file from its start. Its sums are those of the batches that have been taken. */
export interface Reading {
  /** With the weights as the file has them. */
  readonly batches: AsyncGenerator<ParsedBatch>;
  readonly sums: WeightSums;
  /** What the file holds, states and has lost so far. */
  readonly builder: BatchBuilder;
}

/** What turns the weights as written into those of the record. */
export interface Scale {
  readonly factor: number;
  /** In pb; none if the file has no cross section. */
  readonly crossSection: Estimate | undefined;
  /** The error that the file states, over its value. */
  readonly statedError: number;
}

/** A Les Houches, HepMC or OSCAR file. Opening it reads its first batch, which shows what all batches hold. */
export class SequentialFile {
  private constructor(
    readonly input: Input,
    readonly format: SequentialFormat,
    private readonly createParser: ParserFactory,
    readonly description: FileDescription,
    readonly layout: Layout,
    /** The cross section that it states at its start. */
    readonly stated: Estimate | undefined,
    /** Its first event's energies, which tell two files with the same events. */
    readonly fingerprint: string,
  ) {}

  static async open(input: Input, format: SequentialFormat): Promise<SequentialFile> {
    const createParser = await PARSERS[format]();
    const parser = createParser(input.name, false);
    const batches = parsedBatches(parser, input.chunks());
    const first: ParsedBatch | undefined = (await batches.next()).value;
    await batches.return(undefined);
    const batch = first?.batch;
    const description = parser.describe(batch?.particles);
    const layout = {
      columns: (batch ? Object.keys(batch) : ['event', 'trials', 'weight', 'particles']) as ColumnName[],
      particleFields: particleFields(batch?.particles),
      weightNames: description.header.weights.map(({ name }) => name),
      infoNames: [...(batch?.info?.keys() ?? [])],
    };
    return new SequentialFile(
      input,
      format,
      createParser,
      description,
      layout,
      (first ?? parser.builder).stated,
      fingerprint(batch),
    );
  }

  /** `scale` is what a whole reading has found; without it, what the start of the file states counts. */
  header(scale?: Scale): EventHeader {
    const { header, normalisation } = this.description;
    const { unit: _, statedError: __, origin, ...rest } = header;
    const statedError = scale?.statedError ?? this.relativeError(this.stated);
    const total = normalisation === 'none' ? undefined : (scale?.crossSection ?? this.stated);
    const unit = normalisation === 'none' ? '' : 'pb';
    return {
      ...rest,
      infoNames: this.layout.infoNames,
      ...((unit === 'pb') !== header.beams.length > 0 && { unit }),
      ...(statedError > 0 && { statedError }),
      ...(origin && { origin: { ...origin, crossSection: total } }),
    };
  }

  /** A pipe can be read once, unless `measure` has copied it. */
  read(skim = false): Reading {
    const parser = this.createParser(this.input.name, skim);
    const sums = emptySums(0);
    const source = parsedBatches(parser, this.input.chunks(true));
    async function* batches(): AsyncGenerator<ParsedBatch> {
      for await (const parsed of source) {
        addSums(sums, batchSums(parsed.batch, [], 0));
        yield parsed;
      }
    }
    return { batches: batches(), sums, builder: parser.builder };
  }

  /** Reads the weights alone. A fault is left for the full reading, which first gives the events before it. */
  async measure(): Promise<Reading> {
    await this.input.settle(false);
    const reading = this.read(true);
    try {
      for await (const _ of reading.batches);
    } catch (error) {
      if (!isInputError(error)) throw error;
    }
    return reading;
  }

  scale({ sums, builder }: Reading): Scale {
    const { normalisation } = this.description;
    const { stated, warnings } = builder;
    const statedError = this.relativeError(stated);
    const mean = crossSection([{ ...sums, statedError }]);
    if (normalisation === 'none') return { factor: 1, crossSection: undefined, statedError: 0 };
    if (normalisation === 'mean' || stated === undefined) {
      const gap = stated && sums.events > 0 ? Math.abs(mean.value - stated.value) : 0;
      if (
        stated &&
        gap > DISAGREEMENT_ERRORS * Math.hypot(mean.error, stated.error) &&
        gap > DISAGREEMENT_SHARE * Math.abs(stated.value)
      )
        count(
          warnings,
          `the weights give ${formatEstimate(mean)} pb, but the file states ${formatEstimate(stated)} pb. The weights count.`,
          1,
        );
      return { factor: 1, crossSection: mean, statedError };
    }
    if (sums.events > 0 && sums.sums[0] === 0 && stated.value !== 0)
      throw new InputError(
        `${this.input.name}: its weights sum to zero, so they cannot be normalised to the stated ${stated.value} pb.`,
      );
    return { factor: mean.value === 0 ? 1 : stated.value / mean.value, crossSection: stated, statedError };
  }

  private relativeError(stated: Estimate | undefined): number {
    // Our HepMC3 files keep their trials, so their running estimates say nothing that the weights do not.
    if (this.format !== 'lhe' && this.description.normalisation === 'mean')
      return this.description.header.statedError ?? 0;
    return stated?.value && this.description.normalisation !== 'none' ? stated.error / Math.abs(stated.value) : 0;
  }
}

export function fingerprint(batch: EventBatch | undefined): string {
  const particles = batch?.particles;
  return particles && particles.offsets.length > 1
    ? particles.e.subarray(particles.offsets[0], particles.offsets[1]).slice(-20).join()
    : '';
}
