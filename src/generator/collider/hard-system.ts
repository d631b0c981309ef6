/**
 * The outgoing particles of the hard process in light-cone terms, p = a n₀ + b n₁ + kx e₀ + ky e₁, so that p² = a b s − kT².
 * With two hadrons, n₀ and n₁ are the beams. With one, n₀ is the hadron and n₁ = q + x_Bj n₀, as in the Breit frame, where q is
 * what the other beam gives up; its scattered lepton is no part of the system, and is never moved.
 */
import { InputError } from '../../core/errors.js';
import { STATUS } from '../../core/event-batch.js';
import { grown } from '../../core/particle-list.js';
import { isHadron, isLepton } from '../model/particles.js';
import { dot } from '../observables/four-vectors.js';
import type { EventState } from './event-state.js';

const [N0, N1, E0, E1, SCRATCH, TRANSFER] = [0, 4, 8, 12, 16, 20];

export class HardSystem {
  /** 2 n₀·n₁ in GeV². */
  s = 0.5;
  /** The beam along n₀: 0 or 1. */
  main = 0;
  hasTwoHadrons = true;
  /** The shares of n₀ that the hadronic final state has. Of n₁ it has all. */
  room = 0.5;
  /** The final particles, by their index in the list, with (a, b, kx, ky) of each. */
  size = 0;
  members = new Int32Array(0);
  parts = new Float64Array(0);
  /** Their sum. */
  a = 0.5;
  b = 0.5;
  kx = 0.5;
  ky = 0.5;
  private readonly vectors = new Float64Array(24);

  constructor(private readonly event: EventState) {}

  get mass2(): number {
    return this.a * this.b * this.s - this.kx * this.kx - this.ky * this.ky;
  }

  load(): void {
    const { event, vectors } = this;
    const { list, first, incoming } = event;
    this.main = Number(!isHadron(list.id[first]));
    this.hasTwoHadrons = isHadron(list.id[first]) && isHadron(list.id[first + 1]);
    this.read(first + this.main, N0);
    let kept = -1;
    if (this.hasTwoHadrons) {
      this.read(first + 1, N1);
      vectors.fill(0, E0, SCRATCH);
      vectors[E0 + 1] = vectors[E1 + 2] = 1;
      this.room = 1;
    } else {
      const other = incoming[1 - this.main];
      for (let k = list.size - 1; k >= first && isLepton(list.id[other]); k--)
        if (
          list.status[k] === STATUS.final &&
          event.system[k] < 0 &&
          isLepton(list.id[k]) &&
          list.id[k] * list.id[other] > 0 &&
          (Math.abs(list.id[k]) + 1) >> 1 === (Math.abs(list.id[other]) + 1) >> 1
        )
          kept = k;
      this.scatteringFrame(other, kept);
    }
    this.s = 2 * dot(vectors, N0, vectors, N1);
    if (
      !(this.s > 0) ||
      Math.abs(vectors[N0 + 3]) !== vectors[N0] ||
      (this.hasTwoHadrons && Math.abs(vectors[N1 + 3]) !== vectors[N1])
    )
      throw new InputError('ladders need massless hadron beams along the z axis, which collide with something.');
    this.size = 0;
    for (let k = first; k < list.size; k++) if (list.status[k] === STATUS.final && k !== kept) this.include(k);
    this.total();
  }

  /** Takes out the kT that a text file's rounding has left the system with. */
  level(): void {
    this.shear(-this.kx, -this.ky, 1);
  }

  /** The share of its beam's light-cone momentum that the incoming parton of a hadron has. */
  fraction(beam: number): number {
    const { list, first, incoming } = this.event;
    return (list.e[incoming[beam]] + Math.abs(list.pz[incoming[beam]])) / (2 * list.e[first + beam]);
  }

  /** Adds a particle by its light-cone parts. */
  append(k: number, a: number, b: number, kx: number, ky: number): void {
    if (this.size === this.members.length)
      [this.members, this.parts] = [grown(this.members, 2 * this.size + 16), grown(this.parts, 8 * this.size + 64)];
    const at = 4 * this.size;
    this.members[this.size++] = k;
    this.parts[at] = a;
    this.parts[at + 1] = b;
    this.parts[at + 2] = kx;
    this.parts[at + 3] = ky;
  }

  total(): void {
    const { parts } = this;
    this.a = this.b = this.kx = this.ky = 0;
    for (let at = 0; at < 4 * this.size; at += 4) {
      this.a += parts[at];
      this.b += parts[at + 1];
      this.kx += parts[at + 2];
      this.ky += parts[at + 3];
    }
  }

