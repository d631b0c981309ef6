/** Dresses the hadron beams of one event, and shares out the recoil so that four-momentum is exact. */
import { GLUON, HIGGS, PHOTON, W_BOSON, Z_BOSON } from '../../core/constants.js';
import { type Counters, count } from '../../core/counters.js';
import { InputError } from '../../core/errors.js';
import type { RandomStream } from '../../core/random/stream.js';
import type { TmdGrid } from '../../formats/tmdlib/grid.js';

import { TransverseMomenta } from '../branching/transverse-momenta.js';
import { FLAVOUR_SLOTS, flavourSlot } from '../model/flavour-slots.js';
import { antiparticle, isLepton, isParton, isQuark, particleName } from '../model/particles.js';
import { kallenRoot } from '../phase-space/kinematics.js';
import { BeamSide, type Emission, type Leg, unbranch } from './beam-side.js';
import { type EventState, PRODUCTION } from './event-state.js';
import { type EmissionSettings, HardEmission } from './hard-emission.js';
import { HardSystem } from './hard-system.js';
import { LadderDrawer } from './ladder-drawer.js';
import { type LadderModel, SMALLEST_X } from './ladder-model.js';
import { TmdKicks } from './tmd-kicks.js';

/** Plain data. It has ladders or a TMD grid. */
export interface DressingSettings {
  readonly ladders?: LadderModel;
  readonly tmd?: TmdGrid;
  readonly emission?: EmissionSettings;
  /** ⟨k₀²⟩ in GeV². */
  readonly intrinsic: number;
  /** In GeV: the least recorded pT of a gluon, the least varied one, and the quarks' masses by PDG code. */
  readonly leastPt: number;
  readonly varyAbove: number;
  readonly quarkMasses: readonly number[];
  readonly factors: readonly number[];
}

const MAX_DRAWS = 100;
const REDRAWN = '{} events left their remnants no room at first, and their ladders were drawn again.';
const BARE =
  '{} events lie so near the edge of phase space, or of what a ladder can reach, that a beam has only its remnant.';

export class Dressing {
  /** Each variation's weight over the nominal one. `run` multiplies them. */
  readonly ratios: Float64Array;
  private readonly hard: HardSystem;
  private readonly drawer: LadderDrawer | undefined;
  private readonly momenta: TransverseMomenta | undefined;
  private readonly kicks: TmdKicks | undefined;
  private readonly emission: HardEmission | undefined;
  // By side, of which 0 is the hadron along n₀:
  private readonly sides: readonly BeamSide[];
  private readonly legs: Leg[] = [0, 1].map(() => ({ id: 0, colour: 0, anticolour: 0, x: 0.5 }));
  private readonly beams = [0, 0];
  /** The factor on the light-cone momentum of each side, along its own beam. */
  private readonly boosts = new Float64Array(2);
  private readonly emitted: Emission = { id: 0, colour: 0, anticolour: 0 };
  private random!: RandomStream;
  private redrawn = 0;
  private bare = 0;

  constructor(
    private readonly settings: DressingSettings,
    private readonly event: EventState,
  ) {
    const { ladders, tmd, emission, factors, varyAbove, intrinsic } = settings;
    this.ratios = new Float64Array(factors.length);
    this.hard = new HardSystem(event);
    this.drawer = ladders && new LadderDrawer(ladders, factors, varyAbove);
    this.momenta =
      this.drawer && new TransverseMomenta(this.drawer.history, 1, new Array(FLAVOUR_SLOTS).fill(intrinsic));
    this.kicks = tmd && new TmdKicks(tmd);
    this.emission = emission && new HardEmission(emission);
    this.sides = [0, 1].map(() => new BeamSide(settings.quarkMasses, settings.leastPt));
  }

