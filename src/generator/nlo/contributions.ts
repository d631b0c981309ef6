/** The terms of one trial: Frederix et al., JHEP 10 (2009) 003, eqs. (4.4) to (4.14), (4.29) to (4.38), (4.41) and (4.42). */
import { GLUON, TWO_PI } from '../../core/constants.js';
import type { Square } from './amplitude-queue.js';
import { schemeEndPoint, schemeKernel } from './dis-scheme.js';
import { type EventGroups, PART } from './event-groups.js';
import { collinearRemnants, factorisationSlope, integratedEikonal } from './integrated.js';
import type { LoopQueue } from './loop-queue.js';
import type { Region, Regions } from './regions.js';
import type { NloSetup } from './setup.js';
import { casimir, gamma, kernel, kernelSlope } from './splittings.js';
import { Subtraction } from './subtraction.js';
import type { Trial } from './trial.js';

export class Contributions {
  private readonly subtraction: Subtraction;
  private readonly has: Record<'born' | 'virtual' | 'integrated', boolean>;

  constructor(
    private readonly setup: NloSetup,
    private readonly trial: Trial,
    private readonly regions: Regions,
    private readonly loops: LoopQueue | undefined,
    private readonly record: EventGroups,
  ) {
    const { parts } = setup.settings;
    this.subtraction = new Subtraction(setup.settings, trial.map);
    this.has = {
      born: parts.includes('born'),
      virtual: parts.includes('virtual'),
      integrated: parts.includes('integrated'),
    };
  }

  /** A row for each real process that was drawn. */
  addEmissions(region: Region): void {
    const { record, trial } = this;
    for (let set = 0; set < region.channels.length; set++) {
      const channel = trial.drawn[set];
      const factor = (trial.realMeasure * trial.boosts[set] * this.subtraction.real(region, channel)) / trial.share;
      const slot = this.regions.reals.ask(channel.square, trial.map.real);
      record.addTerm(PART.real, trial.real, channel.particles, trial.atReal, slot, factor);
      record.endRow(trial.real, channel.particles, region);
    }
  }

  /** The Born, the virtual at Q = μR, the integrated terms and the counter-events all have the same momenta. */
  addBornRow(region: Region, square: Square): void {
    const { record, trial, has, setup } = this;
    const { born, atBorn, map } = trial;
    const { particles } = region;
    const slot = this.regions.borns.ask(square, map.born);
    // Every coloured leg's region has its share of the terms that belong to none.
    const own = trial.bornMeasure / region.coloured.length;
    if (has.born) record.addTerm(PART.born, born, particles, atBorn, slot, own);
    if (has.virtual) {
      const term = record.addTerm(PART.virtual, born, particles, atBorn, slot, 0);
      record.setLogarithms(term, (own / TWO_PI) * setup.process.qcd * gamma(GLUON, setup.flavours), 0);
      if (this.loops) record.add(term, this.loops.ask(region, map.born, born.mur, slot), own / TWO_PI);
    }
    if (has.integrated) {
      const term = this.addIntegrated(region, slot, own / TWO_PI);
      if (map.leg < 2) this.addDegenerate(region, slot, term, own / TWO_PI);
    }
    if (trial.realMeasure !== 0) this.addCounterEvents(region, slot);
    record.endRow(born, particles, region);
  }

  private addIntegrated(region: Region, slot: number, unit: number): number {
    const { record, setup } = this;
    const { born, atBorn, map } = this.trial;
    const logS = Math.log(map.s / (born.mur * born.mur));
    const soft = logS + 2 * Math.log(setup.settings.xi_cut);
    const slope = factorisationSlope(region, setup);
    const remnants = collinearRemnants(region, map, setup, logS) + 2 * slope * Math.log(born.muf / born.mur);
    const term = record.addTerm(PART.integrated, born, region.particles, atBorn, slot, unit * remnants);
    record.setLogarithms(term, 0, unit * slope);
    for (const { k, l, offset, factor } of region.links)
      record.add(term, slot + offset, unit * factor * integratedEikonal(map.born, region.masses, k, l, soft));
    return term;
  }

  /** What is left of the incoming leg's collinear singularity. The part at the Born's x joins `bornTerm`. */
  private addDegenerate(region: Region, slot: number, bornTerm: number, unit: number): void {
    const { record, trial, setup } = this;
    const { settings } = setup;
    const { born, map, share } = trial;
    const { leg, xi, xiMax } = map;
    const id = region.particles[leg];
    const line = trial.lineMeasure / TWO_PI;
    const logRange = Math.log(xiMax / settings.xi_cut);
    // It falls with ln μF².
    const log = Math.log((map.s * settings.delta_i * xi * xi) / (2 * born.muf * born.muf));
    const colour = 2 * casimir(id) * line;
    record.add(
      bornTerm,
      slot,
      colour * (-log / share + logRange * (log + Math.log((xiMax * settings.xi_cut) / (xi * xi)))),
    );
    record.setLogarithms(bornTerm, 0, unit * factorisationSlope(region, setup) + colour * (1 / share - logRange));
    for (let set = 0; set < region.channels.length; set++) {
      const { kind, particles } = trial.drawn[set];
      const measure = trial.boosts[set] * line;
      const factor = measure / (share * (1 - xi));
      const splitting = factor * kernel(kind, id, xi);
      const remnant = splitting * (log - Math.log(1 - xi)) - factor * kernelSlope(kind, id, xi);
      const term = record.addTerm(PART.integrated, born, particles, trial.shifted, slot, remnant);
      record.setLogarithms(term, 0, -splitting);
      if (settings.scheme !== 'dis') continue;
      record.add(term, slot, -factor * xi * schemeKernel(kind, id, xi, setup.flavours));
      const endPoint = -measure * xiMax * schemeEndPoint(kind, id, xi, xiMax);
      if (kind === 'quark') record.addTerm(PART.integrated, born, particles, trial.atBorn, slot, endPoint);
      else record.add(bornTerm, slot, endPoint);
    }
  }

  private addCounterEvents(region: Region, slot: number): void {
    const { record, trial, subtraction } = this;
    const { settings } = this.setup;
    const { born, map, share, realMeasure } = trial;
    const { links, polarised } = region;
    const { leg } = map;
    const soft = realMeasure * (Math.log(map.xiMax / settings.xi_cut) - 1 / share);
    const term = record.addTerm(PART['counter-event'], born, region.particles, trial.atBorn, slot, 0);
    subtraction.soft(region);
    for (let at = 0; at < links.length; at++)
      record.add(term, slot + links[at].offset, soft * links[at].factor * subtraction.eikonals[at]);
    if (region.masses[leg] > 0 || map.angle >= (leg < 2 ? settings.delta_i : settings.delta_o)) return;

    record.add(term, slot, -soft * subtraction.softCollinear(region));
    const across = polarised && this.regions.polarised[leg]?.ask(polarised, subtraction.acrossEmission());
    for (let set = 0; set < region.channels.length; set++) {
      const channel = trial.drawn[set];
      const factor = (-realMeasure * trial.boosts[set]) / share;
      const own =
        leg < 2 ? record.addTerm(PART['counter-event'], born, channel.particles, trial.shifted, slot, 0) : term;
      record.add(own, slot, factor * subtraction.collinear(region, channel));
      if (across !== undefined) record.add(own, across, factor * subtraction.azimuthal(region, channel));
    }
  }
}
