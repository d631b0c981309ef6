/** What the three HepMC readers share: from an event's parts to a row. Errors here leave the place to the caller. */

import { FM_PER_MM } from '../../core/constants.js';
import { count } from '../../core/counters.js';
import { InputError, located, quoted } from '../../core/errors.js';
import { PARTICLE_FIELDS, type Particles, POSITION_FIELDS, STATUS } from '../../core/event-batch.js';
import { grown } from '../../core/particle-list.js';
import { BatchBuilder } from '../events/batch-builder.js';
import { EMPTY_HEADER, type EventHeader, parseEmbeddedHeader, type Tool } from '../events/header.js';
import { MAX_GROUP_ROWS, MAX_PARTICLES, MAX_WEIGHTS } from '../events/limits.js';
import type { FileDescription } from '../events/parser.js';
import { describeWeights, distinctNames } from '../events/variations.js';
import { words } from '../text/decode.js';
import { numberOrNaN, parseNumber } from '../text/number.js';
import { ION_FIELDS, ION_FIELDS_V1, PDF_FIELDS, RENAMED } from './event-attributes.js';
import { GraphReader } from './graph-reader.js';
import { embeddedText, FIELDS_KEY, nominalIndex, TRIALS_KEY } from './run-info.js';

const MOMENTUM_UNITS = new Map(Object.entries({ GEV: 1, MEV: 1000 }));
const LENGTH_UNITS = new Map(Object.entries({ MM: FM_PER_MM, CM: 10 * FM_PER_MM }));

export function checkCount(value: number, what: string): number {
  if (value < 0 || value > MAX_PARTICLES)
    throw new InputError(`the event claims ${value} ${what}; it may have 0 to ${MAX_PARTICLES}.`);
  return value;
}

export class EventAssembler {
  readonly builder = new BatchBuilder();
  readonly graph = new GraphReader();
  run: { weightNames: string[]; tools: Tool[]; attributes: [string, string][] } = {
    weightNames: [],
    tools: [],
    attributes: [],
  };
  /** The open event's weights as the file lists them. */
  readonly weights: number[] = [];
  /** Colour tags, as triples of a particle's id, the index of the flow, and the tag. They come before the particles. */
  private flows = new Int32Array(0);
  private flowSize = 0;
  private readonly particleAttributes: [id: number, name: string, text: string][] = [];
  private own: EventHeader | undefined;
  /** The weights of each event, and the place of the nominal one; set by the first. */
  private weightCount = -1;
  private nominal = 0;
  private hasTrials = false;
  private isStated = false;
  private perGev = 1;
  private lengthUnit = FM_PER_MM;
  private trials = Number.NaN;
  /** The last event's number in the file and in the record, and the rows that have had it. */
  private written = Number.NaN;
  private number = -1;
  private rows = 0;

  constructor(
    private readonly path: string,
    private readonly format: string,
  ) {}

  /** As for Rivet, adjacent events of one number are one NLO group, in a file that has a cross section. */
  begin(number: number): void {
    const { builder } = this;
    const isRepeated = number === this.written;
    if (isRepeated && (this.isStated || this.own) && this.rows < MAX_GROUP_ROWS) {
      if (!this.own)
        count(
          builder.warnings,
          '{} events have the number of the one before, and are read as part of its NLO group.',
          1,
        );
    } else {
      builder.endEvent();
      const isTaken = isRepeated || (this.rows > 0 && number === this.number);
      if (isTaken)
        count(builder.warnings, '{} events have the number of the one before, and are numbered on from it.', 1);
      [this.written, this.number, this.rows] = [number, isTaken ? this.number + 1 : number, 0];
    }
    this.weights.length = this.flowSize = 0;
    if (this.particleAttributes.length > 0) this.particleAttributes.length = 0;
    for (let mu = 0; mu < 4; mu++) this.graph.origin[mu] = 0;
    this.perGev = 1;
    this.lengthUnit = FM_PER_MM;
    this.trials = Number.NaN;
  }

  addWeight(weight: number): void {
    if (this.weights.push(weight) > MAX_WEIGHTS)
      throw new InputError(`the event has more than the limit of ${MAX_WEIGHTS} weights.`);
  }

  /** False past the limit. */
  addFlow(id: number, index: number, tag: number): boolean {
    if (this.flowSize === this.flows.length) this.flows = grown(this.flows, 2 * this.flowSize + 192);
    this.flows[this.flowSize++] = id;
    this.flows[this.flowSize++] = index;
    this.flows[this.flowSize++] = tag;
    return this.flowSize <= 6 * MAX_PARTICLES;
  }