  /** `stated` is the event's scale in GeV. A colourless final state takes its own mass instead. */
  run(stated: number, random: RandomStream): void {
    const { hard, event } = this;
    this.random = random;
    hard.load();
    hard.level();
    const hadrons = hard.hasTwoHadrons ? 2 : 1;
    for (let side = 0; side < hadrons; side++) this.takeLeg(side, side ^ hard.main);
    const kind = hard.hasTwoHadrons ? this.singletKind() : 'none';
    const scale = kind === 'none' ? stated : Math.sqrt(hard.mass2);
    const hardest = kind === 'boson' && this.emission ? this.emitHardest(this.emission, scale) : Infinity;
    let draws = 0;
    for (let isDrawn = false; !isDrawn && draws < MAX_DRAWS; draws++) {
      for (let side = 0; side < hadrons; side++) this.drawSide(side, scale, hardest);
      isDrawn = this.findBoosts();
      if (!isDrawn && draws === 0) this.redrawn++;
      if (!isDrawn && draws === MAX_DRAWS - 1) this.leaveBare(hadrons);
    }
    const { kickX, kickY } = this.sides[0];
    if (hard.hasTwoHadrons) hard.kick(kickX + this.sides[1].kickX, kickY + this.sides[1].kickY);
    else hard.shear(kickX, kickY, this.boosts[1]);
    hard.store();
    for (let side = 0; side < hadrons; side++) this.commit(side, event.first + (side ^ hard.main));
    if (event.hasResonances) event.sumResonances();
    // The lines now end on the ladders' partons and the remnants.
    for (let side = 0; side < hadrons; side++)
      event.list.colour[event.incoming[side ^ hard.main]] = event.list.anticolour[event.incoming[side ^ hard.main]] = 0;
  }

  report(counters: Counters): void {
    const add = (warning: string, amount: number): void => count(counters, warning, amount);
    add(REDRAWN, this.redrawn);
    add(BARE, this.bare);

    this.emission?.report(add);
    this.redrawn = this.bare = 0;
    if (this.kicks === undefined) return;
    add(
      "{} partons lie outside the TMD grid in x or in the scale, and take their kT from the grid's edge.",
      this.kicks.outside,
    );
    add('{} partons have no positive density in the TMD grid, and get no kT.', this.kicks.empty);
    this.kicks.outside = this.kicks.empty = 0;
  }

  private takeLeg(side: number, beam: number): void {
    const { list, incoming, first } = this.event;
    const [leg, k] = [this.legs[side], incoming[beam]];
    leg.id = list.id[k];
    leg.colour = list.colour[k];
    leg.anticolour = list.anticolour[k];
    leg.x = this.hard.fraction(beam);
    this.beams[side] = list.id[first + beam];
    if (!isParton(leg.id) || Math.abs(leg.id) === 6)
      throw new InputError(`no ladder ends in its incoming ${particleName(leg.id)}.`);
    if (!(leg.x >= SMALLEST_X && leg.x < 1))
      throw new InputError(`its incoming parton has x = ${leg.x}, but ladders need ${SMALLEST_X} <= x < 1.`);
  }

  /** `boson`: a lepton pair, Z, W or photon from two quarks, or a Higgs boson from two gluons. */
  private singletKind(): 'none' | 'other' | 'boson' {
    const { event, legs } = this;
    const { id, colour, anticolour, size } = event.list;
    let [leptons, others, last] = [0, 0, 0];
    for (let k = event.first; k < size; k++) {
      if (!event.isOutgoing(k) || event.system[k] !== PRODUCTION) continue;
      if (colour[k] !== 0 || anticolour[k] !== 0) return 'none';
      if (isLepton(id[k])) leptons++;
      else others++;
      last = Math.abs(id[k]);
    }
    if (legs[0].id === GLUON)
      return leptons === 0 && others === 1 && last === HIGGS && legs[1].id === GLUON ? 'boson' : 'other';
    const isVector =
      others === 0
        ? leptons === 2
        : leptons === 0 && others === 1 && (last === Z_BOSON || last === W_BOSON || last === PHOTON);
    return isVector && isQuark(legs[1].id) ? 'boson' : 'other';
  }

  /** Returns the pT in GeV above which the ladders must not radiate. */
  private emitHardest(emission: HardEmission, mass: number): number {
    const { hard, event, legs, emitted, random } = this;
    if (!emission.draw(this.beams, legs, mass, this.ratios, random)) return this.settings.emission?.matching as number;
    const { pt, forward, side, parent, fractions } = emission;
    const azimuth = 2 * Math.PI * random.next();
    const [kx, ky] = [pt * Math.cos(azimuth), pt * Math.sin(azimuth)];
    unbranch(legs[side], parent, random.next() < 0.5, event, emitted);
    const k = event.add(event.first + side, pt * pt);
    const { list } = event;
    list.id[k] = emitted.id;
    list.colour[k] = emitted.colour;
    list.anticolour[k] = emitted.anticolour;
    list.m[k] = 0;
    const [a, b] = [(hard.a * pt * forward) / mass, (hard.b * pt) / forward / mass];
    hard.kick(-kx, -ky);
    hard.append(k, a, b, kx, ky);
    hard.total();
    legs[0].x = fractions[0];
    legs[1].x = fractions[1];
    return pt;
  }

