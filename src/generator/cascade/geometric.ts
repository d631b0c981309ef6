/**
 * The geometric method: Xu and Greiner (2005), appendix A. Two partons collide if they pass within √(σ/π) in their rest frame, each
 * at its own time, and neither before the other's last collision. Time is cut into spells, in each of which partners are sought
 * in the neighbouring cells.
 */
import FlatQueue from 'flatqueue';
import { GLUON } from '../../core/constants.js';
import { dot } from '../observables/four-vectors.js';
import { Approach } from './closest-approach.js';
import type { Flight } from './flight.js';
import { Medium, screening } from './medium.js';
import { Neighbours } from './neighbours.js';
import type { Recorder } from './output/recorder.js';
import type { Partons } from './partons.js';
import { NONE, type Reactions } from './reactions.js';
import type { CascadeSettings } from './settings.js';
import { moveFreely, periodOf } from './vessels.js';

/** Partners are sought up to this many ranges apart. In a thermal gas, about one collision in a thousand is further. */
const RANGES = 3;
/** A parton is taken this far past a wall, in fm, so that it does bounce. */
const OVERSHOOT = 1e-10;

/** A collision, or with `j` < 0 a bounce. It is void once one of its partons has changed course. */
interface Encounter {
  readonly i: number;
  readonly j: number;
  readonly ti: number;
  readonly tj: number;
  /** The least distance squared. */
  readonly square: number;
  readonly turns: number;
}

export class GeometricCascade {
  private readonly medium = new Medium();
  private readonly queue = new FlatQueue<Encounter>();
  private readonly neighbours: Neighbours;
  /** Of each parton: when it last changed course and how often, with whom, and when it will reach a wall. */
  private readonly since: Float64Array;
  private readonly turns: Int32Array;
  private readonly partners: Int32Array;
  private readonly bounces: Float64Array;
  private readonly approach: Approach;
  private range2 = 0.5;
  private readonly period: number;
  private end = 0.5;

  constructor(
    private readonly settings: CascadeSettings,
    private readonly partons: Partons,
    private readonly flight: Flight,
    private readonly reactions: Reactions,
    private readonly recorder: Recorder,
  ) {
    const { size, x } = partons;
    this.period = periodOf(settings.shape);
    this.approach = new Approach(this.period);
    this.neighbours = new Neighbours(partons, this.period);
    this.since = Float64Array.from({ length: size }, (_, k) => x[4 * k]);
    [this.turns, this.partners, this.bounces] = [
      new Int32Array(size),
      new Int32Array(size).fill(-1),
      new Float64Array(size),
    ];
  }

  run(start: number): void {
    const { partons, flight, neighbours, queue, settings } = this;
    for (let now = start; now < settings.lastClock && partons.size > 1; now = this.end) {
      for (let k = 0; k < partons.size; k++) if (partons.id[k] !== 0) flight.advance(partons, k, now);
      const range = this.measure();
      if (!(range > 0)) return;
      const spell = Math.min(
        Math.max(range / 2, neighbours.spacing(now) / 3),
        this.period / 8 || Infinity,
        settings.step ?? Infinity,
      );
      this.end = Math.min(
        now + spell,
        settings.surface === 't' ? (settings.times.find((time) => time > now) as number) : settings.lastClock,
      );
      neighbours.fill(now, this.end + RANGES * range, RANGES * range + 2 * spell);
      this.expose(now);
      for (const k of neighbours.members) this.foresee(k);
      for (const k of neighbours.members) this.seek(k, k);
      for (let next = queue.pop(); next; next = queue.pop()) this.meet(next);
    }
  }

  /** Sets the screening masses of a box, and returns the longest range of a collision. */
  private measure(): number {
    const { medium, settings } = this;
    const { shape, testParticles, flavours, model } = settings;
    const { p, id, size } = this.partons;
    medium.reset(0, shape.kind === 'box' ? testParticles * shape.size ** 3 : 1, 1);
    for (let k = 0; k < size && model.kind === 'pqcd'; k++) {
      if (id[k] === 0) continue;
      medium[id[k] === GLUON ? 'gluonSum' : 'quarkSum'] += 1 / p[4 * k];
      medium.partons++;
      medium.energy += p[4 * k];
      medium.hardest = Math.max(medium.hardest, p[4 * k]);
    }
    [medium.debye, medium.quarkMass] = screening(
      medium.gluonSum / medium.volume,
      medium.quarkSum / medium.volume,
      flavours,
    );
    this.reactions.bound(medium);
    this.range2 = medium.pairBound / (Math.PI * testParticles);
    return Math.sqrt(this.range2);
  }

