import { Z_BOSON } from '../../core/constants.js';
import type { Card } from '../card/card.js';
import { MASS, ORDERS, QCD, SMINPUTS } from './blocks.js';

export interface QcdSettings {
  /** 1 at leading order, 2 at the next. */
  readonly loops: number;
  readonly alphaS: number;
  /** Where `alphaS` is given, in GeV. */
  readonly referenceScale: number;
  /** The flavours below the first threshold. */
  readonly lightFlavours: number;
  /** Rising pole masses in GeV. Each adds a flavour. */
  readonly thresholds: readonly number[];
  /** μR²/μF² in evolution. */
  readonly scaleRatio: number;
}

export function readQcd(card: Card): QcdSettings {
  const block = card.read(QCD);
  const [alphaS, referenceScale] = block.alpha_s ?? [
    card.read(SMINPUTS)[3],
    card.read(MASS)[Z_BOSON] ?? card.read(SMINPUTS)[4],
  ];
  const { flavours } = block;
  return {
    loops: 1 + ORDERS.indexOf(block.order),
    alphaS,
    referenceScale,
    lightFlavours: flavours === 'variable' ? 3 : flavours,
    thresholds: flavours === 'variable' ? block.masses : [],
    scaleRatio: block.mur2_over_muf2,
  };
}

/** Scales this close count as equal, so that √2 and 1.41421356 are the same threshold. */
export const SAME_SCALE = 1e-6;

/** Beyond this, a series in α_s means nothing. */
export const MAX_ALPHA_S = 3;

/** Active flavours at a scale. One on a threshold counts as below it. */
export function activeFlavours(qcd: QcdSettings, scale: number): number {
  let flavours = qcd.lightFlavours;
  for (const mass of qcd.thresholds) if (scale > mass * (1 + SAME_SCALE)) flavours++;
  return flavours;
}

/** Coefficients of da/d ln μ² = −β₀a² − β₁a³, with a = α_s/4π. */
export function beta0(flavours: number): number {
  return 11 - (2 * flavours) / 3;
}

export function beta1(flavours: number): number {
  return 102 - (38 * flavours) / 3;
}

/** The exact solution of the renormalisation group equation, cut at one or two loops. It is NaN past the Landau pole. */
export class RunningCoupling {
  /** For each number of flavours, one known point: ln μ² and 1/a. */
  private readonly anchors: (readonly [logScale: number, inverse: number])[] = [];

  constructor(readonly qcd: QcdSettings) {
    const { lightFlavours, thresholds, scaleRatio } = qcd;
    const start = activeFlavours(qcd, qcd.referenceScale);
    this.anchors[start] = [2 * Math.log(qcd.referenceScale), (4 * Math.PI) / qcd.alphaS];
    // Flavours switch on at μF = m, so the coupling is matched at μR² = r m²: a′ = a + (2/3) ln(r) a², from two loops.
    const step = qcd.loops > 1 ? (2 / 3) * Math.log(scaleRatio) : 0;
    const matchingPoint = (below: number): number => Math.log(scaleRatio * thresholds[below - lightFlavours] ** 2);
    for (let below = start; below < lightFlavours + thresholds.length; below++) {
      const a = this.reduced(matchingPoint(below), below);
      this.anchors[below + 1] = [matchingPoint(below), 1 / (a + step * a * a)];
    }
    for (let below = start - 1; below >= lightFlavours; below--) {
      const above = this.reduced(matchingPoint(below), below + 1);
      this.anchors[below] = [matchingPoint(below), (1 + Math.sqrt(1 + 4 * step * above)) / (2 * above)];
    }
  }

  /** a = α_s/4π at ln μR², with a given number of flavours. */
  reduced(logScale: number, flavours: number): number {
    const anchor = this.anchors[flavours];
    const start = anchor[1];
    const b0 = beta0(flavours);
    const distance = b0 * (logScale - anchor[0]);
    if (this.qcd.loops === 1) return start + distance > 0 ? 1 / (start + distance) : Number.NaN;
    // u = 1/a solves u − b ln(u + b) = target. The left side is convex, so Newton's steps fall monotonically onto it.
    const b = beta1(flavours) / b0;
    const target = start - b * Math.log(start + b) + distance;
    if (!(target > -b * Math.log(b))) return Number.NaN;
    let u = start + 2 * Math.max(distance, 0);
    for (let step = 0; step < 100; step++) {
      const change = ((u - b * Math.log(u + b) - target) * (u + b)) / u;
      u -= change;
      if (Math.abs(change) < 1e-9 * u) break;
    }
    return 1 / u;
  }

  /** α_s at μR in GeV. */
  alphaS(scale: number): number {
    return 4 * Math.PI * this.reduced(2 * Math.log(scale), activeFlavours(this.qcd, scale));
  }
}
