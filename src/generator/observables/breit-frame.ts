import { dot } from './four-vectors.js';

/**
 * The rest frame of 2xP + q in lepton-hadron scattering. The hadron moves along +z, q is (0, 0, 0, −Q), and the leptons lie in
 * the xz plane with px > 0.
 */
export class BreitFrame {
  /** Q in GeV. */
  scale = 0.5;
  /** The frame's unit vectors t, x, y and z in the laboratory. */
  private readonly axes = new Float64Array(16);

  /** `beams` holds both four-momenta, of which number `hadron` is the hadron's. */
  aim(beams: Float64Array, hadron: number, q: Float64Array): void {
    const { axes } = this;
    const lepton = 4 - 4 * hadron;
    const q2 = -dot(q, 0, q, 0);
    const twiceX = q2 / dot(beams, 4 * hadron, q, 0);
    this.scale = Math.sqrt(q2);
    for (let mu = 0; mu < 4; mu++) {
      axes[mu] = twiceX * beams[4 * hadron + mu] + q[mu];
      axes[12 + mu] = -q[mu] / this.scale;
    }
    this.normalise(0);
    const alongT = dot(beams, lepton, axes, 0);
    const alongZ = dot(beams, lepton, axes, 12);
    for (let mu = 0; mu < 4; mu++) axes[4 + mu] = beams[lepton + mu] - alongT * axes[mu] + alongZ * axes[12 + mu];
    this.normalise(4);
    axes[8] = this.minor(1, 2, 3);
    axes[9] = this.minor(0, 2, 3);
    axes[10] = -this.minor(0, 1, 3);
    axes[11] = this.minor(0, 1, 2);
    for (let mu = 8; mu < 12; mu++) axes[mu] = -axes[mu];
  }

  /** Takes the momentum at `at` from the laboratory into this frame. */
  enter(p: Float64Array, at: number): void {
    const { axes } = this;
    const e = dot(p, at, axes, 0);
    const x = -dot(p, at, axes, 4);
    const y = -dot(p, at, axes, 8);
    p[at + 3] = -dot(p, at, axes, 12);
    p[at] = e;
    p[at + 1] = x;
    p[at + 2] = y;
  }

  /** And back. */
  leave(p: Float64Array, at: number): void {
    const { axes } = this;
    const e = p[at];
    const x = p[at + 1];
    const y = p[at + 2];
    const z = p[at + 3];
    for (let mu = 0; mu < 4; mu++) p[at + mu] = e * axes[mu] + x * axes[4 + mu] + y * axes[8 + mu] + z * axes[12 + mu];
  }

  private normalise(at: number): void {
    const length = Math.sqrt(Math.abs(dot(this.axes, at, this.axes, at)));
    for (let mu = 0; mu < 4; mu++) this.axes[at + mu] /= length;
  }

  /** The determinant of these components of t, x and z. */
  private minor(a: number, b: number, c: number): number {
    const v = this.axes;
    return (
      v[a] * (v[4 + b] * v[12 + c] - v[4 + c] * v[12 + b]) -
      v[b] * (v[4 + a] * v[12 + c] - v[4 + c] * v[12 + a]) +
      v[c] * (v[4 + a] * v[12 + b] - v[4 + b] * v[12 + a])
    );
  }
}
