/**
 * The sampler. Candidates are a Poisson process along the cells' running sum, so an event costs nothing for a cell that stays silent. A candidate
 * leaves as p or as −p, each in proportion to its flux, which rejects none in a timelike cell.
 */
import { count } from '../../../core/counters.js';
import { allocateParticles, numberEvents, type Particles, STATUS } from '../../../core/event-batch.js';
import { quickExp } from '../../../core/numerics/quick-exp.js';
import { exponential } from '../../../core/random/exponential.js';
import { RandomStream, type Seeding } from '../../../core/random/stream.js';
import type { Source } from '../../card/subject.js';
import { EMITTER, EMITTER_SIZE } from '../model.js';
import { Candidate, clipped, countedFlux } from './candidate.js';
import { type Emitters, isUneven, TABLE, VOLUME } from './prepare.js';

export interface SamplerSettings {
  readonly cells: Emitters;
  /** Of a boost-invariant surface; else 0. */
  readonly rapidityReach: number;
  readonly oversample: number;
  readonly seeding: Seeding;
}

export const SAMPLE_INFO = 'fluid_event';

/** Cells are looked up so many at a time, so that their waits for memory overlap. */
const STAGE = 256;
/** With a fixed yield a hadron is drawn until it can leave. */
const MAX_TRIES = 100_000;

export const meanCandidates = ({
  cells: { ends },
  rapidityReach,
  oversample,
}: Omit<SamplerSettings, 'seeding'>): number => (ends.at(-1) ?? 0) * oversample * (2 * rapidityReach || 1);

type Columns = Particles & Required<Pick<Particles, 'vt' | 'vx' | 'vy' | 'vz' | 'weight'>>;

function allocate(capacity: number): Columns {
  const real = (): Float64Array => new Float64Array(capacity);
  const particles = allocateParticles(0, capacity);
  particles.status.fill(STATUS.final);
  return { ...particles, vt: real(), vx: real(), vy: real(), vz: real(), weight: real() };
}

class Sampler {
  out = allocate(0);
  size = 0;
  /** Keeps the look-ups from being optimised away. */
  touched = 0.5;
  stuck = 0;
  private readonly places = new Float64Array(STAGE);
  private readonly starts = new Int32Array(STAGE);
  private readonly cells: Emitters;
  private readonly mean: number;
  /** Of the candidate in hand. */
  private weight = 0.5;
  private done = 0.5;

  constructor(
    private readonly settings: SamplerSettings,
    readonly candidate: Candidate,
  ) {
    this.cells = settings.cells;
    this.mean = meanCandidates(settings);
  }

  event(): void {
    this.done = exponential(this.candidate.random);
    while (this.done < this.mean) {
      const count = this.stage();
      if (this.size + count > this.out.id.length) this.grow();
      for (let k = 0; k < count; k++) if (this.accepts(this.starts[k])) this.emit(this.starts[k]);
    }
  }

  private stage(): number {
    const { places, starts, mean } = this;
    const { ends, guide, emitters } = this.cells;
    const { random } = this.candidate;
    const total = ends[ends.length - 1];
    let { done } = this;
    let count = 0;
    for (; count < STAGE && done < mean; done += exponential(random)) places[count++] = done / mean;
    this.done = done;
    for (let k = 0; k < count; k++) starts[k] = guide[(places[k] * ends.length) | 0];
    let touched = 0;
    for (let k = 0; k < count; k++) touched += ends[starts[k]];
    for (let k = 0; k < count; k++) {
      let cell = starts[k];
      while (ends[cell] < places[k] * total) cell++;
      starts[k] = EMITTER_SIZE * cell;
    }
    for (let k = 0; k < count; k++)
      touched += emitters[starts[k]] + emitters[starts[k] + 16] + emitters[starts[k] + VOLUME];
    this.touched = touched;
    return count;
  }

  private accepts(at: number): boolean {
    const { candidate } = this;
    if (!candidate.drawSpecies(at)) return false;
    for (let tries = 0; tries < MAX_TRIES; tries++) {
      candidate.drawMomentum(at);
      if (this.leaves(at)) return true;
      if (this.cells.flux !== 'fixed-yield') return false;
    }
    this.stuck++;
    return false;
  }

