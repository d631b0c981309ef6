/** One point of one FKS region: its Born-like terms, its real emissions and their counter-events, as one group of rows. */
import { GLUON, PB_GEV2 } from '../../core/constants.js';
import type { Counters } from '../../core/counters.js';
import type { RandomStream } from '../../core/random/stream.js';
import { reportTrials } from '../hard/integrand.js';
import type { Sector } from '../hard/setup.js';
import { copy } from '../observables/four-vectors.js';
import { createCoupling } from '../pdf/coupling.js';
import { GridPdf } from '../pdf/grid-pdf.js';
import { dimensions } from '../phase-space/channel.js';
import { Multichannel } from '../phase-space/multichannel.js';
import { applyGrid } from '../phase-space/vegas.js';
import { Configuration, Densities } from './configuration.js';
import type { EventGroups } from './event-groups.js';
import { factorisationSlope, integratedTerms } from './integrated.js';
import { RealMap } from './real-map.js';
import { EMISSION_DIMENSIONS, type NloSetup } from './setup.js';
import { casimir, gamma, kernel, kernelSlope } from './splittings.js';
import { type RealChannel, type Region, Subtraction } from './subtraction.js';
import { builtInVirtual, type Virtual } from './virtuals.js';

/**
 * Below this ξ (1 − y), rounding in the emission's propagator is larger than what the counter-events leave of it, and they are
 * left out together.
 */
const LEAST_VIRTUALITY = 1e-10;
/** Flavours are drawn evenly this often, since a real emission can be large where the Born's densities are not. */
const EVEN_SHARE = 0.15;

interface GroupState {
  readonly channels: Multichannel;
  readonly regions: readonly Region[];
  readonly virtuals: readonly (Virtual | undefined)[];
  /** How many regions share the terms at Born kinematics. */
  readonly sharing: number;
}

export class NloIntegrand {
  /** The VEGAS bins of the last trial. */
  readonly bins: Uint8Array;
  private readonly uniforms: Float64Array;
  private readonly groups: (GroupState | undefined)[];
  private readonly map: RealMap;
  private readonly subtraction: Subtraction;
  private readonly pdf: GridPdf | undefined;
  private readonly born: Configuration;
  private readonly real: Configuration;
  /** By beam: at the Born's x and μF; at the real x and that μF; at the real x and μF. */
  private readonly atBorn: readonly Densities[];
  private readonly shifted: readonly Densities[];
  private readonly atReal: readonly Densities[];
  private readonly has: Record<NloSetup['settings']['parts'][number], number>;
  private readonly weights: number[] = [];
  // Of the trial: the channel drawn from each set, with one over its probability; ξ/ξmax; and the measures of the Born,
  // of that with dt, and of the subtracted emission.
  private readonly drawn: RealChannel[] = [];
  private readonly boosts: number[] = [];
  private boost = 0.5;
  private share = 0.5;
  private bornMeasure = 0.5;
  private lineMeasure = 0.5;
  private realMeasure = 0.5;
  private singular = 0;

  constructor(
    private readonly setup: NloSetup,
    private readonly record: EventGroups,
  ) {
    const { landscape } = setup.groups[0];
    const coupling = createCoupling(setup.coupling);
    this.uniforms = new Float64Array(dimensions(landscape) + EMISSION_DIMENSIONS);
    this.bins = new Uint8Array(this.uniforms.length);
    this.groups = setup.groups.map(() => undefined);
    this.map = new RealMap(landscape.masses.length);
    this.subtraction = new Subtraction(setup, this.map);
    this.pdf = setup.pdf && new GridPdf(setup.pdf);
    this.born = new Configuration(setup, this.map.bornLab, coupling);
    this.real = new Configuration(setup, this.map.realLab, coupling);
    [this.atBorn, this.shifted, this.atReal] = [0, 1, 2].map(() =>
      setup.collision.map(({ id, isHadron }) => new Densities(isHadron ? this.pdf : undefined, id)),
    );
    const has = (part: (typeof setup.settings.parts)[number]): number => Number(setup.settings.parts.includes(part));
    this.has = { born: has('born'), virtual: has('virtual'), integrated: has('integrated'), real: has('real') };
  }