  private expose(now: number): void {
    const { x, id } = this.partons;
    for (const k of this.neighbours.members)
      if (this.recorder.enterSlab((now + this.end) / 2, x[4 * k + 3]) && this.recorder.isNearAxis(x, 4 * k))
        this.recorder.expose(
          Number(id[k] === GLUON),
          Number(id[k] !== GLUON),
          Math.max(0, this.end - Math.max(now, this.settings.shape.kind === 'box' ? now : x[4 * k])) * this.pace(k),
          0,
        );
  }

  /** In an expansion, proper time over t. */
  private pace(k: number): number {
    const { x } = this.partons;
    return this.settings.shape.kind === 'tube' ? Math.sqrt(1 - (x[4 * k + 3] / x[4 * k]) ** 2) : 1;
  }

  private foresee(i: number): void {
    const { x, p } = this.partons;
    const ti = x[4 * i] + this.flight.vessel.toWall(x, p, 4 * i) + OVERSHOOT;
    this.bounces[i] = ti;
    if (ti < this.end) this.queue.push({ i, j: -1, ti, tj: 0, square: 0, turns: this.turns[i] }, ti);
  }

  /** Queues the collisions of a parton with those of a lower index than `below`: eqs. (A1) to (A3). */
  private seek(i: number, below: number): void {
    const { neighbours, since, approach, turns } = this;
    const { x, p, id } = this.partons;
    const count = neighbours.around(i, below);
    for (let k = 0; k < count; k++) {
      const j = neighbours.found[k];
      if (!approach.isWithin(x, p, 4 * i, 4 * j, this.range2)) continue;
      if (j === i || id[j] === 0 || (this.partners[i] === j && this.partners[j] === i)) continue;
      const { first: ti, second: tj, square } = approach;
      const order = approach.order(this.settings.ordering);
      if (
        order < this.end &&
        Math.min(ti, tj) > Math.max(since[i], since[j]) &&
        ti < this.bounces[i] &&
        tj < this.bounces[j]
      )
        this.queue.push({ i, j, ti, tj, square, turns: turns[i] + turns[j] }, order);
    }
  }

  private meet({ i, j, ti, tj, square, turns }: Encounter): void {
    const { partons, reactions, recorder } = this;
    const { x, p, id } = partons;
    if (turns !== this.turns[i] + (j < 0 ? 0 : this.turns[j]) || id[i] === 0 || id[j] === 0) return;
    if (j < 0) {
      if (this.carry(i, ti)) this.turn(i, -1);
    } else if (
      this.flight.lasts(partons, i, ti) &&
      this.flight.lasts(partons, j, tj) &&
      this.carry(i, ti) &&
      this.carry(j, tj)
    ) {
      // πb² is even below the bound, so it serves as the threshold.
      const area = Math.PI * this.settings.testParticles * Math.max(0, square);
      const channel = reactions.pair(partons, i, j, 2 * dot(p, 4 * i, p, 4 * j), area, this.medium);
      if (channel === NONE) return;
      [id[i], id[j]] = reactions.ids;
      p.set(reactions.frame.out.subarray(0, 4), 4 * i);
      p.set(reactions.frame.out.subarray(4, 8), 4 * j);
      recorder.isWatching = recorder.enterSlab(Math.min(ti, tj), x[4 * i + 3]) && recorder.isNearAxis(x, 4 * i);
      recorder.collision(channel, reactions);
      this.turn(i, j);
      this.turn(j, i);
      this.seek(j, partons.size);
    } else return;
    if (id[i] !== 0) this.seek(i, partons.size);
  }

  /** Whether the parton is still there at that time, which with the mean ordering can be just past. */
  private carry(k: number, time: number): boolean {
    const { x, p, id } = this.partons;
    if (time < x[4 * k]) moveFreely(x, p, 4 * k, time - x[4 * k]);
    else this.flight.advance(this.partons, k, time);
    return id[k] !== 0;
  }

  private turn(k: number, partner: number): void {
    this.since[k] = this.partons.x[4 * k];
    this.turns[k]++;
    this.partners[k] = partner;
    this.foresee(k);
  }
}