  /** Turns the candidate round if it leaves as −p. */
  private leaves(at: number): boolean {
    const { candidate } = this;
    const { emitters, flux, isPtm } = this.cells;
    const { x, y, z, even, odd } = candidate;
    const sigma = at + EMITTER.sigma;
    const time = emitters[sigma];
    const space = (emitters[sigma + 1] * x + emitters[sigma + 2] * y + emitters[sigma + 3] * z) / candidate.e;
    let forward = Math.abs(countedFlux(flux, time + space, time));
    let backward = Math.abs(countedFlux(flux, time - space, time));
    if ((emitters[at + TABLE] & 1) === 1) {
      forward *= 0.5 + 0.5 * clipped(even + odd);
      backward *= 0.5 + 0.5 * clipped(even - odd);
    } else if (isPtm && isUneven(emitters, at)) {
      forward *= 2;
      backward = 0;
    }
    const draw = 2 * emitters[at + VOLUME] * candidate.random.next();
    if (draw >= forward + backward) return false;
    const sign = 1 - 2 * Number(draw >= forward);
    candidate.x = sign * x;
    candidate.y = sign * y;
    candidate.z = sign * z;
    this.weight = 1 - 2 * Number(time + sign * space < 0);
    return true;
  }

  private emit(at: number): void {
    const { candidate, out } = this;
    const { emitters, species } = this.cells;
    const { rapidityReach, oversample } = this.settings;
    const { id, mass } = species[candidate.species];
    const ux = emitters[at + EMITTER.u];
    const uy = emitters[at + EMITTER.u + 1];
    const uz = emitters[at + EMITTER.u + 2];
    const gamma = Math.sqrt(1 + ux * ux + uy * uy + uz * uz);
    const along = ux * candidate.x + uy * candidate.y + uz * candidate.z;
    const push = candidate.e + along / (1 + gamma);
    const px = candidate.x + push * ux;
    const py = candidate.y + push * uy;
    const square = mass * mass + px * px + py * py;
    // E + p_z in the cell's frame, which a boost along z multiplies by e^η.
    const forward = gamma * candidate.e + along + candidate.z + push * uz;
    const boost =
      rapidityReach > 0
        ? (quickExp(rapidityReach * (2 * candidate.random.next() - 1)) * Math.sqrt(square)) / forward
        : emitters[at + EMITTER.boost];
    const plus = forward * boost;
    const inverse = 1 / plus;
    const half = 0.5 * emitters[at + EMITTER.tau];
    const k = this.size++;
    out.id[k] = id;
    out.m[k] = mass;
    out.px[k] = px;
    out.py[k] = py;
    out.e[k] = 0.5 * (plus + square * inverse);
    out.pz[k] = 0.5 * (plus - square * inverse);
    out.vt[k] = half * (boost + forward * inverse);
    out.vz[k] = half * (boost - forward * inverse);
    out.vx[k] = emitters[at + EMITTER.x];
    out.vy[k] = emitters[at + EMITTER.y];
    out.weight[k] = this.weight / oversample;
  }

  private grow(): void {
    const larger = allocate(Math.ceil(Math.max(1.5 * this.size, this.mean)) + STAGE);
    for (const [name, column] of Object.entries(this.out) as ['px', Float64Array][]) larger[name].set(column);
    this.out = larger;
  }
}

export function createHadronSource(settings: SamplerSettings): Source {
  const { cells, seeding, oversample } = settings;
  const sampler = new Sampler(settings, new Candidate(cells, new RandomStream(seeding, 'particlization', 0)));
  const hasWeights = cells.flux === 'signed' || oversample > 1;
  return ({ index, firstEvent, events }, counters) => {
    const [event, offsets] = [new BigInt64Array(events), new Int32Array(events + 1)];
    sampler.candidate.random = new RandomStream(seeding, 'particlization', index);
    sampler.size = sampler.stuck = 0;
    for (let row = 0; row < events; row++) {
      sampler.event();
      offsets[row + 1] = sampler.size;
    }
    sampler.candidate.report(counters);
    count(
      counters,
      `{} hadrons of the fixed yield found no way out of their cell in ${MAX_TRIES} tries, and are missing.`,
      sampler.stuck,
    );
    numberEvents(event, firstEvent);
    const columns = Object.entries(sampler.out).flatMap(([name, column]) =>
      name === 'weight' && !hasWeights ? [] : [[name, (column as Float64Array).subarray(0, sampler.size)]],
    );
    const ones = (): Float64Array => new Float64Array(events).fill(1);
    return {
      batch: {
        event,
        trials: ones(),
        weight: ones(),
        particles: { ...Object.fromEntries(columns), offsets },
        info: new Map([[SAMPLE_INFO, new Float64Array(events)]]),
      },
    };
  };
}