  /** One trial, with its weights multiplied by `factor`. True if it leaves rows in the record's open event. */
  attempt({ group, orbit, grid, shares }: Sector, factor: number, random: RandomStream): boolean {
    const { uniforms, map, born, real, record } = this;
    const state = this.groups[group] ?? this.openGroup(group);
    const { point } = state.channels;
    const leg = this.setup.legs[group];
    for (let d = 0; d < uniforms.length; d++) uniforms[d] = random.next();
    const jacobian = applyGrid(grid, uniforms, this.bins, 0);
    if (!state.channels.draw(orbit, uniforms)) return false;
    for (let k = 0; 4 * k < map.bornLab.length; k++) copy(point.p, 4 << k, map.bornLab, 4 * k);
    const r = uniforms[uniforms.length - 3];
    const v = uniforms[uniforms.length - 2];
    this.share = r * r;
    map.aim(leg, leg === 0 ? point.x1 : point.x2, 2 * Math.PI * uniforms[uniforms.length - 1]);
    map.emit(this.share, 2 * v * v * (3 - 2 * v));
    const isResolved = this.has.real === 1 && map.xi * map.angle > LEAST_VIRTUALITY;
    born.judge(group);
    real.passes = isResolved && real.judge(group);
    if (!born.passes && !real.passes) return false;

    this.lookUp(point.x1, point.x2);
    const flavour = this.drawFlavours(group, state.regions, random);
    const measure = PB_GEV2 * factor * jacobian * state.channels.weight(orbit, shares) * this.boost;
    const region = state.regions[flavour];
    this.drawChannels(region, random);
    this.bornMeasure = measure / (2 * map.s);
    this.lineMeasure = this.bornMeasure * 2 * r;
    this.realMeasure = isResolved
      ? (measure * 2 * r * 12 * v * (1 - v) * 2 * Math.PI) / (2 * (4 * Math.PI) ** 3 * map.angle)
      : 0;
    if (real.passes) this.addEmissions(region);
    if (born.passes) this.addBornRow(region, state.virtuals[flavour], state.sharing);
    if (Number.isFinite(record.total)) return record.hasRows;
    record.discard();
    this.singular++;
    return false;
  }

  /** Hands over what has been counted since the last call. */
  report(counters: Counters): void {
    reportTrials(counters, this.singular, this.pdf);
    this.singular = 0;
  }

  private lookUp(x1: number, x2: number): void {
    const { born, real, map } = this;
    const scale = born.passes ? born.muf : real.muf;
    for (let beam = 0; beam < 2; beam++) {
      const x = beam === 0 ? x1 : x2;
      const grown = beam === map.leg ? x / (1 - map.rest) : x;
      this.atBorn[beam].lookUp(x, scale);
      if (beam === map.leg) this.shifted[beam].lookUp(grown, scale);
      if (real.passes) this.atReal[beam].lookUp(grown, real.muf);
    }
  }

  /** Draws one of the first `size` weights, and leaves one over its probability in `boost`. */
  private choose(size: number, random: RandomStream): number {
    const { weights } = this;
    this.boost = 1;
    if (size === 1) return 0;
    let total = 0;
    for (let k = 0; k < size; k++) total += weights[k];
    const [even, slope] = total > 0 ? [EVEN_SHARE / size, (1 - EVEN_SHARE) / total] : [1 / size, 0];
    let chosen = 0;
    for (let rest = random.next(); chosen < size - 1; chosen++) {
      rest -= even + slope * weights[chosen];
      if (rest < 0) break;
    }
    this.boost = 1 / (even + slope * weights[chosen]);
    return chosen;
  }

  private drawFlavours(group: number, regions: readonly Region[], random: RandomStream): number {
    const { atBorn, weights } = this;
    const { flavours } = this.setup.groups[group];
    for (let k = 0; k < regions.length; k++)
      weights[k] =
        flavours[k].factor * Math.abs(atBorn[0].of(regions[k].particles[0]) * atBorn[1].of(regions[k].particles[1]));
    return this.choose(regions.length, random);
  }

  private drawChannels({ channels }: Region, random: RandomStream): void {
    const { leg } = this.map;
    for (let set = 0; set < channels.length; set++) {
      const own = channels[set];
      for (let k = 0; k < own.length; k++)
        this.weights[k] = leg < 2 ? Math.abs(this.shifted[leg].of(own[k].particles[leg])) : 1;
      this.drawn[set] = own[this.choose(own.length, random)];
      this.boosts[set] = this.boost;
    }
  }