  setUnits(momentum: string, length: string): void {
    const perGev = MOMENTUM_UNITS.get(momentum.toUpperCase());
    const lengthUnit = LENGTH_UNITS.get(length.toUpperCase());
    if (perGev === undefined || lengthUnit === undefined)
      throw new InputError(`expected the units GEV or MEV, and MM or CM; found ${quoted(`${momentum} ${length}`)}.`);
    this.perGev = perGev;
    this.lengthUnit = lengthUnit;
  }

  /** Pairs of value and error, of which the nominal weight's counts; if that was never set, the first. */
  setCrossSection(pairs: readonly number[]): void {
    if (pairs.length < 2) throw new InputError('a cross section needs its value and its error.');
    const own = pairs.length > 2 ? 2 * nominalIndex(this.run.weightNames) : 0;
    const place = own + 2 <= pairs.length && pairs[own] !== 0 ? own : 0;
    const value = pairs[place];
    const error = pairs[place + 1];
    if (value === -1 && error === -1) return;
    this.builder.stated = { value, error: Math.max(0, error) };
    this.isStated = true;
  }

  /** All zeros, as old programs write them, mean that there is nothing to say. So does a negative count or length. */
  setFields(names: readonly string[], values: ArrayLike<number>, size = values.length): void {
    let isEmpty = true;
    for (let k = 0; k < size; k++) isEmpty &&= values[k] === 0 || values[k] === -1;
    for (let k = 0; k < Math.min(size, names.length) && !isEmpty; k++)
      if (values[k] >= 0 || names === PDF_FIELDS || (names[k] === 'plane_angle' && values[k] !== -1))
        this.builder.set(names[k], values[k]);
  }

  /** An attribute of the event whose text is just these numbers. False if it must be given as text. */
  setNumbers(name: string, values: Float64Array, size: number): boolean {
    if (name === 'GenPdfInfo') this.setFields(PDF_FIELDS, values, size);
    else if (name === 'GenCrossSection' && size === 4) this.setCrossSection([values[0], values[1]]);
    else if (size === 1 && (name.length < 10 || !/^gen/i.test(name))) this.setNumber(name, values[0]);
    else return false;
    return true;
  }

  /** One number of the event under HepMC's name. −1 stands for unknown in those that HepMC defines. */
  setNumber(name: string, value: number): void {
    const renamed = RENAMED.get(name);
    if (name === TRIALS_KEY) this.trials = value;
    else if (name === 'signal_process_vertex') this.builder.lose('the mark of the signal vertex', Number(value !== 0));
    else if (value !== -1 || (renamed === undefined && name !== 'mpi')) this.builder.set(renamed ?? name, value);
  }

  /** `id` is 0 for the event, above 0 for a particle, and below for a vertex. */
  setAttribute(id: number, name: string, text: string): void {
    if (id > 0) {
      if (this.particleAttributes.push([id, name, text]) > 4 * MAX_PARTICLES)
        throw new InputError(`the event has more than the limit of ${4 * MAX_PARTICLES} attributes.`);
      return;
    }
    const numbers = (found: readonly string[]): number[] => located(name, () => found.map(parseNumber));
    const lower = id === 0 ? name.toLowerCase() : '';
    if (lower === 'gencrosssection') {
      // The counts of accepted and attempted events stand after the first pair.
      this.setCrossSection(numbers(words(text)).toSpliced(2, 2));
    } else if (lower === 'genpdfinfo') {
      this.setFields(PDF_FIELDS, numbers(words(text)));
    } else if (lower === 'genheavyion') {
      const found = words(text);
      const names = found[0]?.toLowerCase() === 'v1' ? ION_FIELDS_V1 : ION_FIELDS;
      const values = numbers(found.slice(/^v/i.test(found[0]) ? 1 : 0));
      this.setFields(names, values.slice(0, names.length));
      if (values.length > names.length + 2) this.builder.lose('participant plane angles and eccentricities');
    } else {
      const value = id === 0 ? numberOrNaN(text.trim()) : Number.NaN;
      if (Number.isNaN(value)) this.builder.lose(`the ${id === 0 ? 'event' : 'vertex'} attribute ${quoted(name)}`);
      else this.setNumber(name, value);
    }
  }

