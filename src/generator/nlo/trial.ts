import { range } from '../../core/collections.js';
import type { Group } from '../hard/setup.js';
import { isParton } from '../model/particles.js';
import { createCoupling } from '../pdf/coupling.js';
import { GridPdf } from '../pdf/grid-pdf.js';
import { Configuration } from './configuration.js';
import { Densities } from './densities.js';
import { RealMap } from './real-map.js';
import type { RealChannel } from './regions.js';
import type { NloSetup } from './setup.js';

export function mapOf({ flavours: [{ particles }], landscape }: Group): RealMap {
  return new RealMap(
    landscape.masses,
    range(particles.length).filter((leg) => leg > 1 && !isParton(particles[leg])),
  );
}

/** What has been drawn for one point of one region. */
export class Trial {
  readonly map: RealMap;
  readonly pdf: GridPdf | undefined;
  readonly born: Configuration;
  readonly real: Configuration;
  /** By beam: at the Born's x and μF; at the real x and that μF; at the real x and μF. */
  readonly atBorn: readonly Densities[];
  readonly shifted: Densities[];
  atReal: readonly Densities[];
  /** The channel drawn from each set, and one over its probability. */
  readonly drawn: RealChannel[] = [];
  readonly boosts = new Float64Array(2);
  /** ξ/ξmax; and the measures of the Born, of that with dt, and of the subtracted emission, which is zero if that is left out. */
  share = 0.5;
  bornMeasure = 0.5;
  lineMeasure = 0.5;
  realMeasure = 0.5;
  private readonly spare: readonly (readonly Densities[])[];

  constructor(setup: NloSetup) {
    const coupling = createCoupling(setup.coupling);
    this.map = mapOf(setup.groups[0]);
    this.pdf = setup.pdf && new GridPdf(setup.pdf);
    this.born = new Configuration(setup, this.map.bornLab, coupling);
    this.real = new Configuration(setup, this.map.realLab, coupling);
    [this.atBorn, ...this.spare] = range(3).map(() =>
      setup.collision.map(
        ({ id, isHadron }) => new Densities(isHadron ? this.pdf : undefined, id, setup.cuts.parton_x),
      ),
    );
    this.atReal = this.shifted = [...this.atBorn];
  }

  /** Finds the densities, for the Born's momentum fractions. */
  lookUp(x1: number, x2: number): void {
    const { born, real, map, atBorn, shifted, spare } = this;
    const scale = born.passes ? born.muf : real.muf;
    const hasOwnScale = real.passes && real.muf !== scale;
    this.atReal = hasOwnScale ? spare[1] : shifted;
    for (let beam = 0; beam < 2; beam++) {
      const x = beam === 0 ? x1 : x2;
      atBorn[beam].lookUp(x, scale);
      shifted[beam] = (beam === map.leg ? spare[0] : atBorn)[beam];
      if (beam === map.leg) shifted[beam].lookUp(x / (1 - map.rest), scale);
      if (hasOwnScale) this.atReal[beam].lookUp(shifted[beam].x, real.muf);
    }
  }
}