  /** Adds to the system's kT by a boost across the beams that keeps its rapidity, so that its rest frame is that of Collins and Soper. */
  kick(kx: number, ky: number): void {
    const { parts, a, b } = this;
    const mass2 = a * b * this.s;
    const mass = Math.sqrt(mass2);
    const energy = Math.sqrt(mass2 + kx * kx + ky * ky);
    for (let at = 0; at < 4 * this.size; at += 4) {
      const rest = (mass / 2) * (parts[at] / a + parts[at + 1] / b);
      const boosted = (energy * rest + kx * parts[at + 2] + ky * parts[at + 3]) / mass;
      const push = (rest + boosted) / (energy + mass);
      parts[at] += (a * (boosted - rest)) / mass;
      parts[at + 1] += (b * (boosted - rest)) / mass;
      parts[at + 2] += push * kx;
      parts[at + 3] += push * ky;
    }
    this.total();
  }

  /** Adds to the system's kT by a boost that keeps every b, and then boosts it along n₁ so that its b is multiplied by `factor`. */
  shear(kx: number, ky: number, factor: number): void {
    const { parts, s } = this;
    const [ux, uy] = [kx / this.b, ky / this.b];
    for (let at = 0; at < 4 * this.size; at += 4) {
      const b = parts[at + 1];
      parts[at] = (parts[at] + (2 * (ux * parts[at + 2] + uy * parts[at + 3]) + b * (ux * ux + uy * uy)) / s) / factor;
      parts[at + 1] = b * factor;
      parts[at + 2] += b * ux;
      parts[at + 3] += b * uy;
    }
    this.total();
  }

  /** Writes the members' momenta back. */
  store(): void {
    const { parts, members } = this;
    for (let n = 0; n < this.size; n++)
      this.place(members[n], parts[4 * n], parts[4 * n + 1], parts[4 * n + 2], parts[4 * n + 3]);
  }

  /** Gives a particle of the list the momentum with these parts. */
  place(k: number, a: number, b: number, kx: number, ky: number): void {
    const { vectors: v } = this;
    const { list } = this.event;
    list.e[k] = a * v[N0] + b * v[N1] + kx * v[E0] + ky * v[E1];
    list.px[k] = a * v[N0 + 1] + b * v[N1 + 1] + kx * v[E0 + 1] + ky * v[E1 + 1];
    list.py[k] = a * v[N0 + 2] + b * v[N1 + 2] + kx * v[E0 + 2] + ky * v[E1 + 2];
    list.pz[k] = a * v[N0 + 3] + b * v[N1 + 3] + kx * v[E0 + 3] + ky * v[E1 + 3];
  }

  private read(k: number, at: number): void {
    const { list } = this.event;
    this.vectors[at] = list.e[k];
    this.vectors[at + 1] = list.px[k];
    this.vectors[at + 2] = list.py[k];
    this.vectors[at + 3] = list.pz[k];
  }

  /** The smaller of a and b is taken from the mass shell, which mends a text file's rounding too. */
  private include(k: number): void {
    const { vectors, s } = this;
    this.read(k, SCRATCH);
    const kx = -dot(vectors, SCRATCH, vectors, E0);
    const ky = -dot(vectors, SCRATCH, vectors, E1);
    const a = (2 * dot(vectors, SCRATCH, vectors, N1)) / s;
    const b = (2 * dot(vectors, SCRATCH, vectors, N0)) / s;
    const product = (this.event.list.m[k] ** 2 + kx * kx + ky * ky) / s;
    if (a > b) this.append(k, a, product / a, kx, ky);
    else this.append(k, product / b, b, kx, ky);
  }

  private scatteringFrame(incoming: number, scattered: number): void {
    const { vectors } = this;
    this.read(incoming, TRANSFER);
    if (scattered >= 0) this.read(scattered, SCRATCH);
    for (let mu = 0; mu < 4 && scattered >= 0; mu++) vectors[TRANSFER + mu] -= vectors[SCRATCH + mu];
    const overlap = dot(vectors, N0, vectors, TRANSFER);
    const bjorken = -dot(vectors, TRANSFER, vectors, TRANSFER) / (2 * overlap);
    this.room = 1 - bjorken;
    for (let mu = 0; mu < 4; mu++) {
      vectors[N1 + mu] = vectors[TRANSFER + mu] + bjorken * vectors[N0 + mu];
      // The axes x and y, with as much of n₀ as puts them across n₁ too.
      vectors[E0 + mu] = Number(mu === 1) + (vectors[TRANSFER + 1] / overlap) * vectors[N0 + mu];
      vectors[E1 + mu] = Number(mu === 2) + (vectors[TRANSFER + 2] / overlap) * vectors[N0 + mu];
    }
  }
}
