import { activeFlavours, type QcdSettings, RunningCoupling } from '../model/running-coupling.js';

export interface CouplingSettings {
  readonly qcd: QcdSettings;
  /** In GeV. */
  readonly cutoff: number;
  readonly freeze: number;
  readonly varyAbove: number;
  /** On kT², for the nominal weight and then for each variation. */
  readonly factors: readonly number[];
}

const STEP = 0.01;
/** The envelope is constant over so many steps. */
const STAIR = 64;
const STAIR_WIDTH = STEP * STAIR;
/** The hardest emission that the tables reach. Above it the coupling stays as it is. */
const TOP_LEVEL = 50;
/** Variation weights stay tame if no acceptance comes near 1. */
const HEADROOM = 1.25;

/** a = α_s/2π against the level ln(kT²/cut-off²), under a staircase that bounds it for every weight. */
export class ShowerCoupling {
  /** For each factor. */
  private readonly tables: readonly Float64Array[];
  private readonly stairs: Float64Array;

  constructor({ qcd, cutoff, freeze, varyAbove, factors }: CouplingSettings) {
    const running = new RunningCoupling(qcd);
    const length = TOP_LEVEL / STEP + 2;
    this.tables = factors.map((factor) =>
      Float64Array.from({ length }, (_, k) => {
        const own = k * STEP < 2 * Math.log(varyAbove / cutoff) ? factors[0] : factor;
        const argument = Math.max(k * STEP + Math.log(own * cutoff * cutoff), 2 * Math.log(freeze));
        return 2 * running.reduced(argument, activeFlavours(qcd, Math.exp(argument / 2)));
      }),
    );
    const room = factors.length > 1 ? HEADROOM : 1;
    this.stairs = Float64Array.from(
      { length: Math.ceil(length / STAIR) },
      (_, stair) =>
        room *
        Math.max(...this.tables.map((table) => Math.max(...table.subarray(stair * STAIR, (stair + 1) * STAIR + 1)))),
    );
  }

  /**
   * The level at which the rate (origin − level) × envelope, integrated down from `top`, reaches `exponent`; or −1 if it
   * does not above the cut-off.
   */
  descend(top: number, origin: number, exponent: number): number {
    const { stairs } = this;
    let left = 2 * exponent;
    let square = (origin - top) * (origin - top);
    for (let stair = Math.min((top / STAIR_WIDTH) | 0, stairs.length - 1); stair >= 0; stair--) {
      const next = (origin - stair * STAIR_WIDTH) * (origin - stair * STAIR_WIDTH);
      const area = stairs[stair] * (next - square);
      if (left < area) return origin - Math.sqrt(square + left / stairs[stair]);
      left -= area;
      square = next;
    }
    return -1;
  }

  /** The coupling of a weight over the envelope. */
  share(weight: number, level: number): number {
    const table = this.tables[weight];
    const place = Math.min(level, TOP_LEVEL) / STEP;
    const knot = place | 0;
    return (table[knot] + (place - knot) * (table[knot + 1] - table[knot])) / this.stairs[(knot / STAIR) | 0];
  }
}