  private readonly coin = (): boolean => this.random.next() < 0.5;

  private drawSide(side: number, scale: number, hardest: number): void {
    const { drawer, momenta, random } = this;
    const [leg, beam] = [this.legs[side], this.beams[side]];
    const slot = flavourSlot(beam < 0 ? antiparticle(leg.id) : leg.id);
    if (drawer === undefined || momenta === undefined) {
      const [kt, azimuth] = [(this.kicks as TmdKicks).draw(slot, leg.x, scale, random), 2 * Math.PI * random.next()];
      this.sides[side].fillBare(beam, leg, kt * Math.cos(azimuth), kt * Math.sin(azimuth), 1);
      return;
    }
    drawer.aim(slot, leg.x, Math.max(scale, drawer.leastScale(slot)));
    if (drawer.draw(hardest, this.ratios, random)) {
      momenta.draw(random);
      this.sides[side].fill(beam, leg, drawer.history, momenta.kx, momenta.ky, this.event, this.coin);
    } else {
      this.bare++;
      this.sides[side].fillBare(beam, leg, 0, 0, 1);
    }
  }

  /** With no kT and no mass, remnants always fit. */
  private leaveBare(hadrons: number): void {
    this.bare++;
    for (const massShare of [1, 0]) {
      for (let side = 0; side < hadrons; side++)
        this.sides[side].fillBare(this.beams[side], this.legs[side], 0, 0, massShare);
      if (this.findBoosts()) return;
    }
    throw new InputError('its hard process leaves nothing of the beams for their remnants.');
  }

  /**
   * Two systems, each of which keeps its transverse mass, must fill what is left of both light-cone momenta. With two hadrons
   * they are the sides, and the hard process stays where it is; with one, they are its side and the hard process.
   */
  private findBoosts(): boolean {
    const { hard, sides, legs, boosts } = this;
    const { s, hasTwoHadrons } = hard;
    const kx = sides[0].kickX + (hasTwoHadrons ? sides[1].kickX : 0);
    const ky = sides[0].kickY + (hasTwoHadrons ? sides[1].kickY : 0);
    let [left0, left1] = [hard.room, 1];
    if (hasTwoHadrons) {
      const growth = Math.sqrt(1 + (kx * kx + ky * ky) / (hard.a * hard.b * s));
      left0 = 1 - growth * hard.a;
      left1 = 1 - growth * hard.b;
    }
    const own0 = 1 - legs[0].x;
    const own1 = hasTwoHadrons ? 1 - legs[1].x : hard.b;
    const first = (own0 * sides[0].across) / s;
    const second = hasTwoHadrons
      ? (own1 * sides[1].across) / s
      : (hard.mass2 + (hard.kx + kx) ** 2 + (hard.ky + ky) ** 2) / s;
    const whole = left0 * left1;
    if (!(left0 > 0 && left1 > 0 && Math.sqrt(first) + Math.sqrt(Math.max(0, second)) < Math.sqrt(whole))) return false;
    const root = kallenRoot(whole, first, second);
    boosts[0] = (whole + first - second + root) / (2 * left1 * own0);
    boosts[1] = (whole + second - first + root) / (2 * left0 * own1);
    return true;
  }

  private commit(side: number, beam: number): void {
    const { event, hard } = this;
    const { list } = event;
    const from = this.sides[side];
    for (let n = 0; n < from.size; n++) {
      const k = event.add(beam, from.start[n]);
      const along = this.boosts[side] * from.along[n];
      const across = (from.mass[n] ** 2 + from.kx[n] ** 2 + from.ky[n] ** 2) / (along * hard.s);
      list.id[k] = from.id[n];
      list.colour[k] = from.colour[n];
      list.anticolour[k] = from.anticolour[n];
      list.m[k] = from.mass[n];
      hard.place(k, side === 0 ? along : across, side === 0 ? across : along, from.kx[n], from.ky[n]);
    }
  }
}