  private addEmissions({ channels, process }: Region): void {
    const { record, real, atReal } = this;
    for (let set = 0; set < channels.length; set++) {
      const channel = this.drawn[set];
      const value = (this.realMeasure * this.boosts[set] * this.subtraction.real(channel)) / this.share;
      record.addTerm(real, channel.particles, atReal[0], atReal[1], this.setup.process.qcd + 1, value, 0, 0);
      record.endRow(real, channel.particles, process);
    }
  }

  /** The Born, the virtual at Q = μR, the integrated terms and the counter-events all have the same momenta. */
  private addBornRow(region: Region, virtual: Virtual | undefined, sharing: number): void {
    const { record, born, atBorn, shifted, map, subtraction, setup, has, share } = this;
    const { settings, process, flavours } = setup;
    const { particles } = region;
    const { leg, rest, xi, xiMax } = map;
    const square = region.born(map.born);
    const own = (this.bornMeasure * square) / sharing;
    const unit = own / (2 * Math.PI);
    const line = (has.integrated * this.lineMeasure * square) / (2 * Math.PI);
    const delta = leg < 2 ? settings.delta_i : settings.delta_o;
    const collinear = map.angle < delta ? this.realMeasure : 0;
    const logRange = Math.log(xiMax / settings.xi_cut);
    // The degenerate terms of an incoming leg, eqs. (4.41) and (4.42), have this logarithm; it falls with ln μF².
    const log = Math.log((map.s * delta * xi * xi) / (2 * born.muf * born.muf));

    let cF = has.integrated * unit * factorisationSlope(region, setup);
    let c0 = 2 * cF * Math.log(born.muf / born.mur);
    if (has.integrated) c0 += unit * integratedTerms(region, map, setup, born.mur);
    if (has.virtual && virtual) c0 += unit * virtual(map.born, born.mur);
    if (this.realMeasure !== 0)
      c0 +=
        (logRange - 1 / share) *
        square *
        (this.realMeasure * subtraction.soft(region) - collinear * subtraction.softCollinear(region));
    if (leg < 2) {
      const colour = 2 * casimir(particles[leg]) * line;
      c0 += colour * (-log / share + logRange * (log + Math.log((xiMax * settings.xi_cut) / (xi * xi))));
      cF += colour * (1 / share - logRange);
    }
    const correlation = collinear === 0 ? 0 : subtraction.spinCorrelation(region, square);
    for (let set = 0; set < region.channels.length; set++) {
      const channel = this.drawn[set];
      if (channel.kind === 'regular') continue;
      const boost = this.boosts[set] / share;
      const counter = -boost * collinear * subtraction.collinear(region, channel, square, correlation);
      if (leg > 1) {
        c0 += counter;
        continue;
      }
      const factor = (boost * line) / (1 - rest);
      const splitting = factor * kernel(channel.kind, particles[leg], rest);
      const remnant = splitting * (log - Math.log(1 - rest)) - factor * kernelSlope(channel.kind, particles[leg], rest);
      record.addTerm(
        born,
        channel.particles,
        (leg === 0 ? shifted : atBorn)[0],
        (leg === 1 ? shifted : atBorn)[1],
        process.qcd + 1,
        counter + remnant,
        0,
        -splitting,
      );
    }
    record.addTerm(
      born,
      particles,
      atBorn[0],
      atBorn[1],
      process.qcd + 1,
      c0,
      has.virtual * unit * process.qcd * gamma(GLUON, flavours),
      cF,
    );
    record.addTerm(born, particles, atBorn[0], atBorn[1], process.qcd, has.born * own, 0, 0);
    record.endRow(born, particles, region.process);
  }

  private openGroup(group: number): GroupState {
    const { groups, process, settings } = this.setup;
    const regions = this.subtraction.regions(group);
    const state = {
      channels: new Multichannel(groups[group].landscape, groups[group].orbits),
      regions,
      virtuals: regions.map(({ particles }) =>
        settings.virtual === 'zero' ? undefined : builtInVirtual(particles, process.model),
      ),
      sharing: regions[0].coloured.length,
    };
    this.groups[group] = state;
    return state;
  }
}