  /** Ends the event, whose particles and graph are filled. */
  finish(vertices: number): void {
    const { builder, weights, perGev } = this;
    const list = builder.particles;
    if (this.weightCount < 0) this.settle();
    if (weights.length !== this.weightCount && (weights.length > 1 || this.weightCount > 1))
      throw new InputError(`the event has ${weights.length} weights, but the file has ${this.weightCount}.`);
    if (this.hasTrials && !(this.trials >= 0))
      throw new InputError(`the event lacks the attribute ${TRIALS_KEY}, which the first has.`);
    this.graph.finish(list, this.lengthUnit);
    this.applyAttributes();
    if (perGev !== 1)
      for (const column of [list.px, list.py, list.pz, list.e, list.m])
        for (let k = list.rowStart; k < list.size; k++) column[k] /= perGev;
    builder.written.particles += list.size - list.rowStart;
    builder.written.vertices += vertices;
    if (this.rows === 0 || !this.own) builder.written.events++;
    const nominal = weights[this.nominal] ?? 1;
    for (let k = this.nominal + 1; k < weights.length; k++) weights[k - 1] = weights[k];
    builder.endRow(this.number, this.hasTrials ? this.trials : Number(this.rows === 0), nominal, weights);
    this.rows++;
  }

  describe(particles: Particles | undefined): FileDescription {
    if (this.weightCount < 0) this.settle();
    const { own, run } = this;
    const beams = particles ? beamPlaces(particles) : [];
    const origin = {
      format: this.format,
      tools: run.tools,
      energies: beams.map((k) => particles?.e[k] ?? 0),
      ...(run.attributes.length > 0 && { attributes: run.attributes }),
    };
    const header = {
      ...(own ?? { ...EMPTY_HEADER, origin, beams: beams.map((k) => particles?.id[k] ?? 0) }),
      weights: describeWeights(
        this.builder.weightNames.map((name) => ({ name })),
        own?.weights,
      ),
    };
    const common = { header, writtenWeightNames: run.weightNames };
    if (!this.isStated) return { ...common, normalisation: 'none', method: 'none: the events state no cross section' };
    if (this.hasTrials)
      return { ...common, normalisation: 'mean', method: 'the sum of the weights over that of the trials' };
    return { ...common, normalisation: 'stated', method: 'the estimate that the last event states' };
  }

  /** Takes the layout from the run and the first event. */
  private settle(): void {
    const { builder, run } = this;
    const text = embeddedText(run.attributes);
    this.own = text === '' ? undefined : parseEmbeddedHeader(text, this.path);
    const fields = new Map(run.attributes).get(FIELDS_KEY)?.trim().split(',') ?? [...POSITION_FIELDS, 'mothers'];
    for (const name of PARTICLE_FIELDS) if (fields.includes(name)) builder.fields.add(name);
    this.weightCount =
      run.weightNames.length > 1 ? run.weightNames.length : Math.max(run.weightNames.length, this.weights.length);
    this.nominal = nominalIndex(run.weightNames);
    this.hasTrials = !Number.isNaN(this.trials);
    const names = Array.from({ length: this.weightCount }, (_, k) => run.weightNames[k] ?? String(k)).toSpliced(
      this.nominal,
      1,
    );
    // Our header has the names as they were before blanks were taken out.
    builder.weightNames =
      this.own?.weights.length === names.length ? this.own.weights.map(({ name }) => name) : distinctNames(names);
  }

  private applyAttributes(): void {
    const { builder, flows } = this;
    const list = builder.particles;
    const index = (id: number): number => {
      if (id < 1 || id > list.size - list.rowStart)
        throw new InputError(`an attribute belongs to particle ${id}, which the event does not have.`);
      return list.rowStart + id - 1;
    };
    for (let at = 0; at < this.flowSize; at += 3)
      (flows[at + 1] === 1 ? list.colour : list.anticolour)[index(flows[at])] = flows[at + 2];
    for (const [id, name, text] of this.particleAttributes) {
      const values = (): number[] => located(name, () => words(text).map(parseNumber));
      if (/^flow[12]$/i.test(name)) (name.endsWith('1') ? list.colour : list.anticolour)[index(id)] = values()[0] ?? 0;
      else if ((name === 'weight' || name === 'spin' || name === 'lifetime') && builder.fields.has(name))
        list[name][index(id)] = values()[0] ?? 0;
      else if (name === 'position_fm')
        for (const [mu, field] of POSITION_FIELDS.entries()) list[field][index(id)] = values()[mu] ?? 0;
      else builder.lose(`the particle attribute ${quoted(name)}`);
    }
  }
}

/** The first row's first two beam particles; failing those, the two without mothers if there are just two. */
function beamPlaces({ offsets, status, mother1 }: Particles): number[] {
  const all = Array.from({ length: offsets[1] }, (_, k) => k);
  const [marked, first] = [
    all.filter((k) => status[k] === STATUS.beam),
    all.filter((k) => mother1[k] === 0 && status[k] !== STATUS.final),
  ];
  return marked.length >= 2 ? marked.slice(0, 2) : first.length === 2 ? first : [];
}
