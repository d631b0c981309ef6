/** From a Born point and (ξ, y, φ) to a real one: Frixione, Nason and Oleari, JHEP 11 (2007) 070, sections 5.1 and 5.2. */

import { copy } from '../observables/four-vectors.js';
import { SharedRecoil } from './shared-recoil.js';

/** Multiplies every E + pz by `factor`, and divides E − pz by it. */
function boostAlongZ(from: Float64Array, to: Float64Array, factor: number): void {
  const [cosh, sinh] = [(factor + 1 / factor) / 2, (factor - 1 / factor) / 2];
  for (let at = 0; at < from.length; at += 4) {
    to[at] = cosh * from[at] + sinh * from[at + 3];
    to[at + 1] = from[at + 1];
    to[at + 2] = from[at + 2];
    to[at + 3] = sinh * from[at] + cosh * from[at + 3];
  }
}

export class RealMap {
  /** (E, px, py, pz) of each leg, in the laboratory and in the partons' rest frame. The real parton comes last. */
  readonly bornLab: Float64Array;
  readonly born: Float64Array;
  readonly realLab: Float64Array;
  readonly real: Float64Array;
  /** Unit vectors (x, y, z): along the Born leg, across it at the azimuth φ, and across both. */
  readonly axes = new Float64Array(9);
  /** The Born's s in GeV², and the largest ξ. */
  s = 0.5;
  xiMax = 0.5;
  /** Of the last `emit`: ξ, 1 − z, 1 − y and the Jacobian J. */
  xi = 0.5;
  rest = 0.5;
  angle = 0.5;
  jacobian = 0.5;
  leg = 0;
  private toLab = 0.5;

  private readonly recoil: SharedRecoil;

  /** `masses` are those of the Born's legs, in GeV, and `colourless` are its final legs without colour. */
  constructor(
    public masses: readonly number[],
    colourless: readonly number[],
  ) {
    const legs = masses.length;
    this.recoil = new SharedRecoil(legs, colourless);
    [this.bornLab, this.born, this.realLab, this.real] = [legs, legs, legs + 1, legs + 1].map(
      (size) => new Float64Array(4 * size),
    );
  }

  /** Takes the Born point in `bornLab`. `x` is the momentum fraction of `leg`, if that is incoming. */
  aim(leg: number, x: number, azimuth: number): void {
    const { bornLab, born, axes } = this;
    this.leg = leg;
    this.s = 4 * bornLab[0] * bornLab[4];
    this.toLab = Math.sqrt(bornLab[0] / bornLab[4]);
    boostAlongZ(bornLab, born, 1 / this.toLab);
    setBeams(born, Math.sqrt(this.s) / 2, Math.sqrt(this.s) / 2);
    const at = 4 * leg;
    if (this.masses[leg] > 0) this.xiMax = 1 - this.recoil.aim(born, this.masses) ** 2 / this.s;
    else this.xiMax = leg < 2 ? 1 - x : Math.min(1, (2 * born[at]) / Math.sqrt(this.s));
    const across = Math.sqrt(born[at + 1] ** 2 + born[at + 2] ** 2);
    const length = Math.sqrt(across * across + born[at + 3] ** 2);
    const cosPhi = across > 0 ? born[at + 1] / across : 1;
    const sinPhi = across > 0 ? born[at + 2] / across : 0;
    const cosTheta = born[at + 3] / length;
    const sinTheta = across / length;
    const cos = Math.cos(azimuth);
    const sin = Math.sin(azimuth);
    axes[0] = sinTheta * cosPhi;
    axes[1] = sinTheta * sinPhi;
    axes[2] = cosTheta;
    axes[3] = cos * cosTheta * cosPhi - sin * sinPhi;
    axes[4] = cos * cosTheta * sinPhi + sin * cosPhi;
    axes[5] = -cos * sinTheta;
    axes[6] = -sin * cosTheta * cosPhi - cos * sinPhi;
    axes[7] = -sin * cosTheta * sinPhi + cos * cosPhi;
    axes[8] = sin * sinTheta;
  }

