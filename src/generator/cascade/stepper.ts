import { InputError } from '../../core/errors.js';
import type { CascadeSettings } from './settings.js';

/** A step is at most this share of the mean free path: where that feeds back on the collisions, and where it does not. */
const [OF_OWN_PATH, OF_PATH] = [0.2, 0.4];
/** In an expansion it is between these shares of the time, and at most this share of a cell if that is across a profile. */
const [LEAST_OF_TIME, OF_TIME, OF_CELL] = [0.003, 0.05, 0.4];
/** Elsewhere the first step is this long, in fm; and each is at most so many times the last. */
const [FIRST_STEP, GROWTH] = [1e-3, 1.5];
/** In thinly filled cells the same partons would meet again within a step. A step keeps that to this share of the collisions. */
const REPEATS = 0.04;
/** The rates are of at least about this many collisions. */
const MEMORY = 200;
const MAX_STEPS = 1e7;

/** Chooses the time steps from the collisions that it is told of. */
export class Stepper {
  middle = 0.5;
  dt = 0.5;
  private wanted = FIRST_STEP / GROWTH;
  private steps = 0;
  /** Collisions, the rate of repeated ones, and exposure, fading from step to step. */
  private hits = 0;
  private repeats = 0;
  private exposure = 0;

  /** `cell` is in fm. */
  constructor(
    private readonly settings: CascadeSettings,
    private now: number,
    private readonly cell: number,
  ) {}

  next(): boolean {
    const { shape, clock, surface, times, lastClock, model, step = Infinity, isUniform, where } = this.settings;
    if (this.now >= lastClock) return false;
    const free =
      (model.kind === 'pqcd' ? OF_OWN_PATH : OF_PATH) * (this.hits > 0 ? this.exposure / (2 * this.hits) : Infinity);
    // In a boosted tube, the partons that go against the flow cross cells and collide faster than the mean one.
    const slowing = shape.kind === 'tube' && clock === 't' ? Math.cosh(shape.boost) : 1;
    const path = Math.min(free / slowing, this.repeats > 0 ? (REPEATS * this.hits) / this.repeats : Infinity);
    const expands = clock === 'tau' || shape.kind === 'tube';
    const natural = expands
      ? Math.min(OF_TIME * this.now, Math.max(path, LEAST_OF_TIME * this.now))
      : Math.min(GROWTH * this.wanted, path, this.cell / 2);
    const withSlabs = this.settings.slabPartons ? Math.max(FIRST_STEP, OF_TIME * this.now) : Infinity;
    this.wanted = Math.min(step, natural, withSlabs, isUniform ? Infinity : OF_CELL * this.cell);
    if (
      ++this.steps > MAX_STEPS ||
      (this.steps > 100 && !expands && lastClock - this.now > 10 * MAX_STEPS * this.wanted)
    )
      throw new InputError(
        `${where}: steps of ${this.wanted.toPrecision(2)} fm would be more than ${MAX_STEPS}, which is the limit. End earlier, or lower the rates.`,
      );
    const stop = clock === surface ? (times.find((time) => time > this.now) as number) : lastClock;
    const count = Math.ceil((stop - this.now) / this.wanted);
    this.dt = (stop - this.now) / count;
    this.middle = this.now + this.dt / 2;
    this.now = count > 1 ? this.now + this.dt : stop;
    return true;
  }

  learn(hits: number, repeats: number, partons: number): void {
    const kept = MEMORY / (MEMORY + this.hits);
    this.repeats = kept * this.repeats + repeats / this.dt;
    this.hits = kept * this.hits + hits;
    this.exposure = kept * this.exposure + partons * this.dt;
  }
}