  /** ξ is `share` of its largest value, and `angle` is 1 − y. */
  emit(share: number, angle: number): void {
    const { leg, real, realLab, bornLab } = this;
    this.xi = share * this.xiMax;
    this.angle = angle;
    this.rest = leg < 2 ? this.xi : share;
    if (leg < 2) this.emitFromBeam();
    else if (this.masses[leg] > 0) this.emitFromMassive();
    else this.emitFromJet();
    const z = leg < 2 ? 1 - this.rest : 1;
    boostAlongZ(real, realLab, this.toLab * (leg === 0 ? 1 / Math.sqrt(z) : Math.sqrt(z)));
    setBeams(realLab, bornLab[0] / (leg === 0 ? z : 1), bornLab[4] / (leg === 1 ? z : 1));
  }

  /** Writes (E, along × n + across × e⊥) at `at`. */
  place(target: Float64Array, at: number, energy: number, along: number, across: number): void {
    target[at] = energy;
    for (let k = 0; k < 3; k++) target[at + 1 + k] = along * this.axes[k] + across * this.axes[3 + k];
  }

  private emitFromBeam(): void {
    this.jacobian = 1 / (1 - this.xi);
    this.recoilAgainstEmission(this.born, Math.sqrt(this.s * this.jacobian));
  }

  private emitFromMassive(): void {
    this.jacobian = this.recoil.shrink(this.born, Math.sqrt(this.s * (1 - this.xi)), this.real);
    this.recoilAgainstEmission(this.real, Math.sqrt(this.s));
  }

  /** Places the emission at the real energy `root`, and boosts the final state `resting` from its rest frame to what is left. */
  private recoilAgainstEmission(resting: Float64Array, root: number): void {
    const { real, xi, angle } = this;
    const mass = root * Math.sqrt(1 - xi);
    const energy = (xi * root) / 2;
    const last = this.born.length;
    setBeams(real, root / 2, root / 2);
    this.place(real, last, energy, energy * (1 - angle), energy * Math.sqrt(angle * (2 - angle)));
    for (let at = 8; at < last; at += 4) {
      const overlap =
        resting[at + 1] * real[last + 1] + resting[at + 2] * real[last + 2] + resting[at + 3] * real[last + 3];
      const before = resting[at];
      real[at] = ((root - energy) * before - overlap) / mass;
      const push = (before + real[at]) / (root - energy + mass);
      for (let k = 1; k < 4; k++) real[at + k] = resting[at + k] - push * real[last + k];
    }
  }

  private emitFromJet(): void {
    const { born, real, axes, xi, angle, leg } = this;
    const root = Math.sqrt(this.s);
    const z = 1 - this.rest;
    const shrink = 1 - (xi * angle) / 2;
    const emitted = (xi * root) / 2;
    const kept = (z * born[4 * leg]) / shrink;
    const length = Math.sqrt((emitted + kept) ** 2 - 2 * emitted * kept * angle);
    const across = (emitted * kept * Math.sqrt(angle * (2 - angle))) / length;
    const factor = (root - emitted - kept + length) / root;
    this.jacobian = z / (shrink * shrink);
    copy(born, 0, real, 0);
    copy(born, 4, real, 4);
    for (let at = 8; at < born.length; at += 4) {
      const along = born[at + 1] * axes[0] + born[at + 2] * axes[1] + born[at + 3] * axes[2];
      const plus = (born[at] + along) / factor;
      const minus = (born[at] - along) * factor;
      real[at] = (plus + minus) / 2;
      for (let k = 0; k < 3; k++) real[at + 1 + k] = born[at + 1 + k] + ((plus - minus) / 2 - along) * axes[k];
    }
    this.place(real, born.length, emitted, (emitted * (emitted + kept - angle * kept)) / length, across);
    this.place(real, 4 * leg, kept, (kept * (emitted + kept - angle * emitted)) / length, -across);
  }
}

function setBeams(p: Float64Array, first: number, second: number): void {
  p[1] = p[2] = p[5] = p[6] = 0;
  p[0] = p[3] = first;
  p[4] = second;
  p[7] = -second;
}
